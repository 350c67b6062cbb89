//! The times at which the other robots are in one robot's way.

use crate::geometry::predicates::curve_near_point;
use crate::traffic::{Interval, Reservation, ReservationTable, Sweep};
use crate::{Budget, Curve, Move, Point, Result, Scene, Trajectory};

pub(super) struct Traffic {
    table: ReservationTable,
    radius: f64,
    work: usize,
}

impl Traffic {
    pub fn new(scene: &Scene, robots: &[Trajectory], budget: &Budget) -> Result<Self> {
        let total: f64 = robots.iter().map(Trajectory::length).sum();
        let makespan = robots.iter().map(Trajectory::arrival).fold(0.0, f64::max);
        let cell = (total / (32 * robots.len().max(1)) as f64).max(4.0 * scene.radius());
        let radius = scene.radius() - scene.tolerance() / 2.0 + 32.0 * f64::EPSILON * makespan;
        let table = ReservationTable::new(robots.len(), scene.bounds(), cell, 1.05 * radius);
        let mut traffic = Self {
            table,
            radius,
            work: 0,
        };
        for (index, robot) in robots.iter().enumerate() {
            budget.check()?;
            traffic.enter(index, scene.starts()[robot.start], &robot.moves);
        }
        Ok(traffic)
    }

    pub fn radius(&self) -> f64 {
        self.radius
    }

    /// A measure of the effort so far, which is the same on every machine.
    pub fn work(&self) -> usize {
        self.work
    }

    /// Replaces the motion of `robot`.
    pub fn enter(&mut self, robot: usize, start: Point, moves: &[Move]) {
        self.table.remove(robot);
        for reservation in Reservation::of_route(start, 0.0, moves, self.radius) {
            self.table.add(robot, reservation);
        }
    }

    /// The times from `earliest` on at which `robot` may not stand at `point`, sorted and disjoint.
    pub fn occupied(&mut self, robot: usize, point: Point, earliest: f64) -> Vec<Interval> {
        let stand = Sweep::standing(point, 0.0, self.radius);
        let mut times = Vec::new();
        self.work += 8;
        self.table
            .for_each_near(&stand, Interval::since(earliest), |owner, _, other| {
                self.work += 1;
                if owner != robot {
                    times.extend(other.occupies(point, self.radius));
                }
            });
        Interval::merge(&mut times);
        times
    }

    /// The times in `window` at which `robot` may not set out along `curve`, if that takes `duration`.
    pub fn forbidden(
        &mut self,
        robot: usize,
        curve: Curve,
        duration: f64,
        window: Interval,
    ) -> Vec<Interval> {
        let mut times = Vec::new();
        for own in Reservation::of_move(Move::new(0.0, duration, curve), self.radius) {
            let during = Interval::new(window.begin + own.begin, window.end + own.end());
            self.work += 8;
            self.table
                .for_each_near(&own.sweep, during, |owner, _, other| {
                    self.work += 1;
                    // An arc that only touches a standing robot is clear, though its chords are not.
                    let is_clear = || {
                        other.sweep.is_standing()
                            && !curve_near_point(&curve, other.sweep.from, 2.0 * self.radius)
                    };
                    if owner != robot
                        && let Some(closed) = other.forbids(&own.sweep)
                        && !is_clear()
                    {
                        times.push(closed.shifted(-own.begin));
                    }
                });
        }
        Interval::merge(&mut times);
        times
    }
}
