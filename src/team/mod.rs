//! Team coordination on graphs with risky edges.
//!
//! A risky edge costs less to cross while a teammate stands on one of its support nodes. Waiting is
//! free, robots do not collide, and the aim is the least cost for the whole team. The problem is
//! NP-hard. It and all solvers but [`Solver::Optimal`] and [`Solver::Auto`] are from Limbu, Zhou,
//! Stein, Wang, Shishika and Xiao, *Team Coordination on Graphs: Problem, Analysis, and Algorithms*
//! (2024).
//!
//! In this module an *arc* is one direction of an edge. A *receiver* crosses an arc with support,
//! and its *supporter* stands still meanwhile. An *optimistic* cost assumes that support is always
//! at hand.
//!
//! ```
//! use discplan::team::{self, Edge, Options, Problem};
//!
//! let edges = vec![Edge::new(0, 1, 20.0).with_support(2.0, [2]), Edge::new(0, 2, 4.0)];
//! let problem = Problem::new(3, edges, 1.0, vec![0, 2], vec![1, 2])?;
//! let plan = team::solve(&problem, &Options::default(), &discplan::Budget::new())?;
//! assert_eq!((plan.cost, plan.optimal), (3.0, true));
//! assert_eq!(plan.steps[0].supports, [(0, 1)]);
//! # Ok::<(), discplan::Error>(())
//! ```

mod ces;
mod jsg;
mod matching;
mod meeting;
mod meter;
mod optimal;
mod options;
mod paths;
mod plan;
mod problem;
mod rhoc;
mod routes;
mod solve;
mod states;

pub use options::{Options, Solver};
pub use plan::{Fault, Plan, Step, check};
pub use problem::{Edge, Problem};
pub use solve::solve;
