//! Multi-agent path finding on graphs: one problem type, one solver interface, one validator.
//!
//! Time passes in steps, and in each one every agent waits or crosses one edge. Build a
//! [`Problem`], give its agents a body with [`Conflicts::for_discs`] if they have one, and call
//! [`solve`](fn@solve). Every [`Solution`] that it returns has passed [`validate`](fn@validate).
//!
//! ```
//! use discplan::mapf::{self, Options, Problem};
//! use discplan::{Budget, graph::Graph};
//!
//! // Two agents cross at the middle of a plus sign.
//! let plus = Graph::undirected(5, (1..5).map(|arm| (0, arm, 1.0)))?;
//! let problem = Problem::new(plus, vec![1, 2], vec![3, 4])?;
//! let outcome = mapf::solve(&problem, &Options::default().with_first(true), &Budget::new())?;
//! assert_eq!(outcome.costs.sum_of_costs, 5);
//! assert_eq!(outcome.lower_bounds.sum_of_costs, 4);
//! # Ok::<(), discplan::Error>(())
//! ```

mod bounds;
mod carp;
mod conflicts;
mod discs;
mod drrt;
mod feasibility;
mod found;
mod grid;
mod hop_cache;
mod joint;
mod labeling;
mod lacam;
mod ma_rrt;
mod names;
mod objective;
mod options;
mod outcome;
mod problem;
mod solution;
mod solve;
mod transport;
mod validate;

pub(crate) use carp::stuck_agents;
pub use carp::{CarpOptions, Reservations, RobotId, Stop, TrafficRules};
pub use conflicts::{Action, Conflicts};
pub use drrt::DrrtOptions;
pub(crate) use grid::Grid;
pub use ma_rrt::MaRrtOptions;
pub(crate) use names::{Names, VertexNames};
pub use objective::Objective;
pub use options::{Options, Solver};
pub use outcome::{Costs, Outcome};
pub use problem::Problem;
pub use solution::Solution;
#[cfg(feature = "python")]
pub(crate) use solve::assess;
pub(crate) use solve::first_solution;
pub use solve::solve;
pub use validate::{Fault, validate};
