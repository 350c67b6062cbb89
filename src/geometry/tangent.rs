//! Tangents between directed circles.

use super::curve::Curve;
use super::point::Point;

/// The way round a circle.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Turn {
    /// From +x towards +y, with the centre on the left.
    Left,
    Right,
}

impl Turn {
    pub const BOTH: [Self; 2] = [Self::Left, Self::Right];

    pub fn opposite(self) -> Self {
        match self {
            Self::Left => Self::Right,
            Self::Right => Self::Left,
        }
    }

    #[inline]
    pub fn sign(self) -> f64 {
        match self {
            Self::Left => 1.0,
            Self::Right => -1.0,
        }
    }
}

/// A circle with a direction of travel. A point is one with no radius.
#[derive(Debug, Clone, Copy)]
pub(crate) struct DirectedCircle {
    pub center: Point,
    /// The radius; negative for a right turn.
    pub offset: f64,
}

impl DirectedCircle {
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

    /// Where a path along the circle has the direction `heading`.
    #[inline]
    pub fn place(self, heading: Point) -> Point {
        self.center - heading.perp() * self.offset
    }

    /// The straight way that leaves this circle and joins `other`, each in its own direction.
    /// Circles that overlap by at most `tolerance` touch, with a tangent of length zero.
    #[inline]
    pub fn tangent_to(self, other: Self, tolerance: f64) -> Option<Tangent> {
        // Each centre lies `offset` to the left of the tangent. So with the heading h,
        // between = length · h + shift · h⊥, which Pythagoras solves for the length and then for h.
        let between = other.center - self.center;
        let shift = other.offset - self.offset;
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

/// A straight way from one directed circle to another.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Tangent {
    /// The unit direction, which is defined even where the length is zero.
    pub heading: Point,
    pub length: f64,
}

impl Tangent {
    #[inline]
    pub fn segment(self, from: DirectedCircle, to: DirectedCircle) -> Curve {
        Curve::segment(from.place(self.heading), to.place(self.heading))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn unit_circle(x: f64, turn: Turn) -> DirectedCircle {
        DirectedCircle::new(Point::new(x, 0.0), 1.0, turn)
    }

    #[test]
    fn like_turns_give_an_outer_tangent_and_unlike_turns_an_inner_one() {
        let from = unit_circle(0.0, Turn::Left);
        let to = unit_circle(2.5, Turn::Left);
        let outer = from.tangent_to(to, 0.0).unwrap().segment(from, to);
        assert_eq!(
            outer,
            Curve::segment(Point::new(0.0, -1.0), Point::new(2.5, -1.0))
        );
        let inner = from.tangent_to(unit_circle(2.5, Turn::Right), 0.0).unwrap();
        assert_eq!((inner.length, inner.heading), (1.5, Point::new(0.6, 0.8)));
    }

    #[test]
    fn circles_that_overlap_within_the_tolerance_touch() {
        let from = unit_circle(0.0, Turn::Left);
        let to = unit_circle(1.999, Turn::Right);
        assert!(from.tangent_to(to, 1e-4).is_none());
        let touch = from.tangent_to(to, 1e-2).unwrap();
        assert_eq!((touch.length, touch.heading), (0.0, Point::new(0.0, 1.0)));
    }
}
