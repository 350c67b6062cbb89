//! When two robots, each on one curve over the same span of time, first overlap.
//!
//! Two segments at constant speeds, or any curve and a standing robot, have a closed form.
//! Otherwise the span is halved until the chords, whose error is bounded, decide the matter. The
//! halving is done on fractions of the span and never on times, which may be too large to have
//! anything between them.

use crate::geometry::predicates::{curve_near_point, point_near_segment};
use crate::geometry::{Curve, Point};

const ORIGIN: Point = Point::new(0.0, 0.0);
/// Chords stand for their arcs once their error is below this share of the tolerance.
const SETTLED: f64 = 1.0 / 16.0;
/// The most parts of one span that are looked at, which is a few seconds of work. Two robots that
/// run half a circle of radius R in contact need about 1e5·√(R/r).
const MOST_PARTS: u32 = 1 << 24;

/// A curve that is run over a span of time, with constant acceleration along it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Passage {
    pub curve: Curve,
    /// (v1 − v0)/(v1 + v0), which is zero at constant speed.
    pub skew: f64,
}

impl Passage {
    /// The fraction of the curve that has been run at a `fraction` of the span.
    fn progress(&self, fraction: f64) -> f64 {
        fraction * (1.0 - self.skew * (1.0 - fraction))
    }

    pub fn point_at(&self, fraction: f64) -> Point {
        self.curve.point_at(self.progress(fraction))
    }

    /// What is run between two fractions of the span.
    pub fn part(&self, begin: f64, end: f64) -> Self {
        // The speed at a fraction s is in proportion to 1 + skew·(2s − 1).
        let mean_speed = 1.0 + self.skew * (begin + end - 1.0);
        let gain = self.skew * (end - begin);
        Self {
            curve: self.curve.part(self.progress(begin), self.progress(end)),
            skew: if mean_speed > 0.0 {
                (gain / mean_speed).clamp(-1.0, 1.0)
            } else {
                0.0
            },
        }
    }

    /// How far the robot gets from one that runs the chord at constant speed, as a vector that
    /// is known and a distance in any direction. At s it is skew·s(1 − s) of the length behind.
    fn chord_error(&self) -> (Point, f64) {
        match self.curve {
            Curve::Segment { from, to } => ((to - from) * (self.skew / 4.0), 0.0),
            Curve::Arc { .. } => {
                let lag = self.curve.length() * self.skew.abs() / 4.0;
                (ORIGIN, self.curve.chord_error() + lag)
            }
        }
    }
}

/// The passages of two robots, which begin and end together.
pub(super) struct Encounter {
    pub passages: [Passage; 2],
    /// The least distance that is allowed between their centres.
    pub gap: f64,
    pub tolerance: f64,
}

/// What becomes of an encounter.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Finding {
    Apart,
    /// The robots overlap from this fraction of the span on.
    Overlap(f64),
    /// They are apart up to this fraction, and then the work ran out.
    Undecided(f64),
}

impl Encounter {
    pub fn first_overlap(&self) -> Finding {
        let [a, b] = self.passages;
        for (standing, moving) in [(a.curve, b), (b.curve, a)] {
            if standing.length() == 0.0 {
                return first_approach(&moving, standing.from(), self.gap);
            }
        }
        let mut parts_left = MOST_PARTS;
        self.first_overlap_between(0.0, 1.0, &mut parts_left)
    }

    fn first_overlap_between(&self, begin: f64, end: f64, parts_left: &mut u32) -> Finding {
        if *parts_left == 0 {
            return Finding::Undecided(begin);
        }
        *parts_left -= 1;
        let parts = self.passages.map(|passage| passage.part(begin, end));
        let [a, b] = parts.map(|part| part.curve);
        // If both ran their chords, one would see the other run along this segment.
        let relative = Curve::segment(a.from() - b.from(), a.to() - b.to());
        // Lags cancel, so robots that speed up in file need no halving.
        let [(lag_a, error_a), (lag_b, error_b)] = parts.map(|part| part.chord_error());
        let error = lag_a.distance(lag_b) + error_a + error_b;
        if !point_near_segment(ORIGIN, relative.from(), relative.to(), self.gap + error) {
            return Finding::Apart;
        }
        if error <= SETTLED * self.tolerance {
            let relative = Passage {
                curve: relative,
                skew: 0.0,
            };
            return match first_approach(&relative, ORIGIN, self.gap) {
                Finding::Overlap(fraction) => Finding::Overlap(begin + fraction * (end - begin)),
                apart => apart,
            };
        }
        // Each halving quarters the error, so the recursion is at most about 30 deep.
        let middle = begin.midpoint(end);
        match self.first_overlap_between(begin, middle, parts_left) {
            Finding::Apart => self.first_overlap_between(middle, end, parts_left),
            found => found,
        }
    }

    /// A distance that the centres come within. It is the least if both velocities are constant.
    pub fn near_approach(&self) -> f64 {
        /// Enough for a message: nothing is decided by this.
        const SAMPLES: u32 = 1024;
        let [a, b] = self.passages;
        let [first, last] = [0.0, 1.0].map(|end| a.point_at(end) - b.point_at(end));
        let chords = Curve::segment(first, last);
        let samples = (0..=SAMPLES).map(|sample| f64::from(sample) / f64::from(SAMPLES));
        samples
            .chain([chords.nearest_fraction(ORIGIN)])
            .map(|fraction| a.point_at(fraction).distance(b.point_at(fraction)))
            .fold(self.gap, f64::min)
    }
}

/// The fraction of its span at which `passage` first comes closer than `gap` to `point`.
fn first_approach(passage: &Passage, point: Point, gap: f64) -> Finding {
    if !curve_near_point(&passage.curve, point, gap) {
        return Finding::Apart;
    }
    Finding::Overlap(least_fraction(|fraction| {
        curve_near_point(&passage.part(0.0, fraction).curve, point, gap)
    }))
}

/// The least fraction at which `holds` is true, by bisection. It must stay true from there up to 1.
pub(super) fn least_fraction(holds: impl Fn(f64) -> bool) -> f64 {
    let mut before = 0.0f64;
    let mut after = 1.0;
    if holds(before) {
        return before;
    }
    for _ in 0..f64::MANTISSA_DIGITS {
        let middle = before.midpoint(after);
        if holds(middle) {
            after = middle;
        } else {
            before = middle;
        }
    }
    after
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;

    fn encounter(curves: [Curve; 2]) -> Encounter {
        Encounter {
            passages: curves.map(|curve| Passage { curve, skew: 0.0 }),
            gap: 2.0,
            tolerance: 1e-9,
        }
    }

    #[track_caller]
    fn assert_overlap_at(curves: [Curve; 2], expected: f64) {
        let Finding::Overlap(fraction) = encounter(curves).first_overlap() else {
            panic!("no overlap was found");
        };
        assert!((fraction - expected).abs() < 1e-9, "{fraction}");
    }

    #[test]
    fn the_first_contact_is_that_of_the_closed_form() {
        let [left, right] = [Point::new(-5.0, 0.0), Point::new(5.0, 0.0)];
        let head_on = [Curve::segment(left, right), Curve::segment(right, left)];
        assert_overlap_at(head_on, 0.4);
        // On a circle of radius 5, a chord of length 2 spans this angle.
        let angle = 2.0 * 0.2f64.asin();
        let upper = Curve::arc(right, ORIGIN, PI);
        assert_overlap_at([upper, upper.reversed()], (1.0 - angle / PI) / 2.0);
        assert_overlap_at([upper, Curve::segment(left, left)], 1.0 - angle / PI);
    }

    #[test]
    fn work_that_runs_out_is_not_a_pass() {
        let wheel = [1.0, -1.0].map(|x| Curve::arc(Point::new(x * 1.000_001, 0.0), ORIGIN, PI));
        assert_eq!(encounter(wheel).first_overlap(), Finding::Apart);
        let finding = encounter(wheel).first_overlap_between(0.0, 1.0, &mut 100);
        assert!(matches!(finding, Finding::Undecided(fraction) if fraction < 0.1));
    }
}
