//! Places the vertices of a graph that has no positions, so that distances on the page follow hop
//! counts.
//!
//! This is stress minimisation by stochastic gradient descent (Zheng, Pawar and Goodman, "Graph
//! Drawing by Stochastic Gradient Descent"): one pair of vertices at a time is moved towards its
//! ideal distance, with a falling step. It finds a local minimum. To stay near linear, the pairs
//! are only the edges, and each vertex with each of a few pivots.

use rand::RngExt;
use rand::seq::{SliceRandom, index};

use crate::budget::{Rng, seeded_rng};
use crate::geometry::Point;
use crate::graph::{Graph, UNREACHABLE};

const SWEEPS: i32 = 30;
const MOST_PIVOTS: usize = 100;
/// Pairs with a pivot in all, which bounds the time on a large graph.
const MOST_PAIRS: usize = 400_000;
/// The step of the last sweep, as a share of the error of an edge.
const LAST_STEP: f64 = 0.05;

/// Two vertices, and how far apart they should be.
struct Pair {
    ends: [usize; 2],
    distance: f64,
}

/// A position for each vertex of an undirected graph, with edges about one unit long.
pub(super) fn spread(graph: &Graph) -> Vec<Point> {
    let mut rng = seeded_rng(0, 0);
    let mut pairs = pairs_of(graph, &mut rng);
    pairs.shuffle(&mut rng);
    let mut positions: Vec<_> = (0..graph.vertex_count())
        .map(|_| Point::new(rng.random(), rng.random()))
        .collect();
    // A pair weighs 1/distance², so the first step corrects even the longest in full.
    let longest = pairs.iter().map(|pair| pair.distance).fold(1.0, f64::max);
    let first_step = longest * longest;
    for sweep in 0..SWEEPS {
        let progress = f64::from(sweep) / f64::from(SWEEPS - 1);
        let step = first_step * (LAST_STEP / first_step).powf(progress);
        for &Pair {
            ends: [a, b],
            distance,
        } in &pairs
        {
            let offset = positions[a] - positions[b];
            let share = (step / (distance * distance)).min(1.0);
            let pull = offset.unit() * ((offset.norm() - distance) / 2.0 * share);
            positions[a] = positions[a] - pull;
            positions[b] = positions[b] + pull;
        }
    }
    positions
}

fn pairs_of(graph: &Graph, rng: &mut Rng) -> Vec<Pair> {
    let count = graph.vertex_count();
    let mut pairs = Vec::new();
    for (tail, head, _) in graph.edges().filter(|(tail, head, _)| tail < head) {
        pairs.push(Pair {
            ends: [tail as usize, head as usize],
            distance: 1.0,
        });
    }
    let pivots = count.min(MOST_PIVOTS).min(MOST_PAIRS / count.max(1));
    for pivot in index::sample(rng, count, pivots) {
        let hops = graph.hops_from(pivot as u32);
        // Other components are kept a little beyond the far end of the pivot's own.
        let reachable = hops.iter().copied().filter(|&hops| hops != UNREACHABLE);
        let beyond = reachable.max().unwrap_or(0) + 2;
        for (vertex, &hops) in hops.iter().enumerate().filter(|&(_, &hops)| hops > 1) {
            pairs.push(Pair {
                ends: [pivot, vertex],
                distance: f64::from(hops.min(beyond)),
            });
        }
    }
    pairs
}
