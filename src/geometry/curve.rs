//! Segments and circular arcs.

use std::f64::consts::TAU;

use super::bounds::Bounds;
use super::point::Point;
use crate::limits;

/// Chords of this angle stray by under 1e-4 of an arc's radius.
const CHORD_ANGLE: f64 = TAU / 256.0;
/// An arc of an unverified plan may have any sweep.
const MOST_CHORDS: u32 = 4096;

/// A directed straight segment or circular arc.
///
/// ```
/// use std::f64::consts::PI;
/// use discplan::{Curve, Point};
/// let quarter = Curve::arc(Point::new(2.0, 0.0), Point::new(0.0, 0.0), PI / 2.0);
/// assert_eq!(quarter.length(), PI);
/// assert!(quarter.to().distance(Point::new(0.0, 2.0)) < 1e-15);
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Curve {
    /// A straight segment.
    Segment {
        /// Where it begins.
        from: Point,
        /// Where it ends.
        to: Point,
    },
    /// A circular arc, whose radius is the distance from `center` to `from`.
    Arc {
        /// Where it begins.
        from: Point,
        /// Where it ends: `from` turned by `sweep`, up to rounding.
        to: Point,
        /// The centre of its circle.
        center: Point,
        /// The signed angle in radians; positive turns from +x towards +y.
        sweep: f64,
    },
}

impl Curve {
    /// The segment between two points.
    #[inline]
    pub fn segment(from: Point, to: Point) -> Self {
        Self::Segment { from, to }
    }

    /// The arc that turns `from` about `center` by `sweep` radians.
    pub fn arc(from: Point, center: Point, sweep: f64) -> Self {
        Self::Arc {
            from,
            to: center + (from - center).rotated(sweep),
            center,
            sweep,
        }
    }

    /// Where the curve begins.
    #[inline]
    pub fn from(&self) -> Point {
        let (Self::Segment { from, .. } | Self::Arc { from, .. }) = *self;
        from
    }

    /// Where the curve ends.
    #[inline]
    pub fn to(&self) -> Point {
        let (Self::Segment { to, .. } | Self::Arc { to, .. }) = *self;
        to
    }

    /// The length along the curve.
    #[inline]
    pub fn length(&self) -> f64 {
        match *self {
            Self::Segment { from, to } => from.distance(to),
            Self::Arc {
                from,
                center,
                sweep,
                ..
            } => from.distance(center) * sweep.abs(),
        }
    }

    /// The point at a `fraction` of the length, which is clamped to `0..=1`.
    ///
    /// ```
    /// use discplan::{Curve, Point};
    /// let segment = Curve::segment(Point::new(0.0, 0.0), Point::new(8.0, 4.0));
    /// assert_eq!(segment.point_at(0.25), Point::new(2.0, 1.0));
    /// assert_eq!(segment.point_at(7.0), segment.to());
    /// ```
    #[inline]
    pub fn point_at(&self, fraction: f64) -> Point {
        match *self {
            _ if fraction <= 0.0 => self.from(),
            _ if fraction >= 1.0 => self.to(),
            Self::Segment { from, to } => from.lerp(to, fraction),
            Self::Arc {
                from,
                center,
                sweep,
                ..
            } => center + (from - center).rotated(sweep * fraction),
        }
    }

    /// Whether all its numbers are finite and within the limit on coordinates.
    pub(crate) fn is_in_range(&self) -> bool {
        let (center, sweep) = match *self {
            Self::Segment { from, .. } => (from, 0.0),
            Self::Arc { center, sweep, .. } => (center, sweep),
        };
        let (from, to) = (self.from(), self.to());
        [from.x, from.y, to.x, to.y, center.x, center.y, sweep]
            .iter()
            .all(|value| value.abs() <= limits::MAGNITUDE)
    }

    /// The unit direction of travel at a `fraction` of the length.
    pub(crate) fn heading_at(&self, fraction: f64) -> Point {
        match *self {
            Self::Segment { from, to } => (to - from).unit(),
            Self::Arc {
                from,
                center,
                sweep,
                ..
            } => (from - center).rotated(sweep * fraction).perp().unit() * sweep.signum(),
        }
    }

    /// The part between two fractions of the length.
    pub(crate) fn part(&self, begin: f64, end: f64) -> Self {
        let (from, to) = (self.point_at(begin), self.point_at(end));
        match *self {
            Self::Segment { .. } => Self::Segment { from, to },
            Self::Arc { center, sweep, .. } => Self::Arc {
                from,
                to,
                center,
                sweep: sweep * (end - begin),
            },
        }
    }

    /// The same curve between ends that differ from its own by rounding.
    pub(crate) fn with_ends(&self, from: Point, to: Point) -> Self {
        match *self {
            Self::Segment { .. } => Self::Segment { from, to },
            Self::Arc { center, sweep, .. } => Self::Arc {
                from,
                to,
                center,
                sweep,
            },
        }
    }

    pub(crate) fn reversed(&self) -> Self {
        match *self {
            Self::Segment { from, to } => Self::Segment { from: to, to: from },
            Self::Arc {
                from,
                to,
                center,
                sweep,
            } => Self::Arc {
                from: to,
                to: from,
                center,
                sweep: -sweep,
            },
        }
    }

    pub(crate) fn translated(&self, by: Point) -> Self {
        match *self {
            Self::Segment { from, to } => Self::Segment {
                from: from + by,
                to: to + by,
            },
            Self::Arc {
                from,
                to,
                center,
                sweep,
            } => Self::Arc {
                from: from + by,
                to: to + by,
                center: center + by,
                sweep,
            },
        }
    }

    /// How far a point that runs the curve uniformly can be from one that runs its chord in the
    /// same time. Linear interpolation over a unit of time errs by at most an eighth of the
    /// acceleration, which on an arc is radius · sweep².
    #[inline]
    pub(crate) fn chord_error(&self) -> f64 {
        match *self {
            Self::Segment { .. } => 0.0,
            Self::Arc { sweep, .. } => self.length() * sweep.abs() / 8.0,
        }
    }

    /// A bound on how far the curve strays from its chord.
    #[inline]
    pub(crate) fn bulge(&self) -> f64 {
        match *self {
            Self::Segment { .. } => 0.0,
            // No two points of a circle are further apart than its diameter.
            Self::Arc { from, center, .. } => self.chord_error().min(2.0 * from.distance(center)),
        }
    }

    /// The fraction of the length at which the curve is nearest to `point`.
    pub(crate) fn nearest_fraction(&self, point: Point) -> f64 {
        match *self {
            Self::Segment { from, to } if from == to => 0.0,
            Self::Segment { from, to } => {
                ((point - from).dot(to - from) / (to - from).norm_squared()).clamp(0.0, 1.0)
            }
            Self::Arc {
                from,
                to,
                center,
                sweep,
            } => {
                // Outside the arc's wedge, one of its ends is nearest.
                let nearer_end = || {
                    if point.distance(to) < point.distance(from) {
                        1.0
                    } else {
                        0.0
                    }
                };
                fraction_towards(from - center, sweep, point - center).unwrap_or_else(nearer_end)
            }
        }
    }

    /// The least distance from the curve to `point`.
    ///
    /// ```
    /// use discplan::{Curve, Point};
    /// let segment = Curve::segment(Point::new(0.0, 0.0), Point::new(8.0, 0.0));
    /// assert_eq!(segment.distance_to(Point::new(4.0, 2.0)), 2.0);
    /// assert_eq!(segment.distance_to(Point::new(11.0, 4.0)), 5.0);
    /// ```
    pub fn distance_to(&self, point: Point) -> f64 {
        self.point_at(self.nearest_fraction(point)).distance(point)
    }

    /// The greatest distance from the curve to `point`.
    pub(crate) fn furthest_distance_to(&self, point: Point) -> f64 {
        let ends = point.distance(self.from()).max(point.distance(self.to()));
        match *self {
            Self::Segment { .. } => ends,
            // A circle is furthest from a point where it is nearest to its mirror image in the
            // centre.
            Self::Arc { center, .. } => {
                let fraction = self.nearest_fraction(center + (center - point));
                ends.max(point.distance(self.point_at(fraction)))
            }
        }
    }

    /// Where chords end that stand for the curve in a format without arcs, as fractions of its
    /// length.
    pub(crate) fn chord_fractions(&self) -> impl Iterator<Item = f64> + use<> {
        let chords = match self {
            Self::Segment { .. } => 1,
            Self::Arc { sweep, .. } => {
                ((sweep.abs() / CHORD_ANGLE).ceil() as u32).clamp(1, MOST_CHORDS)
            }
        };
        (1..=chords).map(move |chord| f64::from(chord) / f64::from(chords))
    }

    /// A box round the curve: the least one for a segment, and nearly so for an arc.
    #[inline]
    pub(crate) fn bounds(&self) -> Bounds {
        let ends = Bounds::of([self.from(), self.to()]);
        match *self {
            Self::Segment { .. } => ends,
            // From 2 radians on the chord error is over half the radius, and the circle's own box
            // is about as tight.
            Self::Arc {
                from,
                center,
                sweep,
                ..
            } if sweep.abs() > 2.0 => Bounds::of([center]).grown(from.distance(center)),
            Self::Arc { .. } => ends.grown(self.chord_error()),
        }
    }
}

/// The fraction of a `sweep` at which the radius vector `first` has turned to point along
/// `direction`, if it does.
#[inline]
pub(super) fn fraction_towards(first: Point, sweep: f64, direction: Point) -> Option<f64> {
    let turn = first.angle_to(direction) * sweep.signum();
    let turn = if turn < 0.0 { turn + TAU } else { turn };
    (turn < sweep.abs()).then(|| turn / sweep.abs())
}
