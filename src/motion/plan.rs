//! What a planner returns.

use std::fmt;
use std::time::{Duration, Instant};

use super::Trajectory;
use crate::error::{Error, Result};
use crate::geometry::Point;
use crate::scene::Scene;

/// What is proved about the length of a plan.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Guarantee {
    /// The total length is at most the lower bound plus 4·radius·robots, which is the scene's
    /// [`length_allowance`](crate::scene::Scene::length_allowance).
    NearOptimal,
    /// Nothing, beyond what the lower bound shows.
    None,
}

impl fmt::Display for Guarantee {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NearOptimal => "near-optimal",
            Self::None => "none",
        })
    }
}

/// How a plan was found. This is no part of a plan file, since times differ from run to run.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Statistics {
    /// Robots that took the path assigned to their standalone goal.
    pub zero_hops: usize,
    /// Robots that stood on such a path and took over its goal.
    pub one_hops: usize,
    /// The name and duration of each phase, in order.
    pub phases: Vec<(&'static str, Duration)>,
    /// The duration of each round of the standalone-goal planner.
    pub rounds: Vec<Duration>,
}

impl Statistics {
    /// Does `work`, and adds its duration to `phase`.
    pub(crate) fn timed<T>(&mut self, phase: &'static str, work: impl FnOnce(&mut Self) -> T) -> T {
        let began = Instant::now();
        let result = work(self);
        match self.phases.iter_mut().find(|(name, _)| *name == phase) {
            Some((_, duration)) => *duration += began.elapsed(),
            None => self.phases.push((phase, began.elapsed())),
        }
        result
    }
}

/// Timed trajectories for all the robots of a scene.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Plan {
    /// The name of the solver that made the plan.
    pub solver: String,
    /// What is proved about its length.
    pub guarantee: Guarantee,
    /// The distance that all robots travel together.
    pub total_length: f64,
    /// The cheapest assignment over shortest disc paths. No plan is shorter.
    pub lower_bound: f64,
    /// The sum of the robots' arrival times.
    pub flowtime: f64,
    /// No plan has a smaller flowtime.
    pub flowtime_bound: f64,
    /// When the last robot arrives.
    pub makespan: f64,
    /// No plan has a smaller makespan.
    pub makespan_bound: f64,
    /// One trajectory for each robot. Our planners list them in the order of the starts.
    pub robots: Vec<Trajectory>,
    /// How the plan was found.
    pub statistics: Statistics,
    /// The version of the format that its scene or its file has.
    pub(crate) version: u32,
    pub(crate) unstated: UnstatedTimes,
}

/// The totals that a plan's file leaves out. They are summed from the moves, and so lack the final
/// turns, which only the scene tells.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct UnstatedTimes {
    pub flowtime: bool,
    pub makespan: bool,
}

impl Plan {
    /// A plan of `robots` that claims no guarantee, and whose bounds are all zero. For a scene
    /// with headings or names, use [`for_scene`](Self::for_scene).
    ///
    /// ```
    /// use discplan::{Curve, Move, Plan, Point, Trajectory};
    /// let east = Curve::segment(Point::new(0.0, 0.0), Point::new(4.0, 0.0));
    /// let west = Curve::segment(Point::new(4.0, 2.0), Point::new(0.0, 2.0));
    /// let first = Trajectory::new(0, 0, vec![Move::new(0.0, 4.0, east)]);
    /// let second = Trajectory::new(1, 1, vec![Move::new(1.0, 5.0, west)]);
    /// let plan = Plan::new("mine", vec![first, second]);
    /// assert_eq!((plan.total_length, plan.flowtime, plan.makespan), (8.0, 9.0, 5.0));
    /// ```
    pub fn new(solver: impl Into<String>, robots: Vec<Trajectory>) -> Self {
        Self {
            solver: solver.into(),
            guarantee: Guarantee::None,
            total_length: robots.iter().fold(0.0, |sum, robot| sum + robot.length()),
            lower_bound: 0.0,
            flowtime: robots.iter().fold(0.0, |sum, robot| sum + robot.arrival()),
            flowtime_bound: 0.0,
            makespan: robots.iter().map(Trajectory::arrival).fold(0.0, f64::max),
            makespan_bound: 0.0,
            robots,
            statistics: Statistics::default(),
            version: 1,
            unstated: UnstatedTimes::default(),
        }
    }

    /// As [`new`](Self::new), with what only `scene` tells: the robots' names, their final turns,
    /// which count in the totals, and the version in which the plan is written.
    ///
    /// ```
    /// use discplan::{Curve, Group, Move, Plan, RobotModel, Scene, Trajectory, Workspace, verify};
    /// let model = RobotModel::new(0.5).with_turn_rate(0.5);
    /// let group = Group::new(model, [[0.0, 0.0, 0.0]], [[4.0, 0.0, 1.0]]);
    /// let scene = Scene::of_groups(Workspace::new(None, [])?, [group])?;
    /// let east = Move::new(0.0, 4.0, Curve::segment(scene.starts()[0], scene.goals()[0]));
    /// let plan = Plan::for_scene(&scene, "mine", vec![Trajectory::new(0, 0, vec![east])]);
    /// assert!((plan.makespan - 6.0).abs() < 1e-12);
    /// assert_eq!(verify(&scene, &plan), Ok(()));
    /// # Ok::<(), discplan::Error>(())
    /// ```
    pub fn for_scene(scene: &Scene, solver: impl Into<String>, robots: Vec<Trajectory>) -> Self {
        let mut plan = Self::new(solver, robots);
        plan.unstated = UnstatedTimes {
            flowtime: true,
            makespan: true,
        };
        plan.in_scene(scene)
    }

    /// Completes a plan that was read from a file as [`for_scene`](Self::for_scene) does. The
    /// totals that the file states stay as they are.
    #[must_use]
    pub fn in_scene(mut self, scene: &Scene) -> Self {
        for robot in &mut self.robots {
            robot.final_turn = robot.final_turn_in(scene);
            if robot.name.is_none() && robot.start < scene.starts().len() {
                robot.name = scene.name_of(robot.start).map(String::from);
            }
        }
        let arrivals = self.robots.iter().map(Trajectory::arrival);
        if self.unstated.flowtime {
            self.flowtime = arrivals.clone().fold(0.0, |sum, arrival| sum + arrival);
        }
        if self.unstated.makespan {
            self.makespan = arrivals.fold(0.0, f64::max);
        }
        self.unstated = UnstatedTimes::default();
        self.version = scene.format_version();
        self
    }

    /// The robots in the order of the starts of `scene`, each of which must have one.
    pub(crate) fn robots_in_order(&self, scene: &Scene) -> Result<Vec<&Trajectory>> {
        let mut robots: Vec<&Trajectory> = self.robots.iter().collect();
        robots.sort_by_key(|robot| robot.start);
        let starts = robots.iter().map(|robot| robot.start);
        let mut goals = robots.iter().filter_map(|robot| robot.taken_goal());
        if !starts.eq(0..scene.starts().len()) || goals.any(|goal| goal >= scene.goals().len()) {
            return Err(Error::invalid(
                "plan",
                "its robots are not those of the scene",
            ));
        }
        Ok(robots)
    }

    /// As [`robots_in_order`](Self::robots_in_order), for a use that needs gates.
    pub(crate) fn gated_robots_in_order(&self, scene: &Scene) -> Result<Vec<&Trajectory>> {
        if !self.has_gates() && !self.robots.is_empty() {
            return Err(Error::invalid(
                "plan",
                "has no gates; plan with gates, or add them",
            ));
        }
        self.robots_in_order(scene)
    }

    /// Whether the plan states [gates](crate::Gate), even if no robot turns out to need one.
    pub fn has_gates(&self) -> bool {
        self.robots.iter().any(|robot| robot.gates.is_some())
    }

    /// Where each robot is at `time`, in the order of the scene's `starts`.
    ///
    /// ```
    /// use discplan::{Curve, Move, Plan, Point, Trajectory};
    /// let starts = [Point::new(0.0, 0.0)];
    /// let east = Move::new(0.0, 4.0, Curve::segment(starts[0], Point::new(4.0, 0.0)));
    /// let plan = Plan::new("mine", vec![Trajectory::new(0, 0, vec![east])]);
    /// assert_eq!(plan.positions_at(&starts, 1.0), [Point::new(1.0, 0.0)]);
    /// ```
    pub fn positions_at(&self, starts: &[Point], time: f64) -> Vec<Point> {
        let mut positions = starts.to_vec();
        for robot in &self.robots {
            if let Some(slot) = positions.get_mut(robot.start)
                && let Some(position) = robot.position_at(time)
            {
                *slot = position;
            }
        }
        positions
    }
}
