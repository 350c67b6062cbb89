//! A route for each robot, with the table of their reservations.

use std::sync::Arc;

use rayon::prelude::*;

use super::problem::Problem;
use super::route::Route;
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::Point;
use crate::traffic::{Reservation, ReservationTable};

/// The most collisions that are listed, which bounds their memory.
const MOST_COLLISIONS: usize = 1_000_000;

/// Routes that may still collide.
pub(super) struct Solution<'a> {
    pub problem: &'a Problem<'a>,
    routes: Vec<Arc<Route>>,
    table: ReservationTable,
}

impl<'a> Solution<'a> {
    pub fn new(problem: &'a Problem<'a>, routes: Vec<Arc<Route>>) -> Self {
        let mut table = problem.empty_table();
        for (index, route) in routes.iter().enumerate() {
            for reservation in route.reservations(problem, index) {
                table.add(index, reservation);
            }
        }
        Self {
            problem,
            routes,
            table,
        }
    }

    pub fn routes(&self) -> &[Arc<Route>] {
        &self.routes
    }

    pub fn table(&self) -> &ReservationTable {
        &self.table
    }

    pub fn set_route(&mut self, robot: usize, route: Arc<Route>) {
        self.reserve(robot, &route.reservations(self.problem, robot));
        self.routes[robot] = route;
    }

    /// Sets `routes` that were planned before the robots `changed` got new ones, unless they are
    /// for one of those or collide with one. Returns whether it did, and extends `changed`.
    pub fn set_routes_unless_outdated(
        &mut self,
        routes: Vec<(usize, Arc<Route>)>,
        changed: &mut Vec<usize>,
    ) -> bool {
        let is_outdated = |(robot, route): &(usize, Arc<Route>)| {
            let mut is_outdated = changed.contains(robot);
            if !is_outdated && !changed.is_empty() {
                let reservations = route.reservations(self.problem, *robot);
                self.for_each_collision(&reservations, |other, _, _| {
                    is_outdated |= changed.contains(&other)
                });
            }
            is_outdated
        };
        if routes.iter().any(is_outdated) {
            return false;
        }
        for (robot, route) in routes {
            if route != self.routes[robot] {
                changed.push(robot);
                self.set_route(robot, route);
            }
        }
        true
    }

    /// Shows the other robots `reservations` in place of the robot's route.
    pub fn reserve(&mut self, robot: usize, reservations: &[Reservation]) {
        self.table.replace(robot, reservations);
    }

    /// Visits the robots that collide with `reservations`, some more than once, each with the two
    /// reservations that meet.
    pub fn for_each_collision(
        &self,
        reservations: &[Reservation],
        mut visit: impl FnMut(usize, &Reservation, &Reservation),
    ) {
        for own in reservations {
            self.table
                .for_each_near(&own.sweep, own.during(), |robot, _, other| {
                    if own.collides(other) {
                        visit(robot, own, other);
                    }
                });
        }
    }

    /// The places where robots collide; none only if none do. Where thousands of robots all meet,
    /// some of the places stand for the rest.
    pub fn collisions(&self, budget: &Budget) -> Result<Vec<Point>> {
        let most = (MOST_COLLISIONS / self.routes.len()).max(1);
        let of_robot = |robot: usize| {
            budget.check()?;
            let mut places = Vec::new();
            let mut last = None;
            for own in self.table.of(robot).chunks(1) {
                self.for_each_collision(own, |other, own, theirs| {
                    if robot < other && places.len() < most && last.replace(other) != Some(other) {
                        places.push(own.meeting_place(theirs));
                    }
                });
                if places.len() == most {
                    break;
                }
            }
            Ok(places)
        };
        let places: Vec<Vec<Point>> = (0..self.routes.len())
            .into_par_iter()
            .map(of_robot)
            .collect::<Result<_>>()?;
        Ok(places.concat())
    }

    /// The robots that `robot` collides with, ascending.
    pub fn partners(&self, robot: usize) -> Vec<usize> {
        let mut partners = Vec::new();
        self.for_each_collision(self.table.of(robot), |other, _, _| {
            if other != robot {
                partners.push(other);
            }
        });
        partners.sort_unstable();
        partners.dedup();
        partners
    }
}
