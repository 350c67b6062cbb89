//! Axis-aligned boxes.

use super::point::Point;

/// An axis-aligned box. It is empty if `min` exceeds `max`.
///
/// ```
/// use discplan::{Point, geometry::Bounds};
/// let (low, high) = (Point::new(0.0, 0.0), Point::new(4.0, 3.0));
/// assert!(!Bounds { min: low, max: high }.is_empty());
/// assert!(Bounds { min: high, max: low }.is_empty());
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Bounds {
    /// The corner with the least coordinates.
    pub min: Point,
    /// The corner with the greatest coordinates.
    pub max: Point,
}

impl Bounds {
    /// The box whose union with any other is that other.
    pub(crate) const EMPTY: Self = Self {
        min: Point::new(f64::INFINITY, f64::INFINITY),
        max: Point::new(f64::NEG_INFINITY, f64::NEG_INFINITY),
    };

    /// The least box that holds `points`.
    #[inline]
    pub(crate) fn of(points: impl IntoIterator<Item = Point>) -> Self {
        points.into_iter().fold(Self::EMPTY, |bounds, p| {
            bounds.union(Self { min: p, max: p })
        })
    }

    /// Whether the box holds no point.
    pub fn is_empty(&self) -> bool {
        self.min.x > self.max.x
    }

    #[inline]
    pub(crate) fn union(self, other: Self) -> Self {
        Self {
            min: Point::new(self.min.x.min(other.min.x), self.min.y.min(other.min.y)),
            max: Point::new(self.max.x.max(other.max.x), self.max.y.max(other.max.y)),
        }
    }

    #[inline]
    pub(crate) fn grown(self, margin: f64) -> Self {
        let margin = Point::new(margin, margin);
        Self {
            min: self.min - margin,
            max: self.max + margin,
        }
    }

    #[inline]
    pub(crate) fn center(&self) -> Point {
        (self.min + self.max) * 0.5
    }

    #[inline]
    pub(crate) fn size(&self) -> Point {
        self.max - self.min
    }

    /// Whether the boxes share a point. Touching counts.
    #[inline]
    pub(crate) fn overlaps(&self, other: &Self) -> bool {
        // `&` in place of `&&` saves branches that tree searches would mispredict.
        (self.min.x <= other.max.x)
            & (other.min.x <= self.max.x)
            & (self.min.y <= other.max.y)
            & (other.min.y <= self.max.y)
    }

    #[inline]
    pub(crate) fn contains(&self, point: Point) -> bool {
        self.overlaps(&Self {
            min: point,
            max: point,
        })
    }

    /// The square of the least distance to `other`.
    #[inline]
    pub(crate) fn gap_squared(&self, other: &Self) -> f64 {
        // `f64::max` also handles NaN, which makes it several instructions in place of one.
        let max = |a: f64, b: f64| if a > b { a } else { b };
        let x = max(max(self.min.x - other.max.x, other.min.x - self.max.x), 0.0);
        let y = max(max(self.min.y - other.max.y, other.min.y - self.max.y), 0.0);
        x * x + y * y
    }

    #[inline]
    pub(crate) fn distance_to(&self, point: Point) -> f64 {
        self.gap_squared(&Self {
            min: point,
            max: point,
        })
        .sqrt()
    }

    /// The largest absolute coordinate; 0 for an empty box.
    pub(crate) fn magnitude(&self) -> f64 {
        [-self.min.x, -self.min.y, self.max.x, self.max.y]
            .into_iter()
            .fold(0.0, f64::max)
    }
}
