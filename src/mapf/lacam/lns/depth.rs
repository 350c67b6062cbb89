//! How deep a robot stands in a pack. One that ends deep should plan early, and one that starts deep cannot dodge.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::graph::Vertex;
use crate::mapf::lacam::network::Network;

/// For each of `places`, the steps to it from the largest clearing, each counted once for every robot that covers it.
pub(super) fn depths(network: &Network, places: &[Vertex]) -> Vec<u32> {
    let graph = network.graph;
    let mut cover = vec![0u32; graph.vertex_count()];
    for &place in places {
        network
            .covered_by(place)
            .chain([place])
            .for_each(|vertex| cover[vertex as usize] += 1);
    }
    let mut costs = vec![u32::MAX; graph.vertex_count()];
    // A smaller clearing counts only in a part of the graph that no larger one leads to.
    for seed in clearings(network, &cover)
        .into_iter()
        .chain(places.iter().copied())
    {
        let mut open = BinaryHeap::from([Reverse((0, seed))]);
        while let Some(Reverse((cost, vertex))) = open.pop() {
            if costs[vertex as usize] == u32::MAX {
                costs[vertex as usize] = cost;
                let onward = graph
                    .neighbors(vertex)
                    .iter()
                    .filter(|&&next| costs[next as usize] == u32::MAX);
                open.extend(onward.map(|&next| Reverse((cost + cover[next as usize], next))));
            }
        }
    }
    places.iter().map(|&place| costs[place as usize]).collect()
}

/// A vertex of each connected region that no robot covers, the largest first.
fn clearings(network: &Network, cover: &[u32]) -> Vec<Vertex> {
    let mut is_done: Vec<bool> = cover.iter().map(|&count| count > 0).collect();
    let mut found = Vec::new();
    for seed in 0..cover.len() as Vertex {
        let (mut open, mut size) = (vec![seed], 0);
        while let Some(vertex) = open.pop() {
            if !std::mem::replace(&mut is_done[vertex as usize], true) {
                size += 1;
                open.extend(network.graph.neighbors(vertex));
            }
        }
        found.extend((size > 0).then_some((Reverse(size), seed)));
    }
    found.sort_unstable();
    found.into_iter().map(|(_, seed)| seed).collect()
}
