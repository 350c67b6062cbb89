//! The labels that searches keep on rims, and when one dominates another.

use smallvec::SmallVec;

use crate::free_space::Rim;
use crate::geometry::Turn;

/// A path's arrival on a rim.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct RimLabel {
    /// The length of the path so far.
    pub length: f64,
    /// Where it meets the rim, as an angle from the rim's middle.
    pub place: f64,
    pub turn: Turn,
}

impl RimLabel {
    /// Whether this path, going on along the rim, gets to the place of `other` no later than
    /// `other` does, so that no shortest path needs `other`.
    ///
    /// That holds even if it must turn back to get there. Such a path has a cusp, so some taut path
    /// is shorter still, and the search finds that one by other edges.
    ///
    /// The arc between the two places must be free. On the map's rims only a standing robot can
    /// block it; `VisitedRim::has_dominating_label` checks the arc for searches among those.
    #[inline]
    pub fn dominates(&self, other: &Self, rim: &Rim, tolerance: f64) -> bool {
        // A path that begins on the rim arrives with both turns at once, and needs both labels.
        let margin = if self.turn == other.turn {
            0.0
        } else {
            tolerance
        };
        self.length_at(other.place, rim) + margin <= other.length
    }

    /// Joins `labels`, and drops those that it dominates, unless one of them dominates it. Returns
    /// whether it has joined.
    #[inline]
    pub fn join(self, labels: &mut SmallVec<[Self; 2]>, rim: &Rim, tolerance: f64) -> bool {
        if labels
            .iter()
            .any(|old| old.dominates(&self, rim, tolerance))
        {
            return false;
        }
        labels.retain(|old| !self.dominates(old, rim, tolerance));
        labels.push(self);
        true
    }

    /// The length of this path if it goes on to `place`, by the short way along the rim.
    #[inline]
    pub fn length_at(&self, place: f64, rim: &Rim) -> f64 {
        self.length + rim.radius * rim.shortest_sweep(self.place, place).abs()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Point;

    #[test]
    fn a_label_dominates_by_the_arc_between_them() {
        let rim = Rim::circle(Point::default(), 2.0);
        let label = |length, place, turn| RimLabel {
            length,
            place,
            turn,
        };
        let first = label(5.0, 0.0, Turn::Left);
        assert!(first.dominates(&label(7.0, 1.0, Turn::Left), &rim, 1e-9));
        assert!(!first.dominates(&label(6.9, 1.0, Turn::Left), &rim, 1e-9));
        assert!(first.dominates(&label(5.1, 0.0, Turn::Right), &rim, 1e-9));
        assert!(!first.dominates(&label(5.0, 0.0, Turn::Right), &rim, 1e-9));
    }
}
