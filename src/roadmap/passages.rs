//! Finds the passages that a layout missed, by a walk along the boundary of the free space.
//!
//! Every passage has a boundary, however narrow it is. The walk keeps a vertex in sight. Where
//! there is none it adds one, and where the vertex in sight changes to one that is far away on the
//! graph, it links the two.

use super::builder::GraphBuilder;
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::Point;
use crate::graph::Vertex;

/// A passage is added if the way round it is more than this many times as long.
const DETOUR: f64 = 3.0;

/// A point of the boundary, and the vertex that it sees.
#[derive(Clone, Copy)]
struct Sighting {
    point: Point,
    vertex: Vertex,
}

/// Walks the points of one loop of the `boundary`, and sees no farther than `sight`.
pub(super) fn add_missed(
    builder: &mut GraphBuilder,
    boundary: &[Point],
    sight: f64,
    budget: &Budget,
) -> Result<()> {
    let mut previous = None;
    for &point in boundary {
        if !builder.space.contains(point) {
            continue;
        }
        builder.check(budget)?;
        let seen = builder.in_sight(point, sight).next();
        let vertex = seen.unwrap_or_else(|| builder.vertex_at(point));
        let present = Sighting { point, vertex };
        if let Some(previous) = previous {
            link_if_far_apart(builder, previous, present);
        }
        previous = Some(present);
    }
    Ok(())
}

fn link_if_far_apart(builder: &mut GraphBuilder, first: Sighting, second: Sighting) {
    let from = builder.point(first.vertex);
    let to = builder.point(second.vertex);
    let length =
        from.distance(first.point) + first.point.distance(second.point) + second.point.distance(to);
    if builder.joins_within(first.vertex, second.vertex, DETOUR * length) {
        return;
    }
    // The way through both points is free. Those with fewer corners are tried first.
    let ways: [&[Point]; 4] = [
        &[to],
        &[second.point, to],
        &[first.point, to],
        &[first.point, second.point, to],
    ];
    let is_free = |way: &&[Point]| {
        let tails = std::iter::once(&from).chain(way.iter());
        let mut edges = tails.zip(way.iter());
        edges.all(|(&tail, &head)| builder.sees(tail, head))
    };
    if let Some(way) = ways.into_iter().find(is_free) {
        builder.add_polyline(first.vertex, way);
    }
}
