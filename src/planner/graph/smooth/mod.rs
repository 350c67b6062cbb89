//! Pulls a valid plan tight: one robot at a time plans again in the plane, against the timed motion of all others.
//!
//! A robot chooses among its present way, shortcuts across it, and true shortest paths, and waits where it must. It
//! keeps its motion unless the new one is cheaper, so the plan is valid after every change. Rounds over all robots
//! go on until they gain next to nothing; they are counted in work and not in time, so that the result repeats.

mod course;
mod search;
mod serial;
mod traffic;

use self::course::Course;
pub(crate) use self::serial::one_at_a_time;
use self::traffic::Traffic;
use crate::shortest_path::{Crowd, TangentGraph, Terminal};
use crate::{Budget, Curve, Error, Move, Path, Result, Scene, Trajectory};

/// What a unit of time costs, beside a unit of length, while no robot is long delayed.
const TIME_WEIGHT: f64 = 0.1;
/// Time weighs ever more once the makespan is over this many times the longest way.
const LONG_DELAY: f64 = 1.5;
const MOST_ROUNDS: usize = 200;
/// A round that saves less than this share of the cost is the last.
const LEAST_GAIN: f64 = 0.004;
/// No round is begun that would take the pairs of motions compared beyond this, if it were like the last.
const ENOUGH_WORK: usize = 10_000_000;

/// Shortens `robots`, which are in the order of the starts. At the deadline it keeps what it has gained.
pub(crate) fn smooth(
    scene: &Scene,
    graph: &TangentGraph,
    robots: &mut [Trajectory],
    budget: &Budget,
) -> Result<()> {
    rescale(robots, |step| {
        Move::new(step.t0 * scene.speed(), step.t1 * scene.speed(), step.curve)
    });
    let outcome =
        Smoother::new(scene, graph, robots, budget).and_then(|mut smoother| smoother.run());
    rescale(robots, |step| {
        let earliest = Move::at_speed(step.t0 / scene.speed(), scene.speed(), step.curve);
        Move {
            t1: earliest.t1.max(step.t1 / scene.speed()),
            ..earliest
        }
    });
    match outcome {
        Err(Error::GaveUp(_)) => Ok(()),
        other => other,
    }
}

/// Changes the unit of time, and lets no rounding put a move before the end of the last.
fn rescale(robots: &mut [Trajectory], convert: impl Fn(Move) -> Move) {
    for robot in robots {
        let mut now = 0f64;
        for step in &mut robot.moves {
            *step = convert(*step);
            (step.t0, step.t1) = (step.t0.max(now), step.t1.max(now));
            now = step.t1;
        }
    }
}

/// What holds for all robots in one round.
#[derive(Clone, Copy)]
struct Terms {
    time_weight: f64,
    /// No robot may arrive later.
    deadline: f64,
}

impl Terms {
    fn of(robots: &[Trajectory]) -> Self {
        let makespan = robots.iter().map(Trajectory::arrival).fold(0.0, f64::max);
        let longest = robots
            .iter()
            .map(Trajectory::length)
            .fold(f64::MIN_POSITIVE, f64::max);
        let time_weight =
            (TIME_WEIGHT * (makespan / longest / LONG_DELAY).powi(2)).clamp(TIME_WEIGHT, 1.0);
        Self {
            time_weight,
            deadline: makespan.max(LONG_DELAY * longest),
        }
    }

    fn cost(self, robot: &Trajectory) -> f64 {
        robot.length() + self.time_weight * robot.arrival()
    }
}

/// Within it, time is measured as distance at full speed.
struct Smoother<'a> {
    scene: &'a Scene,
    graph: &'a TangentGraph,
    budget: &'a Budget,
    robots: &'a mut [Trajectory],
    starts: Vec<Terminal>,
    shortest: Vec<Option<Path>>,
    traffic: Traffic,
}

impl<'a> Smoother<'a> {
    fn new(
        scene: &'a Scene,
        graph: &'a TangentGraph,
        robots: &'a mut [Trajectory],
        budget: &'a Budget,
    ) -> Result<Self> {
        let starts: Vec<Terminal> = scene.starts().iter().copied().map(Terminal::new).collect();
        let nobody = Crowd::new(scene.contact(), &[]);
        let route = |robot: &Trajectory| {
            budget.check()?;
            graph.route(
                &starts[robot.start],
                scene.goals()[robot.goal],
                &nobody,
                f64::INFINITY,
                budget,
            )
        };
        let shortest = robots.iter().map(route).collect::<Result<_>>()?;
        Ok(Self {
            scene,
            graph,
            budget,
            traffic: Traffic::new(scene, robots, budget)?,
            robots,
            starts,
            shortest,
        })
    }

    fn run(&mut self) -> Result<()> {
        let mut order: Vec<usize> = (0..self.robots.len()).collect();
        for _ in 0..MOST_ROUNDS {
            let terms = Terms::of(self.robots);
            let total =
                |robots: &[Trajectory]| robots.iter().map(|robot| terms.cost(robot)).sum::<f64>();
            let (before, work) = (total(self.robots), self.traffic.work());
            // A robot that arrives sooner makes room for those behind it, in the same round.
            order.sort_by(|&a, &b| {
                self.robots[a]
                    .arrival()
                    .total_cmp(&self.robots[b].arrival())
            });
            let mut parked = Crowd::new(self.scene.contact(), self.scene.goals());
            for (done, &robot) in order.iter().enumerate() {
                self.budget.report("smoothing", done, order.len())?;
                self.improve(robot, &parked, terms)?;
                parked.add(robot, self.scene.goals()[self.robots[robot].goal]);
            }
            if before - total(self.robots) <= LEAST_GAIN * before
                || 2 * self.traffic.work() - work > ENOUGH_WORK
            {
                break;
            }
        }
        Ok(())
    }

    /// Gives `robot` a cheaper motion, if it finds one. The `parked` robots arrive before it.
    fn improve(&mut self, robot: usize, parked: &Crowd, terms: Terms) -> Result<()> {
        let (present, start) = (&self.robots[robot], &self.starts[robot]);
        let Some(shortest) = &self.shortest[robot] else {
            return Ok(());
        };
        let bound = terms.cost(present) - 1e-3 * self.scene.radius();
        if bound <= (1.0 + terms.time_weight) * shortest.length() {
            return Ok(());
        }
        let (goal, at_start) = (shortest.to(), Curve::segment(start.point, start.point));
        let may_go_round =
            !parked.along(shortest).is_empty() && parked.blockers(&at_start).next().is_none();
        let detour = may_go_round.then(|| {
            self.graph
                .route(start, goal, parked, present.length(), self.budget)
        });
        let detour = detour.transpose()?.flatten();
        let course = Course::new(
            self.graph.space(),
            present,
            [shortest].into_iter().chain(&detour),
            goal,
        );
        let request = search::Request {
            robot,
            bound,
            terms,
        };
        if let Some(moves) = search::cheapest(&course, &mut self.traffic, request, self.budget)? {
            self.robots[robot].moves = moves;
            self.traffic
                .enter(robot, start.point, &self.robots[robot].moves);
        }
        Ok(())
    }
}
