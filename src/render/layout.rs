//! Places the vertices of a graph that has no positions, so that distances on the page follow hop counts.
//!
//! Stress is lowered one pair of vertices at a time, with a falling step. The pairs are the edges, and each vertex
//! with each of a few pivots.

use rand::RngExt;
use rand::seq::{SliceRandom, index};

use crate::Point;
use crate::budget::seeded_rng;
use crate::graph::{Graph, UNREACHABLE};

const SWEEPS: i32 = 30;
const MOST_PIVOTS: usize = 100;
/// Pairs with a pivot in all, which bounds the time on a large graph.
const MOST_PAIRS: usize = 400_000;

/// A position for each vertex of an undirected graph, with edges about one unit long.
pub(super) fn spread(graph: &Graph) -> Vec<Point> {
    let (count, mut rng) = (graph.vertex_count(), seeded_rng(0, 0));
    let edges = graph.edges().filter(|(tail, head, _)| tail < head);
    let mut pairs: Vec<_> = edges
        .map(|(tail, head, _)| (tail as usize, head as usize, 1.0))
        .collect();
    for pivot in index::sample(
        &mut rng,
        count,
        count.min(MOST_PIVOTS).min(MOST_PAIRS / count.max(1)),
    ) {
        let hops = graph.hops_from(pivot as u32);
        let apart = hops
            .iter()
            .filter(|&&hops| hops != UNREACHABLE)
            .max()
            .map_or(0, |&most| most)
            + 2;
        let others = hops.iter().enumerate().filter(|&(_, &hops)| hops > 1);
        pairs.extend(others.map(|(vertex, &hops)| (pivot, vertex, f64::from(hops.min(apart)))));
    }
    pairs.shuffle(&mut rng);
    let longest = pairs
        .iter()
        .map(|&(.., distance)| distance)
        .fold(1.0, f64::max);
    let mut positions: Vec<_> = (0..count)
        .map(|_| Point::new(rng.random(), rng.random()))
        .collect();
    for sweep in 0..SWEEPS {
        let step = longest
            * longest
            * (0.05 / (longest * longest)).powf(f64::from(sweep) / f64::from(SWEEPS - 1));
        for &(a, b, distance) in &pairs {
            let offset = positions[a] - positions[b];
            let pull = offset.unit()
                * ((offset.norm() - distance) / 2.0 * (step / (distance * distance)).min(1.0));
            (positions[a], positions[b]) = (positions[a] - pull, positions[b] + pull);
        }
    }
    positions
}
