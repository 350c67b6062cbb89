//! Simple SVG elements at places that are given in pixels. No text here is escaped.

use super::palette::INK;
use super::svg::{Number, Svg};
use crate::geometry::Point;

impl Svg {
    /// A triangle that points `along` a unit vector.
    pub fn arrowhead(&mut self, place: Point, along: Point, size: f64, color: &str) {
        let corners = [
            along,
            along.perp() * 0.7 - along,
            -along.perp() * 0.7 - along,
        ];
        let [[x0, y0], [x1, y1], [x2, y2]] = corners.map(|corner| numbers(place + corner * size));
        self.push(format_args!(
            r#"<path d="M{x0} {y0}L{x1} {y1}L{x2} {y2}Z" fill="{color}"/>"#
        ));
    }

    pub fn line(&mut self, from: Point, to: Point, style: &str) {
        let [[x0, y0], [x1, y1]] = [from, to].map(numbers);
        self.push(format_args!(r#"<path d="M{x0} {y0}L{x1} {y1}" {style}/>"#));
    }

    pub fn circle(&mut self, center: Point, radius: f64, style: &str) {
        let [x, y] = numbers(center);
        self.push(format_args!(
            r#"<circle cx="{x}" cy="{y}" r="{radius}" {style}/>"#
        ));
    }

    /// Text that is centred on a point. Digits are about 0.7 of the font's size high.
    pub fn label(&mut self, center: Point, size: f64, color: &str, text: &str) {
        let [x, y] = numbers(center + Point::new(0.0, 0.35 * size));
        self.push(format_args!(
            r#"<text x="{x}" y="{y}" font-size="{size}" text-anchor="middle" fill="{color}">{text}</text>"#
        ));
    }

    /// Text whose line has its left end at a point.
    pub fn text(&mut self, left: Point, style: &str, text: &str) {
        let [x, y] = numbers(left + Point::new(0.0, 4.0));
        self.push(format_args!(
            r#"<text x="{x}" y="{y}" fill="{INK}" {style}>{text}</text>"#
        ));
    }
}

/// A pixel to one decimal.
pub(super) fn numbers(pixel: Point) -> [Number; 2] {
    [Number(pixel.x, 1), Number(pixel.y, 1)]
}
