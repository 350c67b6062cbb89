//! The checks on one robot: its moves join up, keep to the speed limit and clear the walls.

use std::f64::consts::TAU;

use super::{Fault, FaultKind};
use crate::geometry::predicates::curve_near;
use crate::geometry::{Capsule, Curve, Point};
use crate::motion::{Move, Trajectory};
use crate::scene::Scene;

pub(super) fn check(scene: &Scene, index: usize, robot: &Trajectory) -> Result<(), Fault> {
    let (mut here, mut now) = (scene.starts()[robot.start], 0.0);
    let gap = scene.contact().wall_gap();
    for (number, step) in robot.moves.iter().enumerate() {
        let fault = |kind, what: &str| {
            Fault::new(
                kind,
                &[index],
                format!("robot {index}, move {number}, {what}"),
            )
        };
        if let Some((kind, what)) = flaw(scene, step, here, now) {
            return Err(fault(kind, &what).at(now, here));
        }
        if let Some(wall) = scene.workspace().wall_near(&step.curve, gap) {
            let fraction = first_contact(&step.curve, &wall.shape, gap);
            let time = step.t0 + fraction * (step.t1 - step.t0);
            return Err(fault(FaultKind::Wall, &format!("runs into {}", wall.owner))
                .at(time, step.curve.point_at(fraction)));
        }
        (here, now) = (step.curve.to(), step.t1);
    }
    let goal = scene.goals()[robot.goal];
    if here.distance(goal) > scene.tolerance() {
        let text = format!("robot {index} stops short of its goal {goal}");
        return Err(Fault::new(FaultKind::Gap, &[index], text).at(now, here));
    }
    Ok(())
}

/// What is wrong with a move of a robot that has stood at `here` since `now`, walls aside.
fn flaw(scene: &Scene, step: &Move, here: Point, now: f64) -> Option<(FaultKind, String)> {
    let (Move { t0, t1, curve }, tolerance) = (*step, scene.tolerance());
    if !(t0.is_finite() && t1.is_finite() && curve.is_in_range()) {
        return Some((
            FaultKind::Malformed,
            "has a number that is not finite, or too large".into(),
        ));
    }
    if let Curve::Arc {
        from,
        to,
        center,
        sweep,
    } = curve
    {
        let end = Curve::arc(from, center, sweep).to();
        if sweep.abs() > TAU * (1.0 + f64::EPSILON) {
            return Some((
                FaultKind::Malformed,
                format!("has a sweep of {sweep}, more than a full turn"),
            ));
        } else if from.distance(center) * f64::EPSILON > tolerance {
            return Some((
                FaultKind::Malformed,
                "is an arc too flat to compute with; write it as a segment".into(),
            ));
        } else if end.distance(to) > tolerance {
            return Some((
                FaultKind::Malformed,
                format!("is an arc that ends at {end}, not at {to}"),
            ));
        }
    }
    if t0 < now || t1 < t0 {
        Some((
            FaultKind::Timing,
            format!("runs from time {t0} to time {t1}, which is out of order"),
        ))
    } else if curve.from().distance(here) > tolerance {
        Some((
            FaultKind::Gap,
            format!("begins at {}, not where the robot stands", curve.from()),
        ))
    } else if curve.length() > scene.speed() * (t1 - t0) * (1.0 + 1e-9) + tolerance {
        Some((
            FaultKind::Speed,
            format!(
                "has speed {}, over the limit of {}",
                curve.length() / (t1 - t0),
                scene.speed()
            ),
        ))
    } else {
        None
    }
}

/// The fraction of `curve` at which it first comes closer than `gap` to `wall`, given that it does.
fn first_contact(curve: &Curve, wall: &Capsule, gap: f64) -> f64 {
    let (mut clear, mut blocked) = (0.0f64, 1.0);
    for _ in 0..f64::MANTISSA_DIGITS {
        let middle = clear.midpoint(blocked);
        *(if curve_near(&curve.part(0.0, middle), wall, gap) {
            &mut blocked
        } else {
            &mut clear
        }) = middle;
    }
    blocked
}
