//! One robot's motion in time.

use crate::geometry::{Curve, Point};

/// A curve run at constant speed from time `t0` to time `t1`.
///
/// ```
/// use discplan::{Curve, Move, Point};
/// let step = Move::new(1.0, 3.0, Curve::segment(Point::new(0.0, 0.0), Point::new(4.0, 0.0)));
/// assert_eq!(step.position_at(2.0), Point::new(2.0, 0.0));
/// assert_eq!(step.position_at(9.0), step.curve.to());
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Move {
    /// When the move begins.
    pub t0: f64,
    /// When the move ends.
    pub t1: f64,
    /// The way that the robot's centre takes.
    pub curve: Curve,
}

impl Move {
    /// The move along `curve` between two times.
    pub fn new(t0: f64, t1: f64, curve: Curve) -> Self {
        Self { t0, t1, curve }
    }

    /// The move that begins at `t0` and runs at `speed`, never faster through rounding.
    pub(crate) fn at_speed(t0: f64, speed: f64, curve: Curve) -> Self {
        let duration = curve.length() / speed;
        let mut t1 = t0 + duration;
        if t1 - t0 < duration {
            t1 = t1.next_up();
        }
        Self::new(t0, t1, curve)
    }

    /// When the robot has run a `fraction` of the curve. The ends are exact.
    pub(crate) fn time_at(&self, fraction: f64) -> f64 {
        if fraction >= 1.0 {
            self.t1
        } else {
            (self.t0 + fraction * (self.t1 - self.t0)).min(self.t1)
        }
    }

    /// This move and `second` as one, if that goes on at the same speed along the same
    /// line or circle, up to rounding.
    pub(crate) fn joined_with(&self, second: &Self) -> Option<Self> {
        if self.t1 != second.t0 {
            return None;
        }
        let curve = match (self.curve, second.curve) {
            (Curve::Segment { from, .. }, Curve::Segment { to, .. }) => Curve::segment(from, to),
            (
                Curve::Arc {
                    from,
                    center,
                    sweep,
                    ..
                },
                Curve::Arc {
                    to,
                    center: other,
                    sweep: more,
                    ..
                },
            ) if center == other => Curve::Arc {
                from,
                to,
                center,
                sweep: sweep + more,
            },
            _ => return None,
        };
        let both = Self::new(self.t0, second.t1, curve);
        let error = both.position_at(self.t1).distance(self.curve.to());
        (error <= 1e-12 * self.curve.length().min(second.curve.length())).then_some(both)
    }

    /// Where the robot is at `time`: at an end of the curve before and after the move.
    #[inline]
    pub fn position_at(&self, time: f64) -> Point {
        if time >= self.t1 {
            self.curve.to()
        } else {
            self.curve.point_at((time - self.t0) / (self.t1 - self.t0))
        }
    }
}

/// The moves that take one robot from a start to a goal.
///
/// It stands still between them, and stays at its goal.
///
/// ```
/// use discplan::{Curve, Move, Point, Trajectory};
/// let [start, corner, goal] = [[0.0, 0.0], [3.0, 0.0], [3.0, 4.0]].map(Point::from);
/// let first = Move::new(0.0, 3.0, Curve::segment(start, corner));
/// let second = Move::new(5.0, 9.0, Curve::segment(corner, goal));
/// let robot = Trajectory::new(0, 0, vec![first, second]);
/// assert_eq!((robot.length(), robot.arrival()), (7.0, 9.0));
/// assert_eq!(robot.position_at(4.0), Some(corner));
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Trajectory {
    /// The index of its start in the scene.
    pub start: usize,
    /// The index of its goal in the scene.
    pub goal: usize,
    /// Its moves in order of time; none if it begins at its goal and stays there.
    pub moves: Vec<Move>,
}

impl Trajectory {
    /// The trajectory of the robot that begins at the scene's start `start`.
    pub fn new(start: usize, goal: usize, moves: Vec<Move>) -> Self {
        Self { start, goal, moves }
    }

    /// The distance that the robot travels.
    pub fn length(&self) -> f64 {
        self.moves
            .iter()
            .fold(0.0, |sum, step| sum + step.curve.length())
    }

    /// When its last move ends.
    pub fn arrival(&self) -> f64 {
        self.moves.last().map_or(0.0, |step| step.t1)
    }

    /// Where the robot is at `time`; `None` if it never leaves its start.
    pub fn position_at(&self, time: f64) -> Option<Point> {
        let begun = self.moves.partition_point(|step| step.t0 <= time);
        self.moves
            .get(begun.saturating_sub(1))
            .map(|step| step.position_at(time))
    }
}
