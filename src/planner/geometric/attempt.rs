//! One greedy attempt to bring every robot to a goal.

use super::AssignedPath;
use super::aside::Clearing;
use super::yard::Yard;
use crate::motion::Path;
use crate::planner::schedule::Sequence;
use crate::planner::standalone::{Interference, Preference, last_blocker};
use crate::scene::Scene;
use crate::shortest_path::TangentGraph;
use crate::{Budget, Error, Result};

/// A goal that has been given up this often is not handed on again, which ends any cycle of takeovers.
const MOST_REOPENINGS: u32 = 12;
/// An attempt ends when this many goals in a row cannot be filled.
const MOST_FAILURES: usize = 40;

pub(super) enum Outcome {
    Solved(Sequence),
    /// The goals that stayed open, and a report on one of them.
    Stuck {
        goals: Vec<usize>,
        report: String,
    },
}

pub(super) struct Attempt<'a> {
    yard: Yard<'a>,
    assigned: Vec<AssignedPath>,
    interference: Interference,
    reopenings: Vec<u32>,
    budget: &'a Budget,
}

impl<'a> Attempt<'a> {
    pub fn new(
        scene: &'a Scene,
        graph: &'a TangentGraph,
        assigned: &[AssignedPath],
        handicaps: Vec<i64>,
        preference: Preference,
        budget: &'a Budget,
    ) -> Self {
        let (yard, interference) = (
            Yard::new(scene, graph, scene.starts(), budget),
            Interference::new(scene, handicaps, preference),
        );
        let mut attempt = Self {
            yard,
            assigned: assigned.to_vec(),
            interference,
            reopenings: vec![0; assigned.len()],
            budget,
        };
        assigned
            .iter()
            .enumerate()
            .for_each(|(robot, trip)| attempt.assign(robot, trip.clone()));
        attempt
    }

    pub fn searches(&self) -> usize {
        self.yard.searches.get()
    }

    pub fn run(&mut self) -> Result<Outcome> {
        let ending = self.fill_goals();
        let unfinished: Vec<usize> = (0..self.assigned.len())
            .filter(|&robot| !self.assigned[robot].path.curves().is_empty())
            .collect();
        let goals_of = |robots: &[usize]| {
            robots
                .iter()
                .map(|&robot| self.assigned[robot].goal)
                .collect()
        };
        match (ending, unfinished.first()) {
            (Ok(()), None) => {
                let goals = self.assigned.iter().map(|trip| trip.goal).collect();
                Ok(Outcome::Solved(Sequence {
                    legs: std::mem::take(&mut self.yard.legs),
                    goals,
                }))
            }
            (Ok(()), Some(&robot)) => Ok(Outcome::Stuck {
                goals: goals_of(&unfinished),
                report: self.report(robot, unfinished.len()),
            }),
            (Err(Error::GaveUp(why)), Some(&robot)) => Err(Error::GaveUp(format!(
                "{why}; {}",
                self.report(robot, unfinished.len())
            ))),
            (Err(error), _) => Err(error),
        }
    }

    fn fill_goals(&mut self) -> Result<()> {
        let count = self.assigned.len();
        let (mut put_off, mut has_moved, mut failures) = (Vec::new(), false, 0);
        while failures < MOST_FAILURES
            && self.searches() < 2_000 + 100 * count
            && self.yard.legs.len() < 50 + 12 * count
        {
            self.budget
                .report("geometric planning", self.yard.legs.len(), 0)?;
            match self.interference.least_in_the_way() {
                Some((robot, _)) if put_off.contains(&robot) => {}
                Some((robot, _)) => match self.fill_goal_of(robot)? {
                    None => (has_moved, failures) = (true, 0),
                    Some(stuck) => {
                        put_off.push(stuck);
                        failures += 1;
                    }
                },
                None if std::mem::take(&mut has_moved) => put_off
                    .drain(..)
                    .for_each(|robot| self.assign(robot, self.assigned[robot].clone())),
                None => break,
            }
        }
        Ok(())
    }

    /// Brings some robot to the goal of `robot`, or returns the one that has that goal and cannot get there.
    fn fill_goal_of(&mut self, mut robot: usize) -> Result<Option<usize>> {
        let (radius, kept) = (self.yard.scene.radius(), self.yard.legs.len());
        let path = loop {
            let AssignedPath { goal, path } = self.assigned[robot].clone();
            let Some(blocker) = last_blocker(&path, robot, &self.yard.standing, radius) else {
                break Some(path);
            };
            let takeover = self.takeover(robot, blocker)?;
            let allowance = takeover
                .as_ref()
                .map_or(0.1 * path.length() + 2.0 * radius, |(extra, ..)| {
                    extra.min(2.0 * radius)
                });
            if let Some(detour) = self
                .yard
                .detour(robot, path.to(), path.length() + allowance)?
            {
                break Some(detour);
            }
            let Some((_, onward, instead)) = takeover else {
                break self.force_way(robot, path)?;
            };
            let other_goal = self.assigned[blocker].goal;
            self.reopenings[other_goal] +=
                u32::from(self.assigned[blocker].path.curves().is_empty());
            self.assign(
                robot,
                AssignedPath {
                    goal: other_goal,
                    path: instead,
                },
            );
            self.assign(blocker, AssignedPath { goal, path: onward });
            robot = blocker;
        };
        let Some(path) = path else {
            self.yard.rewind(kept);
            return Ok(Some(robot));
        };
        self.yard.go(robot, path);
        for moved in self.yard.legs[kept..]
            .iter()
            .map(|leg| leg.robot)
            .collect::<Vec<_>>()
        {
            let goal = self.assigned[moved].goal;
            if let Some(path) =
                self.yard
                    .alone(moved, self.yard.scene.goals()[goal], f64::INFINITY)?
            {
                self.interference.depart(moved);
                self.assign(moved, AssignedPath { goal, path });
            }
        }
        Ok(None)
    }

    /// If `blocker` is nearer to the goal of `robot` and may take it: the length that swapping their goals
    /// adds, the blocker's new path and the robot's.
    fn takeover(&self, robot: usize, blocker: usize) -> Result<Option<(f64, Path, Path)>> {
        let (own, other) = (&self.assigned[robot], &self.assigned[blocker]);
        if self.yard.scene.is_labeled() || self.reopenings[other.goal] >= MOST_REOPENINGS {
            return Ok(None);
        }
        let Some(onward) = self.yard.alone(
            blocker,
            own.path.to(),
            own.path.length() - self.yard.scene.tolerance(),
        )?
        else {
            return Ok(None);
        };
        let both = own.path.length() + other.path.length();
        let instead = self.yard.alone(
            robot,
            other.path.to(),
            both - onward.length() + 4.0 * self.yard.scene.radius(),
        )?;
        Ok(instead.map(|instead| (onward.length() + instead.length() - both, onward, instead)))
    }

    /// A clear path for `robot`, whose shortest `path` is blocked, at the price of moving others or going far round.
    fn force_way(&mut self, robot: usize, path: Path) -> Result<Option<Path>> {
        let (goal, radius) = (path.to(), self.yard.scene.radius());
        let occupants = self.yard.occupants(goal, robot);
        if !occupants.is_empty() {
            if !Clearing::new(&mut self.yard, &self.assigned).clear(
                robot,
                &path,
                occupants.clone(),
            )? {
                Clearing::new(&mut self.yard, &self.assigned).clear(
                    robot,
                    &Path::at(goal),
                    occupants,
                )?;
            }
            if let Some(detour) =
                self.yard
                    .detour(robot, goal, 1.1 * path.length() + 2.0 * radius)?
            {
                return Ok(Some(detour));
            }
        }
        let blockers = self.yard.blockers(&path, robot);
        // Each step aside costs about two radii.
        let worthwhile = path.length() + 2.0 * radius * (1 + blockers.len()) as f64;
        if let Some(detour) = self.yard.detour(robot, goal, worthwhile)? {
            return Ok(Some(detour));
        }
        if Clearing::new(&mut self.yard, &self.assigned).clear(robot, &path, blockers)? {
            return Ok(Some(path));
        }
        self.yard.detour(robot, goal, f64::INFINITY)
    }

    fn assign(&mut self, robot: usize, trip: AssignedPath) {
        if trip.path.curves().is_empty() {
            self.interference.depart(robot);
        } else {
            self.interference
                .set_path(robot, trip.goal, &trip.path, &self.yard.standing);
        }
        self.assigned[robot] = trip;
    }

    fn report(&self, robot: usize, unfinished: usize) -> String {
        let AssignedPath { goal, path } = &self.assigned[robot];
        let blockers = self.yard.blockers(path, robot);
        let names: Vec<String> = blockers
            .iter()
            .take(4)
            .map(|&blocker| format!("robot {blocker} at {:.4}", self.yard.places[blocker]))
            .collect();
        let way = if names.is_empty() {
            "in time".to_owned()
        } else {
            format!("past {}", names.join(", "))
        };
        format!(
            "robot {robot} at {:.4} did not get to goals[{goal}] at {} {way} ({unfinished} of {} robots are short of their goals)",
            path.from(),
            path.to(),
            self.assigned.len()
        )
    }
}
