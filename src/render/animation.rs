//! The animated SVG. It uses SMIL, which plays where scripts may not, as in a README.

use super::drawing::{Drawing, Robot};
use super::svg::Number;
use super::{palette, still};

/// The seconds of one loop.
const LOOP: f64 = 10.0;
/// The shares of the loop for which the robots rest at their starts, and then move.
const REST: f64 = 0.06;
const MOTION: f64 = 0.8;

pub(super) fn write(drawing: &Drawing) -> String {
    let duration = drawing.duration();
    if duration <= 0.0 {
        return still::write(drawing);
    }
    let mut svg = still::backdrop(drawing);
    let timings: Vec<Option<Timing>> = drawing
        .robots
        .iter()
        .map(|robot| Timing::of(robot, duration))
        .collect();
    let repeat = format!(r#"dur="{LOOP}s" repeatCount="indefinite" calcMode="linear""#);

    // Each path is drawn as far as its robot has come, by sliding one long dash along it.
    svg.push(format_args!(
        r#"<g class="paths" fill="none" stroke-width="{}" stroke-opacity=".6" stroke-linecap="butt">"#,
        still::line(drawing)
    ));
    for (index, (robot, timing)) in drawing.robots.iter().zip(&timings).enumerate() {
        let Some(Timing { times, shares }) = timing else {
            continue;
        };
        let length = robot.length() * drawing.frame.scale;
        svg.push(format_args!(
            r#"<path stroke="{}" stroke-dasharray="{}" d="{}"><animate attributeName="stroke-dashoffset" {repeat} keyTimes="{}" values="{}"/></path>"#,
            palette::robot(index),
            Number(length, 2),
            robot.route(drawing.frame),
            list(times.iter().copied(), 6),
            list(shares.iter().map(|share| length * (1.0 - share)), 2),
        ));
    }
    svg.push("</g>");
    still::add_goals(&mut svg, drawing);

    svg.push(r#"<g class="robots">"#);
    for (index, (robot, timing)) in drawing.robots.iter().zip(&timings).enumerate() {
        // Motion is relative to the start, where a renderer that cannot animate leaves the robot.
        let motion = timing.as_ref().map_or_else(String::new, |Timing { times, shares }| {
            let [times, shares] = [times, shares].map(|keys| list(keys.iter().copied(), 6));
            let route = robot.route(drawing.frame.with_origin(robot.start));
            format!(r#"<animateMotion {repeat} keyTimes="{times}" keyPoints="{shares}" path="{route}"/>"#)
        });
        let disc = still::disc(drawing, robot.start);
        let color = palette::robot(index);
        svg.push(format_args!(
            r#"<circle {disc} fill="{color}">{motion}</circle>"#
        ));
    }
    svg.push("</g>");
    still::add_marks(&mut svg, drawing);
    svg.finish()
}

/// The share of its path that a robot has covered at some shares of the loop, between which its
/// speed is constant.
struct Timing {
    times: Vec<f64>,
    shares: Vec<f64>,
}

impl Timing {
    /// `None` if the robot never moves.
    fn of(robot: &Robot, duration: f64) -> Option<Self> {
        let length = robot.length();
        let key = |time: f64, covered: f64| (REST + MOTION * time / duration, covered / length);
        let mut keys = vec![(0.0, 0.0)];
        let mut covered = 0.0;
        for step in &robot.moves {
            keys.push(key(step.t0, covered));
            covered += step.curve.length();
            keys.push(key(step.t1, covered));
        }
        keys.push((1.0, 1.0));
        keys.dedup();
        let (times, shares) = keys.into_iter().unzip();
        (length > 0.0).then_some(Self { times, shares })
    }
}

fn list(values: impl Iterator<Item = f64>, decimals: usize) -> String {
    values
        .map(|value| Number(value, decimals).to_string())
        .collect::<Vec<_>>()
        .join(";")
}
