//! Whether two curves come near each other anywhere, whatever the time.

use crate::geometry::predicates::{curve_near, curve_near_point};
use crate::geometry::{Capsule, Curve};

/// Whether a point of `a` is closer than `gap` to a point of `b`.
pub(super) fn curves_near(a: &Curve, b: &Curve, gap: f64) -> bool {
    let (center, other_center) = match (*a, *b) {
        (Curve::Segment { from, to }, curve) | (curve, Curve::Segment { from, to }) => {
            return curve_near(&curve, &Capsule::edge(from, to), gap);
        }
        (Curve::Arc { center, .. }, Curve::Arc { center: other, .. }) => (center, other),
    };
    // Two arcs are nearest at an end of one, on the line through their centres, or where they
    // cross. Concentric ones are nearest at an end.
    let has_an_end_near = |own: &Curve, other| {
        curve_near_point(other, own.from(), gap) || curve_near_point(other, own.to(), gap)
    };
    if has_an_end_near(a, b) || has_an_end_near(b, a) {
        return true;
    }
    let apart = center.distance(other_center);
    if apart == 0.0 {
        return false;
    }
    let radius = a.from().distance(center);
    let other_radius = b.from().distance(other_center);
    let axis = (other_center - center) / apart;
    let along = (apart + (radius - other_radius) * (radius + other_radius) / apart) / 2.0;
    let aside = axis.perp() * ((radius - along) * (radius + along)).max(0.0).sqrt();
    let offsets = [
        axis * radius,
        axis * -radius,
        axis * along + aside,
        axis * along - aside,
    ];
    offsets.into_iter().any(|offset| {
        let point = a.point_at(a.nearest_fraction(center + offset));
        curve_near_point(b, point, gap)
    })
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::budget::seeded_rng;
    use crate::geometry::Point;

    #[test]
    fn arcs_agree_with_dense_sampling() {
        let mut rng = seeded_rng(1, 0);
        for _ in 0..2_000 {
            let [a, b] = [(); 2].map(|()| {
                let [from, center] = [(); 2]
                    .map(|()| Point::new(rng.random_range(-5.0..5.0), rng.random_range(-5.0..5.0)));
                Curve::arc(from, center, rng.random_range(-6.2..6.2))
            });
            let samples = (0..=500).map(|k| b.distance_to(a.point_at(f64::from(k) / 500.0)));
            let sampled = samples.fold(f64::MAX, f64::min);
            let step = a.length() / 500.0;
            assert!(curves_near(&a, &b, sampled + 1e-9));
            assert!(sampled <= step || !curves_near(&a, &b, sampled - step));
        }
    }
}
