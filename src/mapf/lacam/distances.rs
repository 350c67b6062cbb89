//! Distances to each goal, worked out only as far from the goal as a search asks.
//!
//! Where edges are even and run both ways, neighbours differ by at most one hop. Then the hop count modulo 3 tells
//! uphill from downhill, and a table takes two bits a vertex: 10,000 goals on 40,000 vertices fit in 100 MB.

use rayon::prelude::*;

use super::network::{Metric, Network};
use super::wavefront::Wavefront;
use crate::graph::{EdgeId, Vertex};
use crate::{Budget, Error, Result};

/// At least this far is a vertex from which the goal cannot be reached.
pub(super) const FAR: i64 = u32::MAX as i64;

/// One table for each goal.
pub(super) struct Distances<'a> {
    pub network: &'a Network<'a>,
    pub metric: Metric,
    tables: Vec<Table>,
}

/// The distances to one goal.
pub(super) struct Table {
    pub goal: Vertex,
    store: Store,
}

enum Store {
    /// A breadth-first search. A code is 0 for a vertex not reached, and otherwise 1 + its hops modulo 3.
    Residues {
        codes: Vec<u8>,
        frontier: Vec<Vertex>,
        hops: u32,
        stride: i64,
    },
    /// Dijkstra's search, against the edges.
    Costs { costs: Vec<u32>, open: Wavefront },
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
        let tables = goals
            .par_iter()
            .map(|&goal| budget.check().map(|()| Table::new(network, &metric, goal)));
        Ok(Self {
            network,
            tables: tables.collect::<Result<_>>()?,
            metric,
        })
    }

    pub fn bytes_for(network: &Network, metric: &Metric, goals: usize) -> usize {
        let vertices = network.graph.vertex_count();
        goals.saturating_mul(if network.two_way && metric.is_even() {
            vertices.div_ceil(4)
        } else {
            4 * vertices
        })
    }

    pub fn bytes(&self) -> usize {
        Self::bytes_for(self.network, &self.metric, self.tables.len())
    }

    /// The table of a goal. It answers only for vertices that have been [revealed](Self::reveal).
    #[inline]
    pub fn table(&self, goal: u32) -> &Table {
        &self.tables[goal as usize]
    }

    /// The table of a goal, made exact for `vertex` and its neighbours.
    #[inline]
    pub fn reveal(&mut self, goal: u32, vertex: Vertex) -> &Table {
        let table = &mut self.tables[goal as usize];
        table.reveal(self.network, &self.metric, vertex);
        table
    }

    /// The distance from `vertex` to a goal.
    pub fn distance(&mut self, goal: u32, vertex: Vertex) -> i64 {
        let network = self.network;
        self.reveal(goal, vertex).distance(network, vertex)
    }

    /// The edges that begin a shortest path from a revealed `vertex` to a goal.
    pub fn descents(&self, goal: u32, vertex: Vertex) -> impl Iterator<Item = EdgeId> + '_ {
        let (graph, table) = (self.network.graph, self.table(goal));
        graph.edges_from(vertex).filter(move |&edge| {
            -table.slope(vertex, graph.head(edge)) == i64::from(self.metric.edge(edge))
        })
    }

    /// What the waits and moves of `path` cost.
    pub fn cost(&self, path: &[Vertex]) -> u64 {
        let edges = path
            .windows(2)
            .map(|pair| self.network.graph.edge_between(pair[0], pair[1]));
        edges
            .map(|edge| u64::from(edge.map_or(self.metric.wait, |edge| self.metric.edge(edge))))
            .sum()
    }

    /// Reveals one vertex for each goal, in parallel, and returns their distances.
    pub fn reveal_each(&mut self, vertices: &[Vertex], budget: &Budget) -> Result<Vec<i64>> {
        let (network, metric) = (self.network, &self.metric);
        let reveal = |(table, &vertex): (&mut Table, &Vertex)| {
            budget.check()?;
            table.reveal(network, metric, vertex);
            Ok(table.distance(network, vertex))
        };
        self.tables
            .par_iter_mut()
            .zip(vertices)
            .map(reveal)
            .collect()
    }

    /// Reveals every vertex, so that threads can share the tables.
    pub fn reveal_all(&mut self, budget: &Budget) -> Result<()> {
        let (network, metric) = (self.network, &self.metric);
        self.tables
            .par_iter_mut()
            .try_for_each(|table| budget.check().map(|()| table.grow(network, metric, None)))
    }
}

impl Table {
    fn new(network: &Network, metric: &Metric, goal: Vertex) -> Self {
        let vertices = network.graph.vertex_count();
        let store = if network.two_way && metric.is_even() {
            let mut codes = vec![0; vertices.div_ceil(4)];
            codes[goal as usize / 4] = 1 << (goal % 4 * 2);
            Store::Residues {
                codes,
                frontier: vec![goal],
                hops: 0,
                stride: metric.stride.into(),
            }
        } else {
            let mut costs = vec![u32::MAX; vertices];
            Store::Costs {
                open: Wavefront::new(goal, &mut costs, metric),
                costs,
            }
        };
        Self { goal, store }
    }

    /// How much farther from the goal `to` is than its neighbour `from`. Above `FAR / 2` if there is no way back.
    #[inline]
    pub fn slope(&self, from: Vertex, to: Vertex) -> i64 {
        match &self.store {
            Store::Residues { codes, stride, .. } => {
                // By the codes of `from` and `to`; a neighbour that the search has not reached lies uphill.
                const HOPS: [i8; 16] = [0, -1, -1, -1, 1, 0, 1, -1, 1, -1, 0, 1, 1, 1, -1, 0];
                i64::from(HOPS[usize::from(code(codes, from) << 2 | code(codes, to))]) * stride
            }
            Store::Costs { costs, .. } => {
                i64::from(costs[to as usize]) - i64::from(costs[from as usize])
            }
        }
    }

    /// The distance from `vertex`, or [`FAR`]. This may walk the whole way; searches add up slopes instead.
    pub fn distance(&self, network: &Network, vertex: Vertex) -> i64 {
        match &self.store {
            Store::Costs { costs, .. } => costs[vertex as usize].into(),
            Store::Residues { codes, .. } if code(codes, vertex) == 0 => FAR,
            Store::Residues { stride, .. } => {
                let downhill = |&at: &Vertex| {
                    network
                        .graph
                        .neighbors(at)
                        .iter()
                        .copied()
                        .find(|&to| self.slope(at, to) < 0)
                };
                (std::iter::successors(Some(vertex), downhill).count() as i64 - 1) * stride
            }
        }
    }

    #[inline]
    fn reveal(&mut self, network: &Network, metric: &Metric, vertex: Vertex) {
        match &self.store {
            Store::Residues { codes, .. } if code(codes, vertex) != 0 => {}
            Store::Residues { .. } => self.grow(network, metric, Some(vertex)),
            Store::Costs { open, .. } if open.has_passed(u32::MAX) => {}
            Store::Costs { .. } => {
                for &near in network.graph.neighbors(vertex).iter().chain([&vertex]) {
                    self.grow(network, metric, Some(near));
                }
            }
        }
    }

    /// Resumes the search until the distance of `wanted` is final, or to its end.
    fn grow(&mut self, network: &Network, metric: &Metric, wanted: Option<Vertex>) {
        let graph = network.graph;
        match &mut self.store {
            Store::Residues {
                codes,
                frontier,
                hops,
                ..
            } => {
                let mut next = Vec::new();
                while !frontier.is_empty() && wanted.is_none_or(|vertex| code(codes, vertex) == 0) {
                    *hops += 1;
                    let fresh = (*hops % 3 + 1) as u8;
                    let mut visit = |near: Vertex| {
                        if code(codes, near) == 0 {
                            codes[near as usize / 4] |= fresh << (near % 4 * 2);
                            next.push(near);
                        }
                    };
                    for vertex in frontier.drain(..) {
                        match network.four_neighbors.get(vertex as usize) {
                            Some(&four) => four.into_iter().for_each(&mut visit),
                            None => graph.neighbors(vertex).iter().copied().for_each(&mut visit),
                        }
                    }
                    std::mem::swap(frontier, &mut next);
                }
                frontier.shrink_to_fit();
            }
            Store::Costs { costs, open } => {
                let arcs = |vertex| {
                    network
                        .edges_into(vertex)
                        .iter()
                        .map(|&edge| (graph.tail(edge), metric.edge(edge)))
                };
                while wanted.is_none_or(|vertex| !open.has_passed(costs[vertex as usize]))
                    && open.advance(costs, arcs)
                {}
            }
        }
    }
}

#[inline]
fn code(codes: &[u8], vertex: Vertex) -> u8 {
    codes[vertex as usize / 4] >> (vertex % 4 * 2) & 3
}
