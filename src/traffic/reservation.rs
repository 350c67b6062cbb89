//! A robot's motion as the timed sweeps that cover it.

use super::interval::Interval;
use super::sweep::Sweep;
use crate::geometry::Point;
use crate::motion::Move;

/// How far an arc, or a change of speed, may take a robot from the chords that stand in for it, in radii. A quarter turn round a
/// corner then takes four chords.
const CHORD_ERROR: f64 = 0.02;

/// A sweep at a fixed time.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Reservation {
    pub sweep: Sweep,
    pub begin: f64,
}

impl Reservation {
    /// A robot of `radius` that stands at `point`.
    #[inline]
    pub fn standing(point: Point, during: Interval, radius: f64) -> Self {
        Self {
            sweep: Sweep::standing(point, during.end - during.begin, radius),
            begin: during.begin,
        }
    }

    /// The reservations that cover one move of a robot of `radius`.
    #[inline]
    pub fn of_move(step: Move, radius: f64) -> impl Iterator<Item = Self> {
        // The error is an eighth of the acceleration times the square of the duration. The highest
        // speed, which sets the part across the curve, is 1 + |skew| times the mean.
        let skew = step.skew().abs();
        let across = step.curve.chord_error() * (1.0 + skew) * (1.0 + skew);
        let error = if skew > 0.0 {
            across.hypot(step.curve.length() * skew / 4.0)
        } else {
            across
        };
        // So it falls with the square of the number of chords.
        let count = if error > CHORD_ERROR * radius {
            (error / (CHORD_ERROR * radius)).sqrt().ceil()
        } else {
            1.0
        };
        let duration = (step.t1 - step.t0) / count;
        let error = error / (count * count);
        let lead = if across == 0.0 { error } else { 0.0 };
        let mut from = step.curve.from();
        (1..=count as u32).map(f64::from).map(move |index| {
            let to = if index == count {
                step.curve.to()
            } else {
                step.position_at(step.t0 + index * duration)
            };
            let chord = Sweep::straight(from, to, duration, radius + error);
            from = to;
            Self {
                sweep: Sweep { lead, ..chord },
                begin: step.t0 + (index - 1.0) * duration,
            }
        })
    }

    #[inline]
    pub fn end(&self) -> f64 {
        self.begin + self.sweep.duration
    }

    #[inline]
    pub fn during(&self) -> Interval {
        Interval::new(self.begin, self.end())
    }

    #[inline]
    pub fn collides(&self, other: &Self) -> bool {
        self.sweep.collides(&other.sweep, self.begin - other.begin)
    }

    /// Where this robot is when it is nearest to `other`, while both reservations last.
    pub fn meeting_place(&self, other: &Self) -> Point {
        let begin = self.begin.max(other.begin);
        let at = |one: &Self| one.sweep.from + one.sweep.velocity * (begin - one.begin);
        let closing = self.sweep.velocity - other.sweep.velocity;
        let approach = (at(other) - at(self)).dot(closing);
        if approach <= 0.0 {
            return at(self);
        }
        let longest = self.end().min(other.end()) - begin;
        at(self) + self.sweep.velocity * (approach / closing.norm_squared()).min(longest)
    }

    /// The times at which a robot of `radius` may not stand at `point`.
    #[inline]
    pub fn occupies(&self, point: Point, radius: f64) -> Option<Interval> {
        let passing = self.sweep.passes(point, radius)?;
        Some(passing.shifted(self.begin))
    }

    /// The times at which `sweep` may not begin.
    #[inline]
    pub fn forbids(&self, sweep: &Sweep) -> Option<Interval> {
        let lags = sweep.forbidden_lags(&self.sweep)?;
        Some(lags.shifted(self.begin))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Curve;

    #[test]
    fn the_reservations_cover_the_robot_at_every_moment() {
        let start = Point::new(2.0, 0.0);
        let arc = Move::new(1.0, 4.0, Curve::arc(start, Point::default(), 3.0));
        let line = Move::new(1.0, 4.0, Curve::segment(start, Point::new(8.0, 0.0)));
        for step in [arc, arc.with_speeds(0.0, 4.0), line.with_speeds(3.0, 1.0)] {
            let reservations: Vec<_> = Reservation::of_move(step, 0.5).collect();
            for time in (100..400).map(|tick| f64::from(tick) / 100.0) {
                let now = reservations.iter().rfind(|one| one.begin <= time).unwrap();
                let center = now.sweep.from + now.sweep.velocity * (time - now.begin);
                assert!(center.distance(step.position_at(time)) + 0.5 <= now.sweep.radius + 1e-12);
                assert!(time <= now.end() + 1e-12 && now.sweep.radius <= 0.5 * (1.0 + CHORD_ERROR));
            }
        }
    }
}
