//! The best valid plan so far.

use std::sync::Arc;

use super::problem::Problem;
use super::route::Route;
use crate::budget::Budget;
use crate::error::Result;
use crate::lower_bound::Bounds;
use crate::motion::Trajectory;
use crate::planner::options::Objective;

/// Plans whose makespans differ by less than this share are told apart by their flowtimes.
const TIE: f64 = 1e-6;

pub(super) struct Incumbent {
    pub objective: Objective,
    bounds: Bounds,
    routes: Option<Vec<Arc<Route>>>,
}

impl Incumbent {
    pub fn new(objective: Objective, bounds: Bounds) -> Self {
        Self {
            objective,
            bounds,
            routes: None,
        }
    }

    pub fn routes(&self) -> Option<&[Arc<Route>]> {
        self.routes.as_deref()
    }

    /// What `routes` cost over the bound, by the objective.
    pub fn ratio_of(&self, routes: &[Arc<Route>]) -> f64 {
        let arrivals = routes.iter().map(|route| route.arrival);
        let (value, bound) = match self.objective {
            Objective::Length => (
                routes.iter().map(|route| route.length).sum(),
                self.bounds.length,
            ),
            Objective::Flowtime => (arrivals.sum(), self.bounds.flowtime),
            Objective::Makespan => (arrivals.fold(0.0, f64::max), self.bounds.makespan),
        };
        if bound > 0.0 { value / bound } else { 1.0 }
    }

    /// Infinite while there is no plan.
    pub fn ratio(&self) -> f64 {
        self.routes()
            .map_or(f64::INFINITY, |routes| self.ratio_of(routes))
    }

    /// Keeps the valid `routes` unless they are worse, and tells the observer of `budget`.
    pub fn offer(&mut self, routes: &[Arc<Route>], budget: &Budget) -> Result<()> {
        let flowtime =
            |routes: &[Arc<Route>]| routes.iter().map(|route| route.arrival).sum::<f64>();
        let is_worse = self.routes().is_some_and(|best| {
            let excess = self.ratio_of(routes) - self.ratio_of(best);
            match self.objective {
                Objective::Makespan if excess.abs() < TIE => flowtime(routes) > flowtime(best),
                _ => excess > 0.0,
            }
        });
        if !is_worse {
            self.routes = Some(routes.to_vec());
        }
        budget.report_ratio("improving", self.ratio())
    }

    /// The plan, in the order of the starts.
    pub fn trajectories(&self, problem: &Problem) -> Option<Vec<Trajectory>> {
        let trajectory = |(start, route): (usize, &Arc<Route>)| {
            let robot = &problem.robots[start];
            let goal = if problem.goals[route.goal].is_anywhere {
                Trajectory::NO_GOAL
            } else {
                route.goal
            };
            Trajectory::new(start, goal, route.exact_moves(robot))
        };
        Some(self.routes()?.iter().enumerate().map(trajectory).collect())
    }
}
