//! When two discs in uniform straight motion collide, in closed form.

use super::interval::Interval;
use crate::geometry::predicates::segments_near;
use crate::geometry::{Curve, Point};

/// A disc that moves at a constant velocity for a while. One that stands may do so for ever.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Sweep {
    pub from: Point,
    pub velocity: Point,
    pub duration: f64,
    pub radius: f64,
    /// The part of the radius that only allows for the robot being ahead or behind on its line.
    pub lead: f64,
}

impl Sweep {
    /// The motion from `from` to `to` in `duration`.
    #[inline]
    pub fn straight(from: Point, to: Point, duration: f64, radius: f64) -> Self {
        let velocity = if duration > 0.0 {
            (to - from) / duration
        } else {
            Point::default()
        };
        Self {
            from,
            velocity,
            duration,
            radius,
            lead: 0.0,
        }
    }

    /// A sweep along the chord of `curve`, wide enough to cover a disc of `radius` that runs the
    /// curve itself in `duration`.
    #[inline]
    pub fn covering(curve: &Curve, duration: f64, radius: f64) -> Self {
        let radius = radius + curve.chord_error();
        Self::straight(curve.from(), curve.to(), duration, radius)
    }

    #[inline]
    pub fn standing(point: Point, duration: f64, radius: f64) -> Self {
        Self {
            from: point,
            velocity: Point::default(),
            duration,
            radius,
            lead: 0.0,
        }
    }

    #[inline]
    pub fn is_standing(&self) -> bool {
        self.velocity.x == 0.0 && self.velocity.y == 0.0
    }

    /// Where it ends.
    #[inline]
    pub fn to(&self) -> Point {
        // Zero times an infinite duration is not a number.
        if self.is_standing() {
            self.from
        } else {
            self.from + self.velocity * self.duration
        }
    }

    /// The times, from its beginning, at which it overlaps a disc of `radius` at `point`.
    #[inline]
    pub fn passes(&self, point: Point, radius: f64) -> Option<Interval> {
        let gap = self.radius + radius;
        times_within(self.from - point, self.velocity, self.duration, gap)
            .filter(|_| self.shares_ground(&Self::standing(point, 0.0, radius)))
    }

    /// Whether it collides with `other`, if it begins `lag` after `other` does.
    #[inline]
    pub fn collides(&self, other: &Self, lag: f64) -> bool {
        // In this sweep's own time, both exist from `begin` to `end`.
        let begin = if lag < 0.0 { -lag } else { 0.0 };
        let others_end = other.duration - lag;
        let end = if others_end < self.duration {
            others_end
        } else {
            self.duration
        };
        let offset =
            self.from + self.velocity * begin - other.from - other.velocity * (begin + lag);
        let closing = self.velocity - other.velocity;
        let approach = -offset.dot(closing);
        // They are nearest at once if they are drawing apart, which covers equal velocities.
        let nearest = if approach > 0.0 {
            offset + closing * (approach / closing.norm_squared()).min(end - begin)
        } else {
            offset
        };
        let gap = self.radius + other.radius;
        (begin < end) & (nearest.norm_squared() < gap * gap) && self.shares_ground(other)
    }

    /// False if the two robots keep apart wherever they are on their lines. Without this test a
    /// robot that speeds up could never leave one that it touches.
    #[inline]
    fn shares_ground(&self, other: &Self) -> bool {
        let lead = self.lead + other.lead;
        let gap = self.radius + other.radius - lead;
        lead == 0.0 || segments_near(self.from, self.to(), other.from, other.to(), gap)
    }

    /// The lags after the beginning of `other` at which this sweep may not begin.
    ///
    /// Let s be the time that this sweep has run, and w the time that the other has. The pairs
    /// (s, w) at which the discs overlap are an ellipse, cut by the box of the two durations, and
    /// both robots are there at once if the lag is w − s. That is linear and the set is convex, so
    /// the lags are one interval. Its ends lie on a side of the box, or where a line of constant
    /// lag touches the ellipse.
    #[inline]
    pub fn forbidden_lags(&self, other: &Self) -> Option<Interval> {
        if !self.shares_ground(other) {
            return None;
        }
        if other.is_standing() {
            let passing = self.passes(other.from, other.radius)?;
            return Some(Interval::new(-passing.end, other.duration - passing.begin));
        }
        if self.is_standing() {
            let passing = other.passes(self.from, self.radius)?;
            return Some(Interval::new(passing.begin - self.duration, passing.end));
        }
        let gap = self.radius + other.radius;
        if self.is_beside(other, gap) || other.is_beside(self, gap) {
            return None;
        }
        let offset = self.from - other.from;
        let mut lags = Interval::EMPTY;
        for s in [0.0, self.duration] {
            let apart = offset + self.velocity * s;
            if let Some(w) = times_within(apart, -other.velocity, other.duration, gap) {
                lags = lags.hull(w.shifted(-s));
            }
        }
        for w in [0.0, other.duration] {
            let apart = offset - other.velocity * w;
            if let Some(s) = times_within(apart, self.velocity, self.duration, gap) {
                lags = lags.hull(Interval::new(w - s.end, w - s.begin));
            }
        }
        // At a tangent the discs just graze: the relative motion misses by exactly the gap.
        // Parallel motions have no such lag, and the division then fails both range tests.
        let closing = self.velocity - other.velocity;
        for miss in [-gap, gap] {
            let lag =
                (closing.cross(offset) + miss * closing.norm()) / closing.cross(other.velocity);
            let s = -closing.dot(offset - other.velocity * lag) / closing.norm_squared();
            if (0.0..=self.duration).contains(&s) && (0.0..=other.duration).contains(&(s + lag)) {
                lags = lags.hull(Interval::new(lag, lag));
            }
        }
        (lags.begin < lags.end).then_some(lags)
    }

    /// Whether `other` stays more than `gap` to one side of this sweep's line.
    #[inline]
    fn is_beside(&self, other: &Self, gap: f64) -> bool {
        // Cross products with the velocity are distances from the line, times the speed.
        let first = self.velocity.cross(other.from - self.from);
        let last = first + self.velocity.cross(other.velocity) * other.duration;
        let least = gap * gap * self.velocity.norm_squared();
        (first * last > 0.0) & (first * first > least) & (last * last > least)
    }
}

/// The times up to `duration` at which `offset + velocity·time` is shorter than `gap`.
#[inline]
fn times_within(offset: Point, velocity: Point, duration: f64, gap: f64) -> Option<Interval> {
    let speed_squared = velocity.norm_squared();
    if speed_squared == 0.0 {
        return (offset.norm_squared() < gap * gap).then_some(Interval::new(0.0, duration));
    }
    // A quarter of the quadratic's discriminant, in a form that does not cancel far from the disc.
    let discriminant = gap * gap * speed_squared - offset.cross(velocity).powi(2);
    if discriminant <= 0.0 {
        return None;
    }
    let nearest = -offset.dot(velocity) / speed_squared;
    let half = discriminant.sqrt() / speed_squared;
    let (enter, leave) = (nearest - half, nearest + half);
    (leave > 0.0 && enter < duration).then(|| Interval::new(enter.max(0.0), leave.min(duration)))
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::budget::seeded_rng;

    fn sweep(from: [f64; 2], to: [f64; 2], duration: f64) -> Sweep {
        Sweep::straight(from.into(), to.into(), duration, 0.5)
    }

    fn assert_lags(first: Sweep, second: Sweep, [begin, end]: [f64; 2]) {
        let lags = second.forbidden_lags(&first).unwrap();
        let error = (lags.begin - begin).abs() + (lags.end - end).abs();
        assert!(error < 1e-12, "{lags:?}");
    }

    #[test]
    fn following_crossing_meeting_and_standing_match_closed_forms() {
        let east = sweep([-5.0, 0.0], [5.0, 0.0], 10.0);
        let north = sweep([0.0, -5.0], [0.0, 5.0], 10.0);
        assert_lags(east, east, [-1.0, 1.0]);
        assert_lags(east, north, [-(2f64.sqrt()), 2f64.sqrt()]);
        assert_lags(east, sweep([5.0, 0.0], [-5.0, 0.0], 10.0), [-10.0, 10.0]);
        assert_lags(east, sweep([0.0, 0.6], [0.0, 0.6], 0.0), [4.2, 5.8]);
        let next_lane = sweep([-5.0, 1.0], [5.0, 1.0], 10.0);
        assert_eq!(next_lane.forbidden_lags(&east), None);
    }

    #[test]
    fn a_parked_robot_forbids_every_later_lag() {
        let parked = Sweep::standing(Point::new(0.0, 0.6), f64::INFINITY, 0.5);
        let east = sweep([-5.0, 0.0], [5.0, 0.0], 10.0);
        let lags = east.forbidden_lags(&parked).unwrap();
        assert!((lags.begin + 5.8).abs() < 1e-12 && lags.end == f64::INFINITY);
        assert!(east.collides(&parked, 1e9) && !east.collides(&parked, -5.9));
        assert!(parked.collides(&parked, 3.0));
    }

    #[test]
    fn forbidden_lags_are_those_at_which_the_discs_collide() {
        let mut rng = seeded_rng(3, 0);
        for _ in 0..3_000 {
            // Whole coordinates make parallel, touching and standing motions common.
            let [own, other] = [0.4, 0.599].map(|radius| {
                let [from, to] = [(); 2].map(|()| {
                    Point::new(rng.random_range(0..6).into(), rng.random_range(0..6).into())
                });
                Sweep::straight(from, to, rng.random_range(1..6).into(), radius)
            });
            let lags = own.forbidden_lags(&other);
            for _ in 0..30 {
                let lag: f64 = rng.random_range(-8.0..8.0);
                let apart = |time: f64| {
                    own.from + own.velocity * (time - lag) - other.from - other.velocity * time
                };
                let begin = lag.max(0.0);
                let end = (lag + own.duration).min(other.duration);
                let relative = Curve::segment(apart(begin), apart(end));
                let collides = begin < end && relative.distance_to(Point::default()) < 0.999;
                let is_forbidden = lags.is_some_and(|lags| lags.begin < lag && lag < lags.end);
                assert_eq!(is_forbidden, collides, "{own:?} {other:?} {lag}");
                assert_eq!(own.collides(&other, lag), collides);
            }
        }
    }
}
