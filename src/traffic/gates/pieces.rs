//! The robots' paths as short pieces, each of one size.

use super::sizes::Size;
use crate::motion::{Move, Trajectory};
use crate::scene::Scene;

/// The longest piece, in radii. A robot waits at most this far before the place that it waits for.
const PIECE_RADII: f64 = 8.0;
/// Where robots are tiny beside their paths, pieces grow so that a mean move makes this many.
const PIECES_PER_MOVE: f64 = 16.0;
/// The padding in radii. It is far more than two programs differ by when they add up a path.
const PADDING_RADII: f64 = 1e-5;

/// A part of a move.
#[derive(Debug, Clone, Copy)]
pub(super) struct Piece {
    /// The robot's index in the plan.
    pub robot: usize,
    /// The radius of its disc here.
    pub radius: f64,
    /// The distances along its path at both ends.
    pub begin: f64,
    pub end: f64,
    pub motion: Move,
}

impl Piece {
    /// The distance along the path at a `fraction` of the piece. The ends are exact.
    pub fn distance_at(&self, fraction: f64) -> f64 {
        if fraction >= 1.0 {
            return self.end;
        }
        (self.begin + fraction * (self.end - self.begin)).min(self.end)
    }

    /// The inverse of [`distance_at`](Self::distance_at).
    pub fn fraction_of(&self, distance: f64) -> f64 {
        if distance >= self.end {
            return 1.0;
        }
        ((distance - self.begin) / (self.end - self.begin)).max(0.0)
    }

    /// When the plan has the robot at `distance`, within this piece.
    pub fn time_of(&self, distance: f64) -> f64 {
        self.motion.time_at(self.fraction_of(distance))
    }

    /// The part between two fractions of the length.
    pub fn part(&self, from: f64, to: f64) -> Self {
        let whole = &self.motion;
        let times = [from, to].map(|fraction| whole.time_at(fraction));
        let mut motion = Move::new(times[0], times[1], whole.curve.part(from, to));
        motion.speeds = whole.speeds.map(|_| times.map(|time| whole.speed_at(time)));
        Self {
            begin: self.distance_at(from),
            end: self.distance_at(to),
            motion,
            ..*self
        }
    }

    /// The same curve with another `radius`, run in an instant at `time`.
    fn in_an_instant(&self, time: f64, radius: f64) -> Self {
        Self {
            radius,
            motion: Move::new(time, time, self.motion.curve),
            ..*self
        }
    }
}

/// The pieces of all robots.
pub(super) struct Paths {
    /// For each robot, its pieces in order. Waits have none: a robot that waits is at the end of a
    /// piece, and no larger than there.
    pub pieces: Vec<Vec<Piece>>,
    /// The greatest length of a piece.
    pub longest: f64,
    /// A distance along a path that is too small to matter and too large to be lost in rounding.
    pub padding: f64,
    /// The scene's tolerance τ.
    pub tolerance: f64,
}

impl Paths {
    pub fn new(scene: &Scene, robots: &[Trajectory]) -> Self {
        let sizes = Size::of_each(scene, robots);
        let length: f64 = robots.iter().map(Trajectory::length).sum();
        let moves: usize = robots.iter().map(|robot| robot.moves.len()).sum();
        let mean_move = length / moves.max(1) as f64;
        let longest = (PIECE_RADII * scene.radius()).max(mean_move / PIECES_PER_MOVE);
        let padding = PADDING_RADII * scene.radius() + 8.0 * scene.tolerance();

        let pieces_of = |(index, robot): (usize, &Trajectory)| {
            let mut pieces = Vec::new();
            let mut begin = 0.0;
            for &motion in &robot.moves {
                let whole = Piece {
                    robot: index,
                    radius: sizes[index].radius_on(&motion.curve),
                    begin,
                    end: begin + motion.curve.length(),
                    motion,
                };
                let count = ((whole.end - begin) / longest).ceil();
                for k in (0..count as usize).map(|k| k as f64) {
                    let piece = whole.part(k / count, (k + 1.0) / count);
                    push_padded(&mut pieces, piece, padding);
                }
                begin = whole.end;
            }
            pieces
        };
        Self {
            pieces: robots.iter().enumerate().map(pieces_of).collect(),
            longest,
            padding,
            tolerance: scene.tolerance(),
        }
    }
}

/// Adds `next` to a path. Where the size changes, the joint counts at the larger one, so a gate
/// must lie clear of it: the larger piece takes over a `padding` of the smaller.
fn push_padded(pieces: &mut Vec<Piece>, next: Piece, padding: f64) {
    let share_of = |piece: &Piece| (padding / (piece.end - piece.begin)).min(0.5);
    match pieces.pop() {
        Some(last) if last.radius < next.radius => {
            let cut = 1.0 - share_of(&last);
            let sliver = (last.part(cut, 1.0)).in_an_instant(next.motion.t0, next.radius);
            pieces.extend([last.part(0.0, cut), sliver, next]);
        }
        Some(last) if last.radius > next.radius => {
            let cut = share_of(&next);
            let sliver = (next.part(0.0, cut)).in_an_instant(last.motion.t1, last.radius);
            pieces.extend([last, sliver, next.part(cut, 1.0)]);
        }
        last => pieces.extend(last.into_iter().chain([next])),
    }
}
