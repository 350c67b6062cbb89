//! Robot against robot, in continuous time.
//!
//! An R-tree over space and time finds the pairs of moves that may meet. Two straight moves, or any move
//! and a standing robot, have a closed form. Other pairs are halved until their chords, whose error is
//! bounded, prove them apart or overlapping.

use ordered_float::OrderedFloat;
use rayon::prelude::*;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{RTree, RTreeObject};

use super::{Fault, FaultKind};
use crate::geometry::predicates::{curve_near_point, point_near_segment};
use crate::geometry::{Contact, Curve, Point};
use crate::motion::{Move, Plan};
use crate::scene::Scene;
use crate::{Budget, Result};

/// A box in x, y and time round part of a move, with the move's index.
type Slice = GeomWithData<Rectangle<[f64; 3]>, usize>;

pub(super) fn first_collision(
    scene: &Scene,
    plan: &Plan,
    budget: &Budget,
) -> Result<Option<Fault>> {
    let (contact, moves) = (scene.contact(), moves_and_stands(scene, plan));
    let tree = RTree::bulk_load(slices(&moves, contact));
    let slices: Vec<&Slice> = tree.iter().collect();
    let earliest_in = |slices: &[&Slice]| {
        budget.check()?;
        let mut collisions = Vec::new();
        for slice in slices {
            let (own, (robot, step)) = (slice.envelope(), &moves[slice.data]);
            for other in tree
                .locate_in_envelope_intersecting(own)
                .filter(|other| moves[other.data].0 > *robot)
            {
                let (begin, end) = (
                    own.lower()[2].max(other.geom().lower()[2]),
                    own.upper()[2].min(other.geom().upper()[2]),
                );
                let time = overlap(step, &moves[other.data].1, begin, end, contact);
                collisions.extend(time.map(|time| (OrderedFloat(time), slice.data, other.data)));
            }
        }
        Ok(collisions.into_iter().min())
    };
    let found = slices
        .par_chunks(512)
        .map(earliest_in)
        .collect::<Result<Vec<_>>>()?;
    Ok(found
        .into_iter()
        .flatten()
        .min()
        .map(|(OrderedFloat(time), first, second)| {
            let [(a, here), (b, there)] =
                [first, second].map(|index| (moves[index].0, moves[index].1.position_at(time)));
            let text = format!(
                "robots {a} and {b} overlap: their centres are {:.9} r apart",
                here.distance(there) / contact.radius
            );
            Fault::new(FaultKind::Collision, &[a, b], text).at(time, here)
        }))
}

/// Every move with its robot, and a move of length zero for each time that a robot stands.
fn moves_and_stands(scene: &Scene, plan: &Plan) -> Vec<(usize, Move)> {
    let horizon = plan
        .robots
        .iter()
        .map(|robot| robot.arrival())
        .fold(0.0, f64::max);
    let mut moves = Vec::new();
    for (index, robot) in plan.robots.iter().enumerate() {
        let (mut here, mut now) = (scene.starts()[robot.start], 0.0);
        for step in &robot.moves {
            if step.t0 > now {
                moves.push((index, Move::new(now, step.t0, Curve::segment(here, here))));
            }
            moves.push((index, *step));
            (here, now) = (step.curve.to(), step.t1);
        }
        moves.push((index, Move::new(now, horizon, Curve::segment(here, here))));
    }
    moves
}

/// Cuts long moves up, so that their boxes are tight; there are at most three slices for each move in all.
fn slices(moves: &[(usize, Move)], contact: Contact) -> Vec<Slice> {
    let mean = moves
        .iter()
        .map(|(_, step)| step.curve.length())
        .sum::<f64>()
        / moves.len() as f64;
    let longest = (mean / 2.0).max(16.0 * contact.radius);
    let mut slices = Vec::with_capacity(moves.len());
    for (index, (_, step)) in moves.iter().enumerate() {
        let count = (step.curve.length() / longest).ceil().max(1.0) as usize;
        let time = |cut: usize| {
            if cut == count {
                step.t1
            } else {
                step.t0 + (step.t1 - step.t0) * (cut as f64 / count as f64)
            }
        };
        slices.extend((0..count).map(|cut| {
            let (begin, end) = (time(cut), time(cut + 1));
            let bounds = during(step, begin, end).bounds().grown(contact.radius);
            Slice::new(
                Rectangle::from_corners(
                    [bounds.min.x, bounds.min.y, begin],
                    [bounds.max.x, bounds.max.y, end],
                ),
                index,
            )
        }));
    }
    slices
}

/// The part of a move's curve that is run between two of its times.
fn during(step: &Move, begin: f64, end: f64) -> Curve {
    let duration = step.t1 - step.t0;
    if duration > 0.0 {
        step.curve
            .part((begin - step.t0) / duration, (end - step.t0) / duration)
    } else {
        step.curve
    }
}

/// A time between `begin` and `end` at which the robots on two moves overlap.
fn overlap(a: &Move, b: &Move, begin: f64, end: f64, contact: Contact) -> Option<f64> {
    let (first, second, gap) = (
        during(a, begin, end),
        during(b, begin, end),
        contact.robot_gap(),
    );
    let time_at = |fraction: f64| begin + fraction * (end - begin);
    for (standing, moving) in [(first, second), (second, first)] {
        if standing.length() == 0.0 {
            return curve_near_point(&moving, standing.from(), gap)
                .then(|| time_at(moving.nearest_fraction(standing.from())));
        }
    }
    let (from, to, origin) = (
        first.from() - second.from(),
        first.to() - second.to(),
        Point::default(),
    );
    let (error, middle) = (
        first.chord_error() + second.chord_error(),
        begin.midpoint(end),
    );
    if !point_near_segment(origin, from, to, gap + error) {
        return None;
    }
    let is_settled = error <= contact.tolerance / 16.0 || middle == begin || middle == end;
    if is_settled || (error < gap && point_near_segment(origin, from, to, gap - error)) {
        return point_near_segment(origin, from, to, gap)
            .then(|| time_at(Curve::segment(from, to).nearest_fraction(origin)));
    }
    overlap(a, b, begin, middle, contact).or_else(|| overlap(a, b, middle, end, contact))
}
