//! The rule that each start and each goal is used once, by a robot that may use it.

use super::fault::{Fault, FaultKind};
use crate::motion::Plan;
use crate::scene::Scene;

pub(super) fn check(scene: &Scene, plan: &Plan) -> Result<(), Fault> {
    let count = scene.starts().len();
    if plan.robots.len() != count {
        let stated = plan.robots.len();
        let text = format!("the plan has {stated} robots, but the scene has {count}");
        return Err(Fault::new(FaultKind::Roster, &[], text));
    }
    let mut start_users = vec![None; count];
    let mut goal_users = vec![None; scene.goals().len()];
    for (index, robot) in plan.robots.iter().enumerate() {
        take(&mut start_users, "start", robot.start, index)?;
        take(&mut goal_users, "goal", robot.goal, index)?;
        if scene.is_labeled() && robot.start != robot.goal {
            let text = format!(
                "robot {index} goes from start {} to goal {} in a labeled scene",
                robot.start, robot.goal
            );
            return Err(Fault::new(FaultKind::Roster, &[index], text));
        }
    }
    Ok(())
}

/// Notes that `robot` uses the start or the goal number `position`, which must exist and be unused.
fn take(
    users: &mut [Option<usize>],
    role: &str,
    position: usize,
    robot: usize,
) -> Result<(), Fault> {
    let Some(user) = users.get_mut(position) else {
        let text = format!("robot {robot} has {role} {position}, which does not exist");
        return Err(Fault::new(FaultKind::Roster, &[robot], text));
    };
    if let Some(other) = user.replace(robot) {
        let text = format!("robots {other} and {robot} both have {role} {position}");
        return Err(Fault::new(FaultKind::Roster, &[other, robot], text));
    }
    Ok(())
}
