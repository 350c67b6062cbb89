//! Tangents between directed circles.

use super::{Curve, Point};

/// The way round a circle.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Turn {
    /// From +x towards +y, with the centre on the left.
    Left,
    Right,
}

impl Turn {
    pub const BOTH: [Self; 2] = [Self::Left, Self::Right];

    #[inline]
    pub fn sign(self) -> f64 {
        match self {
            Self::Left => 1.0,
            Self::Right => -1.0,
        }
    }
}

/// A circle with a direction of travel. A point is an orbit with no radius.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Orbit {
    pub center: Point,
    /// The radius; negative for a right turn.
    pub offset: f64,
}

impl Orbit {
    #[inline]
    pub fn new(center: Point, radius: f64, turn: Turn) -> Self {
        Self {
            center,
            offset: radius * turn.sign(),
        }
    }

    #[inline]
    pub fn point(center: Point) -> Self {
        Self {
            center,
            offset: 0.0,
        }
    }

    /// Where the orbit runs in the direction `heading`.
    #[inline]
    pub fn place(self, heading: Point) -> Point {
        self.center - heading.perp() * self.offset
    }

    /// The straight way that leaves this orbit and joins `other`, each in its own direction.
    /// Circles that overlap by at most `tolerance` touch, with a tangent of length zero.
    #[inline]
    pub fn tangent_to(self, other: Self, tolerance: f64) -> Option<Tangent> {
        let (between, shift) = (other.center - self.center, other.offset - self.offset);
        let apart_squared = between.norm_squared();
        let length_squared = apart_squared - shift * shift;
        if length_squared > 0.0 {
            let length = length_squared.sqrt();
            Some(Tangent {
                heading: (between * length - between.perp() * shift) / apart_squared,
                length,
            })
        } else if apart_squared > 0.0 && shift.abs() - apart_squared.sqrt() <= tolerance {
            Some(Tangent {
                heading: between.unit().perp() * -shift.signum(),
                length: 0.0,
            })
        } else {
            None
        }
    }
}

/// A straight way from one orbit to another.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Tangent {
    /// The unit direction, which is defined even where the length is zero.
    pub heading: Point,
    pub length: f64,
}

impl Tangent {
    #[inline]
    pub fn segment(self, from: Orbit, to: Orbit) -> Curve {
        Curve::segment(from.place(self.heading), to.place(self.heading))
    }
}
