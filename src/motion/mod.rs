//! Paths, timed trajectories and plans.

mod failure;
mod gate;
mod path;
mod plan;
mod trajectory;

pub use failure::Failure;
pub use gate::Gate;
pub use path::Path;
pub use plan::{Guarantee, Plan, Statistics};
pub use trajectory::{Move, Trajectory};
