//! One greedy attempt to bring every robot to a goal.

use super::clearing::clear_path;
use super::configuration::Configuration;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::lower_bound::AssignedPath;
use crate::motion::Path;
use crate::planner::schedule::Sequence;
use crate::planner::standalone::{Interference, Preference, last_blocker};
use crate::scene::Scene;
use crate::shortest_path::TangentGraph;

/// A goal that its robot has left this often is not handed on again, which ends any cycle of swaps.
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

/// An exchange of goals between a robot and one that stands on its path.
struct GoalSwap {
    /// What it adds to the sum of the two paths.
    extra_length: f64,
    blockers_path: Path,
    robots_path: Path,
}

pub(super) struct Attempt<'a> {
    robots: Configuration<'a>,
    /// Each robot's goal, and its shortest path there from where it stands now.
    assigned: Vec<AssignedPath>,
    interference: Interference,
    /// For each goal, how often a robot that had reached it has swapped it for another.
    reopenings: Vec<u32>,
    budget: &'a Budget,
}

impl<'a> Attempt<'a> {
    pub fn new(
        scene: &'a Scene,
        graph: &'a TangentGraph,
        assigned: &[AssignedPath],
        biases: Vec<i64>,
        preference: Preference,
        budget: &'a Budget,
    ) -> Self {
        let mut attempt = Self {
            robots: Configuration::new(scene, graph, scene.starts(), budget),
            assigned: assigned.to_vec(),
            interference: Interference::new(scene, biases, preference),
            reopenings: vec![0; assigned.len()],
            budget,
        };
        for (robot, AssignedPath { goal, path }) in assigned.iter().enumerate() {
            attempt.assign(robot, *goal, path.clone());
        }
        attempt
    }

    pub fn searches(&self) -> usize {
        self.robots.searches()
    }

    pub fn run(&mut self) -> Result<Outcome> {
        let ending = self.fill_goals();
        let unfinished: Vec<usize> = (0..self.assigned.len())
            .filter(|&robot| !self.is_at_goal(robot))
            .collect();
        match ending {
            Ok(()) if unfinished.is_empty() => Ok(Outcome::Solved(Sequence {
                legs: std::mem::take(&mut self.robots.legs),
                goals: self.assigned.iter().map(|assigned| assigned.goal).collect(),
            })),
            Ok(()) => Ok(Outcome::Stuck {
                goals: (unfinished.iter())
                    .map(|&robot| self.assigned[robot].goal)
                    .collect(),
                report: self.report(&unfinished),
            }),
            Err(Error::GaveUp(why)) if !unfinished.is_empty() => {
                let report = self.report(&unfinished);
                Err(Error::GaveUp(format!("{why}; {report}")))
            }
            Err(error) => Err(error),
        }
    }

    fn is_at_goal(&self, robot: usize) -> bool {
        self.assigned[robot].path.curves().is_empty()
    }

    /// Whether so much has been done for each robot that they are likely pushing each other round
    /// in circles.
    fn is_out_of_effort(&self) -> bool {
        let count = self.assigned.len();
        self.searches() >= 2_000 + 100 * count || self.robots.legs.len() >= 50 + 12 * count
    }

    /// Fills the goals in turn. A robot that is stuck is put off until the others have had a try.
    fn fill_goals(&mut self) -> Result<()> {
        let mut put_off: Vec<usize> = Vec::new();
        let mut has_moved = false;
        let mut failures = 0;
        while failures < MOST_FAILURES && !self.is_out_of_effort() {
            (self.budget).report("geometric planning", self.robots.legs.len(), 0)?;
            let Some((robot, _)) = self.interference.least_in_the_way() else {
                // If nothing has moved, those that were stuck still are.
                if !has_moved {
                    break;
                }
                has_moved = false;
                for robot in put_off.drain(..) {
                    let AssignedPath { goal, path } = self.assigned[robot].clone();
                    self.assign(robot, goal, path);
                }
                continue;
            };
            if put_off.contains(&robot) {
                continue;
            }
            if let Some(stuck) = self.fill_goal_of(robot)? {
                put_off.push(stuck);
                failures += 1;
            } else {
                has_moved = true;
                failures = 0;
            }
        }
        Ok(())
    }

    /// Brings some robot to the goal of `owner`. If that fails, nothing has moved, and it returns
    /// the robot that now has that goal.
    fn fill_goal_of(&mut self, owner: usize) -> Result<Option<usize>> {
        let kept = self.robots.legs.len();
        let (robot, path) = self.find_way_to_goal_of(owner)?;
        let Some(path) = path else {
            self.robots.rewind(kept);
            return Ok(Some(robot));
        };
        self.robots.move_along(robot, path);

        // Every robot that has moved, also to step aside, needs a path from its new place.
        for leg in kept..self.robots.legs.len() {
            let moved = self.robots.legs[leg].robot;
            let goal = self.assigned[moved].goal;
            let to = self.robots.scene.goals()[goal];
            if let Some(path) = self.robots.path_alone(moved, to, f64::INFINITY)? {
                self.interference.depart(moved);
                self.assign(moved, goal, path);
            }
        }
        Ok(None)
    }

    /// The robot that ends up with the goal of `robot`, and its clear path there if it has one.
    fn find_way_to_goal_of(&mut self, mut robot: usize) -> Result<(usize, Option<Path>)> {
        let radius = self.robots.scene.radius();
        loop {
            let AssignedPath { goal, path } = self.assigned[robot].clone();
            let Some(blocker) = last_blocker(&path, robot, &self.robots.standing, radius) else {
                return Ok((robot, Some(path)));
            };
            let swap = self.goal_swap(robot, blocker)?;
            // A detour is taken if it adds less than the swap would, or else if it is modest.
            let allowance = match &swap {
                Some(swap) => swap.extra_length.min(2.0 * radius),
                None => 0.1 * path.length() + 2.0 * radius,
            };
            let limit = path.length() + allowance;
            if let Some(detour) = self.robots.detour(robot, path.to(), limit)? {
                return Ok((robot, Some(detour)));
            }
            let Some(swap) = swap else {
                return Ok((robot, self.force_way(robot, path)?));
            };
            let other_goal = self.assigned[blocker].goal;
            if self.is_at_goal(blocker) {
                self.reopenings[other_goal] += 1;
            }
            self.assign(robot, other_goal, swap.robots_path);
            self.assign(blocker, goal, swap.blockers_path);
            // The blocker is strictly nearer to the goal, so the loop ends.
            robot = blocker;
        }
    }

    /// The swap of the two robots' goals, if it is allowed and `blocker` is nearer to that of
    /// `robot`. It may add 4r, as a 1-hop of the standalone-goal planner may.
    fn goal_swap(&self, robot: usize, blocker: usize) -> Result<Option<GoalSwap>> {
        let scene = self.robots.scene;
        let own = &self.assigned[robot].path;
        let other = &self.assigned[blocker];
        if scene.is_labeled() || self.reopenings[other.goal] >= MOST_REOPENINGS {
            return Ok(None);
        }
        let nearer = own.length() - scene.tolerance();
        let Some(blockers_path) = self.robots.path_alone(blocker, own.to(), nearer)? else {
            return Ok(None);
        };
        let before = own.length() + other.path.length();
        let limit = before - blockers_path.length() + 4.0 * scene.radius();
        let Some(robots_path) = self.robots.path_alone(robot, other.path.to(), limit)? else {
            return Ok(None);
        };
        Ok(Some(GoalSwap {
            extra_length: blockers_path.length() + robots_path.length() - before,
            blockers_path,
            robots_path,
        }))
    }

    /// A clear path for `robot`, whose shortest `path` is blocked, at the price of moving others or
    /// going far round.
    fn force_way(&mut self, robot: usize, path: Path) -> Result<Option<Path>> {
        let Self {
            robots, assigned, ..
        } = self;
        let goal = path.to();
        let radius = robots.scene.radius();
        let occupants = robots.occupants(goal, robot);
        if !occupants.is_empty() {
            // Those on the goal must go in any case: off the whole path, or at least off the goal.
            if !clear_path(robots, assigned, robot, &path, occupants.clone())? {
                clear_path(robots, assigned, robot, &Path::at(goal), occupants)?;
            }
            let modest = 1.1 * path.length() + 2.0 * radius;
            if let Some(detour) = robots.detour(robot, goal, modest)? {
                return Ok(Some(detour));
            }
        }
        let blockers = robots.blockers(&path, robot);
        // Each step aside costs about two radii.
        let worthwhile = path.length() + 2.0 * radius * (1 + blockers.len()) as f64;
        if let Some(detour) = robots.detour(robot, goal, worthwhile)? {
            return Ok(Some(detour));
        }
        if clear_path(robots, assigned, robot, &path, blockers)? {
            return Ok(Some(path));
        }
        robots.detour(robot, goal, f64::INFINITY)
    }

    fn assign(&mut self, robot: usize, goal: usize, path: Path) {
        if path.curves().is_empty() {
            self.interference.depart(robot);
        } else {
            (self.interference).set_path(robot, goal, &path, &self.robots.standing);
        }
        self.assigned[robot] = AssignedPath { goal, path };
    }

    /// Tells the user what stopped the first of the `unfinished` robots.
    fn report(&self, unfinished: &[usize]) -> String {
        let robot = unfinished[0];
        let AssignedPath { goal, path } = &self.assigned[robot];
        let blockers = self.robots.blockers(path, robot);
        let names: Vec<String> = (blockers.iter().take(4))
            .map(|&blocker| format!("robot {blocker} at {:.4}", self.robots.places[blocker]))
            .collect();
        let way = if names.is_empty() {
            "in time".to_owned()
        } else {
            format!("past {}", names.join(", "))
        };
        format!(
            "robot {robot} at {:.4} did not get to goals[{goal}] at {} {way} ({} of {} robots are \
             short of their goals)",
            path.from(),
            path.to(),
            unfinished.len(),
            self.assigned.len()
        )
    }
}
