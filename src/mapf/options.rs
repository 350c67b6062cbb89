//! Which planner runs, and how.

use super::carp::CarpOptions;
use super::drrt::DrrtOptions;
use super::ma_rrt::MaRrtOptions;
use super::objective::Objective;
use crate::wording::impl_name_traits;

/// A graph planner.
///
/// ```
/// use discplan::mapf::Solver;
/// assert_eq!("ma-rrt-star".parse::<Solver>()?, Solver::MaRrtStar);
/// assert_eq!(Solver::default().name(), "lacam");
/// # Ok::<(), discplan::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Solver {
    /// LaCAM* for a first solution, then large-neighbourhood search on the [`Objective`]. Complete
    /// and anytime.
    ///
    /// With [`Options::first`] the budget's iteration limit bounds the search for that solution;
    /// without it, the improvement. A budget with neither a deadline nor an iteration limit
    /// improves for 20,000 iterations.
    #[default]
    Lacam,
    /// Context-aware route planning: one agent after another, in shuffled orders. Quick, but
    /// incomplete.
    Carp,
    /// The improved discrete RRT, with CARP as its local connector. It also solves problems that
    /// defeat every order.
    Drrt,
    /// The original multi-robot discrete RRT: a baseline, for about ten agents.
    MrDrrt,
    /// Multi-agent RRT*: anytime, for a handful of agents in the open.
    MaRrtStar,
    /// MA-RRT* with samples near the agents' own paths.
    IsMaRrtStar,
    /// MA-RRT* with a potential field that leads out of dead ends.
    MaRrtStarPf,
    /// MA-RRT* with both informed samples and the potential field.
    IsMaRrtStarPf,
}

impl Solver {
    /// Every solver.
    pub const ALL: &[Self] = &[
        Self::Lacam,
        Self::Carp,
        Self::Drrt,
        Self::MrDrrt,
        Self::MaRrtStar,
        Self::IsMaRrtStar,
        Self::MaRrtStarPf,
        Self::IsMaRrtStarPf,
    ];

    /// The name on the command line and in files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Lacam => "lacam",
            Self::Carp => "carp",
            Self::Drrt => "drrt",
            Self::MrDrrt => "mrdrrt",
            Self::MaRrtStar => "ma-rrt-star",
            Self::IsMaRrtStar => "is-ma-rrt-star",
            Self::MaRrtStarPf => "ma-rrt-star-pf",
            Self::IsMaRrtStarPf => "is-ma-rrt-star-pf",
        }
    }
}

impl_name_traits!(Solver, "solver");

/// The choices for [`solve`](super::solve). A solver ignores the options of the others.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Options {
    /// The planner.
    pub solver: Solver,
    /// Return the first solution, where an anytime solver would go on improving it until the budget
    /// ends.
    pub first: bool,
    /// What is lowered after the first solution. Only [`Solver::Lacam`] takes another than the
    /// default.
    pub objective: Objective,
    /// For [`Solver::Carp`].
    pub carp: CarpOptions,
    /// For [`Solver::Drrt`].
    pub drrt: DrrtOptions,
    /// For the four forms of MA-RRT*.
    pub ma_rrt: MaRrtOptions,
}

impl Options {
    /// The defaults for `solver`.
    pub fn new(solver: Solver) -> Self {
        Self {
            solver,
            ..Self::default()
        }
    }

    /// Sets [`objective`](Self::objective).
    #[must_use]
    pub fn with_objective(mut self, objective: Objective) -> Self {
        self.objective = objective;
        self
    }

    /// Sets [`first`](Self::first).
    #[must_use]
    pub fn with_first(mut self, first: bool) -> Self {
        self.first = first;
        self
    }
}
