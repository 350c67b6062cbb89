//! The animated SVG. It uses SMIL, which plays where scripts may not, as in a README.

use super::drawing::{Drawing, Robot};
use super::palette::PAPER;
use super::still;
use super::svg::Number;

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
    let progress: Vec<Option<KeyFrames>> = (drawing.robots.iter())
        .map(|robot| KeyFrames::of_progress(robot, duration))
        .collect();

    // Each path is drawn as far as its robot has come, by sliding one long dash along it.
    svg.push(format_args!(
        r#"<g class="paths" fill="none" stroke-width="{}" stroke-opacity=".6" stroke-linecap="butt">"#,
        still::line(drawing)
    ));
    for (robot, progress) in drawing.robots.iter().zip(&progress) {
        let Some(progress) = progress else {
            continue;
        };
        let length = robot.length() * drawing.frame.scale;
        svg.push(format_args!(
            r#"<path stroke="{}" stroke-dasharray="{}" d="{}"><animate attributeName="stroke-dashoffset" {} values="{}"/></path>"#,
            robot.start.color,
            Number(length, 2),
            robot.route(drawing.frame),
            progress.timing(),
            list(progress.values().map(|share| length * (1.0 - share)), 2),
        ));
    }
    svg.push("</g>");
    still::add_goals(&mut svg, drawing);

    svg.push(r#"<g class="robots">"#);
    for (robot, progress) in drawing.robots.iter().zip(&progress) {
        // Motion is relative to the start, where a renderer that cannot animate leaves the robot.
        let motion = progress.as_ref().map_or_else(String::new, |progress| {
            let shares = list(progress.values(), 6);
            let route = robot.route(drawing.frame.with_origin(robot.start.center));
            format!(
                r#"<animateMotion {} keyPoints="{shares}" path="{route}"/>"#,
                progress.timing()
            )
        });
        svg.push(format_args!(
            "<g>{}{}{}{motion}</g>",
            still::body(drawing, &robot.start),
            turning_arrow(drawing, robot, duration).unwrap_or_default(),
            still::label(drawing, robot).unwrap_or_default(),
        ));
    }
    svg.push("</g>");
    still::add_legend(&mut svg, drawing, None);
    still::add_marks(&mut svg, drawing);
    svg.finish()
}

/// The arrowhead of a robot that has a front.
fn turning_arrow(drawing: &Drawing, robot: &Robot, duration: f64) -> Option<String> {
    let first = robot.start.heading?;
    let degrees = |angle: f64| (angle - first).to_degrees() * drawing.frame.y_sign;
    let keys = (robot.headings.iter()).map(|key| Key {
        time: key.time,
        value: degrees(key.angle),
        skew: key.skew,
    });
    let turns = KeyFrames::new(keys, duration);
    let [x, y] = drawing.frame.at(robot.start.center);
    let rotation = |degrees| format!("{} {x} {y}", Number(degrees, 2));
    let animation = format!(
        r#"<animateTransform attributeName="transform" type="rotate" {} values="{}"/>"#,
        turns.timing(),
        turns.values().map(rotation).collect::<Vec<_>>().join(";"),
    );
    Some(still::arrow(
        drawing,
        &robot.start,
        first,
        PAPER,
        &animation,
    ))
}

#[derive(Clone, Copy)]
struct Key {
    time: f64,
    value: f64,
    /// The skew of the move that ends here, by which the value changes faster or slower with time.
    skew: f64,
}

/// A value that begins at zero, at times that are shares of the loop.
struct KeyFrames(Vec<Key>);

impl KeyFrames {
    /// From `keys` in the time of a plan that takes `duration`.
    fn new(keys: impl IntoIterator<Item = Key>, duration: f64) -> Self {
        let held = |time, value| Key {
            time,
            value,
            skew: 0.0,
        };
        let mut frames = vec![held(0.0, 0.0)];
        frames.extend(keys.into_iter().map(|key| Key {
            time: REST + MOTION * key.time / duration,
            ..key
        }));
        frames.push(held(1.0, frames[frames.len() - 1].value));
        frames.dedup_by_key(|key| (key.time, key.value));
        Self(frames)
    }

    /// The share of its path that a robot has covered; `None` if it never moves.
    fn of_progress(robot: &Robot, duration: f64) -> Option<Self> {
        let length = robot.length();
        let key = |time, covered: f64, skew| Key {
            time,
            value: covered / length,
            skew,
        };
        let mut keys = Vec::new();
        let mut covered = 0.0;
        for step in &robot.moves {
            keys.push(key(step.t0, covered, 0.0));
            covered += step.curve.length();
            keys.push(key(step.t1, covered, step.skew()));
        }
        (length > 0.0).then(|| Self::new(keys, duration))
    }

    fn values(&self) -> impl Iterator<Item = f64> {
        self.0.iter().map(|key| key.value)
    }

    /// The attributes that say when the value is reached, and how.
    fn timing(&self) -> String {
        let times = list(self.0.iter().map(|key| key.time), 6);
        let timing = format!(r#"dur="{LOOP}s" repeatCount="indefinite" keyTimes="{times}""#);
        if self.0.iter().all(|key| key.skew == 0.0) {
            return format!(r#"{timing} calcMode="linear""#);
        }
        // At constant acceleration the value is the parabola (1 − k)s + ks² in the share s of the
        // time, which is exactly the cubic with these control points.
        let spline = |key: &Key| {
            let [first, second] = [1.0, 2.0].map(|third| Number((third - key.skew) / 3.0, 4));
            format!(".3333 {first} .6667 {second}")
        };
        let splines: Vec<String> = self.0[1..].iter().map(spline).collect();
        format!(
            r#"{timing} calcMode="spline" keySplines="{}""#,
            splines.join(";")
        )
    }
}

fn list(values: impl Iterator<Item = f64>, decimals: usize) -> String {
    values
        .map(|value| Number(value, decimals).to_string())
        .collect::<Vec<_>>()
        .join(";")
}
