//! The interactive page: the files in `viewer/`, with the drawing as JSON in pixels.

use serde_json::{Value, json};

use super::drawing::{Drawing, Robot};
use super::palette;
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
        "colors": palette::ROBOTS,
        "marks": marks.collect::<Vec<_>>(),
        "openingTime": drawing.opening_time,
        "caption": drawing.caption,
        "robots": drawing.robots.iter().map(|each| robot(each, frame)).collect::<Vec<_>>(),
    })
}

fn robot(robot: &Robot, frame: Frame) -> Value {
    let at = |point| frame.at(point).map(Number::rounded);
    // In the order in which `Move` in motion.js takes them. Lists keep a large page small.
    let numbers = |&Move { t0, t1, curve, .. }: &Move| {
        let mut numbers = [[t0, t1], at(curve.from()), at(curve.to())].concat();
        if let Curve::Arc { center, sweep, .. } = curve {
            numbers.extend(at(center));
            numbers.push(Number(sweep * frame.y_sign, 9).rounded());
        }
        numbers
    };
    json!({
        "name": robot.name,
        "start": at(robot.start),
        "goal": at(robot.goal),
        "length": robot.length(),
        "moves": robot.moves.iter().map(numbers).collect::<Vec<_>>(),
    })
}
