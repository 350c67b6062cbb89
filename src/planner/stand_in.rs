//! A plain scene whose paths solve a scene with groups, a margin or limits.
//!
//! The path planners know one size of robot. So in the stand-in every robot is as large as the
//! largest with its margin, and as slow as the slowest. Unless all are one group with a goal each,
//! every robot keeps the goal that it was assigned, and a spare one returns to its start.

use crate::error::{Error, Result};
use crate::lower_bound::AssignedPath;
use crate::motion::Trajectory;
use crate::scene::Scene;

pub(super) struct StandIn {
    pub scene: Scene,
    /// For each of its goals, that of the true scene.
    pub goals: Vec<usize>,
}

impl StandIn {
    /// Gives up if robots of that size do not fit at the starts and goals.
    pub fn new(scene: &Scene, assigned: &[AssignedPath]) -> Result<Self> {
        let is_one_team = scene.groups().len() == 1 && scene.goals().len() == assigned.len();
        let goals: Vec<usize> = if is_one_team {
            (0..assigned.len()).collect()
        } else {
            assigned.iter().map(|own| own.goal).collect()
        };
        let places = (goals.iter().zip(scene.starts())).map(|(&goal, &start)| match goal {
            Trajectory::NO_GOAL => start,
            _ => scene.goals()[goal],
        });
        let speeds = scene.groups().iter().map(|group| group.model.speed);
        let radius = scene.radius() + scene.margin();
        let starts = scene.starts().iter().copied();
        let plain = Scene::new(scene.workspace().clone(), radius, starts, places)
            .and_then(|plain| plain.with_speed(speeds.fold(f64::INFINITY, f64::min)))
            .map_err(|_| too_large(radius))?;
        Ok(Self {
            scene: plain.with_labeled(!is_one_team || scene.is_labeled()),
            goals,
        })
    }

    /// That the stand-in has no solution proves nothing about the true scene.
    pub fn without_proof(&self, error: Error) -> Error {
        match error {
            Error::NoSolution(_) => too_large(self.scene.radius()),
            other => other,
        }
    }
}

fn too_large(radius: f64) -> Error {
    Error::GaveUp(format!(
        "this solver takes every robot to have the radius {radius:.6}, the largest with the margin, \
         and the scene is too tight for that"
    ))
}
