//! Where a curve runs inside a capsule.

use smallvec::{SmallVec, smallvec};

use super::curve::fraction_towards;
use super::{Capsule, Curve, Point};

/// A stretch of a curve, as two fractions of its length.
pub(crate) type Span = (f64, f64);

type Cuts = SmallVec<[f64; 16]>;

/// Cuts `curve` wherever it crosses or grazes the outline at `gap` round `capsule`, and adds to `spans`
/// each stretch whose middle is `inside`. A crossing no deeper than `graze` counts as one touching point.
pub(crate) fn spans_where(
    curve: &Curve,
    capsule: &Capsule,
    gap: f64,
    graze: f64,
    inside: impl Fn(f64) -> bool,
    spans: &mut Vec<Span>,
) {
    let reach = gap + capsule.thickness;
    let mut cuts: Cuts = smallvec![0.0, 1.0];
    cut_by_circle(curve, capsule.a, reach, graze, &mut cuts);
    if capsule.a != capsule.b {
        cut_by_circle(curve, capsule.b, reach, graze, &mut cuts);
        let normal = (capsule.b - capsule.a).unit().perp();
        for side in [normal, -normal] {
            cut_by_line(curve, capsule.a + side * reach, side, graze, &mut cuts);
        }
    }
    cuts.retain(|cut| (0.0..=1.0).contains(cut));
    cuts.sort_unstable_by(f64::total_cmp);
    let stretches = cuts.windows(2).map(|pair| (pair[0], pair[1]));
    spans.extend(stretches.filter(|&(begin, end)| begin < end && inside(begin.midpoint(end))));
}

/// What is left of a whole curve without `spans`.
pub(crate) fn remainder(mut spans: Vec<Span>) -> Vec<Span> {
    spans.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let (mut left, mut reached) = (Vec::new(), 0.0);
    for (begin, end) in spans.into_iter().chain([(1.0, 1.0)]) {
        if begin > reached {
            left.push((reached, begin));
        }
        reached = end.max(reached);
    }
    left
}

fn cut_by_circle(curve: &Curve, middle: Point, reach: f64, graze: f64, cuts: &mut Cuts) {
    match *curve {
        Curve::Segment { from, to } => {
            let (along, length) = ((to - from).unit(), from.distance(to));
            let (foot, aside) = (along.dot(middle - from), along.cross(middle - from));
            let half = half_chord(reach, aside, graze);
            cuts.extend([(foot - half) / length, (foot + half) / length]);
        }
        Curve::Arc {
            from,
            center,
            sweep,
            ..
        } if middle != center => {
            let (radius, apart) = (from.distance(center), middle.distance(center));
            let offset = (apart + (radius - reach) * (radius + reach) / apart) / 2.0;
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
        Curve::Arc { .. } => {}
    }
}

fn cut_by_line(curve: &Curve, through: Point, normal: Point, graze: f64, cuts: &mut Cuts) {
    match *curve {
        Curve::Segment { from, to } => {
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
        (depth * (radius + offset.abs())).sqrt()
    } else {
        0.0
    }
}
