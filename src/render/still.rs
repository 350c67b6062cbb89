//! The still SVG: solid discs at the starts, rings at the goals, and the paths between.

use super::drawing::{Drawing, Overlay};
use super::palette::{self, ALARM, FAINT, FLOOR, FREE_SPACE, INK, OBSTACLE, PAPER};
use super::svg::{Escaped, Number, Svg};
use crate::geometry::Point;

/// The least radius in pixels at which a robot is drawn, so that it stays in sight on a large map.
const LEAST_RADIUS: f64 = 2.0;
/// The pixels between a robot and the ring that marks it.
const MARK_GAP: f64 = 9.0;

pub(super) fn write(drawing: &Drawing) -> String {
    let mut svg = backdrop(drawing);
    svg.push(format_args!(
        r#"<g class="paths" fill="none" stroke-width="{}" stroke-opacity=".8">"#,
        line(drawing)
    ));
    for (index, robot) in drawing.robots.iter().enumerate() {
        svg.path(
            &robot.route(drawing.frame),
            format_args!(r#"stroke="{}""#, palette::robot(index)),
        );
    }
    svg.push("</g>");
    add_goals(&mut svg, drawing);
    svg.push(r#"<g class="starts">"#);
    for (index, robot) in drawing.robots.iter().enumerate() {
        let color = palette::robot(if drawing.is_paired { index } else { 0 });
        svg.push(format_args!(
            r#"<circle {} fill="{color}"/>"#,
            disc(drawing, robot.start)
        ));
    }
    svg.push("</g>");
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
    for (index, robot) in drawing.robots.iter().enumerate() {
        let color = palette::robot(if drawing.is_paired { index } else { 1 });
        svg.push(format_args!(
            r#"<circle {} fill="{color}" stroke="{color}"/>"#,
            disc(drawing, robot.goal)
        ));
    }
    svg.push("</g>");
}

/// Rings round the places where something is wrong, which say what under the pointer.
pub(super) fn add_marks(svg: &mut Svg, drawing: &Drawing) {
    if drawing.marks.is_empty() {
        return;
    }
    svg.push(format_args!(
        r#"<g class="marks" fill="{ALARM}" fill-opacity=".12" stroke="{ALARM}" stroke-width="3">"#
    ));
    let radius = Number(drawing.radius * drawing.frame.scale + MARK_GAP, 2);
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

/// The attributes of a circle for a robot at `center`.
pub(super) fn disc(drawing: &Drawing, center: Point) -> String {
    let [x, y] = drawing.frame.at(center);
    let radius = drawing
        .frame
        .length(drawing.radius.max(LEAST_RADIUS / drawing.frame.scale));
    format!(r#"cx="{x}" cy="{y}" r="{radius}""#)
}

/// The width of a path, in keeping with the size of the robots.
pub(super) fn line(drawing: &Drawing) -> Number {
    Number(
        (drawing.radius * drawing.frame.scale / 5.0).clamp(0.8, 2.0),
        2,
    )
}
