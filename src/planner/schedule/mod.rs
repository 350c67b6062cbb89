//! Times paths so that robots move together: prioritised planning of the speed along fixed paths.
//!
//! The input is a list of legs that is valid when run one at a time. Waiting for all earlier legs
//! is then always safe, so each leg in turn can take its earliest safe timing, and none ends later
//! than it would in line. No path changes, so the plan keeps its length and any guarantee on it.
//!
//! Splitting a problem into paths and speeds is due to Kant and Zucker, "Toward Efficient
//! Trajectory Planning: The Path-Velocity Decomposition" (1986).

mod agile;
mod driving;
mod lockstep;
mod precedence;
mod sequence;
mod timetable;
mod timing;

pub(crate) use sequence::{Leg, Sequence, one_at_a_time};

use crate::budget::Budget;
use crate::error::Result;
use crate::motion::Trajectory;
use crate::scene::Scene;

/// Times the paths of a plain scene for the robots that drive them.
#[derive(Clone, Copy)]
pub(crate) struct Scheduler<'a> {
    pub plain: &'a Scene,
    /// The scene that `plain` stands in for, or the same one.
    pub driven: &'a Scene,
    /// How many radii more than they must moving robots keep from each other.
    pub slack: f64,
}

impl Scheduler<'_> {
    /// The trajectories when every leg goes as early as is safe.
    pub fn together(&self, sequence: &Sequence, budget: &Budget) -> Result<Vec<Trajectory>> {
        if self.driven.is_agile() && self.slack == 0.0 {
            agile::together(self.plain, sequence, budget)
        } else {
            driving::together(self.plain, self.driven, self.slack, sequence, budget)
        }
    }

    /// The trajectories when the legs run one after another.
    pub fn one_at_a_time(&self, sequence: &Sequence) -> Vec<Trajectory> {
        one_at_a_time(self.driven, sequence)
    }

    /// A plan for the plain scene, slowed down to the limits of the robots that drive it.
    pub fn within_limits(
        &self,
        robots: Vec<Trajectory>,
        budget: &Budget,
    ) -> Result<Vec<Trajectory>> {
        if self.driven.is_agile() {
            return Ok(robots);
        }
        lockstep::stop_and_go(self.driven, &robots, budget)
    }
}
