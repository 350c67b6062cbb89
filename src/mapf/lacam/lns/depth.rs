//! How deep in a pack of agents a start or a goal lies.
//!
//! The depth of a place is the cost of the cheapest way to it from open floor, where entering a
//! vertex costs 1 for each agent whose body covers it. A point that stands alone has depth 1.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::graph::{Graph, Vertex};
use crate::mapf::lacam::network::Network;

/// The depth of each of `places`, when an agent stands on every one of them.
pub(super) fn depths(network: &Network, places: &[Vertex]) -> Vec<u32> {
    let graph = network.graph;
    let mut cover = vec![0u32; graph.vertex_count()];
    for &place in places {
        for vertex in network.covered_by(place).chain([place]) {
            cover[vertex as usize] += 1;
        }
    }
    // Dijkstra's search from the largest free region. A gap inside a pack is no open floor, so the
    // other sources matter only in parts of the graph that no earlier one leads to.
    let mut depths = vec![u32::MAX; graph.vertex_count()];
    let mut sources = free_regions(graph, &cover);
    sources.extend(places);
    for source in sources {
        let mut open = BinaryHeap::from([Reverse((0, source))]);
        while let Some(Reverse((depth, vertex))) = open.pop() {
            if depths[vertex as usize] != u32::MAX {
                continue;
            }
            depths[vertex as usize] = depth;
            for &next in graph.neighbors(vertex) {
                if depths[next as usize] == u32::MAX {
                    open.push(Reverse((depth + cover[next as usize], next)));
                }
            }
        }
    }
    places.iter().map(|&place| depths[place as usize]).collect()
}

/// A vertex of each connected region that no agent covers, the largest region first.
fn free_regions(graph: &Graph, cover: &[u32]) -> Vec<Vertex> {
    let mut is_closed: Vec<bool> = cover.iter().map(|&count| count > 0).collect();
    let mut regions = Vec::new();
    for first in 0..cover.len() as Vertex {
        if is_closed[first as usize] {
            continue;
        }
        let mut open = vec![first];
        let mut size = 0;
        while let Some(vertex) = open.pop() {
            if !is_closed[vertex as usize] {
                is_closed[vertex as usize] = true;
                size += 1;
                open.extend(graph.neighbors(vertex));
            }
        }
        regions.push((Reverse(size), first));
    }
    regions.sort_unstable();
    regions.into_iter().map(|(_, first)| first).collect()
}
