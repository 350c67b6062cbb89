//! The rules for one robot alone: its moves are well formed, join up, and keep to the speed limit.

use std::f64::consts::TAU;

use super::course::{Course, RobotLabel, Site};
use super::driving::Driver;
use super::fault::{Fault, FaultKind, Flaw};
use super::rounding::{self, Drift, POINT_ERROR};
use crate::geometry::{Contact, Curve, Point};
use crate::motion::Move;

pub(super) fn check(site: &Site, index: usize, course: &Course) -> Result<(), Fault> {
    let robot = RobotLabel(index, course.name);
    let mut walk = MoveChecker::new(site, course);
    for (number, step) in course.moves.iter().enumerate() {
        if let Err((kind, flaw)) = walk.follow(step) {
            let text = format!("robot {robot}, move {number}, {flaw}");
            return Err(Fault::new(kind, &[index], text).at(walk.time, walk.place));
        }
    }
    walk.driver.check_at_rest().map_err(|(kind, flaw)| {
        Fault::new(kind, &[index], format!("robot {robot} {flaw}")).at(walk.time, walk.place)
    })
}

/// Requires that the last move of a course ends at `goal`.
pub(super) fn check_arrival(
    site: &Site,
    index: usize,
    course: &Course,
    goal: Point,
) -> Result<(), Fault> {
    let (time, place) = course.end();
    if place.distance(goal) > site.tolerance {
        let robot = RobotLabel(index, course.name);
        let text = format!("robot {robot} stops short of its goal {goal}");
        return Err(Fault::new(FaultKind::Gap, &[index], text).at(time, place));
    }
    Ok(())
}

/// A robot after the moves that have been checked so far.
struct MoveChecker {
    contact: Contact,
    resolution: f64,
    top_speed: f64,
    place: Point,
    time: f64,
    /// The distance that it has covered by jumps, outside any move.
    jumped: Drift,
    /// The distance that it has covered beyond what its top speed allows.
    gained: Drift,
    driver: Driver,
}

impl MoveChecker {
    fn new(site: &Site, course: &Course) -> Self {
        Self {
            contact: site.contact(course.model),
            resolution: site.resolution,
            top_speed: course.model.speed,
            place: course.initial.place,
            time: course.initial.time,
            jumped: Drift::default(),
            gained: Drift::default(),
            driver: Driver::new(site, course.model, course.initial),
        }
    }

    /// Goes on to the end of `step`, if the robot may make that move next.
    fn follow(&mut self, step: &Move) -> Result<(), Flaw> {
        self.check_numbers(step)?;
        let arc_error = self.check_arc(&step.curve)?;
        self.check_times(step)?;
        self.check_joint(&step.curve, arc_error)?;
        self.check_speed(step)?;
        self.driver.follow(step)?;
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
        let blur = rounding::blur(curve, self.contact.tolerance);
        let flaw = if sweep.abs() > TAU * (1.0 + f64::EPSILON) {
            format!("has a sweep of {sweep}, more than a full turn")
        } else if blur > self.resolution / 4.0 {
            "is an arc too flat to compute with; write it as a segment".into()
        } else if end.distance(to) > self.contact.tolerance + blur {
            format!("is an arc that ends at {end}, not at {to}")
        } else {
            // Only travel excuses a blur, or tiny flat arcs could hop across any distance.
            let blurred = Contact {
                tolerance: blur,
                ..self.contact
            };
            let excused = rounding::explained(blurred, curve.length());
            return Ok((end.distance(to) - excused).max(0.0));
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
        let contact = self.contact;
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
        let limit = self.top_speed;
        let length = step.curve.length();
        let duration = step.t1 - step.t0;
        let excess = length - limit * duration * (1.0 + rounding::RELATIVE);
        let flaw = if excess > self.contact.tolerance {
            format!("has speed {}, over the limit of {limit}", length / duration)
        } else if self.gained.overflows_with(self.contact, excess, length) {
            format!("ends a run of tiny moves that together break the speed limit of {limit}")
        } else {
            return Ok(());
        };
        Err((FaultKind::Speed, flaw))
    }
}
