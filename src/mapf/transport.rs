//! The cheapest assignment of starts to goals over shortest paths, as a minimum-cost flow.
//!
//! Each start supplies one unit and each goal takes one, along edges of unlimited capacity. That
//! needs no table of distances between starts and goals. The method is the primal-dual one (Ahuja,
//! Magnanti and Orlin, "Network Flows", chapter 9). Each phase raises the vertices' potentials by
//! Dijkstra's search from the unmatched starts, and then sends units along edges of reduced cost 0.
//!
//! The potentials are a solution of the dual at all times. So they give a lower bound even if the
//! work is stopped, and at the end the optimum.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::budget::Budget;
use crate::graph::{EdgeId, Graph, Vertex};

/// The least total cost of the paths, or a lower bound on it if `budget` ends first. There must be
/// a cost for each edge, and no sum of them along a path or over all agents may overflow.
pub(super) fn least_total_cost(
    graph: &Graph,
    starts: &[Vertex],
    goals: &[Vertex],
    costs: &[i64],
    budget: &Budget,
) -> i64 {
    let mut flow = Transport::new(graph, starts, goals, costs);
    // Without progress, some start can reach no free goal, and the problem has no solution.
    while flow.raise_potentials() && flow.send_units() && budget.check().is_ok() {}
    let potential = |&vertex: &Vertex| flow.potentials[vertex as usize];
    let pairs = goals.iter().zip(starts);
    pairs
        .map(|(goal, start)| potential(goal) - potential(start))
        .sum()
}

/// An edge of the residual graph: one of the graph's own, or the way back along one that has flow.
#[derive(Clone, Copy, Default)]
struct ResidualEdge {
    edge: EdgeId,
    is_backward: bool,
    to: Vertex,
}

struct Transport<'a> {
    graph: &'a Graph,
    /// By edge.
    costs: &'a [i64],
    /// By vertex: its range in `residual`, which lists the ways back even while they have no flow.
    offsets: Vec<usize>,
    residual: Vec<ResidualEdge>,
    /// By edge.
    flows: Vec<u32>,
    /// By vertex: 1 for an unmatched start, -1 for an unmatched goal, and otherwise 0.
    excess: Vec<i8>,
    unmatched_starts: Vec<Vertex>,
    potentials: Vec<i64>,
}

impl<'a> Transport<'a> {
    fn new(graph: &'a Graph, starts: &[Vertex], goals: &[Vertex], costs: &'a [i64]) -> Self {
        // A counting sort: each edge is listed at its tail, and its way back at its head.
        let mut offsets = vec![0; graph.vertex_count() + 1];
        for (tail, head, _) in graph.edges() {
            offsets[tail as usize + 1] += 1;
            offsets[head as usize + 1] += 1;
        }
        for vertex in 0..graph.vertex_count() {
            offsets[vertex + 1] += offsets[vertex];
        }
        let mut residual = vec![ResidualEdge::default(); 2 * graph.edge_count()];
        let mut next_slot = offsets.clone();
        for ((tail, head, _), edge) in graph.edges().zip(0..) {
            for (from, to, is_backward) in [(tail, head, false), (head, tail, true)] {
                residual[next_slot[from as usize]] = ResidualEdge {
                    edge,
                    is_backward,
                    to,
                };
                next_slot[from as usize] += 1;
            }
        }
        let mut excess = vec![0; graph.vertex_count()];
        for (&start, &goal) in starts.iter().zip(goals) {
            excess[start as usize] += 1;
            excess[goal as usize] -= 1;
        }
        Self {
            graph,
            offsets,
            costs,
            residual,
            flows: vec![0; graph.edge_count()],
            unmatched_starts: starts
                .iter()
                .copied()
                .filter(|&start| excess[start as usize] > 0)
                .collect(),
            excess,
            potentials: vec![0; graph.vertex_count()],
        }
    }

    /// Never negative. `None` for the way back along an edge without flow.
    #[inline]
    fn reduced_cost(&self, from: Vertex, edge: ResidualEdge) -> Option<i64> {
        if edge.is_backward && self.flows[edge.edge as usize] == 0 {
            return None;
        }
        let cost = self.costs[edge.edge as usize];
        let cost = if edge.is_backward { -cost } else { cost };
        Some(cost + self.potentials[from as usize] - self.potentials[edge.to as usize])
    }

    /// Raises the potentials so that edges of reduced cost 0 lead from the unmatched starts to
    /// every unmatched goal that they can reach. Returns `false` if all are matched.
    fn raise_potentials(&mut self) -> bool {
        let mut goals_left = self.unmatched_starts.len();
        if goals_left == 0 {
            return false;
        }
        let mut distances = vec![i64::MAX; self.graph.vertex_count()];
        let mut open = BinaryHeap::new();
        // The vertices at the present distance. Most edges that matter have a reduced cost of 0,
        // and so need no heap.
        let mut level = self.unmatched_starts.clone();
        let mut distance = 0;
        for &start in &level {
            distances[start as usize] = 0;
        }
        while goals_left > 0 {
            let Some(vertex) = level.pop() else {
                let Some(Reverse((queued, vertex))) = open.pop() else {
                    break;
                };
                if queued == distances[vertex as usize] {
                    distance = queued;
                    level.push(vertex);
                }
                continue;
            };
            if self.excess[vertex as usize] < 0 {
                goals_left -= 1;
            }
            for &edge in
                &self.residual[self.offsets[vertex as usize]..self.offsets[vertex as usize + 1]]
            {
                if let Some(cost) = self.reduced_cost(vertex, edge)
                    && distance + cost < distances[edge.to as usize]
                {
                    distances[edge.to as usize] = distance + cost;
                    if cost == 0 {
                        level.push(edge.to);
                    } else {
                        open.push(Reverse((distance + cost, edge.to)));
                    }
                }
            }
        }
        // Capping the rise where the search stopped keeps every reduced cost from turning negative.
        for (potential, reached_at) in self.potentials.iter_mut().zip(distances) {
            *potential += reached_at.min(distance);
        }
        true
    }

    /// Matches starts by depth-first search along edges of reduced cost 0, and returns whether it
    /// matched any. A vertex from which the search failed is not entered again in this phase.
    fn send_units(&mut self) -> bool {
        let count_before = self.unmatched_starts.len();
        // By vertex: the edge that the search is trying from there, or will try next.
        let mut current = self.offsets.clone();
        let mut is_closed = vec![false; self.graph.vertex_count()];
        let mut starts = std::mem::take(&mut self.unmatched_starts);
        starts.retain(|&start| !self.send_unit(start, &mut current, &mut is_closed));
        self.unmatched_starts = starts;
        self.unmatched_starts.len() < count_before
    }

    fn send_unit(&mut self, start: Vertex, current: &mut [usize], is_closed: &mut [bool]) -> bool {
        let mut path = vec![start];
        is_closed[start as usize] = true;
        while let Some(&vertex) = path.last() {
            let index = vertex as usize;
            if self.excess[index] < 0 {
                self.excess[index] = 0;
                self.excess[start as usize] = 0;
                for &from in &path[..path.len() - 1] {
                    let edge = self.residual[current[from as usize]];
                    let flow = &mut self.flows[edge.edge as usize];
                    *flow = if edge.is_backward {
                        *flow - 1
                    } else {
                        *flow + 1
                    };
                }
                // More units may go the same way.
                for vertex in path {
                    is_closed[vertex as usize] = false;
                }
                return true;
            }
            if current[index] == self.offsets[index + 1] {
                path.pop();
                continue;
            }
            let edge = self.residual[current[index]];
            if !is_closed[edge.to as usize] && self.reduced_cost(vertex, edge) == Some(0) {
                is_closed[edge.to as usize] = true;
                path.push(edge.to);
            } else {
                current[index] += 1;
            }
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;
    use rand::seq::index::sample;

    use super::*;
    use crate::assignment::Assignment;
    use crate::budget::seeded_rng;

    #[test]
    fn the_flow_costs_as_much_as_the_dense_assignment_and_a_stopped_one_no_more() {
        let stopped = Budget::new();
        stopped.interrupt();
        for seed in 0..200 {
            let mut rng = seeded_rng(seed, 0);
            // A one-way ring keeps every goal in reach. Small costs, 0 among them, make many ties.
            let mut ends: Vec<_> = (0..30).map(|vertex| (vertex, (vertex + 1) % 30)).collect();
            ends.extend((0..40).map(|_| (rng.random_range(0..30), rng.random_range(0..30))));
            let edges = ends
                .into_iter()
                .map(|(a, b)| (a, b, rng.random_range(0..4).into()));
            let graph = Graph::directed(30, edges).unwrap();
            let agents = rng.random_range(1..20);
            let mut draw = || -> Vec<Vertex> {
                sample(&mut rng, 30, agents)
                    .iter()
                    .map(|v| v as Vertex)
                    .collect()
            };
            let [starts, goals] = [draw(), draw()];
            let row = |&start: &Vertex| {
                let distances = graph.distances_from(start);
                goals.iter().map(|&goal| distances[goal as usize]).collect()
            };
            let dense = Assignment::within(starts.iter().map(row).collect(), &Budget::new());
            let expected = dense.unwrap().cost() as i64;
            let costs: Vec<i64> = graph.edges().map(|(.., length)| length as i64).collect();
            let cost = |budget: &Budget| least_total_cost(&graph, &starts, &goals, &costs, budget);
            assert_eq!(cost(&Budget::new()), expected, "seed {seed}");
            assert!(cost(&stopped) <= expected, "seed {seed}");
        }
    }
}
