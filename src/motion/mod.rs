//! Paths, timed trajectories and plans.

mod failure;
mod gate;
mod gatekeeper;
mod path;
mod plan;
mod track;
mod profile;
mod trajectory;

pub use failure::Failure;
pub use gate::Gate;
pub use gatekeeper::Gatekeeper;
pub use path::Path;
pub use plan::{Guarantee, Plan, Statistics};
pub use track::{Setpoint, Track};
pub(crate) use profile::{Driver, Pace, SAME_HEADING};
pub use trajectory::{Move, Trajectory};
