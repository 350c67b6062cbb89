//! Every geometric decision: a floating-point filter, then exact arithmetic if that cannot tell.
//!
//! "Near" always means strictly closer than a positive gap, so touching is not near. The
//! scheme is that of Shewchuk, "Adaptive Precision Floating-Point Arithmetic and Fast Robust
//! Geometric Predicates" (1997).

use super::bounds::Bounds;
use super::capsule::Capsule;
use super::curve::{Curve, fraction_towards};
use super::exact;
use super::point::Point;

/// Bounds the error of the short formulas below, as a share of the lengths that go into them.
const ROUNDING: f64 = 8.0 * f64::EPSILON;

/// Positive if `c` is left of the line from `a` to `b`, negative if it is right, and zero only if
/// it is on it.
#[inline]
pub(crate) fn orientation(a: Point, b: Point, c: Point) -> f64 {
    let [a, b, c] = [a, b, c].map(|p| robust::Coord { x: p.x, y: p.y });
    robust::orient2d(a, b, c)
}

/// Whether two segments cross at a point inside both.
#[inline]
pub(crate) fn segments_cross(a: Point, b: Point, c: Point, d: Point) -> bool {
    let opposite = |s: f64, t: f64| (s < 0.0 && t > 0.0) || (s > 0.0 && t < 0.0);
    opposite(orientation(a, b, c), orientation(a, b, d))
        && opposite(orientation(c, d, a), orientation(c, d, b))
}

/// What the edge from `a` to `b` adds to its ring's winding number about `p`.
#[inline]
pub(crate) fn winding(a: Point, b: Point, p: Point) -> i32 {
    // An edge counts if it crosses the ray from `p` towards +x. Its lower end belongs to it and
    // its upper end does not, so a vertex on the ray counts once.
    match (a.y <= p.y, b.y <= p.y) {
        (true, false) => i32::from(orientation(a, b, p) > 0.0),
        (false, true) => -i32::from(orientation(a, b, p) < 0.0),
        _ => 0,
    }
}

#[inline]
pub(crate) fn points_near(p: Point, q: Point, gap: f64) -> bool {
    let excess = (p - q).norm_squared() - gap * gap;
    if excess.abs() > ROUNDING * gap * gap {
        excess < 0.0
    } else {
        exact::point_near_segment(p, q, q, gap)
    }
}

#[inline]
pub(crate) fn point_near_segment(p: Point, a: Point, b: Point, gap: f64) -> bool {
    let edge = b - a;
    let offset = p - a;
    let along = edge.dot(offset);
    let length_squared = edge.norm_squared();
    let away = if along <= 0.0 {
        offset
    } else if along >= length_squared {
        p - b
    } else {
        offset - edge * (along / length_squared)
    };
    let squared = away.norm_squared();
    let error = ROUNDING * (offset.x.abs() + offset.y.abs() + gap);
    if squared > (gap + error) * (gap + error) {
        false
    } else if gap > error && squared < (gap - error) * (gap - error) {
        true
    } else {
        exact::point_near_segment(p, a, b, gap)
    }
}

#[inline]
pub(crate) fn segments_near(a: Point, b: Point, c: Point, d: Point, gap: f64) -> bool {
    // Segments that do not cross are nearest at an end of one of them.
    segments_cross(a, b, c, d)
        || point_near_segment(c, a, b, gap)
        || point_near_segment(d, a, b, gap)
        || point_near_segment(a, c, d, gap)
        || point_near_segment(b, c, d, gap)
}

/// Whether `curve` comes closer than `gap` to `point`.
#[inline]
pub(crate) fn curve_near_point(curve: &Curve, point: Point, gap: f64) -> bool {
    match *curve {
        Curve::Segment { from, to } => point_near_segment(point, from, to, gap),
        Curve::Arc {
            from,
            to,
            center,
            sweep,
        } => {
            let radius = from.distance(center);
            if !points_near(point, center, radius + gap) {
                return false;
            }
            if points_near(point, from, gap) || points_near(point, to, gap) {
                return true;
            }
            // Away from its ends, the points near an arc form a sector of a ring.
            let is_in_the_hole = radius > gap && points_near(point, center, radius - gap);
            !is_in_the_hole && fraction_towards(from - center, sweep, point - center).is_some()
        }
    }
}

/// Whether `curve` comes closer than `gap` to the surface of `capsule`.
#[inline]
pub(crate) fn curve_near(curve: &Curve, capsule: &Capsule, gap: f64) -> bool {
    let Capsule { a, b, thickness } = *capsule;
    let gap = gap + thickness;
    match *curve {
        _ if a == b => curve_near_point(curve, a, gap),
        Curve::Segment { from, to } => segments_near(from, to, a, b, gap),
        Curve::Arc {
            from,
            to,
            center,
            sweep,
        } => {
            // Given that the edge comes near the disc, the two are nearest at an end of the arc,
            // at an end of the edge, or inside both.
            point_near_segment(center, a, b, from.distance(center) + gap)
                && (point_near_segment(from, a, b, gap)
                    || point_near_segment(to, a, b, gap)
                    || curve_near_point(curve, a, gap)
                    || curve_near_point(curve, b, gap)
                    || arc_faces_edge(from - center, sweep, a - center, b - center))
        }
    }
}

/// Whether an arc about the origin crosses an edge or, if its circle misses the edge's line, holds
/// the circle's nearest point to the edge's inside. The radius and the directions are rounded
/// constructions.
fn arc_faces_edge(first: Point, sweep: f64, a: Point, b: Point) -> bool {
    let along = (b - a).unit();
    let foot = along.perp() * along.cross(a);
    let half_chord = (first.norm_squared() - foot.norm_squared()).max(0.0).sqrt();
    [-half_chord, half_chord].into_iter().any(|shift| {
        (a.dot(along)..=b.dot(along)).contains(&shift)
            && fraction_towards(first, sweep, foot + along * shift).is_some()
    })
}

/// A quick filter for what may come within a gap of a curve: the curve's box and, for a segment,
/// the strip along its line. It never turns away anything that does come that near.
pub(crate) struct Corridor {
    bounds: Bounds,
    reach_squared: f64,
    origin: Point,
    /// Zero for an arc, which makes the strip the whole plane.
    normal: Point,
    half_width: f64,
}

impl Corridor {
    #[inline]
    pub fn new(curve: &Curve, gap: f64) -> Self {
        let bounds = curve.bounds();
        let reach = gap + ROUNDING * (gap + bounds.magnitude());
        let normal = match *curve {
            Curve::Segment { from, to } => (to - from).unit().perp(),
            Curve::Arc { .. } => Point::default(),
        };
        Self {
            bounds,
            reach_squared: reach * reach,
            origin: curve.from(),
            normal,
            half_width: reach,
        }
    }

    #[inline]
    pub fn may_meet(&self, other: &Bounds) -> bool {
        let low = other.min - self.origin;
        let high = other.max - self.origin;
        let normal = self.normal;
        // The separating-axis test along the normal, with both sides doubled: low + high is twice
        // the box's centre, and the extent is twice its half width.
        let extent = normal.x.abs() * (high.x - low.x) + normal.y.abs() * (high.y - low.y);
        (normal.dot(low + high).abs() <= extent * (1.0 + ROUNDING) + 2.0 * self.half_width)
            & (self.bounds.gap_squared(other) <= self.reach_squared)
    }

    /// Whether the capsule lies wholly to one side of the strip, which saves most calls of
    /// [`curve_near`].
    #[inline]
    pub fn passes(&self, capsule: &Capsule) -> bool {
        let (a, b) = (capsule.a - self.origin, capsule.b - self.origin);
        let (s, t) = (self.normal.dot(a), self.normal.dot(b));
        let width = self.half_width
            + capsule.thickness
            + ROUNDING * (a.x.abs() + a.y.abs() + b.x.abs() + b.y.abs());
        ((s > width) & (t > width)) | ((s < -width) & (t < -width))
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::budget::seeded_rng;

    #[test]
    fn a_gap_is_decided_to_the_last_bit() {
        // The point is exactly 5 from a line of slope 3/4.
        let (p, a, b) = (
            Point::new(1e7 + 1.0, 7.0),
            Point::new(1e7 - 4.0, -3.0),
            Point::new(1e7 + 400.0, 300.0),
        );
        assert!(!point_near_segment(p, a, b, 5.0));
        assert!(point_near_segment(p, a, b, 5f64.next_up()));
        assert!(!points_near(Point::new(3.0, 4.0), Point::default(), 5.0));
        assert!(points_near(
            Point::new(3.0, 4f64.next_down()),
            Point::default(),
            5.0
        ));
    }

    #[test]
    fn the_filter_agrees_with_exact_arithmetic_at_the_threshold() {
        let mut rng = seeded_rng(1, 0);
        for _ in 0..20_000 {
            let [p, a, b] = [(); 3]
                .map(|()| Point::new(rng.random_range(-9.0..9.0), rng.random_range(-9.0..9.0)));
            let gap = Curve::segment(a, b).distance_to(p)
                * (1.0 + f64::from(rng.random_range(-40..40)) * f64::EPSILON);
            assert_eq!(
                point_near_segment(p, a, b, gap),
                exact::point_near_segment(p, a, b, gap)
            );
        }
    }

    #[test]
    fn arcs_agree_with_dense_sampling() {
        let mut rng = seeded_rng(2, 0);
        for _ in 0..2_000 {
            let [from, center, a, b] = [(); 4]
                .map(|()| Point::new(rng.random_range(-5.0..5.0), rng.random_range(-5.0..5.0)));
            let (arc, edge) = (
                Curve::arc(from, center, rng.random_range(-6.2..6.2)),
                Capsule::edge(a, b),
            );
            let sampled = (0..=500)
                .map(|k| edge.distance_to(arc.point_at(f64::from(k) / 500.0)))
                .fold(f64::MAX, f64::min);
            let step = arc.length() / 500.0;
            assert!(curve_near(&arc, &edge, sampled + 1e-9));
            assert!(Corridor::new(&arc, sampled + 1e-9).may_meet(&edge.bounds()));
            assert!(sampled <= step || !curve_near(&arc, &edge, sampled - step));
        }
    }
}
