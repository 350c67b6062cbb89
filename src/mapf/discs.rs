//! The conflicts of round robots on a graph that is drawn in the plane with straight edges.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, Envelope, RTree, RTreeObject};

use super::conflicts::Conflicts;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::geometry::predicates::point_near_segment;
use crate::geometry::{Contact, Point};
use crate::graph::{Graph, Vertex};

/// Where an action takes a robot's centre. The two ends of a wait are the same.
#[derive(Debug, Clone, Copy)]
pub(super) struct Stroke {
    pub from: Point,
    pub to: Point,
}

impl Stroke {
    /// The stroke of an action, by its index in the rows of [`Conflicts`].
    pub fn of(graph: &Graph, positions: &[Point], action: u32) -> Self {
        let (from, to) = match action.checked_sub(graph.vertex_count() as u32) {
            None => (action, action),
            Some(edge) => (graph.tail(edge), graph.head(edge)),
        };
        Self {
            from: positions[from as usize],
            to: positions[to as usize],
        }
    }

    /// Whether two centres come closer than `gap` when both run uniformly over the same step.
    #[inline]
    fn meets(self, other: Self, gap: f64) -> bool {
        // Seen from the other centre, this one also runs along a straight segment.
        point_near_segment(
            Point::default(),
            self.from - other.from,
            self.to - other.to,
            gap,
        )
    }

    fn bounds(self, margin: f64) -> AABB<[f64; 2]> {
        let Self { from: a, to: b } = self;
        AABB::from_corners(
            [a.x.min(b.x) - margin, a.y.min(b.y) - margin],
            [a.x.max(b.x) + margin, a.y.max(b.y) + margin],
        )
    }
}

impl Conflicts {
    /// The conflicts of discs of `radius` on a graph with positions: two actions conflict if the
    /// discs overlap when both run uniformly over the same step. Touching is legal, and so is
    /// following at a distance.
    ///
    /// ```
    /// use discplan::mapf::{Action, Conflicts};
    /// use discplan::{Budget, Point, graph::Graph};
    ///
    /// let corner = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0)].map(Point::from).to_vec();
    /// let graph = Graph::directed(3, [(0, 1, 1.0), (1, 2, 1.0)])?.with_positions(corner)?;
    /// // One disc follows another round a right angle only if an edge is 2√2 radii long.
    /// let follows = |radius| Conflicts::for_discs(&graph, radius, &Budget::new());
    /// assert!(!follows(0.35)?.between(Action::Move(0), Action::Move(1)));
    /// assert!(follows(0.36)?.between(Action::Move(0), Action::Move(1)));
    /// # Ok::<(), discplan::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Invalid`] if the graph has no positions or the radius is not positive;
    /// [`Error::GaveUp`] if the budget's time or memory does not suffice.
    pub fn for_discs(graph: &Graph, radius: f64, budget: &Budget) -> Result<Self> {
        Self::for_contact(graph, contact(graph, radius)?, budget)
    }

    /// As [`for_discs`](Self::for_discs), under the contact rule of a scene.
    pub(crate) fn for_contact(graph: &Graph, contact: Contact, budget: &Budget) -> Result<Self> {
        let gap = contact.robot_gap();
        relate(graph, gap, |a, b| a.meets(b, gap), budget)
    }
}

/// The contact rule for discs of `radius` on `graph`, which must have positions.
pub(super) fn contact(graph: &Graph, radius: f64) -> Result<Contact> {
    let unplaced = || Error::invalid("radius", "the graph's vertices have no positions");
    let positions = graph.positions().ok_or_else(unplaced)?;
    let magnitudes = positions.iter().map(|p| p.x.abs().max(p.y.abs()));
    Contact::new(radius, magnitudes.fold(0.0, f64::max))
}

/// Counts the entries of the rows, as threads make them, against the memory limit.
struct EntryCounter {
    count: AtomicUsize,
    limit: usize,
}

impl EntryCounter {
    /// An action's own row and offset take as much memory as this many entries.
    const ENTRIES_PER_ACTION: usize = 16;

    fn new(budget: &Budget) -> Self {
        // Each entry is held twice while the rows are packed, and offsets have 32 bits.
        let limit = budget.memory_limit() / (2 * size_of::<u32>());
        Self {
            count: AtomicUsize::new(0),
            limit: limit.min(u32::MAX as usize),
        }
    }

    fn add(&self, entries: usize) -> Result<()> {
        if self.count.fetch_add(entries, Ordering::Relaxed) + entries > self.limit {
            return Err(Error::GaveUp(
                "the discs' conflicts exceed the memory limit: the graph is too fine".into(),
            ));
        }
        Ok(())
    }
}

/// The relation `related`, which must be symmetric, and false for strokes more than `gap` apart.
pub(super) fn relate(
    graph: &Graph,
    gap: f64,
    related: impl Fn(Stroke, Stroke) -> bool + Sync,
    budget: &Budget,
) -> Result<Conflicts> {
    let positions = graph.positions().unwrap_or_default();
    let vertices = graph.vertex_count() as u32;
    let strokes_at = |vertex: Vertex| {
        let actions = [vertex]
            .into_iter()
            .chain(graph.edges_from(vertex).map(move |edge| vertices + edge));
        actions.map(|action| (action, Stroke::of(graph, positions, action)))
    };
    let box_at = |vertex, margin| {
        let boxes = strokes_at(vertex).map(|(_, stroke)| stroke.bounds(margin));
        boxes.fold(AABB::new_empty(), |all: AABB<_>, one| all.merged(&one))
    };
    let entries = EntryCounter::new(budget);
    entries.add(EntryCounter::ENTRIES_PER_ACTION * (graph.vertex_count() + graph.edge_count()))?;

    // One box and one query serve the wait on a vertex and all the moves from it.
    let boxes = (0..vertices)
        .map(|vertex| GeomWithData::new(Rectangle::from_aabb(box_at(vertex, 0.0)), vertex));
    let index = RTree::bulk_load(boxes.collect());
    let rows_at = |vertex: Vertex| {
        let nearby: Vec<_> = index
            .locate_in_envelope_intersecting(box_at(vertex, gap))
            .collect();
        let mut rows = Vec::new();
        let mut row = Vec::new();
        for (action, stroke) in strokes_at(vertex) {
            budget.check()?;
            let bounds = stroke.bounds(gap);
            row.clear();
            for near in nearby
                .iter()
                .filter(|near| near.envelope().intersects(&bounds))
            {
                let conflicting = strokes_at(near.data).filter(|&(other, others_stroke)| {
                    other != action && related(stroke, others_stroke)
                });
                row.extend(conflicting.map(|(other, _)| other));
            }
            entries.add(row.len())?;
            row.sort_unstable();
            // A copy has no spare capacity.
            rows.push(row.clone());
        }
        Ok(rows)
    };
    let mut by_vertex = (0..vertices)
        .into_par_iter()
        .map(rows_at)
        .collect::<Result<Vec<_>>>()?;
    // The waits come first. What is left is the moves, in the order of their edges.
    let mut rows: Vec<_> = by_vertex.iter_mut().map(|rows| rows.remove(0)).collect();
    rows.extend(by_vertex.into_iter().flatten());
    Ok(Conflicts::from_rows(graph, rows))
}
