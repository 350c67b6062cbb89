//! Which legs must keep their order for the list to stay valid.

use super::Leg;
use crate::geometry::BoxTree;
use crate::geometry::predicates::{Corridor, curve_near_point};
use crate::scene::Scene;
use crate::{Budget, Result};

/// For each leg, the later legs that must stay later: its robot's next, those that pass where it began,
/// and those that end where it passes.
pub(super) fn followers(scene: &Scene, legs: &[&Leg], budget: &Budget) -> Result<Vec<Vec<u32>>> {
    let ends = BoxTree::of_points(
        legs.iter().flat_map(|leg| [leg.path.from(), leg.path.to()]),
        8,
    );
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
            let order = |&(point, end): &(_, usize)| {
                let (other, is_origin) = (end / 2, end.is_multiple_of(2));
                if other != index
                    && is_origin == (other < index)
                    && curve_near_point(curve, point, gap)
                {
                    followers[other.min(index)].push(other.max(index) as u32);
                }
                false
            };
            ends.any(|bounds| corridor.may_meet(bounds), order);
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
    let mut order: Vec<usize> = (0..followers.len()).collect();
    order.sort_by(|&a, &b| inherited[b].total_cmp(&inherited[a]));
    order
}
