//! A plan as pieces that account for every robot at every moment: its moves, and its waits.

use crate::geometry::Curve;
use crate::motion::{Move, Plan};
use crate::scene::Scene;

/// A move, or a wait as a move of length zero.
pub(super) struct Piece {
    /// The robot's index in the plan.
    pub robot: usize,
    /// The radius of the disc that nothing may enter: r − τ.
    pub clearance: f64,
    pub motion: Move,
}

/// The pieces of all robots, up to the moment at which the last one arrives.
pub(super) fn pieces_of(scene: &Scene, plan: &Plan) -> Vec<Piece> {
    let arrivals = plan.robots.iter().map(|robot| robot.arrival());
    let horizon = arrivals.fold(0.0, f64::max);
    let mut pieces = Vec::new();
    for (robot, trajectory) in plan.robots.iter().enumerate() {
        let piece = |motion| Piece {
            robot,
            clearance: scene.contact().wall_gap(),
            motion,
        };
        let mut place = scene.starts()[trajectory.start];
        let mut time = 0.0;
        for step in &trajectory.moves {
            if step.t0 > time {
                pieces.push(piece(Move::new(
                    time,
                    step.t0,
                    Curve::segment(place, place),
                )));
            }
            pieces.push(piece(*step));
            place = step.curve.to();
            time = step.t1;
        }
        pieces.push(piece(Move::new(
            time,
            horizon,
            Curve::segment(place, place),
        )));
    }
    pieces
}

impl Piece {
    /// The part of the curve that is run between two of the piece's times; all of it if it takes
    /// no time.
    pub fn during(&self, begin: f64, end: f64) -> Curve {
        let Move { t0, t1, curve, .. } = self.motion;
        if t1 > t0 {
            curve.part((begin - t0) / (t1 - t0), (end - t0) / (t1 - t0))
        } else {
            curve
        }
    }
}
