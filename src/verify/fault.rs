//! What can be wrong with a plan.

use crate::error::Error;
use crate::geometry::Point;

/// The rule that a plan breaks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum FaultKind {
    /// The robots do not use each start and each goal once, or break their labels.
    Roster,
    /// A move has a number that is not finite, is an arc that does not end where it says, or has
    /// speeds that do not fit its length.
    Malformed,
    /// A move begins before the last one has ended, or ends before it begins.
    Timing,
    /// A move does not begin where its robot stands, or the robot does not end at its goal.
    Gap,
    /// A move, or a run of moves, is faster than the scene allows.
    Speed,
    /// A robot's velocity changes faster than its limit allows, or jumps.
    Acceleration,
    /// A robot turns faster than its limit allows, on an arc or on the spot.
    Turning,
    /// A robot overlaps a wall, or lacks its margin.
    Wall,
    /// Two robots overlap, or lack their margins.
    Collision,
    /// The moves are valid, but a stated length, time, bound or guarantee is not borne out.
    Figures,
    /// The plan cannot be judged to the scene's tolerance, so it is refused. It may be valid.
    Undecided,
    /// The moves are valid, but late robots that obey the gates can collide or wait for ever.
    Gates,
}

/// The rule that a move breaks, and words that go on from "robot 3, move 5, ".
pub(super) type Flaw = (FaultKind, String);

/// Who breaks which rule, where and when.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{text}")]
#[non_exhaustive]
pub struct Fault {
    /// The rule.
    pub kind: FaultKind,
    /// The robots at fault, by their index in the plan.
    pub robots: Vec<usize>,
    /// When, if the fault has a time. For a collision it is the moment at which the overlap begins.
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
        let scale = place.x.abs().max(place.y.abs());
        let shown = Point::new(legible(place.x, scale), legible(place.y, scale));
        Self {
            time: Some(time),
            place: Some(place),
            text: format!("{}, at {shown} at time {}", self.text, legible(time, time)),
            ..self
        }
    }
}

/// A plan with a fault is bad input, so that `?` works on [`verify`](fn@crate::verify).
///
/// ```
/// use discplan::{Error, Plan, Scene, Workspace, verify};
/// fn makespan(scene: &Scene, plan: &Plan) -> discplan::Result<f64> {
///     verify(scene, plan)?;
///     Ok(plan.makespan)
/// }
/// let scene = Scene::new(Workspace::new(None, [])?, 0.5, [[0.0, 0.0]], [[6.0, 0.0]])?;
/// assert!(matches!(makespan(&scene, &Plan::new("idle", vec![])), Err(Error::Invalid(_))));
/// # Ok::<(), Error>(())
/// ```
impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        Self::invalid("", fault)
    }
}

/// The fault that happens first, or `a` in a tie.
pub(super) fn earlier(a: Option<Fault>, b: Option<Fault>) -> Option<Fault> {
    match (a, b) {
        (Some(a), Some(b)) if b.time < a.time => Some(b),
        (a, b) => a.or(b),
    }
}

/// `value` to the tenth significant digit of `scale`, which is a millimetre in UTM coordinates.
pub(super) fn legible(value: f64, scale: f64) -> f64 {
    let decimals = (9.0 - scale.abs().log10().floor()).clamp(0.0, 60.0) as usize;
    // Adding zero turns -0 into 0.
    format!("{value:.decimals$}").parse().unwrap_or(value) + 0.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_message_hides_the_noise_of_rounding() {
        let fault = Fault::new(FaultKind::Wall, &[0], "oops".into());
        let fault = fault.at(0.1 + 0.2, Point::new(-3e-17, 5_336_000.125_04));
        assert_eq!(fault.to_string(), "oops, at (0, 5336000.125) at time 0.3");
    }
}
