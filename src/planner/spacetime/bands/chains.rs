//! All robots' bands, and one iteration of the descent on their energy.

use std::sync::Arc;

use rayon::prelude::*;

use super::step::{Ends, Limits, Step, Strain};
use super::walls::WallGrid;
use crate::geometry::{Curve, Point};
use crate::motion::Move;
use crate::planner::spacetime::problem::Problem;
use crate::planner::spacetime::route::Route;

/// The step size of the descent. The heavy-ball method is stable below 4 over the stiffest mode. A
/// knot feels 4 from its own band and up to 4 from each robot that it touches, which leaves room
/// for four or five.
const RATE: f64 = 0.18;
/// No knot moves further in an iteration, in radii, so none can jump through a wall.
const FASTEST: f64 = 0.1;
/// Contacts are listed while they are this many radii from touching. Knots seldom move that far
/// between lists, and a contact that is missed is found in the next.
pub(super) const SKIN: f64 = 0.7;
/// A thread takes at least about this many knots, since fewer are not worth waking it for.
const KNOTS_PER_TASK: usize = 2_000;

/// For each robot, a chain of *knots*: its places at the ticks of one clock.
pub(super) struct Chains<'a> {
    problem: &'a Problem<'a>,
    limits: Vec<Limits>,
    /// The time between knots, before any step is dilated.
    tick: f64,
    /// By tick and robot. There is one more tick than there are steps.
    knots: Vec<Vec<Point>>,
    velocities: Vec<Vec<Point>>,
    steps: Vec<Step>,
    /// For each robot, its goal, where its route ends, and the first tick from which it stays there.
    goals: Vec<usize>,
    ends: Vec<Point>,
    arrivals: Vec<usize>,
    pub work: u64,
}

impl<'a> Chains<'a> {
    /// Samples `routes`, which all begin at time 0. Robots are larger by the share `margin`.
    pub fn new(problem: &'a Problem<'a>, routes: &[Arc<Route>], tick: f64, margin: f64) -> Self {
        let robots = &problem.robots;
        let limits = robots.iter().map(|robot| Limits {
            radius: robot.radius * (1.0 + margin),
            // A wall has no margin of its own to add.
            wall_radius: problem.sizes[robot.size].space.radius() * (1.0 + 2.0 * margin),
            stride: robot.speed() * tick,
        });
        let arrivals: Vec<usize> = routes
            .iter()
            .map(|route| (route.arrival / tick).ceil() as usize)
            .collect();
        let knots_at = |index: usize| {
            let time = index as f64 * tick;
            let place = |robot: usize| match index < arrivals[robot] {
                true => routes[robot].position_at(&robots[robot], time),
                false => routes[robot].end,
            };
            (0..routes.len()).map(place).collect()
        };
        let last = arrivals.iter().copied().max().unwrap_or(0);
        let mut chains = Self {
            problem,
            limits: limits.collect(),
            tick,
            knots: (0..=last).map(knots_at).collect(),
            velocities: Vec::new(),
            steps: Vec::new(),
            goals: routes.iter().map(|route| route.goal).collect(),
            ends: routes.iter().map(|route| route.end).collect(),
            arrivals,
            work: 0,
        };
        chains.fit_to_last_arrival();
        chains
    }

    fn goal(&self, robot: usize) -> Point {
        self.ends[robot]
    }

    fn ends(&self, step: usize) -> Ends<'_> {
        Ends::of(&self.knots, step)
    }

    /// When each robot arrives, in ticks, if it runs its last step at full speed.
    pub fn arrivals(&self) -> Vec<f64> {
        let arrival = |robot: usize| match self.arrivals[robot].checked_sub(1) {
            Some(last) => {
                last as f64
                    + self.knots[last][robot].distance(self.goal(robot)) / self.limits[robot].stride
            }
            None => 0.0,
        };
        (0..self.arrivals.len()).map(arrival).collect()
    }

    pub fn strain(&self) -> Strain {
        self.steps
            .iter()
            .fold(Strain::default(), |all, step| all.max(step.strain))
    }

    /// Adds a knot to each band whose last step is too long. With `may_shorten`, drops the knots
    /// that have reached their goal. Under a `pull`, a step is stretched by about that share.
    pub fn move_arrivals(&mut self, pull: f64, may_shorten: bool) {
        for robot in 0..self.arrivals.len() {
            let Some(last) = self.arrivals[robot].checked_sub(1) else {
                continue;
            };
            let goal = self.goal(robot);
            let stride = self.limits[robot].stride;
            let longest = stride * (1.001 + pull + self.steps[last].dilation);
            if self.knots[last][robot].distance(goal) > longest {
                self.arrivals[robot] += 1;
                continue;
            }
            for knot in (1..=last).rev().take_while(|_| may_shorten) {
                let has_arrived = self.knots[knot][robot].distance(goal) < (0.02 + pull) * stride;
                if !has_arrived || self.knots[knot - 1][robot].distance(goal) > longest {
                    break;
                }
                self.knots[knot][robot] = goal;
                self.velocities[knot][robot] = Point::default();
                self.arrivals[robot] = knot;
            }
        }
        self.fit_to_last_arrival();
    }

    /// A parked robot that another overlaps by more than `depth` must make way after all, so its
    /// band grows to that time.
    pub fn unpark(&mut self, depth: f64) {
        for (index, step) in self.steps.iter().enumerate() {
            for &(a, b) in &step.pairs {
                let (a, b) = (a as usize, b as usize);
                let first = if self.arrivals[a] < self.arrivals[b] {
                    a
                } else {
                    b
                };
                let gap = self.problem.robots[a].radius + self.problem.robots[b].radius;
                if self.arrivals[first] <= index
                    && self.ends(index).nearest(a, b).1.norm() < gap - depth
                {
                    self.arrivals[first] = index + 2;
                }
            }
        }
        self.fit_to_last_arrival();
    }

    fn fit_to_last_arrival(&mut self) {
        let steps = self.arrivals.iter().copied().max().unwrap_or(0);
        let goals: Vec<Point> = (0..self.arrivals.len())
            .map(|robot| self.goal(robot))
            .collect();
        self.velocities
            .resize(steps + 1, vec![Point::default(); goals.len()]);
        self.knots.resize(steps + 1, goals);
        self.steps.resize_with(steps, Step::default);
    }

    /// Lengthens each step by a `share` of what its fastest robot exceeds the speed limit by.
    pub fn dilate(&mut self, share: f64) {
        for step in &mut self.steps {
            step.dilation += share * step.strain.speed;
        }
    }

    fn steps_per_task(&self) -> usize {
        (KNOTS_PER_TASK / self.arrivals.len()).max(1)
    }

    pub fn list_contacts(&mut self, walls: &WallGrid) {
        let skin = SKIN * self.problem.widest_space().radius();
        let least = self.steps_per_task();
        self.steps
            .par_iter_mut()
            .enumerate()
            .with_min_len(least)
            .for_each(|(index, step)| {
                let is_moving = |robot: usize| self.arrivals[robot] > index;
                step.list_contacts(
                    Ends::of(&self.knots, index),
                    &self.limits,
                    is_moving,
                    walls,
                    skin,
                );
            });
        self.work += (3 * self.steps.len() * self.arrivals.len()
            + 5 * self.arrivals.iter().sum::<usize>()) as u64;
    }

    /// One iteration of gradient descent with `momentum`. Each band's last knot is drawn to its
    /// goal by its entry of `pulls`, in strides. All forces are found before any knot moves, so
    /// threads can share the steps.
    pub fn descend(&mut self, pulls: &[f64], smoothing: f64, momentum: f64) {
        let least = self.steps_per_task();
        self.steps
            .par_iter_mut()
            .enumerate()
            .with_min_len(least)
            .for_each(|(index, step)| {
                step.find_forces(Ends::of(&self.knots, index), &self.limits, smoothing);
            });
        for (robot, pull) in pulls.iter().enumerate() {
            if let Some(last) = self.arrivals[robot].checked_sub(1) {
                let to_goal = self.goal(robot) - self.knots[last][robot];
                // Near the goal the pull fades like a spring's, or the knot would overshoot.
                let force = to_goal.unit() * (pull * self.limits[robot].stride).min(to_goal.norm());
                let [on_last, _] = &mut self.steps[last].forces[robot];
                *on_last = *on_last + force;
            }
        }
        let fastest = FASTEST * self.problem.widest_space().radius();
        let ticks = self.knots[1..]
            .par_iter_mut()
            .zip(&mut self.velocities[1..]);
        ticks
            .zip(self.steps.par_windows(2))
            .with_min_len(least)
            .for_each(|((knots, velocities), steps)| {
                for &robot in &steps[1].moving {
                    let robot = robot as usize;
                    let force = steps[0].forces[robot][1] + steps[1].forces[robot][0];
                    let mut velocity = velocities[robot] * momentum + force * RATE;
                    if velocity.norm_squared() > fastest * fastest {
                        velocity = velocity.unit() * fastest;
                    }
                    velocities[robot] = velocity;
                    knots[robot] = knots[robot] + velocity;
                }
            });
        self.work += self.steps.iter().map(Step::work).sum::<usize>() as u64;
    }

    /// The bands as routes, which may exceed the speed limit and collide.
    pub fn sketch(&self) -> Vec<Arc<Route>> {
        self.routes_with(|_| self.tick)
    }

    /// The bands as routes within the speed limit: each step lasts just as long as its fastest
    /// robot needs. Changing the pace of all robots alike causes no collision.
    pub fn routes(&self) -> Vec<Arc<Route>> {
        self.routes_with(|step| {
            let Ends { from, to } = self.ends(step);
            let share = |robot: usize| from[robot].distance(to[robot]) / self.limits[robot].stride;
            self.tick * (0..from.len()).map(share).fold(1e-3, f64::max)
        })
    }

    fn routes_with(&self, duration: impl Fn(usize) -> f64) -> Vec<Arc<Route>> {
        let mut times = vec![0.0];
        for step in 0..self.steps.len() {
            times.push(times[step] + duration(step));
        }
        let route = |robot: usize| {
            let moves = (0..self.arrivals[robot]).filter_map(|step| {
                let (from, to) = (self.knots[step][robot], self.knots[step + 1][robot]);
                (from != to)
                    .then(|| Move::new(times[step], times[step + 1], Curve::segment(from, to)))
            });
            Arc::new(Route::new(
                self.problem.agent(robot, self.goals[robot]),
                moves.collect(),
            ))
        };
        (0..self.arrivals.len()).map(route).collect()
    }
}
