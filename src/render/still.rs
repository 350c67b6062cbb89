//! The still SVG: solid discs at the starts, rings at the goals, and the paths between.

use super::caption::figure;
use super::drawing::{Drawing, MARGIN, Overlay, Robot, Spot};
use super::palette::{ALARM, FAINT, FLOOR, FREE_SPACE, INK, OBSTACLE, PAPER};
use super::shapes::numbers;
use super::svg::{Escaped, Number, Svg};
use crate::geometry::Point;

/// The least radius in pixels at which a robot is drawn, so that it stays in sight on a large map.
const LEAST_RADIUS: f64 = 2.0;
/// The pixels between a robot and the ring that marks it.
const MARK_GAP: f64 = 9.0;
/// With more robots than this, names and marks of speed would hide the paths.
const MOST_ANNOTATED: usize = 60;
/// The least distance between the dots that show speed, in pixels at top speed.
const DOT_SPACING: f64 = 14.0;
/// The most dots on one path. Only a faulty or a very long plan needs the limit.
const MOST_DOTS: f64 = 2000.0;
const FONT_SIZE: f64 = 11.0;

pub(super) fn write(drawing: &Drawing) -> String {
    let mut svg = backdrop(drawing);
    svg.push(format_args!(
        r#"<g class="paths" fill="none" stroke-width="{}" stroke-opacity=".8">"#,
        line(drawing)
    ));
    for robot in &drawing.robots {
        svg.path(
            &robot.route(drawing.frame),
            format_args!(r#"stroke="{}""#, robot.start.color),
        );
    }
    svg.push("</g>");
    let time_step = add_time_dots(&mut svg, drawing);
    add_goals(&mut svg, drawing);
    svg.push(r#"<g class="starts">"#);
    for robot in &drawing.robots {
        let start = &robot.start;
        svg.push(body(drawing, start));
        if let Some(heading) = start.heading {
            svg.push(arrow(drawing, start, heading, PAPER, ""));
        }
        if let Some(label) = label(drawing, robot) {
            svg.push(label);
        }
    }
    svg.push("</g>");
    add_legend(&mut svg, drawing, time_step);
    add_marks(&mut svg, drawing);
    svg.finish()
}

/// A page with everything but the robots.
pub(super) fn backdrop(drawing: &Drawing) -> Svg {
    let Point {
        x: width,
        y: height,
    } = drawing.frame.size;
    let mut svg = Svg::new(drawing.frame.size, &drawing.title, PAPER);
    let page = format!("M0 0H{width}V{height}H0Z");
    let floor = drawing
        .floor
        .as_ref()
        .map_or_else(|| page.clone(), ToString::to_string);
    let floor_color = if drawing.free_space.is_some() {
        FLOOR
    } else {
        FREE_SPACE
    };
    svg.push(r#"<g fill-rule="evenodd">"#);
    svg.push(format_args!(
        r#"<path class="floor" fill="{floor_color}" d="{floor}"/>"#
    ));
    if let Some(loops) = &drawing.free_space {
        // By the even-odd rule, a frame round the loops fills their outside.
        let outside = if drawing.is_unbounded {
            page.as_str()
        } else {
            ""
        };
        svg.push(format_args!(
            r#"<path class="free-space" fill="{FREE_SPACE}" d="{outside}{loops}"/>"#
        ));
    }
    if !drawing.is_grid {
        svg.path(
            &drawing.roadmap,
            format_args!(r#"class="roadmap" fill="none" stroke="{FAINT}" stroke-width=".7""#),
        );
    }
    for Overlay { class, color, path } in &drawing.overlays {
        svg.path(
            path,
            format_args!(r#"class="{class}" fill="none" stroke="{color}""#),
        );
    }
    // An outline keeps a thin obstacle in sight, but would show the seams between a grid's rows.
    let outline = if drawing.is_grid { "none" } else { OBSTACLE };
    svg.push(format_args!(
        r#"<g class="obstacles" fill="{OBSTACLE}" stroke="{outline}" stroke-width=".6">"#
    ));
    for solid in &drawing.solids {
        svg.push(format_args!(r#"<path d="{solid}"/>"#));
    }
    svg.push("</g>");
    svg.path(
        &drawing.walls,
        format_args!(r#"class="walls" fill="none" stroke="{INK}" stroke-width="1.2""#),
    );
    if let Some(boundary) = &drawing.floor {
        svg.path(
            boundary,
            format_args!(r#"class="boundary" fill="none" stroke="{INK}""#),
        );
    }
    svg.push("</g>");
    svg
}

pub(super) fn add_goals(svg: &mut Svg, drawing: &Drawing) {
    svg.push(format_args!(
        r#"<g class="goals" fill-opacity=".15" stroke-width="{}">"#,
        line(drawing)
    ));
    for goal in drawing.goals() {
        let color = goal.color;
        svg.push(format_args!(
            r#"<circle {} fill="{color}" stroke="{color}"/>"#,
            disc(drawing, goal)
        ));
    }
    svg.push("</g>");
    for goal in drawing.goals() {
        if let Some(heading) = goal.heading {
            svg.push(arrow(drawing, goal, heading, goal.color, ""));
        }
    }
}

/// Dots on the paths at equal times, which crowd where a robot is slow. Returns that time.
fn add_time_dots(svg: &mut Svg, drawing: &Drawing) -> Option<f64> {
    if !drawing.shows_speed || drawing.robots.len() > MOST_ANNOTATED {
        return None;
    }
    let moves = drawing.robots.iter().flat_map(|robot| &robot.moves);
    let top_speed = moves
        .flat_map(|step| step.speeds)
        .flatten()
        .fold(0.0, f64::max);
    let least = (DOT_SPACING / drawing.frame.scale / top_speed).max(drawing.duration() / MOST_DOTS);
    let unit = 10f64.powf(least.log10().floor());
    let round = [1.0, 2.0, 5.0, 10.0].map(|digit| digit * unit);
    let time_step = round
        .into_iter()
        .find(|&step| step >= least && step.is_normal())?;
    let width = 2.4 * line(drawing).0;
    svg.push(format_args!(
        r#"<g class="times" stroke-width="{}">"#,
        Number(width, 2)
    ));
    for robot in &drawing.robots {
        let mut dots = drawing.path();
        for step in &robot.moves {
            let first = (step.t0 / time_step).ceil().max(0.0) as u32;
            let times = (first..=MOST_DOTS as u32).map(|tick| f64::from(tick) * time_step);
            for time in times.take_while(|&time| time < step.t1) {
                // A line of no length shows as its round cap.
                dots.polyline([step.position_at(time); 2]);
            }
        }
        svg.path(&dots, format_args!(r#"stroke="{}""#, robot.start.color));
    }
    svg.push("</g>");
    Some(time_step)
}

/// One line above the drawing that names the groups, and the `time_step` of the dots.
pub(super) fn add_legend(svg: &mut Svg, drawing: &Drawing, time_step: Option<f64>) {
    let mut spans = String::new();
    for (name, color) in &drawing.legend {
        spans += &format!(
            r#"<tspan fill="{color}">●</tspan> {}&#8195;"#,
            Escaped(name)
        );
    }
    if let Some(time_step) = time_step {
        spans += &format!("time between dots: {}", figure(time_step));
    }
    if !spans.is_empty() {
        let style = format!(r#"class="legend" font-size="{FONT_SIZE}""#);
        svg.text(Point::new(MARGIN, MARGIN / 2.0), &style, &spans);
    }
}

/// A robot as a solid disc, in a halo as wide as its margin.
pub(super) fn body(drawing: &Drawing, spot: &Spot) -> String {
    let color = spot.color;
    // The inner half of the outline lies on the disc, in its own colour.
    let halo = if drawing.margin > 0.0 {
        let width = drawing.frame.length(2.0 * drawing.margin);
        format!(r#" stroke="{color}" stroke-opacity=".3" stroke-width="{width}""#)
    } else {
        String::new()
    };
    format!(r#"<circle {} fill="{color}"{halo}/>"#, disc(drawing, spot))
}

/// An arrowhead in a disc that points along `heading`, with any `animation` of its own.
pub(super) fn arrow(
    drawing: &Drawing,
    spot: &Spot,
    heading: f64,
    color: &str,
    animation: &str,
) -> String {
    /// Its corners in radii, for a robot that faces +x. The viewer draws the same.
    const CORNERS: [[f64; 2]; 4] = [[0.8, 0.0], [-0.45, 0.5], [-0.15, 0.0], [-0.45, -0.5]];
    let radius = shown_radius(drawing, spot);
    let corner = |corner| spot.center + Point::from(corner).rotated(heading) * radius;
    let mut path = drawing.path();
    path.polyline(CORNERS.map(corner)).close();
    format!(r#"<path class="heading" fill="{color}" d="{path}">{animation}</path>"#)
}

/// The name of a robot, above its start.
pub(super) fn label(drawing: &Drawing, robot: &Robot) -> Option<String> {
    let name = robot
        .name
        .as_ref()
        .filter(|_| drawing.robots.len() <= MOST_ANNOTATED)?;
    let lift = (shown_radius(drawing, &robot.start) + drawing.margin) * drawing.frame.scale + 3.0;
    let [x, y] = numbers(drawing.frame.pixel(robot.start.center) - Point::new(0.0, lift));
    Some(format!(
        r#"<text x="{x}" y="{y}" font-size="{FONT_SIZE}" text-anchor="middle" fill="{INK}">{}</text>"#,
        Escaped(name)
    ))
}

/// Rings round the places where something is wrong, which say what under the pointer.
pub(super) fn add_marks(svg: &mut Svg, drawing: &Drawing) {
    if drawing.marks.is_empty() {
        return;
    }
    svg.push(format_args!(
        r#"<g class="marks" fill="{ALARM}" fill-opacity=".12" stroke="{ALARM}" stroke-width="3">"#
    ));
    let radii = drawing.robots.iter().map(|robot| robot.start.radius);
    let radius = Number(
        radii.fold(drawing.radius, f64::max) * drawing.frame.scale + MARK_GAP,
        2,
    );
    for &mark in &drawing.marks {
        let [x, y] = drawing.frame.at(mark);
        svg.push(format_args!(r#"<circle cx="{x}" cy="{y}" r="{radius}"/>"#));
    }
    if let Some(verdict) = &drawing.caption.verdict {
        let detail = Escaped(&verdict.detail);
        svg.push(format_args!(
            "<title>{}: {detail}</title>",
            verdict.headline
        ));
    }
    svg.push("</g>");
}

/// The attributes of a circle for a start or a goal.
fn disc(drawing: &Drawing, spot: &Spot) -> String {
    let [x, y] = drawing.frame.at(spot.center);
    let radius = drawing.frame.length(shown_radius(drawing, spot));
    format!(r#"cx="{x}" cy="{y}" r="{radius}""#)
}

fn shown_radius(drawing: &Drawing, spot: &Spot) -> f64 {
    spot.radius.max(LEAST_RADIUS / drawing.frame.scale)
}

/// The width of a path, in keeping with the size of the robots.
pub(super) fn line(drawing: &Drawing) -> Number {
    Number(
        (drawing.radius * drawing.frame.scale / 5.0).clamp(0.8, 2.0),
        2,
    )
}
