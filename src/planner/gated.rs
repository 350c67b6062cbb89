//! Gates for a plan that was made without them.

use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::motion::Plan;
use crate::scene::Scene;
use crate::traffic::gates;
use crate::verify;

/// `plan`, which may be any planner's, with new [gates](crate::Gate) that have been verified.
///
/// A plan that is made [with gates](crate::Options::with_gates) leaves slack for them, and so
/// needs fewer.
///
/// ```
/// use discplan::{Budget, Curve, Move, Plan, Scene, Trajectory, Workspace, add_gates};
/// let (starts, goals) = ([[-2.0, 0.0], [0.0, -2.0]], [[2.0, 0.0], [0.0, 2.0]]);
/// let scene = Scene::new(Workspace::new(None, [])?, 0.5, starts, goals)?;
/// let cross = |robot: usize, t0: f64| {
///     let line = Curve::segment(scene.starts()[robot], scene.goals()[robot]);
///     Trajectory::new(robot, robot, vec![Move::new(t0, t0 + 4.0, line)])
/// };
/// let plan = Plan::new("mine", vec![cross(0, 0.0), cross(1, 4.0)]);
/// let gate = add_gates(&scene, plan, &Budget::new())?.robots[1].gates.as_ref().unwrap()[0];
/// assert!(gate.robot == 0 && (gate.at - 1.0).abs() < 1e-6 && (gate.passes - 3.0).abs() < 1e-6);
/// # Ok::<(), discplan::Error>(())
/// ```
///
/// # Errors
/// [`Error::Invalid`] if the plan has a fault, and [`Error::GaveUp`] if no gates keep its order,
/// as in a ring of robots that turns while they touch.
pub fn add_gates(scene: &Scene, mut plan: Plan, budget: &Budget) -> Result<Plan> {
    for robot in &mut plan.robots {
        robot.gates = None;
    }
    if let Some(fault) = verify::first_fault(scene, &plan, budget)? {
        return Err(fault.into());
    }
    gates::add(scene, &mut plan.robots, budget)?;
    match verify::first_fault(scene, &plan, budget)? {
        Some(fault) => Err(Error::GaveUp(format!(
            "the gates failed verification: {fault}"
        ))),
        None => Ok(plan),
    }
}
