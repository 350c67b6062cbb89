//! Shortest paths for one robot, under costs that the caller chooses, and a bounded cache of their
//! lengths.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use ordered_float::OrderedFloat;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::meter::{WorkMeter, ensure_fits};
use super::problem::Problem;
use crate::error::Result;
use crate::graph::{EdgeId, Vertex};

/// A distance for each node.
pub(super) type DistanceRow = Rc<[f64]>;

/// Arcs on which a robot gets no support, ascending.
pub(super) type Bans = SmallVec<[EdgeId; 4]>;

/// The best known way to a node.
#[derive(Clone, Copy)]
struct Label {
    cost: f64,
    hops: u32,
    last_arc: EdgeId,
}

/// Paths in one problem. *Alone* means at full cost; *optimistic* means that support is always at
/// hand.
pub(super) struct ShortestPaths<'a> {
    pub problem: &'a Problem,
    pub meter: &'a WorkMeter,
    alone: FxHashMap<Vertex, DistanceRow>,
    optimistic: FxHashMap<(Vertex, Bans), DistanceRow>,
}

impl<'a> ShortestPaths<'a> {
    pub fn new(problem: &'a Problem, meter: &'a WorkMeter) -> Self {
        Self {
            problem,
            meter,
            alone: FxHashMap::default(),
            optimistic: FxHashMap::default(),
        }
    }

    /// Distances between `node` and every other, without support.
    pub fn alone(&mut self, node: Vertex) -> Result<DistanceRow> {
        if let Some(row) = self.alone.get(&node) {
            return Ok(row.clone());
        }
        let graph = self.problem.graph();
        let row = self.new_row(node, |arc| graph.length(arc))?;
        self.alone.insert(node, row.clone());
        Ok(row)
    }

    /// For each of `nodes`, the distances to it without support.
    pub fn alone_to_each(&mut self, nodes: &[Vertex]) -> Result<Vec<DistanceRow>> {
        nodes.iter().map(|&node| self.alone(node)).collect()
    }

    /// Optimistic distances from `source`.
    pub fn optimistic_from(&mut self, source: Vertex, bans: &[EdgeId]) -> Result<DistanceRow> {
        let key = (source, Bans::from_slice(bans));
        if let Some(row) = self.optimistic.get(&key) {
            return Ok(row.clone());
        }
        let problem = self.problem;
        let row = self.new_row(source, |arc| cost_under(problem, bans, arc))?;
        self.optimistic.insert(key, row.clone());
        Ok(row)
    }

    /// Optimistic distances to `target`.
    pub fn optimistic_to(&mut self, target: Vertex, bans: &[EdgeId]) -> Result<DistanceRow> {
        let graph = self.problem.graph();
        // Costs are symmetric, but a ban holds for one direction.
        let mut reversed: Bans = bans
            .iter()
            .flat_map(|&arc| graph.edge_between(graph.head(arc), graph.tail(arc)))
            .collect();
        reversed.sort_unstable();
        self.optimistic_from(target, &reversed)
    }

    /// For each of `goals`, the optimistic distances to it: the paper's heuristic.
    pub fn optimistic_to_each(&mut self, goals: &[Vertex]) -> Result<Vec<DistanceRow>> {
        goals
            .iter()
            .map(|&goal| self.optimistic_to(goal, &[]))
            .collect()
    }

    /// The arcs of a cheapest path without support.
    pub fn path_alone(&self, from: Vertex, to: Vertex) -> Result<Vec<EdgeId>> {
        let full_cost = |arc| Ok(self.problem.graph().length(arc));
        let (_, arcs) = self.path(from, to, full_cost, |_| 0.0)?;
        Ok(arcs)
    }

    /// The cost and the arcs of a cheapest path between connected nodes, by A* with a consistent
    /// `estimate`.
    pub fn path(
        &self,
        from: Vertex,
        to: Vertex,
        cost: impl FnMut(EdgeId) -> Result<f64>,
        estimate: impl Fn(Vertex) -> f64,
    ) -> Result<(f64, Vec<EdgeId>)> {
        let labels = self.search(from, Some(to), cost, estimate)?;
        let mut arcs = Vec::new();
        let mut node = to;
        while node != from {
            let arc = labels[node as usize].last_arc;
            arcs.push(arc);
            node = self.problem.graph().tail(arc);
        }
        arcs.reverse();
        Ok((labels[to as usize].cost, arcs))
    }

    /// Whether holders of rows should let go of those that they can do without.
    pub fn is_half_full(&self) -> bool {
        self.bytes() > self.meter.table_limit() / 2
    }

    /// Drops the rows that nobody else holds.
    pub fn evict(&mut self) {
        self.alone.retain(|_, row| Rc::strong_count(row) > 1);
        self.optimistic.retain(|_, row| Rc::strong_count(row) > 1);
    }

    fn bytes(&self) -> usize {
        const ENTRY_BYTES: usize = 128;
        let row_bytes = self.problem.graph().vertex_count() * size_of::<f64>();
        (self.alone.len() + self.optimistic.len()) * (row_bytes + ENTRY_BYTES)
    }

    fn new_row(&mut self, source: Vertex, cost: impl Fn(EdgeId) -> f64) -> Result<DistanceRow> {
        if self.bytes() > self.meter.table_limit() {
            self.evict();
            ensure_fits(self.bytes(), self.meter.table_limit())?;
        }
        let labels = self.search(source, None, |arc| Ok(cost(arc)), |_| 0.0)?;
        Ok(labels.iter().map(|label| label.cost).collect())
    }

    /// A* until `target`, or over all nodes. Of equally cheap paths the one with fewest arcs wins,
    /// since it takes fewest steps.
    fn search(
        &self,
        source: Vertex,
        target: Option<Vertex>,
        mut cost: impl FnMut(EdgeId) -> Result<f64>,
        estimate: impl Fn(Vertex) -> f64,
    ) -> Result<Vec<Label>> {
        let graph = self.problem.graph();
        self.meter.spend(1 + graph.vertex_count() / 8)?;
        let unreached = Label {
            cost: f64::INFINITY,
            hops: 0,
            last_arc: 0,
        };
        let mut labels = vec![unreached; graph.vertex_count()];
        let mut settled = vec![false; graph.vertex_count()];
        labels[source as usize].cost = 0.0;
        let mut open = BinaryHeap::from([Reverse((OrderedFloat(0.0), 0, source))]);
        while let Some(Reverse((_, _, node))) = open.pop() {
            if Some(node) == target {
                break;
            }
            if settled[node as usize] {
                continue;
            }
            settled[node as usize] = true;
            self.meter.spend(8 + graph.neighbors(node).len())?;
            let here = labels[node as usize];
            for arc in graph.edges_from(node) {
                let head = graph.head(arc);
                if settled[head as usize] {
                    continue;
                }
                let through = Label {
                    cost: here.cost + cost(arc)?,
                    hops: here.hops + 1,
                    last_arc: arc,
                };
                let known = &mut labels[head as usize];
                if (through.cost, through.hops) < (known.cost, known.hops) {
                    *known = through;
                    let bound = OrderedFloat(through.cost + estimate(head));
                    open.push(Reverse((bound, through.hops, head)));
                }
            }
        }
        Ok(labels)
    }
}

/// The optimistic cost of an arc, or its full cost if it is banned.
pub(super) fn cost_under(problem: &Problem, bans: &[EdgeId], arc: EdgeId) -> f64 {
    if bans.contains(&arc) {
        problem.graph().length(arc)
    } else {
        problem.optimistic_cost(arc)
    }
}
