//! The distances on a roadmap to one goal, which are the search's heuristic.

use super::graph::{Graph, Neighbor};
use crate::geometry::Point;
use crate::planner::spacetime::network::Vertex;

/// Distances are kept in pages of this many vertices, and only the pages in use take memory.
pub(super) const PAGE: usize = 64;

/// The distance to the goal from each vertex that a robot may want to visit.
pub(super) struct Distances {
    /// For each page of vertices, where its distances begin. The first page is all infinite.
    pages: Vec<u32>,
    /// In units of `unit`, which keeps them in the range of an `f32`.
    values: Vec<f32>,
    unit: f64,
}

impl Distances {
    /// Dijkstra's search from the vertices that `goal_links` lists, with buckets of width `unit` in
    /// place of a heap. It leaves out the vertices that no way from `start` of at most `longest`
    /// can pass.
    pub fn new(
        graph: &Graph,
        goal_links: &[Neighbor],
        start: Point,
        longest: f64,
        unit: f64,
    ) -> Self {
        let mut distances = Self {
            pages: vec![0; graph.samples.len().div_ceil(PAGE)],
            values: vec![f32::INFINITY; PAGE],
            unit,
        };
        let mut open = Buckets::default();
        let per_unit = unit.recip();
        for link in goal_links {
            distances.lower(link.vertex, (link.length * per_unit) as f32, &mut open);
        }
        while let Some((vertex, distance)) = open.pop() {
            let is_stale = distance > distances.in_units(vertex);
            if is_stale
                || f64::from(distance) * unit + graph.point(vertex).distance(start) > longest
            {
                continue;
            }
            for next in graph.neighbors(vertex) {
                distances.lower(
                    next.vertex,
                    distance + (next.length * per_unit) as f32,
                    &mut open,
                );
            }
        }
        distances.values.shrink_to_fit();
        distances
    }

    /// Infinite for a vertex that was left out, or added to the graph later.
    #[inline]
    pub fn from(&self, vertex: Vertex) -> f64 {
        f64::from(self.in_units(vertex)) * self.unit
    }

    /// How many numbers of four bytes it keeps.
    pub fn len(&self) -> usize {
        self.pages.len() + self.values.len()
    }

    #[inline]
    fn in_units(&self, vertex: Vertex) -> f32 {
        let page = self.pages.get(vertex as usize / PAGE).copied().unwrap_or(0);
        self.values[page as usize + vertex as usize % PAGE]
    }

    #[inline]
    fn lower(&mut self, vertex: Vertex, distance: f32, open: &mut Buckets) {
        if distance < self.in_units(vertex) {
            let page = &mut self.pages[vertex as usize / PAGE];
            if *page == 0 {
                *page = self.values.len() as u32;
                self.values.resize(self.values.len() + PAGE, f32::INFINITY);
            }
            self.values[*page as usize + vertex as usize % PAGE] = distance;
            open.push(vertex, distance);
        }
    }
}

/// A queue of vertices that is ordered only by the whole part of their distances, modulo the
/// number of buckets. A vertex that comes out too soon is corrected and queued again, so the order
/// affects only the speed.
#[derive(Default)]
struct Buckets {
    buckets: [Vec<(Vertex, f32)>; 32],
    current: usize,
    /// How much of the current bucket has been taken.
    taken: usize,
    count: usize,
}

impl Buckets {
    #[inline]
    fn push(&mut self, vertex: Vertex, distance: f32) {
        self.buckets[distance as usize % 32].push((vertex, distance));
        self.count += 1;
    }

    #[inline]
    fn pop(&mut self) -> Option<(Vertex, f32)> {
        self.count = self.count.checked_sub(1)?;
        while self.taken == self.buckets[self.current].len() {
            self.buckets[self.current].clear();
            self.current = (self.current + 1) % 32;
            self.taken = 0;
        }
        self.taken += 1;
        Some(self.buckets[self.current][self.taken - 1])
    }
}
