//! When each vertex and edge is closed. The gaps in between are the paper's free time windows.

use crate::graph::{EdgeId, Graph, Vertex};

/// A vertex `v` is resource `v`, and an edge `e` is `vertex_count + e`, as in the rows of `Conflicts`.
pub(super) type Resource = u32;

pub(super) fn edge_resource(graph: &Graph, edge: EdgeId) -> Resource {
    graph.vertex_count() as Resource + edge
}

/// An open interval of time: its two ends are not part of it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Span {
    pub begin: f64,
    pub end: f64,
}

impl Span {
    pub fn new(begin: f64, end: f64) -> Self {
        Self { begin, end }
    }
}

/// A robot's stay on one vertex of its route.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Stop {
    /// Where it is.
    pub vertex: Vertex,
    /// When it gets there.
    pub arrival: f64,
    /// When it leaves for the next stop; infinite at the last.
    pub departure: f64,
}

/// For a vertex, the spans in which a robot may not be on it; for an edge, those in which it may not set off along it.
#[derive(Debug, Clone)]
pub(super) struct Timetable {
    /// Each resource's index in `lists`. List 0 stays empty, and serves every resource that was never closed.
    slots: Vec<u32>,
    lists: Vec<Vec<Span>>,
    /// The resources of lists 1, 2, …; later lists are kept for their capacity.
    owners: Vec<Resource>,
    spans: usize,
}

impl Timetable {
    pub fn new(graph: &Graph) -> Self {
        let slots = vec![0; graph.vertex_count() + graph.edge_count()];
        Self {
            slots,
            lists: vec![Vec::new()],
            owners: Vec::new(),
            spans: 0,
        }
    }

    /// Disjoint and ascending. Two may touch, which leaves a window of one instant.
    #[inline]
    pub fn closed(&self, resource: Resource) -> &[Span] {
        &self.lists[self.slots[resource as usize] as usize]
    }

    /// The first instant from `time` on at which `resource` is free.
    #[inline]
    pub fn next_free(&self, resource: Resource, time: f64) -> f64 {
        let closed = self.closed(resource);
        closed[..closed.partition_point(|span| span.begin < time)]
            .last()
            .map_or(time, |span| span.end.max(time))
    }

    pub fn close(&mut self, resource: Resource, mut span: Span) {
        if span.begin >= span.end {
            return;
        }
        let slot = &mut self.slots[resource as usize];
        if *slot == 0 {
            self.owners.push(resource);
            *slot = self.owners.len() as u32;
            self.lists
                .resize_with(self.lists.len().max(self.owners.len() + 1), Vec::new);
        }
        let list = &mut self.lists[*slot as usize];
        let first = list.partition_point(|other| other.end <= span.begin);
        let overlapping = list[first..]
            .iter()
            .take_while(|other| other.begin < span.end)
            .count();
        if overlapping == 0 {
            self.spans += 1;
            return list.insert(first, span);
        }
        span.begin = span.begin.min(list[first].begin);
        span.end = span.end.max(list[first + overlapping - 1].end);
        list[first] = span;
        list.drain(first + 1..first + overlapping);
    }

    /// Frees one resource for all time.
    pub fn reopen(&mut self, resource: Resource) {
        self.lists[self.slots[resource as usize] as usize].clear();
    }

    pub fn clear(&mut self) {
        while let Some(resource) = self.owners.pop() {
            self.reopen(resource);
            self.slots[resource as usize] = 0;
        }
        self.spans = 0;
    }

    /// An estimate that allows for the lists' spare capacity.
    pub fn bytes(&self) -> usize {
        2 * self.spans * size_of::<Span>() + 4 * self.owners.len() * size_of::<Vec<Span>>()
    }
}
