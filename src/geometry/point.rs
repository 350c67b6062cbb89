//! Points, which double as vectors.

use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};

use serde::{Deserialize, Serialize};

/// A point or vector in the plane. In files it is the pair `[x, y]`.
///
/// ```
/// use discplan::Point;
/// let corner = Point::new(1.0, 1.0) + Point::from([1.5, 2.0]) * 2.0;
/// assert_eq!(corner.distance(Point::new(1.0, 1.0)), 5.0);
/// assert_eq!(format!("{corner:.1}"), "(4.0, 5.0)");
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
#[serde(from = "[f64; 2]", into = "[f64; 2]")]
pub struct Point {
    /// The first coordinate.
    pub x: f64,
    /// The second coordinate.
    pub y: f64,
}

impl Point {
    /// The point `(x, y)`.
    #[inline]
    pub const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    /// The straight-line distance to `other`.
    #[inline]
    pub fn distance(self, other: Self) -> f64 {
        (self - other).norm()
    }

    /// The unit vector at `angle` radians from +x towards +y.
    #[inline]
    pub(crate) fn from_angle(angle: f64) -> Self {
        let (sin, cos) = angle.sin_cos();
        Self::new(cos, sin)
    }

    #[inline]
    pub(crate) fn angle(self) -> f64 {
        self.y.atan2(self.x)
    }

    /// A cheap stand-in for the angle: it rises from 0 to 4 over a full turn from +x.
    #[inline]
    pub(crate) fn pseudo_angle(self) -> f64 {
        // On the diamond |x| + |y| = 1, y changes by one in each quadrant.
        let rise = self.y / (self.x.abs() + self.y.abs());
        match (self.x < 0.0, self.y < 0.0) {
            (true, _) => 2.0 - rise,
            (false, true) => 4.0 + rise,
            (false, false) => rise,
        }
    }

    #[inline]
    pub(crate) fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    /// Positive if `other` points to the left of this vector.
    #[inline]
    pub(crate) fn cross(self, other: Self) -> f64 {
        self.x * other.y - self.y * other.x
    }

    #[inline]
    pub(crate) fn norm_squared(self) -> f64 {
        self.dot(self)
    }

    #[inline]
    pub(crate) fn norm(self) -> f64 {
        self.norm_squared().sqrt()
    }

    /// The vector of length one in this direction; +x for the zero vector.
    #[inline]
    pub(crate) fn unit(self) -> Self {
        let norm = self.norm();
        if norm > 0.0 {
            self / norm
        } else {
            Self::new(1.0, 0.0)
        }
    }

    /// A quarter turn from +x towards +y.
    #[inline]
    pub(crate) fn perp(self) -> Self {
        Self::new(-self.y, self.x)
    }

    #[inline]
    pub(crate) fn rotated(self, angle: f64) -> Self {
        let (sin, cos) = angle.sin_cos();
        self * cos + self.perp() * sin
    }

    /// The signed angle from this vector to `other`, in `[-π, π]`.
    #[inline]
    pub(crate) fn angle_to(self, other: Self) -> f64 {
        self.cross(other).atan2(self.dot(other))
    }

    #[inline]
    pub(crate) fn lerp(self, other: Self, t: f64) -> Self {
        self + (other - self) * t
    }

    #[inline]
    pub(crate) fn is_finite(self) -> bool {
        self.x.is_finite() && self.y.is_finite()
    }
}

impl From<[f64; 2]> for Point {
    #[inline]
    fn from([x, y]: [f64; 2]) -> Self {
        Self::new(x, y)
    }
}

impl From<(f64, f64)> for Point {
    #[inline]
    fn from((x, y): (f64, f64)) -> Self {
        Self::new(x, y)
    }
}

impl From<Point> for [f64; 2] {
    #[inline]
    fn from(point: Point) -> Self {
        [point.x, point.y]
    }
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match f.precision() {
            Some(digits) => write!(f, "({:.digits$}, {:.digits$})", self.x, self.y),
            None => write!(f, "({}, {})", self.x, self.y),
        }
    }
}

impl Add for Point {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Self;
    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self::new(self.x * factor, self.y * factor)
    }
}

impl Div<f64> for Point {
    type Output = Self;
    #[inline]
    fn div(self, divisor: f64) -> Self {
        Self::new(self.x / divisor, self.y / divisor)
    }
}

impl Neg for Point {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self::new(-self.x, -self.y)
    }
}
