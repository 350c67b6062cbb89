//! Distances to each goal, worked out only as far from the goal as a search asks.
//!
//! Where all edges cost the same and run both ways, neighbours differ by at most one hop. Then the
//! hop count modulo 3 tells a nearer neighbour from a farther one, and a table takes two bits a
//! vertex: 10,000 goals on 40,000 vertices fit in 100 MB. So the searches do not look distances up.
//! They begin with that of the start, and add the [`delta`](DistanceTable::delta) of each move.

use rayon::prelude::*;

use super::dial::DialQueue;
use super::metric::Metric;
use super::network::{Goal, Network};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::graph::{EdgeId, Vertex};

/// The distance of a vertex from which the goal cannot be reached.
pub(super) const INFINITE: i64 = u32::MAX as i64;

/// One table for each goal.
pub(super) struct Distances<'a> {
    pub network: &'a Network<'a>,
    pub metric: Metric,
    tables: Vec<DistanceTable>,
}

/// The distances to one goal, with the state of the backward search that finds them.
pub(super) struct DistanceTable {
    pub goal: Vertex,
    store: Store,
}

enum Store {
    HopsMod3(HopsMod3),
    Costs { costs: Vec<u32>, open: DialQueue },
}

/// A breadth-first search that keeps a two-bit code for each vertex: 0 if it is not reached, and
/// otherwise 1 + its hops modulo 3.
struct HopsMod3 {
    codes: Vec<u8>,
    frontier: Vec<Vertex>,
    frontier_hops: u32,
    move_cost: i64,
}

impl<'a> Distances<'a> {
    /// # Errors
    /// [`Error::GaveUp`] if the tables would not fit in the budget's memory.
    pub fn new(
        network: &'a Network<'a>,
        metric: Metric,
        goals: &[Vertex],
        budget: &Budget,
    ) -> Result<Self> {
        let bytes = Self::bytes_for(network, &metric, goals.len());
        if bytes > budget.memory_limit() {
            let megabytes = bytes.div_ceil(1 << 20);
            return Err(Error::GaveUp(format!(
                "the distance tables need {megabytes} MB, which is over the memory limit"
            )));
        }
        let new_table = |&goal: &Vertex| {
            budget.check()?;
            Ok(DistanceTable::new(network, &metric, goal))
        };
        let tables = goals.par_iter().map(new_table).collect::<Result<_>>()?;
        Ok(Self {
            network,
            metric,
            tables,
        })
    }

    pub fn bytes_for(network: &Network, metric: &Metric, goals: usize) -> usize {
        let vertices = network.graph.vertex_count();
        let table_bytes = if HopsMod3::suits(network, metric) {
            vertices.div_ceil(4)
        } else {
            size_of::<u32>() * vertices
        };
        goals.saturating_mul(table_bytes)
    }

    pub fn bytes(&self) -> usize {
        Self::bytes_for(self.network, &self.metric, self.tables.len())
    }

    #[inline]
    pub fn goal_vertex(&self, goal: Goal) -> Vertex {
        self.table(goal).goal
    }

    /// The table of a goal, which is right only as far as it has been [extended](Self::extend_to).
    #[inline]
    pub fn table(&self, goal: Goal) -> &DistanceTable {
        &self.tables[goal as usize]
    }

    /// The table of a goal, made exact for `vertex` and the moves from it.
    #[inline]
    pub fn extend_to(&mut self, goal: Goal, vertex: Vertex) -> &DistanceTable {
        let table = &mut self.tables[goal as usize];
        table.extend_to(self.network, &self.metric, vertex);
        table
    }

    /// The distance from `vertex` to a goal.
    pub fn distance(&mut self, goal: Goal, vertex: Vertex) -> i64 {
        let network = self.network;
        self.extend_to(goal, vertex).distance(network, vertex)
    }

    /// The edges that begin a shortest path to a goal from `vertex`, which its table must cover.
    pub fn shortest_edges(&self, goal: Goal, vertex: Vertex) -> impl Iterator<Item = EdgeId> + '_ {
        let graph = self.network.graph;
        let table = self.table(goal);
        graph.edges_from(vertex).filter(move |&edge| {
            -table.delta(vertex, graph.head(edge)) == i64::from(self.metric.edge(edge))
        })
    }

    /// What the waits and moves of `path` cost.
    pub fn path_cost(&self, path: &[Vertex]) -> u64 {
        let step_cost = |pair: &[Vertex]| match self.network.graph.edge_between(pair[0], pair[1]) {
            Some(edge) => u64::from(self.metric.edge(edge)),
            None => u64::from(self.metric.wait),
        };
        path.windows(2).map(step_cost).sum()
    }

    /// Extends table `i` to `vertices[i]`, all in parallel, and returns those distances.
    pub fn extend_each(&mut self, vertices: &[Vertex], budget: &Budget) -> Result<Vec<i64>> {
        let extend = |(table, &vertex): (&mut DistanceTable, &Vertex)| {
            budget.check()?;
            table.extend_to(self.network, &self.metric, vertex);
            Ok(table.distance(self.network, vertex))
        };
        let pairs = self.tables.par_iter_mut().zip(vertices);
        pairs.map(extend).collect()
    }

    /// Extends every table to the whole graph, after which threads can share them.
    pub fn complete(&mut self, budget: &Budget) -> Result<()> {
        self.tables.par_iter_mut().try_for_each(|table| {
            budget.check()?;
            table.resume(self.network, &self.metric, None);
            Ok(())
        })
    }
}

impl DistanceTable {
    fn new(network: &Network, metric: &Metric, goal: Vertex) -> Self {
        let vertices = network.graph.vertex_count();
        let store = if HopsMod3::suits(network, metric) {
            Store::HopsMod3(HopsMod3::new(vertices, goal, metric))
        } else {
            let mut costs = vec![u32::MAX; vertices];
            let open = DialQueue::new(goal, &mut costs, metric);
            Store::Costs { costs, open }
        };
        Self { goal, store }
    }

    /// How much farther from the goal `to` is than its neighbour `from`. It is above
    /// `INFINITE / 2` if the goal cannot be reached from `to`.
    #[inline]
    pub fn delta(&self, from: Vertex, to: Vertex) -> i64 {
        match &self.store {
            Store::HopsMod3(hops) => hops.delta(from, to),
            Store::Costs { costs, .. } => {
                i64::from(costs[to as usize]) - i64::from(costs[from as usize])
            }
        }
    }

    /// The distance from `vertex`, or [`INFINITE`]. A two-bit table has to walk the whole way.
    pub fn distance(&self, network: &Network, vertex: Vertex) -> i64 {
        match &self.store {
            Store::Costs { costs, .. } => costs[vertex as usize].into(),
            Store::HopsMod3(hops) if !hops.has_reached(vertex) => INFINITE,
            Store::HopsMod3(hops) => {
                let nearer = |&here: &Vertex| {
                    let mut neighbors = network.graph.neighbors(here).iter().copied();
                    neighbors.find(|&next| hops.delta(here, next) < 0)
                };
                let moves = std::iter::successors(Some(vertex), nearer).count() - 1;
                moves as i64 * hops.move_cost
            }
        }
    }

    #[inline]
    fn extend_to(&mut self, network: &Network, metric: &Metric, vertex: Vertex) {
        match &self.store {
            Store::HopsMod3(hops) if hops.has_reached(vertex) => {}
            Store::HopsMod3(_) => self.resume(network, metric, Some(vertex)),
            Store::Costs { open, .. } if open.is_finished() => {}
            Store::Costs { .. } => {
                for &near in network.graph.neighbors(vertex).iter().chain([&vertex]) {
                    self.resume(network, metric, Some(near));
                }
            }
        }
    }

    /// Resumes the search until the distance of `wanted` is final, or else to its end.
    fn resume(&mut self, network: &Network, metric: &Metric, wanted: Option<Vertex>) {
        match &mut self.store {
            Store::HopsMod3(hops) => hops.resume(network, wanted),
            Store::Costs { costs, open } => {
                let backward_arcs = |vertex| {
                    let edges = network.edges_into(vertex).iter();
                    edges.map(|&edge| (network.graph.tail(edge), metric.edge(edge)))
                };
                while wanted.is_none_or(|vertex| !open.is_final(costs[vertex as usize])) {
                    if !open.expand_bucket(costs, backward_arcs) {
                        break;
                    }
                }
            }
        }
    }
}

impl HopsMod3 {
    fn suits(network: &Network, metric: &Metric) -> bool {
        network.two_way && metric.is_uniform()
    }

    fn new(vertices: usize, goal: Vertex, metric: &Metric) -> Self {
        let mut codes = vec![0; vertices.div_ceil(4)];
        set_code(&mut codes, goal, 1);
        Self {
            codes,
            frontier: vec![goal],
            frontier_hops: 0,
            move_cost: metric.mean_move.into(),
        }
    }

    #[inline]
    fn has_reached(&self, vertex: Vertex) -> bool {
        code(&self.codes, vertex) != 0
    }

    #[inline]
    fn delta(&self, from: Vertex, to: Vertex) -> i64 {
        // A row for each code of `from`, and a column for each of `to`. The search goes level by
        // level, so a neighbour that it has not reached is one hop farther.
        #[rustfmt::skip]
        const HOPS: [i8; 16] = [
            0, -1, -1, -1,
            1,  0,  1, -1,
            1, -1,  0,  1,
            1,  1, -1,  0,
        ];
        let entry = code(&self.codes, from) << 2 | code(&self.codes, to);
        i64::from(HOPS[usize::from(entry)]) * self.move_cost
    }

    fn resume(&mut self, network: &Network, wanted: Option<Vertex>) {
        let mut next_level = Vec::new();
        while !self.frontier.is_empty() && wanted.is_none_or(|vertex| !self.has_reached(vertex)) {
            self.frontier_hops += 1;
            let level_code = (self.frontier_hops % 3 + 1) as u8;
            let codes = self.codes.as_mut_slice();
            let mut visit = |near: Vertex| {
                if code(codes, near) == 0 {
                    set_code(codes, near, level_code);
                    next_level.push(near);
                }
            };
            for vertex in self.frontier.drain(..) {
                if let Some(&four) = network.four_neighbors.get(vertex as usize) {
                    four.into_iter().for_each(&mut visit);
                } else {
                    let neighbors = network.graph.neighbors(vertex);
                    neighbors.iter().copied().for_each(&mut visit);
                }
            }
            std::mem::swap(&mut self.frontier, &mut next_level);
        }
        // Thousands of paused searches would otherwise each keep their widest frontier.
        self.frontier.shrink_to_fit();
    }
}

#[inline]
fn code(codes: &[u8], vertex: Vertex) -> u8 {
    codes[vertex as usize / 4] >> (vertex % 4 * 2) & 3
}

/// Sets the code of a vertex whose code is 0.
#[inline]
fn set_code(codes: &mut [u8], vertex: Vertex, code: u8) {
    codes[vertex as usize / 4] |= code << (vertex % 4 * 2);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::Graph;
    use crate::mapf::problem::Problem;

    /// Checks every distance and delta to vertex 0 against a plain breadth-first search.
    fn assert_matches_hops(graph: Graph) {
        let hops = graph.reversed().hops_from(0);
        let problem = Problem::new(graph, vec![0], vec![0]).unwrap();
        let network = Network::new(&problem);
        let mut distances = Distances::new(&network, Metric::STEPS, &[0], &Budget::new()).unwrap();
        for (from, to, _) in problem.graph().edges() {
            let expected = i64::from(hops[from as usize]);
            assert_eq!(distances.distance(0, from), expected);
            let delta = distances.table(0).delta(from, to);
            assert_eq!(delta, i64::from(hops[to as usize]) - expected);
        }
    }

    #[test]
    fn partial_tables_give_exact_distances_and_deltas() {
        // An odd ring has two neighbours at the same distance.
        let ring = || (0..11).map(|vertex| (vertex, (vertex + 1) % 11, 1.0));
        assert_matches_hops(Graph::undirected(11, ring()).unwrap());
        assert_matches_hops(Graph::directed(11, ring()).unwrap());
    }
}
