//! Which solver to run, and its settings.

use crate::wording::impl_name_traits;

/// A way to solve a [`Problem`](super::Problem).
///
/// ```
/// use discplan::team::Solver;
/// assert_eq!("jsg-astar".parse::<Solver>()?, Solver::JsgAstar);
/// # Ok::<(), discplan::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Solver {
    /// As [`Optimal`](Self::Optimal), but when the budget ends it returns its best plan with a
    /// lower bound. That plan costs no more than those of [`Naive`](Self::Naive) and, if that ends
    /// in half the time, [`Rhoc`](Self::Rhoc).
    #[default]
    Auto,
    /// An exact search that moves one robot at a time between critical nodes.
    Optimal,
    /// Each robot takes its own cheapest path, and nobody supports.
    Naive,
    /// Uniform-cost search of the joint state graph. Optimal.
    JsgUcs,
    /// A* on the joint state graph. Optimal.
    JsgAstar,
    /// Coordination-Exhaustive Search: the cheapest plan within [`Options::uses`].
    Ces,
    /// Receding-Horizon Optimistic Cooperative A*: pairs plan [`Options::horizon`] steps at a time.
    /// No guarantee.
    Rhoc,
}

impl Solver {
    /// Every solver.
    pub const ALL: &[Self] = &[
        Self::Auto,
        Self::Optimal,
        Self::Naive,
        Self::JsgUcs,
        Self::JsgAstar,
        Self::Ces,
        Self::Rhoc,
    ];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Optimal => "optimal",
            Self::Naive => "naive",
            Self::JsgUcs => "jsg-ucs",
            Self::JsgAstar => "jsg-astar",
            Self::Ces => "ces",
            Self::Rhoc => "rhoc",
        }
    }
}

impl_name_traits!(Solver, "solver");

/// The settings of [`solve`](super::solve).
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The solver.
    pub solver: Solver,
    /// How many steps a pair plans ahead in [`Solver::Rhoc`]; at least 1, and 4 by default.
    pub horizon: usize,
    /// How often [`Solver::Ces`] may use a risky edge with one support node, counting both
    /// directions; 1 by default.
    pub uses: usize,
}

impl Options {
    /// `solver` with the default settings.
    pub fn new(solver: Solver) -> Self {
        Self {
            solver,
            horizon: 4,
            uses: 1,
        }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new(Solver::default())
    }
}
