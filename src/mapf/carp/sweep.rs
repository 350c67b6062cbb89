//! When two discs that run along straight strokes would collide.

use super::timetable::Span;
use crate::Point;
use crate::mapf::discs::Stroke;

/// A stroke run at constant speed. A robot that stands has a stroke of no length and no duration.
#[derive(Debug, Clone, Copy)]
pub(super) struct Run {
    pub stroke: Stroke,
    pub duration: f64,
}

/// The delays with which `second` may not follow the start of `first`, lest the centres come closer than `gap`.
///
/// Let the two be at the shares s and u of their strokes. The pairs (s, u) at which they are too close are an ellipse
/// cut by the unit square, and both get there at once if the delay is s·D₁ − u·D₂. That is linear and the set is convex,
/// so the delays are one interval, whose ends lie on the square's sides or where a line of equal delay touches the ellipse.
pub(super) fn unsafe_delays(first: Run, second: Run, gap: f64) -> Option<Span> {
    let (offset, a, b) = (
        first.stroke.from - second.stroke.from,
        first.stroke.to - first.stroke.from,
        second.stroke.to - second.stroke.from,
    );
    let on_sides = [0.0, 1.0].into_iter().flat_map(|end| {
        let at_end_of_first = shares_within(offset + a * end, -b, gap).map(move |u| (end, u));
        at_end_of_first.chain(shares_within(offset - b * end, a, gap).map(move |s| (s, end)))
    });
    // The relative position is offset + s·a − u·b, and the delay grows fastest at right angles to the relative velocity.
    let across = (a * second.duration - b * first.duration).perp().unit() * gap;
    let tangents = [across, -across].map(|to| {
        (
            (to - offset).cross(b) / a.cross(b),
            (to - offset).cross(a) / a.cross(b),
        )
    });
    let inside = tangents
        .into_iter()
        .filter(|(s, u)| (0.0..=1.0).contains(s) && (0.0..=1.0).contains(u));
    let delays = on_sides
        .chain(inside)
        .map(|(s, u)| s * first.duration - u * second.duration);
    delays
        .map(|delay| Span::new(delay, delay))
        .reduce(|a, b| Span::new(a.begin.min(b.begin), a.end.max(b.end)))
}

/// The first and the last share t, from 0 to 1, at which `from + t·step` is shorter than `gap`; or nothing.
fn shares_within(from: Point, step: Point, gap: f64) -> impl Iterator<Item = f64> {
    let (length, direction) = (step.norm(), step.unit());
    let (closest, half_chord) = (
        -from.dot(direction),
        (gap * gap - from.cross(direction).powi(2)).sqrt(),
    );
    let (enter, leave) = (closest - half_chord, closest + half_chord);
    let shares = if length > 0.0 {
        [(enter / length).max(0.0), (leave / length).min(1.0)]
    } else {
        [0.0, 1.0]
    };
    (enter < length && leave > 0.0)
        .then_some(shares)
        .into_iter()
        .flatten()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn run(from: (f64, f64), to: (f64, f64), duration: f64) -> Run {
        Run {
            stroke: Stroke {
                from: from.into(),
                to: to.into(),
            },
            duration,
        }
    }

    fn assert_delays(first: Run, second: Run, expected: [f64; 2]) {
        let span = unsafe_delays(first, second, 1.0).unwrap();
        assert!(
            (span.begin - expected[0]).abs() + (span.end - expected[1]).abs() < 1e-12,
            "{span:?}"
        );
    }

    #[test]
    fn closed_forms() {
        let east = run((-5.0, 0.0), (5.0, 0.0), 10.0);
        assert_delays(east, east, [-1.0, 1.0]);
        assert_delays(
            east,
            run((0.0, -5.0), (0.0, 5.0), 10.0),
            [-(2f64.sqrt()), 2f64.sqrt()],
        );
        assert_delays(east, run((5.0, 0.0), (-5.0, 0.0), 10.0), [-10.0, 10.0]);
        assert_delays(east, run((0.0, 0.6), (0.0, 0.6), 0.0), [4.2, 5.8]);
        assert_eq!(
            unsafe_delays(east, run((-5.0, 1.0), (5.0, 1.0), 10.0), 1.0),
            None
        );
    }
}
