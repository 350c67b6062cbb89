//! Clears a path by having the robots on it step aside, and those in their way in turn.

use std::f64::consts::TAU;

use super::AssignedPath;
use super::yard::Yard;
use crate::Result;
use crate::geometry::predicates::curve_near_point;
use crate::geometry::{Curve, Point};
use crate::motion::Path;

/// How far from a robot places are tried, in radii.
const RINGS: [f64; 10] = [0.25, 0.5, 1.0, 1.5, 2.05, 3.0, 4.1, 6.0, 9.0, 13.0];
const SPOKES: usize = 16;
/// How many points of a long path are searched for a passing bay.
const MOST_LOOKS: usize = 500;
/// What it costs, in radii, to stand on another robot's goal, and on its path.
const GOAL_PENALTY: f64 = 1.5;
const PATH_PENALTY: f64 = 0.3;
/// How many robots deep a push may go, and how many searches one clearing may spend.
const MOST_DEPTH: usize = 4;
const MOST_SEARCHES: usize = 400;

/// The clearing of one path.
pub(super) struct Clearing<'c, 'a> {
    yard: &'c mut Yard<'a>,
    assigned: &'c [AssignedPath],
    /// The robots that wait to move, each with the path that must stay clear for it.
    waiting: Vec<(usize, Path)>,
    last_search: usize,
}

impl<'c, 'a> Clearing<'c, 'a> {
    pub fn new(yard: &'c mut Yard<'a>, assigned: &'c [AssignedPath]) -> Self {
        Self {
            last_search: yard.searches.get() + MOST_SEARCHES,
            yard,
            assigned,
            waiting: Vec::new(),
        }
    }

    /// Moves `blockers` off `path`, which `robot` is to take. If that fails, nothing has moved.
    pub fn clear(&mut self, robot: usize, path: &Path, mut blockers: Vec<usize>) -> Result<bool> {
        if blockers
            .iter()
            .any(|blocker| self.waiting.iter().any(|(waiter, _)| waiter == blocker))
        {
            return Ok(false);
        }
        let kept = self.yard.legs.len();
        self.waiting.push((robot, path.clone()));
        // Those far along the path go first: they may be hemming in the near ones.
        let away = |blocker: usize| self.yard.places[blocker].distance(path.from());
        blockers.sort_by(|&a, &b| away(b).total_cmp(&away(a)));
        let mut is_clear = true;
        for blocker in blockers {
            is_clear = is_clear
                && (!self.is_in_the_way(self.yard.places[blocker]) || self.step_aside(blocker)?);
        }
        self.waiting.pop();
        if !is_clear {
            self.yard.rewind(kept);
        }
        Ok(is_clear)
    }

    fn step_aside(&mut self, robot: usize) -> Result<bool> {
        let here = self.yard.places[robot];
        let places = self.places_for(robot);
        let (open, taken): (Vec<_>, Vec<_>) = places
            .into_iter()
            .partition(|place| self.yard.occupants(place.0, robot).is_empty());
        if self.go_to_any(robot, &open)?
            || (self.waiting.len() == 1 && self.go_to_any(robot, &self.bays_for(robot))?)
        {
            return Ok(true);
        }
        if self.waiting.len() >= MOST_DEPTH {
            return Ok(false);
        }
        let straight = open
            .iter()
            .chain(&taken)
            .map(|place| Path::straight(here, place.0));
        let straight = straight.filter(|path| {
            path.curves()
                .iter()
                .all(|curve| self.yard.graph.space().clears_walls(curve))
        });
        let mut pushes: Vec<_> = straight
            .map(|path| (self.yard.blockers(&path, robot), path))
            .collect();
        pushes.retain(|(blockers, _)| {
            self.waiting
                .iter()
                .all(|(waiter, _)| !blockers.contains(waiter))
        });
        pushes.sort_by_key(|(blockers, _)| blockers.len());
        pushes.dedup_by(|a, b| a.0 == b.0);
        for (blockers, path) in pushes.into_iter().take(3) {
            if !self.is_spent() && self.clear(robot, &path, blockers)? {
                self.yard.go(robot, path);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Moves `robot` to one of the first `places` that it can reach without going far round.
    fn go_to_any(&mut self, robot: usize, places: &[(Point, f64)]) -> Result<bool> {
        // The cheapest places are often behind the same obstacle, so later ones are tried ever more sparsely.
        for &(place, distance) in (0..).map_while(|k: usize| places.get(k + k * k * k / 8)) {
            if self.is_spent() {
                break;
            }
            if let Some(path) = self.yard.detour(
                robot,
                place,
                1.2 * distance + 2.0 * self.yard.scene.radius(),
            )? {
                self.yard.go(robot, path);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Open places beside the robot's own path, in order along it: in a corridor, the next passing bays.
    fn bays_for(&self, robot: usize) -> Vec<(Point, f64)> {
        let (own, radius, space) = (
            &self.assigned[robot].path,
            self.yard.scene.radius(),
            self.yard.graph.space(),
        );
        let stride = (own.length() / MOST_LOOKS as f64).max(radius / 2.0);
        let looks = (0..=(own.length() / stride) as usize).map(|look| look as f64 * stride);
        let beside = looks.flat_map(|along| {
            let on_path = own.point_after(along);
            spokes(on_path, 2.2 * radius).map(move |place| (on_path, place, along + 2.2 * radius))
        });
        let open = beside.filter(|&(on_path, place, _)| {
            space.clears_walls(&Curve::segment(on_path, place))
                && !self.is_in_the_way(place)
                && self.yard.occupants(place, robot).is_empty()
        });
        open.map(|(_, place, distance)| (place, distance))
            .take(4 * SPOKES)
            .collect()
    }

    /// Places off the waiting robots' paths, cheapest first, each with the distance to it.
    fn places_for(&self, robot: usize) -> Vec<(Point, f64)> {
        let (here, radius) = (self.yard.places[robot], self.yard.scene.radius());
        let own = &self.assigned[robot].path;
        // Each place, with the distance to it and the length that it adds to the robot's journey.
        let mut places = Vec::new();
        for ring in RINGS.map(|ring| ring * radius) {
            let onward = own.point_after(2.0 * ring + 8.0 * radius);
            let around =
                spokes(here, ring).chain((own.from() == here).then(|| own.point_after(ring)));
            places.extend(around.map(|place| {
                (
                    place,
                    ring,
                    ring + place.distance(onward) - here.distance(onward),
                )
            }));
        }
        places.push((own.to(), own.length() + here.distance(own.from()), 0.0));
        places.retain(|&(place, ..)| {
            !self.is_in_the_way(place) && self.yard.graph.space().contains(place)
        });

        let reach = (RINGS[RINGS.len() - 1] + 2.0) * radius;
        let others = self
            .assigned
            .iter()
            .enumerate()
            .filter(|&(other, _)| other != robot)
            .flat_map(|(_, trip)| {
                trip.path
                    .curves()
                    .iter()
                    .map(|curve| (curve, trip.path.to()))
            });
        let traffic: Vec<(&Curve, Point)> = others
            .filter(|(curve, _)| {
                curve_near_point(curve, here, reach)
                    || curve_near_point(curve, own.to(), 2.0 * radius)
            })
            .collect();
        let gap = self.yard.scene.contact().robot_gap();
        for (place, _, cost) in &mut places {
            let crossings = traffic
                .iter()
                .filter(|(curve, _)| curve_near_point(curve, *place, gap));
            *cost += radius
                * crossings
                    .map(|(_, goal)| {
                        if goal.distance(*place) < gap {
                            GOAL_PENALTY
                        } else {
                            PATH_PENALTY
                        }
                    })
                    .sum::<f64>();
        }
        // Of equal costs, the goal itself is best, and then the nearest place.
        let rank = |&(place, distance, cost): &(Point, f64, f64)| {
            if place == own.to() {
                cost
            } else {
                cost + 0.02 * distance
            }
        };
        places.sort_by(|a, b| rank(a).total_cmp(&rank(b)));
        places
            .into_iter()
            .map(|(place, distance, _)| (place, distance))
            .collect()
    }

    fn is_in_the_way(&self, place: Point) -> bool {
        let gap = self.yard.scene.contact().robot_gap();
        self.waiting.iter().any(|(_, path)| {
            curve_near_point(&Curve::segment(path.to(), path.to()), place, gap)
                || path
                    .curves()
                    .iter()
                    .any(|curve| curve_near_point(curve, place, gap))
        })
    }

    fn is_spent(&self) -> bool {
        self.yard.searches.get() > self.last_search
    }
}

fn spokes(center: Point, radius: f64) -> impl Iterator<Item = Point> {
    (0..SPOKES)
        .map(move |spoke| center + Point::from_angle(TAU * spoke as f64 / SPOKES as f64) * radius)
}
