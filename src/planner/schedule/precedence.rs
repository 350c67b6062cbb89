//! Which legs must keep their order for the list to stay valid.

use super::sequence::Leg;
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::BoxTree;
use crate::geometry::predicates::{Corridor, curve_near_point};
use crate::scene::Scene;

/// For each leg, the later legs that must stay later: its robot's next, those that pass where it
/// began, and those that end where it passes.
pub(super) fn followers(scene: &Scene, legs: &[&Leg], budget: &Budget) -> Result<Vec<Vec<u32>>> {
    // Leg k begins at point 2k and ends at point 2k + 1.
    let ends = legs.iter().flat_map(|leg| [leg.path.from(), leg.path.to()]);
    let ends = BoxTree::of_points(ends, 8);
    let gap = scene.contact().robot_gap();
    let mut followers = vec![Vec::new(); legs.len()];
    let mut last_leg = vec![None::<usize>; scene.starts().len()];
    for (index, leg) in legs.iter().enumerate() {
        budget.check()?;
        if let Some(previous) = last_leg[leg.robot].replace(index) {
            followers[previous].push(index as u32);
        }
        for curve in leg.path.curves() {
            let corridor = Corridor::new(curve, gap);
            let note_order = |&(point, end): &(_, usize)| {
                let other = end / 2;
                let is_origin = end.is_multiple_of(2);
                let matters = if is_origin {
                    other < index
                } else {
                    other > index
                };
                if matters && curve_near_point(curve, point, gap) {
                    followers[other.min(index)].push(other.max(index) as u32);
                }
                // Go on to the next point.
                false
            };
            ends.any(|bounds| corridor.may_meet(bounds), note_order);
        }
    }
    Ok(followers)
}

/// The legs by falling `urgency`, where a leg is at least as urgent as any that must follow it.
pub(super) fn order(followers: &[Vec<u32>], urgency: impl Fn(usize) -> f64) -> Vec<usize> {
    let mut inherited = vec![0.0; followers.len()];
    for leg in (0..followers.len()).rev() {
        inherited[leg] = followers[leg]
            .iter()
            .map(|&follower| inherited[follower as usize])
            .fold(urgency(leg), f64::max);
    }
    // The sort is stable, so a leg stays before a follower that is just as urgent.
    let mut order: Vec<usize> = (0..followers.len()).collect();
    order.sort_by(|&a, &b| inherited[b].total_cmp(&inherited[a]));
    order
}
