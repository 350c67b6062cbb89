//! Where a robot's disc overlaps those of robots that the plan has there before it.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::pieces::{Paths, Piece};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::geometry::BoxTree;

/// An arc counts as straight if it strays from its chord by less than this share of the reach.
const FLAT: f64 = 1e-5;

/// The part of a robot's piece that overlaps a piece of a robot that comes before it, its leader.
#[derive(Debug, Clone, Copy)]
pub(super) struct Overlap<'a> {
    pub leader: &'a Piece,
    /// The distances along the robot's own path at which the overlap begins and ends.
    pub begin: f64,
    pub end: f64,
    /// The distance along the leader's path from which it is out of the way.
    pub passes: f64,
}

/// A robot's path, with the overlaps of each of its pieces.
pub(super) struct Route<'a> {
    pub paths: &'a Paths,
    pub pieces: &'a [Piece],
    pub overlaps: Vec<Vec<Overlap<'a>>>,
}

impl Route<'_> {
    /// Whether an overlap holds the robot's start, or the end of its leader's path. No gate can
    /// keep a robot from either. It takes a move with a margin from or to a tight dock.
    pub fn has_an_exposed_end(&self) -> bool {
        self.overlaps.iter().flatten().any(|overlap| {
            let last = self.paths.pieces[overlap.leader.robot].last();
            overlap.begin == 0.0 || last.is_some_and(|last| overlap.passes == last.end)
        })
    }
}

/// The route of each robot.
pub(super) fn find<'a>(paths: &'a Paths, budget: &Budget) -> Result<Vec<Route<'a>>> {
    let bounds = |piece: &Piece| piece.motion.curve.bounds().grown(piece.radius);
    let tree = BoxTree::new(paths.pieces.iter().flatten(), 4, |piece| bounds(piece));
    let found = AtomicUsize::new(0);
    let overlaps_of = |own: &Piece| {
        budget.check()?;
        let mut overlaps = Vec::new();
        tree.for_each_near(bounds(own), 0.0, |&other| {
            if other.robot != own.robot {
                overlaps.extend(Overlap::between(own, other, paths.tolerance));
            }
        });
        // Their gates take about as much room again.
        let count = found.fetch_add(overlaps.len(), Ordering::Relaxed);
        if 2 * count * size_of::<Overlap>() > budget.memory_limit() {
            return Err(Error::GaveUp("the memory limit was reached".into()));
        }
        Ok(overlaps)
    };
    let route_of = |pieces: &'a Vec<Piece>| {
        Ok(Route {
            paths,
            pieces,
            overlaps: pieces.iter().map(overlaps_of).collect::<Result<_>>()?,
        })
    };
    paths.pieces.par_iter().map(route_of).collect()
}

impl<'a> Overlap<'a> {
    /// The places at which `own` overlaps `leader` and comes after it.
    pub fn between(own: &Piece, leader: &'a Piece, tolerance: f64) -> Option<Self> {
        let (ours, theirs) = (&own.motion, &leader.motion);
        if theirs.t0 >= ours.t1 {
            return None;
        }
        // Planners build discs that touch, and the verifier allows them 2τ less. Half way between,
        // rounding neither makes an overlap of a touch nor hides one that counts.
        let reach = own.radius + leader.radius - tolerance;
        if ours.curve.bounds().gap_squared(&theirs.curve.bounds()) >= reach * reach {
            return None;
        }
        let (first, last) = ours.curve.span_near(&theirs.curve, reach)?;
        if theirs.t1 > ours.t0 {
            if ours.curve.bulge().max(theirs.curve.bulge()) > FLAT * reach {
                return Self::between_halves(own, leader, tolerance);
            }
            // The pairs of places at which two segments overlap form a convex set, which a valid
            // plan passes on one side. So any one pair tells who is first.
            let middle = first.midpoint(last);
            let nearest = theirs.curve.nearest_fraction(ours.curve.point_at(middle));
            if theirs.time_at(nearest) > ours.time_at(middle) {
                return None;
            }
        }
        let (_, passes) = theirs.curve.span_near(&ours.curve, reach)?;
        Some(Self {
            leader,
            begin: own.distance_at(first),
            end: own.distance_at(last),
            passes: leader.distance_at(passes),
        })
    }

    /// Two arcs can overlap in two places, with another robot first in each. Halving the rounder
    /// one parts them in space or in time, or makes them straight.
    fn between_halves(own: &Piece, leader: &'a Piece, tolerance: f64) -> Option<Self> {
        let in_half = |(from, to)| {
            let (own, other) = if own.motion.curve.bulge() > leader.motion.curve.bulge() {
                (own.part(from, to), *leader)
            } else {
                (*own, leader.part(from, to))
            };
            let part = Overlap::between(&own, &other, tolerance)?;
            Some(Self {
                leader,
                begin: part.begin,
                end: part.end,
                passes: part.passes,
            })
        };
        let halves = [(0.0, 0.5), (0.5, 1.0)].into_iter();
        halves.filter_map(in_half).reduce(|a, b| Self {
            leader,
            begin: a.begin.min(b.begin),
            end: a.end.max(b.end),
            passes: a.passes.max(b.passes),
        })
    }
}
