//! Spreads tight packs out into free room before the robots travel, and closes them again afterwards.
//!
//! A pack is scaled about a centre, outermost robot first. Moving straight out takes a robot away from all
//! that are nearer the centre, and not into those that went before, so only walls and other packs can stop it.

use super::AssignedPath;
use super::yard::Yard;
use crate::geometry::{Bounds, Curve, Point};
use crate::graph::DisjointSets;
use crate::motion::Path;
use crate::planner::schedule::{Leg, Sequence};
use crate::scene::Scene;
use crate::shortest_path::TangentGraph;
use crate::{Budget, Result};

/// Robots closer than this many radii are in one pack.
const TIGHT: f64 = 3.0;
/// The factor by which a pack grows: robots that touched can then pass between each other.
const GROWTH: f64 = 2.05;

/// A scene whose starts and goals have been spread out, and the legs that spread them.
pub(super) struct Loosened {
    pub scene: Scene,
    pub assigned: Vec<AssignedPath>,
    from_starts: Vec<Leg>,
    /// Each leg's robot is the index of a goal.
    from_goals: Vec<Leg>,
}

impl Loosened {
    /// `None` if no robot can be moved.
    pub fn new(
        scene: &Scene,
        graph: &TangentGraph,
        assigned: &[AssignedPath],
        budget: &Budget,
    ) -> Result<Option<Self>> {
        let [mut starts, mut goals] =
            [scene.starts(), scene.goals()].map(|places| Yard::new(scene, graph, places, budget));
        spread(&mut starts, budget)?;
        spread(&mut goals, budget)?;
        let loose = Scene::new(
            scene.workspace().clone(),
            scene.radius(),
            starts.places.clone(),
            goals.places.clone(),
        );
        let Some(loose) = loose
            .ok()
            .filter(|_| !(starts.legs.is_empty() && goals.legs.is_empty()))
        else {
            return Ok(None);
        };
        let trip = |(robot, &AssignedPath { goal, .. })| {
            Ok(starts
                .alone(robot, goals.places[goal], f64::INFINITY)?
                .map(|path| AssignedPath { goal, path }))
        };
        let assigned: Option<Vec<AssignedPath>> = assigned
            .iter()
            .enumerate()
            .map(trip)
            .collect::<Result<_>>()?;
        Ok(assigned.map(|assigned| Self {
            scene: loose.with_labeled(scene.is_labeled()),
            assigned,
            from_starts: starts.legs,
            from_goals: goals.legs,
        }))
    }

    /// The sequence for the original scene, given one for the loosened scene.
    pub fn around(self, middle: Sequence) -> Sequence {
        let mut owners = vec![0; middle.goals.len()];
        middle
            .goals
            .iter()
            .enumerate()
            .for_each(|(robot, &goal)| owners[goal] = robot);
        let closing = self.from_goals.iter().rev().map(|leg| Leg {
            robot: owners[leg.robot],
            path: leg.path.reversed(),
        });
        Sequence {
            legs: self
                .from_starts
                .into_iter()
                .chain(middle.legs)
                .chain(closing)
                .collect(),
            goals: middle.goals,
        }
    }
}

/// Grows each pack about its middle or, where walls are near, about the side or corner that lets most robots out.
fn spread(yard: &mut Yard, budget: &Budget) -> Result<()> {
    for pack in packs(yard) {
        let (bounds, kept) = (
            Bounds::of(pack.iter().map(|&robot| yard.places[robot])),
            yard.legs.len(),
        );
        let centers = [0.5, 0.0, 1.0].into_iter().flat_map(|x| {
            [0.5, 0.0, 1.0]
                .map(|y| bounds.min + Point::new(x * bounds.size().x, y * bounds.size().y))
        });
        let mut best = (usize::MAX, bounds.center());
        for center in centers {
            budget.check()?;
            let stopped = grow(yard, pack.clone(), center);
            yard.rewind(kept);
            if stopped < best.0 {
                best = (stopped, center);
            }
        }
        grow(yard, pack, best.1);
    }
    Ok(())
}

/// Moves each robot out as far as it can go, in eighths of its way, and counts the eighths that are left undone.
fn grow(yard: &mut Yard, mut pack: Vec<usize>, center: Point) -> usize {
    pack.sort_by(|&a, &b| {
        yard.places[b]
            .distance(center)
            .total_cmp(&yard.places[a].distance(center))
    });
    let mut undone = 0;
    for robot in pack {
        let from = yard.places[robot];
        let ways = (0..8).map(|short| {
            (
                short,
                Path::straight(
                    from,
                    from + (from - center) * ((GROWTH - 1.0) * (8 - short) as f64 / 8.0),
                ),
            )
        });
        let clears_walls = |path: &Path| {
            path.curves()
                .iter()
                .all(|curve| yard.graph.space().clears_walls(curve))
        };
        let way = ways
            .into_iter()
            .find(|(_, path)| clears_walls(path) && yard.blockers(path, robot).is_empty());
        undone += way.as_ref().map_or(8, |way| way.0);
        if let Some((_, path)) = way {
            yard.go(robot, path);
        }
    }
    undone
}

fn packs(yard: &Yard) -> Vec<Vec<usize>> {
    let mut sets = DisjointSets::new(yard.places.len());
    for (robot, &place) in yard.places.iter().enumerate() {
        yard.standing
            .within(&Curve::segment(place, place), TIGHT * yard.scene.radius())
            .for_each(|(other, _)| _ = sets.join(robot, other));
    }
    let mut packs = vec![Vec::new(); yard.places.len()];
    (0..yard.places.len()).for_each(|robot| packs[sets.root(robot)].push(robot));
    packs.retain(|pack| pack.len() > 1);
    packs
}
