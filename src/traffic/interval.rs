//! Intervals of time.

/// The time between two instants. Where it stands for a collision it is open: at its two ends the
/// robots only touch.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Interval {
    pub begin: f64,
    pub end: f64,
}

impl Interval {
    /// Holds nothing, and is the identity of [`hull`](Self::hull).
    pub const EMPTY: Self = Self::new(f64::INFINITY, f64::NEG_INFINITY);

    #[inline]
    pub const fn new(begin: f64, end: f64) -> Self {
        Self { begin, end }
    }

    /// From `begin` on, for ever.
    #[inline]
    pub const fn since(begin: f64) -> Self {
        Self::new(begin, f64::INFINITY)
    }

    #[inline]
    pub fn shifted(self, by: f64) -> Self {
        Self::new(self.begin + by, self.end + by)
    }

    /// The least interval that holds both.
    #[inline]
    pub fn hull(self, other: Self) -> Self {
        Self::new(self.begin.min(other.begin), self.end.max(other.end))
    }
}
