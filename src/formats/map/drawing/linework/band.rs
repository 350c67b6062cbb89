//! The area that a polyline of some width covers.

use crate::formats::map::drawing::overlay;
use crate::formats::map::drawing::shape::Shape;
use crate::geometry::Point;
use crate::scene::Polygon;

/// A corner is cut off where its mitre would reach out more than four half-widths, as in SVG.
/// That is where 1 + cos(turn) = 2 / 4².
const SHARPEST_MITRE: f64 = 0.125;

/// A straight stretch of a polyline, with its width at each end.
#[derive(Debug, Clone, Copy)]
pub(in crate::formats::map) struct Stretch {
    pub ends: [Point; 2],
    pub widths: [f64; 2],
}

/// What consecutive `stretches` cover, with mitred corners and square-cut ends.
pub(in crate::formats::map) fn band(stretches: &[Stretch], is_closed: bool) -> Vec<Shape> {
    let stretches: Vec<&Stretch> = stretches
        .iter()
        .filter(|one| one.ends[0] != one.ends[1])
        .collect();
    let normal = |stretch: &Stretch| (stretch.ends[1] - stretch.ends[0]).unit().perp();
    let mut pieces = Vec::new();
    for (index, stretch) in stretches.iter().enumerate() {
        let [from, to] = stretch.ends;
        let [first, last] = stretch.widths.map(|width| normal(stretch) * (width / 2.0));
        // With the middle of each end as a vertex, the pieces round to the same points and leave no
        // crack.
        pieces.push(Polygon::new([
            from,
            from - first,
            to - last,
            to,
            to + last,
            from + first,
        ]));
        let next = stretches
            .get(index + 1)
            .or(stretches.first().filter(|_| is_closed));
        let Some(next) = next else { continue };
        let turn = normal(stretch).cross(normal(next));
        let half = -turn.signum() * stretch.widths[1].min(next.widths[0]) / 2.0;
        let sum = normal(stretch) + normal(next);
        let openness = 1.0 + normal(stretch).dot(normal(next));
        let mitre = (openness >= SHARPEST_MITRE).then(|| to + sum * (half / openness));
        let wedge = [to, to + normal(stretch) * half].into_iter().chain(mitre);
        pieces.push(Polygon::new(wedge.chain([to + normal(next) * half])));
    }
    overlay::union(&pieces)
        .into_iter()
        .map(Shape::from)
        .collect()
}
