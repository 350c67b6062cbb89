//! The rules for one robot alone: its moves are well formed, join up, and keep to the speed limit.

use std::f64::consts::TAU;

use super::fault::{Fault, FaultKind};
use super::rounding::{self, Drift};
use crate::geometry::{Curve, Point};
use crate::motion::{Move, Trajectory};
use crate::scene::Scene;

/// A bound on the error of a point computed along a curve, as a share of its coordinates.
const POINT_ERROR: f64 = 4.0 * f64::EPSILON;

/// The rule that a move breaks, and words that go on from "robot 3, move 5, ".
type Flaw = (FaultKind, String);

pub(super) fn check(scene: &Scene, index: usize, robot: &Trajectory) -> Result<(), Fault> {
    let mut state = RobotState::at_start(scene, robot);
    for (number, step) in robot.moves.iter().enumerate() {
        if let Err((kind, flaw)) = state.follow(step) {
            let text = format!("robot {index}, move {number}, {flaw}");
            return Err(Fault::new(kind, &[index], text).at(state.time, state.place));
        }
    }
    let goal = scene.goals()[robot.goal];
    if state.place.distance(goal) > scene.tolerance() {
        let text = format!("robot {index} stops short of its goal {goal}");
        return Err(Fault::new(FaultKind::Gap, &[index], text).at(state.time, state.place));
    }
    Ok(())
}

/// A robot after the moves that have been checked so far.
struct RobotState<'a> {
    scene: &'a Scene,
    place: Point,
    time: f64,
    /// The distance that it has covered by jumps, outside any move.
    jumped: Drift,
    /// The distance that it has covered beyond what its top speed allows.
    gained: Drift,
}

impl<'a> RobotState<'a> {
    fn at_start(scene: &'a Scene, robot: &Trajectory) -> Self {
        Self {
            scene,
            place: scene.starts()[robot.start],
            time: 0.0,
            jumped: Drift::default(),
            gained: Drift::default(),
        }
    }

    /// Goes on to the end of `step`, if the robot may make that move next.
    fn follow(&mut self, step: &Move) -> Result<(), Flaw> {
        self.check_numbers(step)?;
        let arc_error = self.check_arc(&step.curve)?;
        self.check_times(step)?;
        self.check_joint(&step.curve, arc_error)?;
        self.check_speed(step)?;
        self.place = step.curve.to();
        self.time = step.t1;
        Ok(())
    }

    fn check_numbers(&self, step: &Move) -> Result<(), Flaw> {
        if !(step.t0.is_finite() && step.t1.is_finite() && step.curve.is_in_range()) {
            let flaw = "has a number that is not finite, or too large";
            return Err((FaultKind::Malformed, flaw.into()));
        }
        Ok(())
    }

    /// Returns how far from its stated end an arc really ends, and zero for a segment.
    fn check_arc(&self, curve: &Curve) -> Result<f64, Flaw> {
        let Curve::Arc {
            from,
            to,
            center,
            sweep,
        } = *curve
        else {
            return Ok(0.0);
        };
        let end = Curve::arc(from, center, sweep).to();
        let flaw = if sweep.abs() > TAU * (1.0 + f64::EPSILON) {
            format!("has a sweep of {sweep}, more than a full turn")
        } else if from.distance(center) * f64::EPSILON > self.scene.tolerance() {
            "is an arc too flat to compute with; write it as a segment".into()
        } else if end.distance(to) > self.scene.tolerance() {
            format!("is an arc that ends at {end}, not at {to}")
        } else {
            return Ok(end.distance(to));
        };
        Err((FaultKind::Malformed, flaw))
    }

    fn check_times(&self, &Move { t0, t1, .. }: &Move) -> Result<(), Flaw> {
        if t0 < self.time || t1 < t0 {
            let flaw = format!("runs from time {t0} to time {t1}, which is out of order");
            return Err((FaultKind::Timing, flaw));
        }
        Ok(())
    }

    fn check_joint(&mut self, curve: &Curve, arc_error: f64) -> Result<(), Flaw> {
        let contact = self.scene.contact();
        let gap = curve.from().distance(self.place);
        if gap > contact.tolerance {
            let flaw = format!("begins at {}, not where the robot stands", curve.from());
            return Err((FaultKind::Gap, flaw));
        }
        if self
            .jumped
            .overflows_with(contact, gap + arc_error, curve.length())
        {
            let flaw = "ends a run of moves whose tiny gaps add up to more than rounding explains";
            return Err((FaultKind::Gap, flaw.into()));
        }
        // τ suits the scene's own coordinates, but in an open plane a robot can go far beyond them.
        if curve.bounds().magnitude() * POINT_ERROR > contact.tolerance {
            let flaw = "goes too far from the scene to be followed within its tolerance";
            return Err((FaultKind::Undecided, flaw.into()));
        }
        Ok(())
    }

    fn check_speed(&mut self, step: &Move) -> Result<(), Flaw> {
        let limit = self.scene.speed();
        let length = step.curve.length();
        let duration = step.t1 - step.t0;
        let excess = length - limit * duration * (1.0 + rounding::RELATIVE);
        let flaw = if excess > self.scene.tolerance() {
            format!("has speed {}, over the limit of {limit}", length / duration)
        } else if self
            .gained
            .overflows_with(self.scene.contact(), excess, length)
        {
            format!("ends a run of tiny moves that together break the speed limit of {limit}")
        } else {
            return Ok(());
        };
        Err((FaultKind::Speed, flaw))
    }
}
