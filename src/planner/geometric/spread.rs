//! Spreads tight packs out into free room before the robots travel, and closes them afterwards.
//!
//! A pack is scaled about a centre, outermost robot first. Moving straight out takes a robot away
//! from all that are nearer the centre, and not into those that went before, so only walls and
//! other packs can stop it. The goals are spread in the same way, and those legs run backwards.

use super::configuration::Configuration;
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::{Bounds, Curve, Point};
use crate::graph::DisjointSets;
use crate::lower_bound::AssignedPath;
use crate::motion::Path;
use crate::planner::schedule::{Leg, Sequence};
use crate::scene::Scene;
use crate::shortest_path::TangentGraph;

/// Robots closer than this many radii are in one pack.
const TIGHT: f64 = 3.0;
/// The factor by which a pack grows: robots that touched can then pass between each other.
const GROWTH: f64 = 2.05;
/// A robot that cannot go all of its way out goes a whole number of this many parts of it.
const PARTS: usize = 8;

/// A scene whose starts and goals have been spread out, and the legs that spread them.
pub(super) struct SpreadScene {
    pub scene: Scene,
    pub assigned: Vec<AssignedPath>,
    from_starts: Vec<Leg>,
    /// Each leg's robot is the index of a goal.
    from_goals: Vec<Leg>,
}

impl SpreadScene {
    /// `None` if no robot can be moved.
    pub fn new(
        scene: &Scene,
        graph: &TangentGraph,
        assigned: &[AssignedPath],
        budget: &Budget,
    ) -> Result<Option<Self>> {
        let mut starts = Configuration::new(scene, graph, scene.starts(), budget);
        let mut goals = Configuration::new(scene, graph, scene.goals(), budget);
        spread(&mut starts, budget)?;
        spread(&mut goals, budget)?;
        if starts.legs.is_empty() && goals.legs.is_empty() {
            return Ok(None);
        }
        let Ok(spread_scene) = Scene::new(
            scene.workspace().clone(),
            scene.radius(),
            starts.places.clone(),
            goals.places.clone(),
        ) else {
            return Ok(None);
        };

        let mut spread_paths = Vec::with_capacity(assigned.len());
        for (robot, &AssignedPath { goal, .. }) in assigned.iter().enumerate() {
            let Some(path) = starts.path_alone(robot, goals.places[goal], f64::INFINITY)? else {
                return Ok(None);
            };
            spread_paths.push(AssignedPath { goal, path });
        }
        Ok(Some(Self {
            scene: spread_scene.with_labeled(scene.is_labeled()),
            assigned: spread_paths,
            from_starts: starts.legs,
            from_goals: goals.legs,
        }))
    }

    /// The sequence for the original scene, given the `middle` one for the spread scene.
    pub fn complete(self, middle: Sequence) -> Sequence {
        let mut robot_at = vec![0; middle.goals.len()];
        for (robot, &goal) in middle.goals.iter().enumerate() {
            robot_at[goal] = robot;
        }
        let mut legs = self.from_starts;
        legs.extend(middle.legs);
        legs.extend(self.from_goals.iter().rev().map(|leg| Leg {
            robot: robot_at[leg.robot],
            path: leg.path.reversed(),
        }));
        Sequence {
            legs,
            goals: middle.goals,
        }
    }
}

/// Grows each pack about its middle or, where walls are near, about the side or corner that lets
/// most robots out.
fn spread(robots: &mut Configuration, budget: &Budget) -> Result<()> {
    for pack in packs(robots) {
        let bounds = Bounds::of(pack.iter().map(|&robot| robots.places[robot]));
        let size = bounds.size();
        let kept = robots.legs.len();
        let mut best_center = bounds.center();
        let mut least_undone = usize::MAX;
        // The middle comes first, so that it wins a tie.
        for x in [0.5, 0.0, 1.0] {
            for y in [0.5, 0.0, 1.0] {
                budget.check()?;
                let center = bounds.min + Point::new(x * size.x, y * size.y);
                let undone = grow(robots, pack.clone(), center);
                robots.rewind(kept);
                if undone < least_undone {
                    best_center = center;
                    least_undone = undone;
                }
            }
        }
        grow(robots, pack, best_center);
    }
    Ok(())
}

/// Moves each robot out as far as it can go, and counts the parts of the ways that are left undone.
fn grow(robots: &mut Configuration, mut pack: Vec<usize>, center: Point) -> usize {
    let away = |robot: usize| robots.places[robot].distance(center);
    pack.sort_by(|&a, &b| away(b).total_cmp(&away(a)));
    let mut undone = 0;
    for robot in pack {
        let from = robots.places[robot];
        for parts in (1..=PARTS).rev() {
            let share = (GROWTH - 1.0) * parts as f64 / PARTS as f64;
            let path = Path::straight(from, from + (from - center) * share);
            if robots.clears_walls(&path) && robots.blockers(&path, robot).is_empty() {
                robots.move_along(robot, path);
                break;
            }
            undone += 1;
        }
    }
    undone
}

/// The groups of two or more robots that chains of close neighbours join.
fn packs(robots: &Configuration) -> Vec<Vec<usize>> {
    let count = robots.places.len();
    let reach = TIGHT * robots.scene.radius();
    let mut sets = DisjointSets::new(count);
    for (robot, &place) in robots.places.iter().enumerate() {
        for (other, _) in robots.standing.within(&Curve::segment(place, place), reach) {
            sets.join(robot, other);
        }
    }
    let mut packs = vec![Vec::new(); count];
    for robot in 0..count {
        packs[sets.root(robot)].push(robot);
    }
    packs.retain(|pack| pack.len() > 1);
    packs
}
