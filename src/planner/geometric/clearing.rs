//! Clears a path by having the robots on it step aside, and those in their way in turn.
//!
//! It is like the push of Luna and Bekris, "Push and Swap: Fast Cooperative Path-Finding with
//! Completeness Guarantees" (2011), in the plane. Places to step to are sampled, so it can fail
//! where room exists.

use std::f64::consts::TAU;

use super::configuration::Configuration;
use crate::error::Result;
use crate::geometry::predicates::curve_near_point;
use crate::geometry::{Curve, Point};
use crate::lower_bound::AssignedPath;
use crate::motion::Path;

/// How far from a robot places are tried, in radii. 2.05 and 4.1 just clear one robot and two.
const RINGS: [f64; 10] = [0.25, 0.5, 1.0, 1.5, 2.05, 3.0, 4.1, 6.0, 9.0, 13.0];
const PLACES_ON_A_RING: usize = 16;
/// How many points of a long path are searched for a passing bay.
const MOST_BAY_SAMPLES: usize = 500;
/// How far beside a path a passing bay is sought, in radii: enough to let a robot by.
const BAY_DEPTH: f64 = 2.2;
/// What it costs, in radii, to stand on another robot's goal, and on its path.
const GOAL_PENALTY: f64 = 1.5;
const PATH_PENALTY: f64 = 0.3;
/// The weight of a place's distance beside its cost. It is small, and only breaks near ties.
const DISTANCE_WEIGHT: f64 = 0.02;
/// How many robots deep a push may go, and how many directions each of them tries.
const MOST_DEPTH: usize = 4;
const MOST_PUSHES: usize = 3;
/// How many searches for paths one clearing may spend.
const MOST_SEARCHES: usize = 400;

/// Moves `blockers` off `path`, which `robot` is to take. If that fails, nothing has moved.
pub(super) fn clear_path(
    robots: &mut Configuration,
    assigned: &[AssignedPath],
    robot: usize,
    path: &Path,
    blockers: Vec<usize>,
) -> Result<bool> {
    let mut clearing = Clearing {
        last_search: robots.searches() + MOST_SEARCHES,
        robots,
        assigned,
        waiting: Vec::new(),
    };
    clearing.clear(robot, path, blockers)
}

/// A place that a robot might step to.
#[derive(Clone, Copy)]
struct Refuge {
    place: Point,
    /// About how far the robot must go to get there.
    distance: f64,
}

struct Clearing<'c, 'a> {
    robots: &'c mut Configuration<'a>,
    assigned: &'c [AssignedPath],
    /// The chain of robots that wait to move, each with the path that must stay clear for it.
    waiting: Vec<(usize, Path)>,
    last_search: usize,
}

impl Clearing<'_, '_> {
    /// As [`clear_path`], and also keeps off the paths of the robots that already wait.
    fn clear(&mut self, robot: usize, path: &Path, mut blockers: Vec<usize>) -> Result<bool> {
        if self.is_any_waiting(&blockers) {
            return Ok(false);
        }
        let kept = self.robots.legs.len();
        self.waiting.push((robot, path.clone()));
        // Those far along the path go first: they may be hemming in the near ones.
        let away = |blocker: usize| self.robots.places[blocker].distance(path.from());
        blockers.sort_by(|&a, &b| away(b).total_cmp(&away(a)));
        let mut is_clear = true;
        for blocker in blockers {
            // An earlier blocker may have pushed this one away already.
            if self.is_in_the_way(self.robots.places[blocker]) && !self.step_aside(blocker)? {
                is_clear = false;
                break;
            }
        }
        self.waiting.pop();
        if !is_clear {
            self.robots.rewind(kept);
        }
        Ok(is_clear)
    }

    /// Moves `robot` off the waiting robots' paths: to open room nearby, to a passing bay, or by
    /// pushing others.
    fn step_aside(&mut self, robot: usize) -> Result<bool> {
        let (open, taken): (Vec<_>, Vec<_>) = (self.refuges_near(robot).into_iter())
            .partition(|refuge| self.robots.occupants(refuge.place, robot).is_empty());
        if self.go_to_any(robot, &open)? {
            return Ok(true);
        }
        // A bay may be far away, so only a robot that is on the first path goes to one.
        if self.waiting.len() == 1 && self.go_to_any(robot, &self.passing_bays(robot))? {
            return Ok(true);
        }
        if self.waiting.len() >= MOST_DEPTH {
            return Ok(false);
        }
        self.push_to_any(robot, &[open, taken].concat())
    }

    /// Moves `robot` to one of the first `refuges` that it can reach without going far round.
    fn go_to_any(&mut self, robot: usize, refuges: &[Refuge]) -> Result<bool> {
        // The cheapest places are often behind the same obstacle, so later ones are tried ever more
        // sparsely: numbers 0, 1, 3, 6, 12, 20 and so on.
        for refuge in (0..).map_while(|k: usize| refuges.get(k + k * k * k / 8)) {
            if self.is_spent() {
                break;
            }
            let limit = 1.2 * refuge.distance + 2.0 * self.robots.scene.radius();
            if let Some(path) = self.robots.detour(robot, refuge.place, limit)? {
                self.robots.move_along(robot, path);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Moves `robot` straight to one of `refuges`, after clearing the way with the fewest blockers.
    fn push_to_any(&mut self, robot: usize, refuges: &[Refuge]) -> Result<bool> {
        let here = self.robots.places[robot];
        let mut pushes: Vec<(Vec<usize>, Path)> = (refuges.iter())
            .map(|refuge| Path::straight(here, refuge.place))
            .filter(|path| self.robots.clears_walls(path))
            .map(|path| (self.robots.blockers(&path, robot), path))
            .filter(|(blockers, _)| !self.is_any_waiting(blockers))
            .collect();
        pushes.sort_by_key(|(blockers, _)| blockers.len());
        pushes.dedup_by(|a, b| a.0 == b.0);
        for (blockers, path) in pushes.into_iter().take(MOST_PUSHES) {
            if !self.is_spent() && self.clear(robot, &path, blockers)? {
                self.robots.move_along(robot, path);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The first open places beside the robot's own path, in order along it.
    fn passing_bays(&self, robot: usize) -> Vec<Refuge> {
        let own = &self.assigned[robot].path;
        let radius = self.robots.scene.radius();
        let space = self.robots.graph.space();
        let stride = (own.length() / MOST_BAY_SAMPLES as f64).max(radius / 2.0);
        let mut bays = Vec::new();
        for sample in 0..=(own.length() / stride) as usize {
            let along = sample as f64 * stride;
            let on_path = own.point_after(along);
            for place in ring(on_path, BAY_DEPTH * radius) {
                if space.clears_walls(&Curve::segment(on_path, place))
                    && !self.is_in_the_way(place)
                    && self.robots.occupants(place, robot).is_empty()
                {
                    let distance = along + BAY_DEPTH * radius;
                    bays.push(Refuge { place, distance });
                    if bays.len() == 4 * PLACES_ON_A_RING {
                        return bays;
                    }
                }
            }
        }
        bays
    }

    /// Free places that are off the waiting robots' paths, cheapest first. A place costs the length
    /// that it adds to the robot's journey, and a penalty for each path or goal that it lies on.
    fn refuges_near(&self, robot: usize) -> Vec<Refuge> {
        let here = self.robots.places[robot];
        let radius = self.robots.scene.radius();
        let own = &self.assigned[robot].path;
        let mut refuges: Vec<(Refuge, f64)> = Vec::new();
        for distance in RINGS.map(|radii| radii * radius) {
            // The added length is judged as far as a point well ahead on the robot's own path.
            let ahead = own.point_after(2.0 * distance + 8.0 * radius);
            let on_own_path = (own.from() == here).then(|| own.point_after(distance));
            for place in ring(here, distance).chain(on_own_path) {
                let added = distance + place.distance(ahead) - here.distance(ahead);
                refuges.push((Refuge { place, distance }, added));
            }
        }
        let own_goal = Refuge {
            place: own.to(),
            distance: own.length() + here.distance(own.from()),
        };
        refuges.push((own_goal, 0.0));
        let space = self.robots.graph.space();
        refuges.retain(|(refuge, _)| {
            !self.is_in_the_way(refuge.place) && space.contains(refuge.place)
        });

        let traffic = self.traffic_near(robot);
        for (refuge, cost) in &mut refuges {
            *cost += radius * self.penalty(refuge.place, &traffic);
            // Of equal costs, the goal itself is best, and then the nearest place.
            if refuge.place != own.to() {
                *cost += DISTANCE_WEIGHT * refuge.distance;
            }
        }
        refuges.sort_by(|a, b| a.1.total_cmp(&b.1));
        refuges.into_iter().map(|(refuge, _)| refuge).collect()
    }

    /// The pieces of other robots' paths that a refuge of `robot` could lie on, each with its goal.
    fn traffic_near(&self, robot: usize) -> Vec<(&Curve, Point)> {
        let here = self.robots.places[robot];
        let own_goal = self.assigned[robot].path.to();
        let radius = self.robots.scene.radius();
        let reach = (RINGS[RINGS.len() - 1] + 2.0) * radius;
        let mut traffic = Vec::new();
        for (other, AssignedPath { path, .. }) in self.assigned.iter().enumerate() {
            if other == robot {
                continue;
            }
            for curve in path.curves() {
                if curve_near_point(curve, here, reach)
                    || curve_near_point(curve, own_goal, 2.0 * radius)
                {
                    traffic.push((curve, path.to()));
                }
            }
        }
        traffic
    }

    /// What it costs, in radii, to stand at `place` among `traffic`.
    fn penalty(&self, place: Point, traffic: &[(&Curve, Point)]) -> f64 {
        let gap = self.robots.scene.contact().robot_gap();
        let mut penalty = 0.0;
        for &(curve, goal) in traffic {
            if curve_near_point(curve, place, gap) {
                let is_on_goal = goal.distance(place) < gap;
                penalty += if is_on_goal {
                    GOAL_PENALTY
                } else {
                    PATH_PENALTY
                };
            }
        }
        penalty
    }

    /// Whether a robot at `place` would block a waiting one.
    fn is_in_the_way(&self, place: Point) -> bool {
        let gap = self.robots.scene.contact().robot_gap();
        let is_near = |curve: &Curve| curve_near_point(curve, place, gap);
        // A path that stays at one point has no curves, so its end is tested by itself.
        self.waiting.iter().any(|(_, path)| {
            is_near(&Curve::segment(path.to(), path.to())) || path.curves().iter().any(is_near)
        })
    }

    fn is_any_waiting(&self, robots: &[usize]) -> bool {
        self.waiting.iter().any(|(robot, _)| robots.contains(robot))
    }

    fn is_spent(&self) -> bool {
        self.robots.searches() > self.last_search
    }
}

/// Evenly spaced points on a circle.
fn ring(center: Point, radius: f64) -> impl Iterator<Item = Point> {
    (0..PLACES_ON_A_RING).map(move |index| {
        center + Point::from_angle(TAU * index as f64 / PLACES_ON_A_RING as f64) * radius
    })
}
