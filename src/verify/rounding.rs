//! How much of a plan's error is put down to rounding.
//!
//! One move may be off by the tolerance τ. If that were all, a robot could cross any distance in
//! no time by many tiny moves. So errors are also added up, and only travel writes them off.

use crate::geometry::{Contact, Curve};

/// The share of a time, a length or a speed that may be lost in sums and divisions.
pub(super) const RELATIVE: f64 = 1e-9;

/// A move of this many radii is long enough to explain an error of τ. Since τ is at least 16 ulp
/// of the coordinates, moves as short as r/64 can each be an ulp off for ever.
const EXPLAINING_LENGTH: f64 = 0.25;
/// The unexplained error of a run of moves, in units of τ. It covers a few dozen shorter moves.
const MOST_DRIFT: f64 = 4.0;

/// A bound on the error of a point computed along a curve, as a share of its coordinates.
pub(super) const POINT_ERROR: f64 = 4.0 * f64::EPSILON;

/// By how much more than the `tolerance` the points of a very flat arc are uncertain, since they
/// are computed from its far centre. The arc must keep that much further from everything.
pub(super) fn blur(curve: &Curve, tolerance: f64) -> f64 {
    match *curve {
        Curve::Segment { .. } => 0.0,
        Curve::Arc { from, center, .. } => {
            (POINT_ERROR * from.distance(center) - tolerance).max(0.0)
        }
    }
}

/// The error that rounding explains in a move of `length`.
pub(super) fn explained(contact: Contact, length: f64) -> f64 {
    contact.tolerance * (length / (EXPLAINING_LENGTH * contact.radius)).min(1.0)
}

/// The greatest unexplained error over any run of a robot's moves that ends with its latest.
#[derive(Default)]
pub(super) struct Drift(f64);

impl Drift {
    /// Adds the `error` of a move of `length`, and tells whether the sum is now too much.
    pub fn overflows_with(&mut self, contact: Contact, error: f64, length: f64) -> bool {
        // The floor at zero keeps a robot from saving up for a later jump.
        self.0 = (self.0 + error - explained(contact, length)).max(0.0);
        self.0 > MOST_DRIFT * contact.tolerance
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_moves_explain_their_own_errors_and_no_later_ones() {
        let contact = Contact::new(1.0, 10.0).unwrap();
        let error = 0.9 * contact.tolerance;
        let mut drift = Drift::default();
        assert!((0..1000).all(|_| !drift.overflows_with(contact, error, 1.0)));
        let hops = (1..).find(|_| drift.overflows_with(contact, error, 0.0));
        assert_eq!(hops, Some(5));
    }
}
