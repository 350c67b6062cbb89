//! The conflicts of round robots on a graph that is drawn in the plane with straight edges.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, Envelope, RTree, RTreeObject};

use super::Conflicts;
use crate::geometry::Contact;
use crate::geometry::predicates::point_near_segment;
use crate::graph::{Graph, Vertex};
use crate::{Budget, Error, Point, Result};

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
        point_near_segment(
            Point::default(),
            self.from - other.from,
            self.to - other.to,
            gap,
        )
    }

    fn bounds(self, margin: f64) -> AABB<[f64; 2]> {
        let (a, b) = (self.from, self.to);
        AABB::from_corners(
            [a.x.min(b.x) - margin, a.y.min(b.y) - margin],
            [a.x.max(b.x) + margin, a.y.max(b.y) + margin],
        )
    }
}

impl Conflicts {
    /// The conflicts of discs of `radius` on a graph with positions: two actions conflict if the discs overlap when
    /// both run uniformly over the same step. Touching is legal, and so is following at a distance.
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
    Contact::new(
        radius,
        positions
            .iter()
            .fold(0.0, |largest: f64, p| largest.max(p.x.abs()).max(p.y.abs())),
    )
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
    let reach = |vertex, margin| {
        strokes_at(vertex).fold(AABB::new_empty(), |all: AABB<_>, (_, stroke)| {
            all.merged(&stroke.bounds(margin))
        })
    };
    // Each entry is held twice while the rows are packed, and an action's own share costs as much as 16 entries.
    let (entries, most) = (
        AtomicUsize::new(0),
        (budget.memory_limit() / 8).min(u32::MAX as usize),
    );
    let spend = |count: usize| {
        let too_many = || {
            Error::GaveUp(
                "the discs' conflicts exceed the memory limit: the graph is too fine".into(),
            )
        };
        (entries.fetch_add(count, Ordering::Relaxed) + count <= most)
            .then_some(())
            .ok_or_else(too_many)
    };
    spend(16 * (graph.vertex_count() + graph.edge_count()))?;

    // One box and one query serve all the actions of a vertex.
    let stars = (0..vertices)
        .map(|vertex| GeomWithData::new(Rectangle::from_aabb(reach(vertex, 0.0)), vertex));
    let stars = RTree::bulk_load(stars.collect());

    let rows_at = |vertex: Vertex| {
        let near: Vec<_> = stars
            .locate_in_envelope_intersecting(reach(vertex, gap))
            .collect();
        let mut row = Vec::new();
        let row_of = |(action, stroke): (u32, Stroke)| {
            budget.check()?;
            let bounds = stroke.bounds(gap);
            row.clear();
            for star in near
                .iter()
                .filter(|star| star.envelope().intersects(&bounds))
            {
                let rivals = strokes_at(star.data)
                    .filter(|&(other, path)| other != action && related(stroke, path));
                row.extend(rivals.map(|(other, _)| other));
            }
            spend(row.len())?;
            row.sort_unstable();
            Ok(row.clone())
        };
        strokes_at(vertex).map(row_of).collect::<Result<Vec<_>>>()
    };
    let mut by_vertex = (0..vertices)
        .into_par_iter()
        .map(rows_at)
        .collect::<Result<Vec<_>>>()?;
    let mut rows: Vec<_> = by_vertex.iter_mut().map(|rows| rows.remove(0)).collect();
    rows.extend(by_vertex.into_iter().flatten());
    Ok(Conflicts::from_rows(graph, rows))
}
