//! What can be wrong with a plan.

use crate::geometry::Point;

/// The rule that a plan breaks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum FaultKind {
    /// The robots do not use each start and each goal once, or break their labels.
    Roster,
    /// A move has a number that is not finite, or is an arc that does not end where it says.
    Malformed,
    /// A move begins before the last one has ended, or ends before it begins.
    Timing,
    /// A move does not begin where its robot stands, or the robot does not end at its goal.
    Gap,
    /// A move is faster than the scene allows.
    Speed,
    /// A robot overlaps a wall.
    Wall,
    /// Two robots overlap.
    Collision,
    /// A stated length, makespan, bound or guarantee does not agree with the moves.
    Figures,
}

/// Who breaks which rule, where and when.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{text}")]
#[non_exhaustive]
pub struct Fault {
    /// The rule.
    pub kind: FaultKind,
    /// The robots at fault, by their index in the plan.
    pub robots: Vec<usize>,
    /// When, if the fault has a time.
    pub time: Option<f64>,
    /// Where the first robot is then.
    pub place: Option<Point>,
    text: String,
}

impl Fault {
    pub(super) fn new(kind: FaultKind, robots: &[usize], text: String) -> Self {
        Self {
            kind,
            robots: robots.to_vec(),
            time: None,
            place: None,
            text,
        }
    }

    pub(super) fn at(self, time: f64, place: Point) -> Self {
        Self {
            time: Some(time),
            place: Some(place),
            text: format!("{}, at {place} at time {time}", self.text),
            ..self
        }
    }
}
