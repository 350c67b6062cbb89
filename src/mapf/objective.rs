//! What an anytime solver lowers.

use super::found::StepBounds;
use super::solution::Solution;
use crate::wording::impl_name_traits;

/// What [`Solver::Lacam`](super::Solver::Lacam) lowers after its first solution.
///
/// ```
/// use discplan::mapf::{self, Objective, Options, Problem};
/// use discplan::{Budget, graph::Graph};
///
/// // An agent with 2 steps to go and one with 3 both want vertex 0 first.
/// let edges = [(1, 0), (0, 2), (3, 0), (0, 4), (4, 5)].map(|(a, b)| (a, b, 1.0));
/// let problem = Problem::new(Graph::undirected(6, edges)?, vec![1, 3], vec![2, 5])?;
/// let options = Options::default().with_objective(Objective::Makespan);
/// assert_eq!(mapf::solve(&problem, &options, &Budget::new())?.costs.makespan, 3);
/// # Ok::<(), discplan::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Objective {
    /// The sum of the agents' final arrival steps.
    #[default]
    SumOfCosts,
    /// The last arrival step, and with that kept, the sum of costs. For unlabeled agents without
    /// conflicts it finds the least makespan that there is.
    Makespan,
}

impl Objective {
    /// Every objective.
    pub const ALL: &[Self] = &[Self::SumOfCosts, Self::Makespan];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::SumOfCosts => "sum-of-costs",
            Self::Makespan => "makespan",
        }
    }

    /// The score of a solution with these costs.
    pub(super) fn score(self, sum_of_costs: usize, makespan: usize) -> Score {
        match self {
            Self::SumOfCosts => Score {
                cost: sum_of_costs,
                tie_break: 0,
            },
            Self::Makespan => Score {
                cost: makespan,
                tie_break: sum_of_costs,
            },
        }
    }

    pub(super) fn score_of(self, solution: &Solution) -> Score {
        self.score(solution.sum_of_costs(), solution.makespan())
    }

    /// No solution has a lower score.
    pub(super) fn least_score(self, bounds: StepBounds) -> Score {
        self.score(bounds.sum_of_costs, bounds.makespan)
    }
}

impl_name_traits!(Objective, "objective");

/// How good a solution is under an objective. The lower is the better.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Score {
    pub cost: usize,
    tie_break: usize,
}
