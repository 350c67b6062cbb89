//! What a controller drives a plan by.

use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;

use super::plan::{GateFields, Plan, gate_fields};
use super::scene::Scene;
use crate::motion::{self, Setpoint};

/// The time, distance, x, y, heading, speed and angular speed of a setpoint.
type SetpointFields = (f64, f64, f64, f64, Option<f64>, f64, f64);

fn setpoint_fields(at: Setpoint) -> SetpointFields {
    let [x, y] = at.pose.point.into();
    (
        at.time,
        at.distance,
        x,
        y,
        at.pose.heading,
        at.speed,
        at.angular_speed,
    )
}

#[pyclass(frozen, module = "discplan._core")]
pub(super) struct Track(motion::Track);

#[pymethods]
impl Track {
    /// The track of each robot, in the order of the starts.
    #[staticmethod]
    fn all_of(scene: &Scene, plan: &Plan) -> PyResult<Vec<Self>> {
        let robots = plan.0.robots_in_order(&scene.0)?.into_iter();
        robots
            .map(|robot| Ok(Self(motion::Track::new(&scene.0, robot)?)))
            .collect()
    }

    fn length(&self) -> f64 {
        self.0.length()
    }

    fn at_time(&self, time: f64) -> SetpointFields {
        setpoint_fields(self.0.at_time(time))
    }

    fn at_distance(&self, distance: f64) -> SetpointFields {
        setpoint_fields(self.0.at_distance(distance))
    }
}

#[pyclass(module = "discplan._core")]
pub(super) struct Gatekeeper {
    keeper: motion::Gatekeeper,
    robots: usize,
}

impl Gatekeeper {
    fn checked(&self, robot: isize) -> PyResult<usize> {
        let index = usize::try_from(robot).ok();
        index.filter(|&index| index < self.robots).ok_or_else(|| {
            PyIndexError::new_err(format!("there is no robot {robot} among {}", self.robots))
        })
    }
}

#[pymethods]
impl Gatekeeper {
    #[new]
    fn new(scene: &Scene, plan: &Plan) -> PyResult<Self> {
        Ok(Self {
            keeper: motion::Gatekeeper::new(&scene.0, &plan.0)?,
            robots: plan.0.robots.len(),
        })
    }

    fn report(&mut self, robot: isize, distance: f64) -> PyResult<()> {
        self.keeper.report(self.checked(robot)?, distance);
        Ok(())
    }

    fn limit(&self, robot: isize) -> PyResult<f64> {
        Ok(self.keeper.limit(self.checked(robot)?))
    }

    fn closed_gate(&self, robot: isize) -> PyResult<Option<GateFields>> {
        let gate = self.keeper.closed_gate(self.checked(robot)?);
        Ok(gate.map(gate_fields))
    }
}
