//! The stretches of an offset curve that no wall covers.
//!
//! Testing every wall within one radius is quadratic where walls are dense, as in furniture and
//! noisy scans. But there a few walls cover nearly all of a curve. So the wall nearest to a point
//! of it is taken away first, and the rest are tested only against what is left.

use crate::geometry::predicates::Corridor;
use crate::geometry::{Bounds, BoxTree, Capsule, Curve, Span, remainder};

/// With no more walls than this near a stretch, testing all of them is quicker than choosing.
const FEW_WALLS: usize = 16;
/// This share of the reach is covered whatever the tolerance, which is at most 1e-4 of the radius.
const WELL_WITHIN: f64 = 0.999;
/// Where a stretch is probed for its nearest wall. One that is partly covered is so at an end.
const PROBES: [f64; 3] = [0.5, 0.01, 0.99];

/// What is left of `curve`, in order. `cover` adds the spans that one wall covers, and is called
/// for every wall that is within `reach` of what is left.
pub(super) fn uncovered<T>(
    curve: &Curve,
    reach: f64,
    walls: &BoxTree<T>,
    shape: impl Fn(&T) -> &Capsule,
    cover: impl Fn(&T, &mut Vec<Span>),
) -> Vec<Span> {
    let mut open = Vec::new();
    // Most short curves lie wholly within the reach of one wall, and any such wall settles it.
    let middle = curve.point_at(0.5);
    let burying = WELL_WITHIN * reach - curve.length() / 2.0;
    let buries = |wall| shape(wall).distance_to(middle) < burying;
    let around = Bounds::of([middle]);
    if burying > 0.0
        && walls.any(
            |bounds| bounds.gap_squared(&around) < burying * burying,
            buries,
        )
    {
        return open;
    }
    let mut undecided = vec![(0.0, 1.0)];
    let mut near = Vec::new();
    while let Some((begin, end)) = undecided.pop() {
        let corridor = Corridor::new(&curve.part(begin, end), reach);
        let mut gather = |most: usize| {
            near.clear();
            let is_full = |wall| {
                if !corridor.passes(shape(wall)) && corridor.may_meet(&shape(wall).bounds()) {
                    near.push(wall);
                }
                near.len() > most
            };
            walls.any(|bounds| corridor.may_meet(bounds), is_full)
        };
        let left_by = |mut covered: Vec<Span>| {
            covered.extend([(0.0, begin), (end, 1.0)]);
            remainder(covered)
        };
        let probe = |fraction: f64| {
            let at = begin + fraction * (end - begin);
            let point = curve.point_at(at);
            let (wall, _) =
                walls.nearest(point, reach, |wall| shape(wall).distance_to(point).max(0.0))?;
            let mut covered = Vec::new();
            cover(wall, &mut covered);
            let is_progress = covered.iter().any(|&(first, last)| first < at && at < last);
            is_progress.then_some(covered)
        };
        if gather(FEW_WALLS) {
            if let Some(covered) = PROBES.into_iter().find_map(probe) {
                undecided.extend(left_by(covered).into_iter().rev());
                continue;
            }
            gather(usize::MAX);
        }
        let mut covered = Vec::new();
        for wall in &near {
            cover(wall, &mut covered);
        }
        open.extend(left_by(covered));
    }
    open
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::budget::seeded_rng;
    use crate::geometry::{Point, spans_where};

    #[test]
    fn dense_walls_leave_what_testing_them_all_leaves() {
        let mut rng = seeded_rng(1, 0);
        let mut open_spans = 0;
        for _ in 0..200 {
            let mut walls = Vec::new();
            for _ in 0..3 {
                let middle = Point::new(rng.random_range(-5.0..5.0), rng.random_range(-5.0..5.0));
                let mut near = || middle + Point::new(rng.random(), rng.random());
                walls.extend((0..40).map(|_| Capsule::edge(near(), near())));
            }
            let walls = BoxTree::new(walls, 4, Capsule::bounds);
            let arc = Curve::arc(Point::new(4.0, 0.0), Point::default(), 5.0);
            let cover = |wall: &Capsule, spans: &mut Vec<Span>| {
                spans_where(
                    &arc,
                    wall,
                    1.0,
                    0.0,
                    |at| wall.distance_to(arc.point_at(at)) < 1.0,
                    spans,
                );
            };
            let mut all = Vec::new();
            walls.items().iter().for_each(|wall| cover(wall, &mut all));
            let open = uncovered(&arc, 1.0, &walls, |wall| wall, cover);
            assert_eq!(open, remainder(all));
            open_spans += open.len();
        }
        assert!(open_spans > 400);
    }
}
