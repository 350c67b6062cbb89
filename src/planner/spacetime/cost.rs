//! What a route costs under each objective. Costs are in units of time.

use super::agent::Robot;
use super::problem::Problem;
use super::route::Route;
use super::solution::Solution;
use crate::planner::options::Objective;

/// What time weighs beside length, for the objective of length. Without it robots would wait for
/// each other's whole trips to save a hair.
const TIME_BESIDE_LENGTH: f64 = 0.1;
/// What a move costs, in beats, so that no bend is added for a gain that nobody can see.
pub(super) const MOVE_COST: f64 = 0.01;
/// For the makespan, overtime begins at this share of it, and the last robot's time weighs this
/// many times that of a robot with no overtime.
const DUE_SHARE: f64 = 0.9;
const LAST_ROBOT_WEIGHT: f64 = 30.0;

/// A plan's cost is the sum of its routes' costs, so that changing a few routes has a local effect.
#[derive(Debug, Clone, Copy)]
pub(super) struct Cost {
    pub time_weight: f64,
    pub length_weight: f64,
    pub move_cost: f64,
    /// An arrival that is later than this by d costs `overtime_weight`·d² more. That stands in for
    /// the makespan, which most changes would leave as it is.
    due: f64,
    overtime_weight: f64,
}

impl Cost {
    /// The cost for improving `solution`.
    pub fn new(objective: Objective, solution: &Solution) -> Self {
        let flowtime = Self {
            time_weight: 1.0,
            length_weight: 0.0,
            move_cost: MOVE_COST * solution.problem.robots[0].beat(),
            due: 0.0,
            overtime_weight: 0.0,
        };
        match objective {
            Objective::Flowtime => flowtime,
            Objective::Length => Self {
                time_weight: TIME_BESIDE_LENGTH,
                length_weight: 1.0,
                ..flowtime
            },
            Objective::Makespan => {
                let arrivals = solution.routes().iter().map(|route| route.arrival);
                let makespan = arrivals.fold(f64::MIN_POSITIVE, f64::max);
                let due = DUE_SHARE * makespan;
                Self {
                    due,
                    overtime_weight: (LAST_ROBOT_WEIGHT - 1.0) / (2.0 * (makespan - due)),
                    ..flowtime
                }
            }
        }
    }

    pub fn of(&self, robot: &Robot, route: &Route) -> f64 {
        self.of_trip(route.arrival, route.length / robot.speed())
            + self.move_cost * route.moves.len() as f64
    }

    /// About the cost of `robot` on its way to `goal` if it were alone. An agile robot cannot beat
    /// it.
    pub fn least(&self, problem: &Problem, robot: usize, goal: usize) -> f64 {
        let agent = problem.agent(robot, goal);
        let own = agent.robot;
        let length = problem.least_length(robot, goal);
        let mut arrival = own.since + own.driver.time_to_go(own.initial_speed, length);
        let shortest = &problem.assigned[robot];
        if own.driver.model.turn_rate.is_some() && shortest.goal == goal {
            let curves = shortest.path.curves();
            let first = curves.first().map(|curve| curve.heading_at(0.0));
            let last = curves.last().map(|curve| curve.heading_at(1.0));
            arrival += own.driver.model.turning_time(own.heading, first)
                + agent.final_turn(last.or(own.heading));
        }
        self.of_trip(arrival, length / own.speed())
    }

    /// How much of its cost `robot` could save at the very most, in beats.
    pub fn excess(&self, solution: &Solution, robot: usize) -> f64 {
        let own = &solution.problem.robots[robot];
        let route = &solution.routes()[robot];
        let cost = self.of_trip(route.arrival, route.length / own.speed());
        let excess = (cost - self.least(solution.problem, robot, route.goal)) / own.beat();
        // Anything less is rounding.
        if excess > 1e-6 { excess } else { 0.0 }
    }

    /// The cost of arriving at `arrival`, on a way that takes `driving` at full speed.
    fn of_trip(&self, arrival: f64, driving: f64) -> f64 {
        let overtime = (arrival - self.due).max(0.0);
        self.time_weight * arrival
            + self.length_weight * driving
            + self.overtime_weight * overtime * overtime
    }

    /// The part of `cost` that is not for overtime, which is all that a search counts.
    pub fn without_overtime(&self, cost: f64) -> f64 {
        if self.overtime_weight == 0.0 || cost <= self.due {
            return cost;
        }
        // Only the makespan has overtime, so d + weight·d² = cost − due.
        let excess = cost - self.due;
        self.due + 2.0 * excess / (1.0 + (1.0 + 4.0 * self.overtime_weight * excess).sqrt())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn taking_the_overtime_out_of_a_cost_gives_the_arrival() {
        let cost = Cost {
            time_weight: 1.0,
            length_weight: 0.0,
            move_cost: 0.0,
            due: 9.0,
            overtime_weight: 14.5,
        };
        for arrival in [0.0, 8.0, 9.0, 9.001, 10.0, 500.0] {
            assert!((cost.without_overtime(cost.of_trip(arrival, 1.0)) - arrival).abs() < 1e-9);
        }
    }
}
