//! Finds the passages that a layout missed, by a walk along the boundary of the free space.
//!
//! Every passage has a boundary, however narrow it is. The walk keeps a vertex in sight. Where there is none it adds
//! one, and where the vertex in sight changes to one that is far away on the graph, it links the two.

use super::draft::Draft;
use crate::graph::Vertex;
use crate::{Budget, Point, Result};

/// A passage is added if the way round it is more than this many times as long.
const DETOUR: f64 = 3.0;

/// Walks the points of a `shore`, and sees no farther than `sight`.
pub(super) fn follow(
    draft: &mut Draft,
    shore: &[Point],
    sight: f64,
    budget: &Budget,
) -> Result<()> {
    let mut last: Option<(Point, Vertex)> = None;
    for &point in shore.iter().filter(|&&point| draft.space.contains(point)) {
        draft.check(budget)?;
        let seen = draft.in_sight(point, sight).next();
        let anchor = seen.unwrap_or_else(|| draft.vertex_at(point));
        if let Some((before, earlier)) = last.replace((point, anchor)) {
            let (from, to) = (draft.point(earlier), draft.point(anchor));
            let length = from.distance(before) + before.distance(point) + point.distance(to);
            if !draft.joins_within(earlier, anchor, DETOUR * length) {
                let is_free = |way: &&[Point]| {
                    let tails = std::iter::once(&from).chain(way.iter());
                    tails
                        .zip(way.iter())
                        .all(|(&tail, &head)| draft.sees(tail, head))
                };
                let ways: [&[Point]; 4] =
                    [&[to], &[point, to], &[before, to], &[before, point, to]];
                ways.into_iter()
                    .find(is_free)
                    .and_then(|way| draft.lay(earlier, way));
            }
        }
    }
    Ok(())
}
