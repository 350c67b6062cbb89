//! When two uniform straight motions collide, in closed form.

use crate::geometry::{Curve, Point};

/// An open interval of time.
pub(crate) type Interval = (f64, f64);

/// A straight motion that stays within `pad` of a robot's true one. Time is measured as distance at full speed.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Glide {
    pub from: Point,
    pub velocity: Point,
    pub duration: f64,
    pub pad: f64,
}

impl Glide {
    pub fn along(curve: &Curve) -> Self {
        let duration = curve.length();
        let velocity = if duration > 0.0 {
            (curve.to() - curve.from()) / duration
        } else {
            Point::default()
        };
        Self {
            from: curve.from(),
            velocity,
            duration,
            pad: curve.chord_error(),
        }
    }

    pub fn standing(point: Point, duration: f64) -> Self {
        Self {
            from: point,
            velocity: Point::default(),
            duration,
            pad: 0.0,
        }
    }

    #[inline]
    pub fn to(&self) -> Point {
        self.from + self.velocity * self.duration
    }

    /// The times, from its beginning, at which this motion is closer than `gap` to `point`.
    #[inline]
    pub fn passes(&self, point: Point, gap: f64) -> Option<Interval> {
        within(
            self.from - point,
            self.velocity,
            self.duration,
            gap + self.pad,
        )
    }

    /// How long after `other` this motion may not begin, if the two are to stay `gap` apart.
    ///
    /// The pairs of own and other's elapsed time (s, w) that collide are an ellipse cut by a box, so the
    /// extremes of w − s lie on a side of the box, or where the ellipse runs along the diagonal.
    #[inline]
    pub fn forbidden_lags(&self, other: &Self, gap: f64) -> Option<Interval> {
        let (gap, offset) = (gap + self.pad + other.pad, self.from - other.from);
        let (u, v, own, others) = (self.velocity, other.velocity, self.duration, other.duration);
        if self.is_beside(other, gap) || other.is_beside(self, gap) {
            return None;
        }
        let (mut least, mut most) = (f64::INFINITY, f64::NEG_INFINITY);
        let mut include = |a: f64, b: f64| (least, most) = (least.min(a), most.max(b));
        for s in [0.0, own] {
            within(offset + u * s, -v, others, gap)
                .inspect(|&(first, last)| include(first - s, last - s));
        }
        for w in [0.0, others] {
            within(offset - v * w, u, own, gap)
                .inspect(|&(first, last)| include(w - last, w - first));
        }
        let closing = u - v;
        for miss in [-gap, gap] {
            let lag = (closing.cross(offset) + miss * closing.norm()) / closing.cross(v);
            let s = -closing.dot(offset - v * lag) / closing.norm_squared();
            if (0.0..=own).contains(&s) && (0.0..=others).contains(&(s + lag)) {
                include(lag, lag);
            }
        }
        (least < most).then_some((least, most))
    }

    /// Whether `other` stays more than `gap` to one side of this motion's line.
    #[inline]
    fn is_beside(&self, other: &Self, gap: f64) -> bool {
        let first = self.velocity.cross(other.from - self.from);
        let last = first + self.velocity.cross(other.velocity) * other.duration;
        ((first > gap) & (last > gap)) | ((first < -gap) & (last < -gap))
    }
}

/// The times up to `duration` at which `offset + velocity·time` is shorter than `gap`.
#[inline]
fn within(offset: Point, velocity: Point, duration: f64, gap: f64) -> Option<Interval> {
    let speed_squared = velocity.norm_squared();
    if speed_squared == 0.0 {
        return (offset.norm_squared() < gap * gap).then_some((0.0, duration));
    }
    let room = gap * gap * speed_squared - offset.cross(velocity).powi(2);
    if room <= 0.0 {
        return None;
    }
    let (nearest, half) = (
        -offset.dot(velocity) / speed_squared,
        room.sqrt() / speed_squared,
    );
    (nearest + half > 0.0 && nearest - half < duration)
        .then(|| ((nearest - half).max(0.0), (nearest + half).min(duration)))
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::budget::seeded_rng;

    #[test]
    fn forbidden_lags_are_those_at_which_the_motions_collide() {
        let mut rng = seeded_rng(3, 0);
        for _ in 0..3_000 {
            // Whole coordinates make parallel and touching motions common.
            let [a, b, c, d] = [(); 4]
                .map(|()| Point::new(rng.random_range(0..6).into(), rng.random_range(0..6).into()));
            let (own, other) = (
                Glide::along(&Curve::segment(a, b)),
                Glide::along(&Curve::segment(c, d)),
            );
            let lags = own.forbidden_lags(&other, 0.999);
            for _ in 0..30 {
                let lag: f64 = rng.random_range(-8.0..8.0);
                let (begin, end) = (lag.max(0.0), (lag + own.duration).min(other.duration));
                let apart = |time: f64| {
                    own.from + own.velocity * (time - lag) - other.from - other.velocity * time
                };
                let collides = begin < end
                    && Curve::segment(apart(begin), apart(end)).distance_to(Point::default())
                        < 0.999;
                let is_forbidden = lags.is_some_and(|(least, most)| least < lag && lag < most);
                assert!(
                    collides == is_forbidden || own.duration * other.duration == 0.0,
                    "{own:?} {other:?} {lag}"
                );
            }
        }
    }
}
