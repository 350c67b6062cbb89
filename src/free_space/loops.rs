//! Joins pieces of boundary into closed loops.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;

use crate::geometry::{BoxTree, Curve};
use crate::motion::Path;

/// Closed loops that use every piece once. Ends that rounding has left apart are bridged by a
/// segment.
pub(super) fn join(pieces: Vec<Curve>, tolerance: f64) -> Vec<Path> {
    let next = successors(&pieces, tolerance);
    let mut loops = Vec::new();
    let mut used = vec![false; pieces.len()];
    for first in 0..pieces.len() {
        let mut path = Path::at(pieces[first].from());
        let mut bridged = 0.0;
        let mut index = first;
        while !used[index] {
            used[index] = true;
            let piece = pieces[index];
            let onward = pieces[next[index]].from();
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
        let end = pieces[piece].to();
        let heading = pieces[piece].heading_at(1.0);
        // Where the two sides of an exact fit meet in one point, each goes straight on, so the gap
        // stays open.
        let misfit = |&(beginning, other): &(_, usize)| {
            if taken[other] {
                return f64::INFINITY;
            }
            let turn = heading.distance(pieces[other].heading_at(0.0));
            end.distance(beginning) + 4.0 * tolerance * turn
        };
        beginnings
            .nearest(end, f64::INFINITY, misfit)
            .map(|(&(_, other), misfit)| Reverse((OrderedFloat(misfit), piece, other)))
    };
    let mut next = vec![0; pieces.len()];
    let mut taken = vec![false; pieces.len()];
    let mut fits: BinaryHeap<_> = (0..pieces.len())
        .filter_map(|piece| best_fit(piece, &taken))
        .collect();
    while let Some(Reverse((_, piece, other))) = fits.pop() {
        if taken[other] {
            fits.extend(best_fit(piece, &taken));
        } else {
            next[piece] = other;
            taken[other] = true;
        }
    }
    next
}
