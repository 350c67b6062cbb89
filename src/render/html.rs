//! The interactive page: the files in `viewer/`, with the drawing as JSON in pixels.

use serde_json::{Value, json};

use super::drawing::{Drawing, Robot, Spot};
use super::gates::GateMark;
use super::headings::HeadingKey;
use super::svg::{Escaped, Frame, Number};
use crate::geometry::Curve;
use crate::motion::Move;

pub(super) fn write(drawing: &Drawing) -> String {
    format!(
        include_str!("viewer/page.html"),
        title = Escaped(&drawing.title),
        style = include_str!("viewer/style.css"),
        // With no `<`, no text can end the element that holds the data.
        data = data(drawing).to_string().replace('<', "\\u003c"),
        script = concat!(
            include_str!("viewer/motion.js"),
            include_str!("viewer/camera.js"),
            include_str!("viewer/stage.js"),
            include_str!("viewer/panel.js"),
            include_str!("viewer/player.js"),
        ),
    )
}

fn data(drawing: &Drawing) -> Value {
    let frame = drawing.frame;
    let marks = drawing
        .marks
        .iter()
        .map(|&mark| frame.at(mark).map(Number::rounded));
    json!({
        "size": frame.size,
        "world": { "center": frame.center, "scale": frame.scale, "ySign": frame.y_sign },
        "floor": drawing.floor.as_ref().map(ToString::to_string),
        "freeSpace": drawing.free_space.as_ref().map(ToString::to_string),
        "unbounded": drawing.is_unbounded,
        "roadmap": drawing.roadmap.to_string(),
        "solids": drawing.solids.iter().map(ToString::to_string).collect::<Vec<_>>(),
        "walls": drawing.walls.to_string(),
        "radius": drawing.radius * frame.scale,
        "duration": drawing.duration(),
        "paired": drawing.is_paired,
        "stepwise": drawing.is_stepwise,
        "grid": drawing.is_grid,
        "margin": drawing.margin * frame.scale,
        "showsSpeed": drawing.shows_speed,
        "legend": drawing.legend,
        "spareGoals": drawing.spare_goals.iter().map(|goal| spot(goal, frame)).collect::<Vec<_>>(),
        "marks": marks.collect::<Vec<_>>(),
        "openingTime": drawing.opening_time,
        "caption": drawing.caption,
        "robots": drawing.robots.iter().map(|each| robot(each, frame)).collect::<Vec<_>>(),
    })
}

/// In the order in which `Spot` in motion.js takes them. Lists keep a large page small.
fn spot(spot: &Spot, frame: Frame) -> Value {
    let place = frame.at(spot.center).map(Number::rounded);
    let heading = spot.heading.map(|heading| angle(heading, frame));
    json!([
        place,
        frame.length(spot.radius).rounded(),
        spot.color,
        heading
    ])
}

/// An angle on the page.
fn angle(radians: f64, frame: Frame) -> f64 {
    Number(radians * frame.y_sign, 9).rounded()
}

fn robot(robot: &Robot, frame: Frame) -> Value {
    let at = |point| frame.at(point).map(Number::rounded);
    // In the order in which `Move` in motion.js takes them.
    let numbers = |step: &Move| {
        let curve = step.curve;
        let mut numbers = [[step.t0, step.t1], at(curve.from()), at(curve.to())].concat();
        numbers.extend([step.t0, step.t1].map(|time| significant(step.speed_at(time))));
        if let Curve::Arc { center, sweep, .. } = curve {
            numbers.extend(at(center));
            numbers.push(Number(sweep * frame.y_sign, 14).rounded());
        }
        numbers
    };
    let key = |key: &HeadingKey| {
        [
            key.time,
            angle(key.angle, frame),
            Number(key.skew, 6).rounded(),
        ]
    };
    // In the order in which `Gate` in motion.js takes them.
    let gate = |gate: &GateMark| {
        let heading = Number(gate.heading * frame.y_sign, 3).rounded();
        json!([
            at(gate.place),
            heading,
            gate.leader,
            significant(gate.opens)
        ])
    };
    json!({
        "title": robot.title,
        "name": robot.name,
        "start": spot(&robot.start, frame),
        "goal": robot.goal.map(|goal| spot(&goal, frame)),
        "length": robot.length(),
        "arrival": robot.arrival,
        "facts": robot.facts,
        "moves": robot.moves.iter().map(numbers).collect::<Vec<_>>(),
        "gates": robot.gates.iter().map(gate).collect::<Vec<_>>(),
        "headings": robot.headings.iter().map(key).collect::<Vec<_>>(),
    })
}

/// `value` to six significant digits.
fn significant(value: f64) -> f64 {
    format!("{value:.5e}").parse().unwrap_or(value)
}
