//! The robots and the goals of a scene, as they are drawn.

use super::caption::figure;
use super::drawing::{Robot, Spot};
use super::gates::{self, GateMark};
use super::{headings, palette};
use crate::error::{Error, Result};
use crate::motion::{Plan, Trajectory};
use crate::scene::{Group, Pose, Scene};

pub(super) struct Cast {
    pub robots: Vec<Robot>,
    pub spare_goals: Vec<Spot>,
    /// The name and the colour of each kind of robot, if there are several.
    pub legend: Vec<(String, &'static str)>,
}

/// Gives each start and goal its colour: that of its group if there are several, or else its own.
struct Painter<'a> {
    scene: &'a Scene,
    has_plan: bool,
    is_labeled: bool,
    has_facts: bool,
    /// The first group of each kind.
    kinds: Vec<usize>,
    /// For each group, the index of its kind.
    kind_of: Vec<usize>,
}

impl Cast {
    pub fn of(scene: &Scene, plan: Option<&Plan>) -> Result<Self> {
        let idle;
        let trajectories = match plan {
            Some(plan) => checked(scene, plan)?,
            None => {
                idle = idle_robots(scene);
                &idle
            }
        };
        let painter = Painter::new(scene, plan.is_some());
        let mut is_taken = vec![false; scene.goals().len()];
        for goal in trajectories.iter().filter_map(Trajectory::taken_goal) {
            is_taken[goal] = true;
        }
        let mut spare_goals = Vec::new();
        for group in 0..scene.groups().len() {
            // With a plan, a goal in the colour of no robot is seen to stay empty.
            let color = if plan.is_some() {
                palette::FAINT
            } else {
                painter.colors(0, group)[1]
            };
            let empty = scene.goals_of(group).filter(|&goal| !is_taken[goal]);
            spare_goals.extend(empty.map(|goal| painter.spot(scene.goal_pose(goal), group, color)));
        }
        let robots = trajectories.iter().zip(gates::marks(scene, trajectories));
        let robot = |(index, (robot, gates))| painter.robot(index, robot, gates);
        Ok(Self {
            robots: robots.enumerate().map(robot).collect(),
            spare_goals,
            legend: painter.legend(),
        })
    }
}

/// Robots that stay where they are, each listed with the goal of its own number in its group.
fn idle_robots(scene: &Scene) -> Vec<Trajectory> {
    let mut robots = Vec::new();
    for group in 0..scene.groups().len() {
        let mut goals = scene.goals_of(group);
        for start in scene.starts_of(group) {
            let goal = goals.next().unwrap_or(Trajectory::NO_GOAL);
            robots.push(Trajectory::new(start, goal, Vec::new()));
        }
    }
    robots
}

/// The trajectories of `plan`, if the scene has all their starts and goals.
fn checked<'a>(scene: &Scene, plan: &'a Plan) -> Result<&'a [Trajectory]> {
    let count = scene.starts().len();
    if plan.robots.len() != count {
        let cause = format!(
            "the plan has {}, but the scene has {count}",
            plan.robots.len()
        );
        return Err(Error::invalid("robots", cause));
    }
    for (index, robot) in plan.robots.iter().enumerate() {
        let ends = [
            ("start", Some(robot.start), count),
            ("goal", robot.taken_goal(), scene.goals().len()),
        ];
        for (key, wanted, count) in ends {
            if let Some(wanted) = wanted.filter(|&wanted| wanted >= count) {
                let cause = format!("there is no {key} {wanted}: the scene has {count}");
                return Err(Error::invalid(format!("robots[{index}].{key}"), cause));
            }
        }
    }
    Ok(&plan.robots)
}

impl<'a> Painter<'a> {
    fn new(scene: &'a Scene, has_plan: bool) -> Self {
        let groups = scene.groups();
        let mut kinds: Vec<usize> = Vec::new();
        let mut kind_of = Vec::new();
        for (index, group) in groups.iter().enumerate() {
            // A table of labeled robots makes a group of each run of like ones.
            let is_like = |&first: &usize| {
                let first = &groups[first];
                first.labeled
                    && group.labeled
                    && first.name == group.name
                    && first.model == group.model
            };
            // Beyond the palette, colours repeat, and no legend could tell them apart.
            let known = kinds.iter().take(palette::ROBOTS.len()).position(is_like);
            kind_of.push(known.unwrap_or(kinds.len()));
            if known.is_none() {
                kinds.push(index);
            }
        }
        Self {
            scene,
            has_plan,
            is_labeled: scene.is_labeled(),
            has_facts: scene.format_version() > 1,
            kinds,
            kind_of,
        }
    }

    fn colors(&self, robot: usize, group: usize) -> [&'static str; 2] {
        if self.kinds.len() > 1 {
            [palette::robot(self.kind_of[group]); 2]
        } else {
            palette::ends(robot, self.has_plan || self.is_labeled)
        }
    }

    fn legend(&self) -> Vec<(String, &'static str)> {
        if !(2..=palette::ROBOTS.len()).contains(&self.kinds.len()) {
            return Vec::new();
        }
        let entry = |&group: &usize| (self.group_name(group), self.colors(0, group)[0]);
        self.kinds.iter().map(entry).collect()
    }

    fn group_name(&self, index: usize) -> String {
        let group = &self.scene.groups()[index];
        match &group.name {
            Some(name) => name.clone(),
            None if group.labeled => format!("radius {}", figure(group.model.radius)),
            None => format!("group {index}"),
        }
    }

    fn spot(&self, pose: Pose, group: usize, color: &'static str) -> Spot {
        let model = self.scene.groups()[group].model;
        Spot {
            center: pose.point,
            radius: model.radius,
            heading: model.turn_rate.and(pose.heading),
            color,
        }
    }

    fn robot(&self, index: usize, robot: &Trajectory, gates: Vec<GateMark>) -> Robot {
        let scene = self.scene;
        let group = scene.group_of(robot.start);
        let colors = self.colors(index, group);
        let name = scene.name_of(robot.start).map(String::from);
        let mut title = name
            .clone()
            .unwrap_or_else(|| format!("Robot {}", robot.start));
        let mut headings = headings::keys(scene, robot);
        let mut start = self.spot(scene.start_pose(robot.start), group, colors[0]);
        if self.has_plan {
            title += &robot
                .taken_goal()
                .map_or(", spare".into(), |goal| format!(" → goal {goal}"));
        } else {
            headings.truncate(usize::from(start.heading.is_some()));
        }
        start.heading = headings.first().map(|key| key.angle);
        Robot {
            title,
            name,
            start,
            goal: (robot.taken_goal())
                .map(|goal| self.spot(scene.goal_pose(goal), group, colors[1])),
            moves: robot.moves.clone(),
            headings,
            gates,
            arrival: robot.arrival(),
            facts: self.facts(&scene.groups()[group]),
        }
    }

    /// What sets a robot of `group` apart, in a scene where that is not said once for all.
    fn facts(&self, group: &Group) -> Vec<(&'static str, String)> {
        if !self.has_facts {
            return Vec::new();
        }
        let model = group.model;
        let facts = [
            ("Group", group.name.clone()),
            ("Radius", Some(figure(model.radius))),
            ("Top speed", Some(figure(model.speed))),
            ("Acceleration", model.acceleration.map(figure)),
            ("Turn rate", model.turn_rate.map(figure)),
        ];
        (facts.into_iter())
            .filter_map(|(key, value)| Some((key, value?)))
            .collect()
    }
}
