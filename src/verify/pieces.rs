//! Motion as pieces that account for every robot at every moment: its moves, and its waits.

use super::course::{Course, Site};
use super::first_contact::Passage;
use crate::geometry::Curve;
use crate::motion::Move;

/// A move, or a wait as a move of length zero.
pub(super) struct Piece {
    /// The index of the robot's course.
    pub robot: usize,
    /// The radius of the disc that nothing may enter: r, with any margin, less τ.
    pub clearance: f64,
    pub motion: Move,
}

/// The pieces of all robots, up to the moment at which the last one stops.
pub(super) fn pieces_of(site: &Site, courses: &[Course]) -> Vec<Piece> {
    let ends = courses.iter().map(|course| course.end().0);
    let horizon = ends.fold(0.0, f64::max);
    let mut pieces = Vec::new();
    for (robot, course) in courses.iter().enumerate() {
        let piece = |motion: Move| Piece {
            robot,
            clearance: site.clearance(course, &motion.curve),
            motion,
        };
        let wait = |begin, end, place| piece(Move::new(begin, end, Curve::segment(place, place)));
        let mut place = course.initial.place;
        let mut time = course.initial.time;
        for step in course.moves {
            if step.t0 > time {
                pieces.push(wait(time, step.t0, place));
            }
            pieces.push(piece(*step));
            place = step.curve.to();
            time = step.t1;
        }
        pieces.push(wait(time, horizon, place));
    }
    pieces
}

impl Piece {
    /// What is run between two of the piece's times; all of it if it takes no time.
    pub fn during(&self, begin: f64, end: f64) -> Passage {
        let Move { t0, t1, curve, .. } = self.motion;
        let whole = Passage {
            curve,
            skew: self.motion.skew(),
        };
        if t1 > t0 {
            whole.part((begin - t0) / (t1 - t0), (end - t0) / (t1 - t0))
        } else {
            whole
        }
    }
}
