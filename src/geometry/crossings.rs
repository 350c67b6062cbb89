//! Where a curve runs inside a capsule.
//!
//! A capsule's outline lies on two circles and two lines. The curve is cut wherever it meets one of
//! those, and each piece is then wholly inside or outside, so one test of its middle settles it. A
//! needless cut does no harm.

use smallvec::{SmallVec, smallvec};

use super::capsule::Capsule;
use super::curve::{Curve, fraction_towards};
use super::point::Point;

/// A stretch of a curve, as two fractions of its length.
pub(crate) type Span = (f64, f64);

/// Fractions of a curve's length.
type Cuts = SmallVec<[f64; 16]>;

impl Curve {
    /// The last fraction of the length at which the curve is within `reach` of `point`, given that
    /// there is one.
    pub(crate) fn last_fraction_within(&self, point: Point, reach: f64) -> f64 {
        let is_within = |at| self.point_at(at).distance(point) < reach;
        let mut spans = Vec::new();
        spans_where(
            self,
            &Capsule::disc(point, 0.0),
            reach,
            0.0,
            is_within,
            &mut spans,
        );
        // Rounding can hide a graze, which is then at the nearest point.
        spans
            .last()
            .map_or_else(|| self.nearest_fraction(point), |span| span.1)
    }

    /// The first and the last fraction of the length at which the curve is within `reach` of
    /// `other`, if it ever is.
    pub(crate) fn span_near(&self, other: &Self, reach: f64) -> Option<Span> {
        let mut cuts = cuts_by_capsule_ends(self, other.from(), other.to(), reach, 0.0);
        match *other {
            Self::Segment { from, to } => cut_by_sides(self, from, to, reach, 0.0, &mut cuts),
            // The sides of a thick arc are two circles about its centre.
            Self::Arc { from, center, .. } => {
                let radius = from.distance(center);
                for side in [radius + reach, (radius - reach).abs()] {
                    cut_by_circle(self, center, side, 0.0, &mut cuts);
                }
            }
        }
        let mut stretches = stretches_between(&mut cuts);
        let is_near =
            |&(begin, end): &Span| other.distance_to(self.point_at(begin.midpoint(end))) < reach;
        let first = stretches.find(is_near)?;
        Some((first.0, stretches.rfind(is_near).unwrap_or(first).1))
    }
}

/// Cuts `curve` wherever it crosses or grazes the outline at `gap` round `capsule`, and adds to
/// `spans` each stretch whose middle is `inside`. A crossing no deeper than `graze` counts as one
/// touching point.
pub(crate) fn spans_where(
    curve: &Curve,
    capsule: &Capsule,
    gap: f64,
    graze: f64,
    inside: impl Fn(f64) -> bool,
    spans: &mut Vec<Span>,
) {
    let reach = gap + capsule.thickness;
    let mut cuts = cuts_by_capsule_ends(curve, capsule.a, capsule.b, reach, graze);
    cut_by_sides(curve, capsule.a, capsule.b, reach, graze, &mut cuts);
    spans.extend(stretches_between(&mut cuts).filter(|&(begin, end)| inside(begin.midpoint(end))));
}

/// The ends of `curve`, and where it meets the circles of radius `reach` about `a` and `b`.
fn cuts_by_capsule_ends(curve: &Curve, a: Point, b: Point, reach: f64, graze: f64) -> Cuts {
    let mut cuts: Cuts = smallvec![0.0, 1.0];
    cut_by_circle(curve, a, reach, graze, &mut cuts);
    if a != b {
        cut_by_circle(curve, b, reach, graze, &mut cuts);
    }
    cuts
}

/// Cuts `curve` where it meets the two lines that run `reach` from the one through `a` and `b`.
fn cut_by_sides(curve: &Curve, a: Point, b: Point, reach: f64, graze: f64, cuts: &mut Cuts) {
    if a != b {
        let normal = (b - a).unit().perp();
        for side in [normal, -normal] {
            cut_by_line(curve, a + side * reach, side, graze, cuts);
        }
    }
}

/// The stretches into which `cuts` divide a curve, in order.
fn stretches_between(cuts: &mut Cuts) -> impl DoubleEndedIterator<Item = Span> {
    cuts.retain(|cut| (0.0..=1.0).contains(cut));
    cuts.sort_unstable_by(f64::total_cmp);
    let stretches = cuts.windows(2).map(|pair| (pair[0], pair[1]));
    stretches.filter(|&(begin, end)| begin < end)
}

/// What is left of a whole curve without `spans`.
pub(crate) fn remainder(mut spans: Vec<Span>) -> Vec<Span> {
    spans.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut left = Vec::new();
    let mut reached = 0.0;
    for (begin, end) in spans.into_iter().chain([(1.0, 1.0)]) {
        if begin > reached {
            left.push((reached, begin));
        }
        reached = end.max(reached);
    }
    left
}

/// Cuts `curve` where it meets the circle of radius `reach` about `middle`.
fn cut_by_circle(curve: &Curve, middle: Point, reach: f64, graze: f64, cuts: &mut Cuts) {
    match *curve {
        Curve::Segment { from, to } => {
            let along = (to - from).unit();
            let length = from.distance(to);
            let foot = along.dot(middle - from);
            let aside = along.cross(middle - from);
            let half = half_chord(reach, aside, graze);
            cuts.extend([(foot - half) / length, (foot + half) / length]);
        }
        Curve::Arc {
            from,
            center,
            sweep,
            ..
        } if middle != center => {
            let radius = from.distance(center);
            let apart = middle.distance(center);
            // The common chord is at x from the centre, where radius² − x² = reach² − (apart − x)².
            let offset = (apart + (radius - reach) * (radius + reach) / apart) / 2.0;
            // Circles can touch from outside, or one within the other.
            let grazes = (apart - radius - reach).max((radius - reach).abs() - apart) >= -graze;
            let half = if grazes {
                0.0
            } else {
                half_chord(radius, offset, 0.0)
            };
            cut_arc(
                from - center,
                sweep,
                (middle - center) / apart,
                offset,
                half,
                cuts,
            );
        }
        // Concentric circles do not cross.
        Curve::Arc { .. } => {}
    }
}

/// Cuts `curve` where it meets the line through `through` with the unit `normal`.
fn cut_by_line(curve: &Curve, through: Point, normal: Point, graze: f64, cuts: &mut Cuts) {
    match *curve {
        Curve::Segment { from, to } => {
            // A parallel line gives a cut that is not finite, which the caller drops.
            cuts.push(normal.dot(through - from) / normal.dot(to - from))
        }
        Curve::Arc {
            from,
            center,
            sweep,
            ..
        } => {
            let offset = normal.dot(through - center);
            cut_arc(
                from - center,
                sweep,
                normal,
                offset,
                half_chord(from.distance(center), offset, graze),
                cuts,
            );
        }
    }
}

/// Cuts an arc at both ends of the chord that lies `offset` along `normal` from its centre.
fn cut_arc(first: Point, sweep: f64, normal: Point, offset: f64, half: f64, cuts: &mut Cuts) {
    let ends = [-half, half].map(|shift| normal * offset + normal.perp() * shift);
    cuts.extend(
        ends.into_iter()
            .filter_map(|end| fraction_towards(first, sweep, end)),
    );
}

/// Half the chord that passes `offset` from the centre of a circle; 0 if it grazes or misses.
fn half_chord(radius: f64, offset: f64, graze: f64) -> f64 {
    let depth = radius - offset.abs();
    if depth > graze {
        // radius² − offset², factored so that it does not cancel near a graze.
        (depth * (radius + offset.abs())).sqrt()
    } else {
        0.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_segment_leaves_a_disc_at_the_end_of_its_chord() {
        // It passes 3 from the centre of a disc of radius 5, so half the chord is 4.
        let segment = Curve::segment(Point::new(-10.0, 3.0), Point::new(10.0, 3.0));
        assert_eq!(segment.last_fraction_within(Point::default(), 5.0), 0.7);
    }

    #[test]
    fn the_remainder_allows_spans_that_overlap() {
        let spans = vec![(0.5, 0.6), (0.0, 0.2), (0.4, 0.7)];
        assert_eq!(remainder(spans), [(0.2, 0.4), (0.7, 1.0)]);
    }
}
