//! Joins pieces of boundary into closed loops.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;

use crate::geometry::{BoxTree, Curve};
use crate::motion::Path;

/// Closed loops that use every piece once. Ends that rounding has left apart are bridged by a segment.
pub(super) fn join(pieces: Vec<Curve>, tolerance: f64) -> Vec<Path> {
    let next = successors(&pieces, tolerance);
    let (mut loops, mut used) = (Vec::new(), vec![false; pieces.len()]);
    for first in 0..pieces.len() {
        let (mut path, mut bridged, mut index) = (Path::at(pieces[first].from()), 0.0, first);
        while !std::mem::replace(&mut used[index], true) {
            let (piece, onward) = (pieces[index], pieces[next[index]].from());
            if piece.to().distance(onward) <= tolerance {
                path.push(piece.with_ends(piece.from(), onward));
            } else {
                path.push(piece);
                path.push(Curve::segment(piece.to(), onward));
                bridged += piece.to().distance(onward);
            }
            index = next[index];
        }
        // A sliver that lies on another piece closes on itself, half of it bridge.
        if 3.0 * bridged < path.length() {
            loops.push(path);
        }
    }
    loops
}

/// For each piece, the one that follows it. The closest fits are taken first.
fn successors(pieces: &[Curve], tolerance: f64) -> Vec<usize> {
    let beginnings = BoxTree::of_points(pieces.iter().map(Curve::from), 8);
    let best_fit = |piece: usize, taken: &[bool]| {
        let (end, heading) = (pieces[piece].to(), pieces[piece].heading_at(1.0));
        // Where the two sides of an exact fit meet in one point, each goes straight on, so the gap stays open.
        let misfit = |&(beginning, other): &(_, usize)| match taken[other] {
            true => f64::INFINITY,
            false => {
                end.distance(beginning)
                    + 4.0 * tolerance * heading.distance(pieces[other].heading_at(0.0))
            }
        };
        beginnings
            .nearest(end, f64::INFINITY, misfit)
            .map(|(&(_, other), misfit)| Reverse((OrderedFloat(misfit), piece, other)))
    };
    let (mut next, mut taken) = (vec![0; pieces.len()], vec![false; pieces.len()]);
    let mut fits: BinaryHeap<_> = (0..pieces.len())
        .filter_map(|piece| best_fit(piece, &taken))
        .collect();
    while let Some(Reverse((_, piece, other))) = fits.pop() {
        if taken[other] {
            fits.extend(best_fit(piece, &taken));
        } else {
            (next[piece], taken[other]) = (other, true);
        }
    }
    next
}
