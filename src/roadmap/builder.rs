//! A roadmap under construction. Its vertices and edges are free at all times.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;
use rstar::RTree;
use rstar::primitives::GeomWithData;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::budget::Budget;
use crate::error::Result;
use crate::free_space::FreeSpace;
use crate::geometry::{Curve, Point};
use crate::graph::{Graph, Vertex};
use crate::limits;

/// How many of the nearest vertices are tried for a line of sight.
const CANDIDATES: usize = 12;

pub(super) struct GraphBuilder<'a> {
    pub space: &'a FreeSpace,
    pub spacing: f64,
    points: Vec<Point>,
    neighbors: Vec<SmallVec<[Vertex; 6]>>,
    index: RTree<GeomWithData<[f64; 2], Vertex>>,
}

impl<'a> GraphBuilder<'a> {
    /// Vertices at `points`, which must be free, and no edges.
    pub fn new(space: &'a FreeSpace, spacing: f64, points: Vec<Point>) -> Self {
        let entries = points
            .iter()
            .zip(0..)
            .map(|(&point, vertex)| GeomWithData::new(point.into(), vertex));
        let index = RTree::bulk_load(entries.collect());
        Self {
            space,
            spacing,
            neighbors: vec![SmallVec::new(); points.len()],
            points,
            index,
        }
    }

    /// Whether the work may go on. The limit on the layout leaves as much again for later steps.
    pub fn check(&self, budget: &Budget) -> Result<()> {
        limits::check(
            "spacing",
            self.points.len(),
            2 * limits::ROADMAP_VERTICES,
            "roadmap vertices",
        )?;
        budget.check()
    }

    pub fn points(&self) -> &[Point] {
        &self.points
    }

    pub fn point(&self, vertex: Vertex) -> Point {
        self.points[vertex as usize]
    }

    pub fn neighbors(&self, vertex: Vertex) -> &[Vertex] {
        &self.neighbors[vertex as usize]
    }

    /// Whether a disc can go straight from the free point `from` to `to`.
    pub fn sees(&self, from: Point, to: Point) -> bool {
        self.space.clears_walls(&Curve::segment(from, to))
    }

    /// All vertices, nearest to `point` first.
    pub fn nearest(&self, point: Point) -> impl Iterator<Item = Vertex> + '_ {
        self.index
            .nearest_neighbor_iter(point.into())
            .map(|entry| entry.data)
    }

    /// Those of the few nearest vertices that `point` sees within `reach`, nearest first.
    pub fn in_sight(&self, point: Point, reach: f64) -> impl Iterator<Item = Vertex> + '_ {
        let near = self.nearest(point).take(CANDIDATES);
        near.take_while(move |&vertex| self.point(vertex).distance(point) <= reach)
            .filter(move |&vertex| self.sees(self.point(vertex), point))
    }

    /// The vertex at the free `point`, which is added if it is new.
    pub fn vertex_at(&mut self, point: Point) -> Vertex {
        if let Some(entry) = self.index.locate_at_point(point.into()) {
            return entry.data;
        }
        let vertex = self.points.len() as Vertex;
        self.points.push(point);
        self.neighbors.push(SmallVec::new());
        self.index.insert(GeomWithData::new(point.into(), vertex));
        vertex
    }

    /// Adds the edge between two vertices if it is free, and returns whether they are now one or
    /// adjacent.
    pub fn link(&mut self, a: Vertex, b: Vertex) -> bool {
        if a == b || self.neighbors(a).contains(&b) {
            return true;
        }
        let is_free = self.sees(self.point(a), self.point(b));
        if is_free {
            self.neighbors[a as usize].push(b);
            self.neighbors[b as usize].push(a);
        }
        is_free
    }

    /// Links `vertex` to those that it sees within `reach`, or else adds a straight way to the
    /// nearest that it sees.
    pub fn link_around(&mut self, vertex: Vertex, reach: f64) {
        let point = self.point(vertex);
        let seen: SmallVec<[Vertex; CANDIDATES]> = self.in_sight(point, reach).collect();
        for other in seen {
            self.link(vertex, other);
        }
        if !self.neighbors(vertex).is_empty() {
            return;
        }
        let nearest = self
            .in_sight(point, f64::INFINITY)
            .find(|&other| other != vertex);
        if let Some(other) = nearest {
            self.add_polyline(vertex, &[self.point(other)]);
        }
    }

    /// Adds edges of about the spacing from `vertex` through `way`. Returns the last vertex, unless
    /// a wall is met.
    pub fn add_polyline(&mut self, mut vertex: Vertex, way: &[Point]) -> Option<Vertex> {
        for &corner in way {
            let from = self.point(vertex);
            if !self.sees(from, corner) {
                return None;
            }
            let count = (from.distance(corner) / self.spacing)
                .round()
                .min(limits::ROADMAP_VERTICES as f64);
            let stops = (1..count as usize).map(|stop| from.lerp(corner, stop as f64 / count));
            for point in stops.chain([corner]) {
                // Rounding can push a stop out of an exact fit.
                if point == corner
                    || self.sees(self.point(vertex), point) && self.sees(point, corner)
                {
                    let next = self.vertex_at(point);
                    self.link(vertex, next);
                    vertex = next;
                }
            }
        }
        Some(vertex)
    }

    /// Whether a way no longer than `limit` joins two vertices, by A*.
    pub fn joins_within(&self, from: Vertex, to: Vertex, limit: f64) -> bool {
        let goal = self.point(to);
        let mut closed = FxHashSet::default();
        // By the estimate, and then the length so far.
        let mut open = BinaryHeap::from([Reverse((OrderedFloat(0.0), OrderedFloat(0.0), from))]);
        while let Some(Reverse((_, OrderedFloat(so_far), vertex))) = open.pop() {
            if vertex == to {
                return true;
            }
            if !closed.insert(vertex) {
                continue;
            }
            for &next in self.neighbors(vertex) {
                let length = so_far + self.point(vertex).distance(self.point(next));
                let estimate = length + self.point(next).distance(goal);
                if estimate <= limit {
                    open.push(Reverse((estimate.into(), length.into(), next)));
                }
            }
        }
        false
    }

    pub fn into_graph(self) -> Result<Graph> {
        let edges = self
            .neighbors
            .iter()
            .zip(0..)
            .flat_map(|(heads, tail)| heads.iter().map(move |&head| (tail, head)));
        let edges =
            edges.map(|(tail, head)| (tail, head, self.point(tail).distance(self.point(head))));
        Graph::directed(self.points.len(), edges)?.with_positions(self.points)
    }
}
