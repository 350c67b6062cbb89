//! The tangent graph, whose edges are found on demand.

use std::sync::OnceLock;

use super::edge::TangentEdge;
use super::visibility::VisibilityIndex;
use crate::free_space::{FreeSpace, Rim};
use crate::geometry::{Curve, DirectedCircle, Turn};

/// A prepared map that answers shortest-path queries, from any number of threads.
///
/// ```
/// use discplan::{Obstacle, Point, Workspace, free_space::FreeSpace, shortest_path::TangentGraph};
/// let pillar = Obstacle::Disc { center: Point::new(0.0, 0.0), radius: 2.0 };
/// let graph = TangentGraph::new(FreeSpace::new(&Workspace::new(None, [pillar])?, 1.0)?);
/// let path = graph.path(Point::new(-3.0, 0.0), Point::new(3.0, 0.0))?.expect("a way round");
/// assert!((path.length() - 3.0 * std::f64::consts::PI).abs() < 1e-12);
/// # Ok::<(), discplan::Error>(())
/// ```
#[derive(Debug)]
pub struct TangentGraph {
    pub(super) space: FreeSpace,
    pub(super) rims: Vec<Rim>,
    pub(super) visibility: VisibilityIndex,
    /// For each rim and turn, the clear tangents that leave it.
    edges: Vec<[OnceLock<Box<[TangentEdge]>>; 2]>,
}

impl TangentGraph {
    /// Prepares `space` for queries.
    pub fn new(space: FreeSpace) -> Self {
        let rims = space.rims();
        Self {
            visibility: VisibilityIndex::new(&space, &rims),
            edges: rims.iter().map(|_| Default::default()).collect(),
            space,
            rims,
        }
    }

    /// The free space.
    pub fn space(&self) -> &FreeSpace {
        &self.space
    }

    /// The number of rims, which is a measure of how much the whole graph would cost to build.
    pub(crate) fn rim_count(&self) -> usize {
        self.rims.len()
    }

    /// The clear tangents that leave the rim numbered `rim` with `turn`.
    #[inline]
    pub(super) fn edges(&self, rim: usize, turn: Turn) -> &[TangentEdge] {
        self.edges[rim][turn as usize].get_or_init(|| {
            let rim = &self.rims[rim];
            self.clear_edges(rim.directed(turn), self.candidate_edges(rim, turn))
        })
    }

    /// The tangents from `from` to the map's rims that may be clear. `from` need not be one of
    /// those rims, and may have no radius.
    pub(super) fn candidate_edges(&self, from: &Rim, turn: Turn) -> Vec<TangentEdge> {
        self.visibility.candidates(&self.rims, from, turn)
    }

    /// Those of `candidates` that clear the walls, less any that only prolongs a shorter one: a row
    /// of k aligned corners then has k tangents, not k².
    pub(super) fn clear_edges(
        &self,
        origin: DirectedCircle,
        mut candidates: Vec<TangentEdge>,
    ) -> Box<[TangentEdge]> {
        let radius = self.space.radius();
        let tolerance = self.space.contact().tolerance;
        // Two tangents count as one line if they stay well within the tolerance of each other.
        let are_aligned = |a: &TangentEdge, b: &TangentEdge| {
            let reach = a.tangent.length.max(b.tangent.length) + origin.offset.abs();
            a.tangent.heading.distance(b.tangent.heading) * reach <= tolerance / 16.0
        };
        let direction = |edge: &TangentEdge| edge.tangent.heading.pseudo_angle();
        candidates.sort_by(|a, b| direction(a).total_cmp(&direction(b)));

        let mut edges = Vec::new();
        for line in candidates.chunk_by_mut(are_aligned) {
            line.sort_by(|a, b| a.tangent.length.total_cmp(&b.tangent.length));
            // The first clear edge on this line, from whose rim a path can go straight on. Only
            // steps of over a radius count, since a very short tangent has an uncertain heading.
            let mut relay: Option<&TangentEdge> = None;
            for edge in line.iter() {
                let is_relayed = relay.is_some_and(|near| {
                    near.tangent.length + radius < edge.tangent.length && are_aligned(near, edge)
                });
                if is_relayed || !self.space.clears_walls(&self.segment(origin, edge)) {
                    continue;
                }
                edges.push(*edge);
                if relay.is_none() && edge.tangent.length > radius {
                    relay = Some(edge);
                }
            }
        }
        edges.into()
    }

    #[inline]
    fn segment(&self, origin: DirectedCircle, edge: &TangentEdge) -> Curve {
        let target = self.rims[edge.rim as usize].directed(edge.turn);
        edge.tangent.segment(origin, target)
    }
}
