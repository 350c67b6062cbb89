//! When a robot may stay at its goal for good.

use smallvec::SmallVec;

use crate::geometry::Point;
use crate::planner::spacetime::problem::Robot;
use crate::planner::spacetime::view::View;
use crate::traffic::{Interval, Sweep};

/// The robots that pass a goal. The robot may stay there only after them, or at their price.
pub(super) struct Visitors {
    /// When each leaves for the last time, latest first, with the robot and its price. The list
    /// ends with the first whose price is infinite.
    pub leaving: SmallVec<[(f64, usize, f64); 8]>,
}

impl Visitors {
    pub fn of(goal: Point, robot: &Robot, traffic: &View, price: &dyn Fn(usize) -> f64) -> Self {
        let radius = robot.parked_radius;
        let mut passings = Vec::new();
        let standing = Sweep::standing(goal, 0.0, radius);
        traffic.for_each_near(&standing, Interval::since(robot.since), |robot, other| {
            passings.extend(other.occupies(goal, radius).map(|times| (times.end, robot)));
        });
        passings.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        let mut leaving = SmallVec::<[_; 8]>::new();
        for (time, robot) in passings {
            if leaving.iter().all(|&(_, listed, _)| listed != robot) {
                let price = price(robot);
                leaving.push((time, robot, price));
                if price.is_infinite() {
                    break;
                }
            }
        }
        Self { leaving }
    }

    /// The least cost of time and collisions at the goal, if the robot can be there at `time`.
    #[inline]
    pub fn least_cost(&self, time: f64, time_weight: f64) -> f64 {
        let mut least = f64::INFINITY;
        let mut paid = 0.0;
        for &(leaves, _, price) in &self.leaving {
            if leaves <= time {
                break;
            }
            least = least.min(paid + time_weight * leaves);
            paid += price;
        }
        least.min(paid + time_weight * time)
    }
}
