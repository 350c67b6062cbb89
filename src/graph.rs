//! A compact directed graph, shared by the graph planners and team coordination.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::ops::Range;

use ordered_float::OrderedFloat;

use crate::error::{Error, Result};
use crate::geometry::Point;
use crate::limits;

/// The index of a vertex, from 0.
pub type Vertex = u32;

/// The index of a directed edge, from 0, in order of tail and then head.
pub type EdgeId = u32;

/// The hop count of a vertex that cannot be reached.
pub(crate) const UNREACHABLE: u32 = u32::MAX;

/// A directed graph with edge lengths, and optionally a position for each vertex.
///
/// Like a slice, it may panic when asked about a [`Vertex`] or an [`EdgeId`] that it does not have.
///
/// ```
/// let graph = discplan::graph::Graph::undirected(3, [(0, 1, 2.0), (1, 2, 0.5)])?;
/// assert_eq!(graph.neighbors(1), [0, 2]);
/// assert_eq!(graph.distances_from(0), [0.0, 2.0, 2.5]);
/// # Ok::<(), discplan::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Graph {
    /// Compressed sparse rows: the edges from vertex `v` are `offsets[v]..offsets[v + 1]`.
    offsets: Vec<EdgeId>,
    tails: Vec<Vertex>,
    heads: Vec<Vertex>,
    lengths: Vec<f64>,
    positions: Option<Vec<Point>>,
}

impl Graph {
    /// A graph of one-way edges `(tail, head, length)`. Loops are dropped, and of parallel edges
    /// the shortest stays.
    ///
    /// ```
    /// let graph = discplan::graph::Graph::directed(2, [(0, 1, 3.0), (0, 1, 2.0), (1, 1, 1.0)])?;
    /// assert!(graph.edges().eq([(0, 1, 2.0)]));
    /// assert_eq!(graph.edge_between(1, 0), None);
    /// # Ok::<(), discplan::Error>(())
    /// ```
    ///
    /// # Errors
    /// If an edge names an unknown vertex, or its length is negative or not finite.
    pub fn directed(
        vertices: usize,
        edges: impl IntoIterator<Item = (Vertex, Vertex, f64)>,
    ) -> Result<Self> {
        Ok(Self::from_valid(vertices, validated(vertices, edges)?))
    }

    /// As [`directed`](Self::directed), with every edge in both directions.
    ///
    /// # Errors
    /// As [`directed`](Self::directed).
    pub fn undirected(
        vertices: usize,
        edges: impl IntoIterator<Item = (Vertex, Vertex, f64)>,
    ) -> Result<Self> {
        let edges = validated(vertices, edges)?;
        let both_ways = |(tail, head, length)| [(tail, head, length), (head, tail, length)];
        let edges = edges.into_iter().flat_map(both_ways).collect();
        Ok(Self::from_valid(vertices, edges))
    }

    fn from_valid(vertices: usize, mut edges: Vec<(Vertex, Vertex, f64)>) -> Self {
        edges.retain(|&(tail, head, _)| tail != head);
        edges.sort_unstable_by_key(|&(tail, head, length)| (tail, head, OrderedFloat(length)));
        edges.dedup_by_key(|&mut (tail, head, _)| (tail, head));
        let mut offsets = vec![0; vertices + 1];
        for &(tail, ..) in &edges {
            offsets[tail as usize + 1] += 1;
        }
        for vertex in 0..vertices {
            offsets[vertex + 1] += offsets[vertex];
        }
        let (tails, heads, lengths) = edges.into_iter().collect();
        Self {
            offsets,
            tails,
            heads,
            lengths,
            positions: None,
        }
    }

    /// Places the vertices in the plane.
    ///
    /// # Errors
    /// Unless there is one finite position for each vertex.
    pub fn with_positions(mut self, positions: Vec<Point>) -> Result<Self> {
        if positions.len() != self.vertex_count() {
            let cause = format!(
                "{} positions for {} vertices",
                positions.len(),
                self.vertex_count()
            );
            return Err(Error::invalid("positions", cause));
        }
        if let Some(index) = positions.iter().position(|p| !p.is_finite()) {
            return Err(Error::invalid(
                format!("positions[{index}]"),
                "a coordinate is not a finite number",
            ));
        }
        self.positions = Some(positions);
        Ok(self)
    }

    /// The number of vertices.
    #[inline]
    pub fn vertex_count(&self) -> usize {
        self.offsets.len() - 1
    }

    /// The number of directed edges.
    #[inline]
    pub fn edge_count(&self) -> usize {
        self.heads.len()
    }

    /// Where the vertices are, if known.
    pub fn positions(&self) -> Option<&[Point]> {
        self.positions.as_deref()
    }

    /// The edges that leave `vertex`.
    #[inline]
    pub fn edges_from(&self, vertex: Vertex) -> Range<EdgeId> {
        self.offsets[vertex as usize]..self.offsets[vertex as usize + 1]
    }

    /// The heads of the edges that leave `vertex`, ascending.
    #[inline]
    pub fn neighbors(&self, vertex: Vertex) -> &[Vertex] {
        let edges = self.edges_from(vertex);
        &self.heads[edges.start as usize..edges.end as usize]
    }

    /// The edge from `tail` to `head`, if there is one.
    #[inline]
    pub fn edge_between(&self, tail: Vertex, head: Vertex) -> Option<EdgeId> {
        let rank = self.neighbors(tail).binary_search(&head).ok()?;
        Some(self.offsets[tail as usize] + rank as EdgeId)
    }

    /// The vertex that `edge` leaves.
    #[inline]
    pub fn tail(&self, edge: EdgeId) -> Vertex {
        self.tails[edge as usize]
    }

    /// The vertex that `edge` enters.
    #[inline]
    pub fn head(&self, edge: EdgeId) -> Vertex {
        self.heads[edge as usize]
    }

    /// The length of `edge`.
    #[inline]
    pub fn length(&self, edge: EdgeId) -> f64 {
        self.lengths[edge as usize]
    }

    /// Every edge as `(tail, head, length)`, in order of [`EdgeId`].
    pub fn edges(&self) -> impl ExactSizeIterator<Item = (Vertex, Vertex, f64)> + '_ {
        (0..self.edge_count()).map(|e| (self.tails[e], self.heads[e], self.lengths[e]))
    }

    /// The length of the shortest path from `source` to each vertex; infinite where there is none.
    pub fn distances_from(&self, source: Vertex) -> Vec<f64> {
        let mut distances = vec![f64::INFINITY; self.vertex_count()];
        distances[source as usize] = 0.0;
        let mut open = BinaryHeap::from([Reverse((OrderedFloat(0.0), source))]);
        while let Some(Reverse((OrderedFloat(distance), vertex))) = open.pop() {
            if distance > distances[vertex as usize] {
                continue;
            }
            for edge in self.edges_from(vertex) {
                let head = self.head(edge);
                let through = distance + self.length(edge);
                if through < distances[head as usize] {
                    distances[head as usize] = through;
                    open.push(Reverse((OrderedFloat(through), head)));
                }
            }
        }
        distances
    }

    /// The fewest edges from `source` to each vertex, or [`UNREACHABLE`].
    pub(crate) fn hops_from(&self, source: Vertex) -> Vec<u32> {
        self.hops_from_any(&[source])
    }

    /// The fewest edges from the nearest of `sources` to each vertex, or [`UNREACHABLE`].
    pub(crate) fn hops_from_any(&self, sources: &[Vertex]) -> Vec<u32> {
        let mut hops = vec![UNREACHABLE; self.vertex_count()];
        for &source in sources {
            hops[source as usize] = 0;
        }
        let mut open = VecDeque::from(sources.to_vec());
        while let Some(vertex) = open.pop_front() {
            for &next in self.neighbors(vertex) {
                if hops[next as usize] == UNREACHABLE {
                    hops[next as usize] = hops[vertex as usize] + 1;
                    open.push_back(next);
                }
            }
        }
        hops
    }

    /// Whether every edge has one that runs the other way.
    pub(crate) fn is_two_way(&self) -> bool {
        self.edges()
            .all(|(tail, head, _)| self.edge_between(head, tail).is_some())
    }

    /// The graph with every edge turned round.
    pub(crate) fn reversed(&self) -> Self {
        let edges = self
            .edges()
            .map(|(tail, head, length)| (head, tail, length))
            .collect();
        Self {
            positions: self.positions.clone(),
            ..Self::from_valid(self.vertex_count(), edges)
        }
    }
}

fn validated(
    vertices: usize,
    edges: impl IntoIterator<Item = (Vertex, Vertex, f64)>,
) -> Result<Vec<(Vertex, Vertex, f64)>> {
    limits::check(
        "vertices",
        vertices,
        limits::GRAPH_VERTICES,
        "graph vertices",
    )?;
    let edges: Vec<_> = edges.into_iter().collect();
    for (index, &(tail, head, length)) in edges.iter().enumerate() {
        let invalid = |cause: String| Err(Error::invalid(format!("edges[{index}]"), cause));
        let highest = tail.max(head);
        if highest as usize >= vertices {
            return invalid(format!(
                "vertex {highest} does not exist: there are {vertices}"
            ));
        }
        if !(length.is_finite() && length >= 0.0) {
            return invalid(format!(
                "the length must be finite and not negative, but is {length}"
            ));
        }
    }
    Ok(edges)
}

/// Union-find: the components of a graph whose edges come one by one. Each is named by its least
/// member.
pub(crate) struct DisjointSets {
    parents: Vec<usize>,
}

impl DisjointSets {
    pub fn new(members: usize) -> Self {
        Self {
            parents: (0..members).collect(),
        }
    }

    /// The least member of the set that holds `member`.
    pub fn root(&mut self, mut member: usize) -> usize {
        while self.parents[member] != member {
            // Path halving, which keeps later walks short.
            self.parents[member] = self.parents[self.parents[member]];
            member = self.parents[member];
        }
        member
    }

    /// Joins the sets of two members, and returns whether they were apart.
    pub fn join(&mut self, a: usize, b: usize) -> bool {
        let a = self.root(a);
        let b = self.root(b);
        self.parents[a.max(b)] = a.min(b);
        a != b
    }
}
