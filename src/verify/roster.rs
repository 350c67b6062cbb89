//! The rule that each start is used once, and each goal by at most one robot that may use it.

use super::course::RobotLabel;
use super::fault::{Fault, FaultKind};
use crate::motion::{Plan, Trajectory};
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
        if let Some(goal) = robot.taken_goal() {
            take(&mut goal_users, "goal", goal, index)?;
        }
        if let Some(flaw) = flaw_of(scene, robot) {
            let label = RobotLabel(index, scene.name_of(robot.start));
            let text = format!("robot {label} {flaw}");
            return Err(Fault::new(FaultKind::Roster, &[index], text));
        }
    }
    // Goals may stay empty only where they outnumber the robots.
    let crowded = (0..scene.groups().len()).filter(|&group| has_spare_robots(scene, group));
    let mut goals = crowded.flat_map(|group| scene.goals_of(group));
    match goals.find(|&goal| goal_users[goal].is_none()) {
        Some(goal) => {
            let text = format!("goal {goal} stays empty, though a robot of its group has none");
            Err(Fault::new(FaultKind::Roster, &[], text))
        }
        None => Ok(()),
    }
}

fn has_spare_robots(scene: &Scene, group: usize) -> bool {
    scene.starts_of(group).len() > scene.goals_of(group).len()
}

/// Why a robot, whose start and goal exist, may not have them.
fn flaw_of(scene: &Scene, robot: &Trajectory) -> Option<String> {
    let start = robot.start;
    if let (Some(stated), Some(name)) = (&robot.name, scene.name_of(start))
        && stated != name
    {
        return Some(format!("is called {stated:?} in the plan"));
    }
    let group = scene.group_of(start);
    let Some(goal) = robot.taken_goal() else {
        let flaw = "has no goal, though its group has enough";
        return (!has_spare_robots(scene, group)).then(|| flaw.into());
    };
    let goals = scene.goals_of(group);
    let own_goal = goals.start + (start - scene.starts_of(group).start);
    if scene.groups()[group].labeled && goal != own_goal {
        Some(format!(
            "goes from start {start} to goal {goal} in a labeled scene"
        ))
    } else if !goals.contains(&goal) {
        Some(format!("takes goal {goal}, which is not of its group"))
    } else {
        None
    }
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
