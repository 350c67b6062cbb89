//! A small SVG writer: a frame from the world to pixels, path data with true arcs, and escaped
//! text.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::fmt::{self, Display, Write};

use crate::geometry::{Bounds, Curve, Point};

/// The longer side of a picture in pixels, without its margins.
const SIDE: f64 = 960.0;

/// Maps the world to pixels. Renderers work in `f32`, so they never see a world coordinate.
#[derive(Debug, Clone, Copy)]
pub(super) struct Frame {
    /// The world point at the middle of the picture.
    pub center: Point,
    /// Pixels for each unit of the world.
    pub scale: f64,
    /// -1 if the world's y runs up the page, and 1 if it runs down.
    pub y_sign: f64,
    /// The width and height in pixels.
    pub size: Point,
    decimals: usize,
}

impl Frame {
    /// Fits `bounds` with y up, and leaves `margin` pixels on every side.
    pub fn new(bounds: Bounds, margin: f64) -> Self {
        let bounds = if bounds.is_empty() {
            Bounds::of([Point::new(0.0, 0.0)])
        } else {
            bounds
        };
        let extent = bounds.size();
        // A single point has no extent to fit.
        let scale = Some(SIDE / extent.x.max(extent.y))
            .filter(|scale| scale.is_normal())
            .unwrap_or(1.0);
        let side = |length: f64| (length * scale + 2.0 * margin).round().max(1.0);
        let size = Point::new(side(extent.x), side(extent.y));
        Self {
            center: bounds.center(),
            scale,
            y_sign: -1.0,
            size,
            decimals: 2,
        }
    }

    /// Lets y run down the page, as the rows of a grid do.
    pub fn with_y_down(self) -> Self {
        Self {
            y_sign: 1.0,
            ..self
        }
    }

    /// Writes enough digits to resolve a thousandth of the world length `detail`.
    pub fn with_detail(self, detail: f64) -> Self {
        Self {
            decimals: (3.0 - (detail * self.scale).log10()).ceil().clamp(2.0, 9.0) as usize,
            ..self
        }
    }

    /// The same scale, with the world point `origin` at pixel (0, 0).
    pub fn with_origin(self, origin: Point) -> Self {
        Self {
            center: origin,
            size: Point::new(0.0, 0.0),
            ..self
        }
    }

    /// The pixel at a world point.
    pub fn pixel(&self, point: Point) -> Point {
        let offset = (point - self.center) * self.scale;
        Point::new(offset.x, offset.y * self.y_sign) + self.size * 0.5
    }

    /// The pixel at a world point, as text.
    pub fn at(&self, point: Point) -> [Number; 2] {
        <[f64; 2]>::from(self.pixel(point)).map(|value| Number(value, self.decimals))
    }

    /// A world length in pixels, as text.
    pub fn length(&self, length: f64) -> Number {
        Number(length * self.scale, self.decimals)
    }
}

/// A value that is shown with at most so many decimals.
#[derive(Debug, Clone, Copy)]
pub(super) struct Number(pub f64, pub usize);

impl Number {
    pub fn rounded(self) -> f64 {
        let unit = 10f64.powi(self.1 as i32);
        // Adding zero turns -0 into 0.
        (self.0 * unit).round() / unit + 0.0
    }
}

impl Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.rounded().fmt(f)
    }
}

/// The `d` attribute of a path, built from world coordinates.
#[derive(Debug, Clone)]
pub(super) struct PathData {
    frame: Frame,
    text: String,
}

impl PathData {
    pub fn new(frame: Frame) -> Self {
        Self {
            frame,
            text: String::new(),
        }
    }

    pub fn move_to(&mut self, point: Point) -> &mut Self {
        self.command(format_args!("M"), point)
    }

    pub fn line_to(&mut self, point: Point) -> &mut Self {
        self.command(format_args!("L"), point)
    }

    /// Goes on along `curve`, from its beginning.
    pub fn curve(&mut self, curve: &Curve) -> &mut Self {
        let Curve::Arc {
            from,
            center,
            sweep,
            ..
        } = *curve
        else {
            return self.line_to(curve.to());
        };
        let radius = self.frame.length(from.distance(center));
        let clockwise = u8::from(sweep * self.frame.y_sign > 0.0);
        // A faulty plan may turn any number of times, and all turns but one look the same.
        let sweep = if sweep.abs() > TAU {
            sweep % TAU + TAU.copysign(sweep)
        } else {
            sweep
        };
        // SVG finds an arc's centre from its ends, which is ill-conditioned near a half turn and a
        // whole one. So no piece is more than a quarter.
        let pieces = (sweep.abs() / FRAC_PI_2).ceil().max(1.0) as usize;
        for piece in 1..=pieces {
            let end = center + (from - center).rotated(sweep * piece as f64 / pieces as f64);
            self.command(format_args!("A{radius} {radius} 0 0 {clockwise} "), end);
        }
        self
    }

    /// Begins an open line through `points`.
    pub fn polyline(&mut self, points: impl IntoIterator<Item = Point>) -> &mut Self {
        for (index, point) in points.into_iter().enumerate() {
            if index == 0 {
                self.move_to(point);
            } else {
                self.line_to(point);
            }
        }
        self
    }

    /// A closed circle that turns from +x towards +y.
    pub fn circle(&mut self, center: Point, radius: f64) -> &mut Self {
        let from = center + Point::new(radius, 0.0);
        self.move_to(from)
            .curve(&Curve::arc(from, center, TAU))
            .close()
    }

    pub fn close(&mut self) -> &mut Self {
        self.text.push('Z');
        self
    }

    fn command(&mut self, name: fmt::Arguments<'_>, point: Point) -> &mut Self {
        let [x, y] = self.frame.at(point);
        // Writing to a string cannot fail.
        let _ = write!(self.text, "{name}{x} {y}");
        self
    }
}

impl Display for PathData {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// Text that is safe in XML and HTML, between tags and inside quotes.
pub(super) struct Escaped<'a>(pub &'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' | '<' | '>' | '"' | '\'' => write!(f, "&#{};", u32::from(character)),
            // XML has no way to hold these.
            '\0'..='\x08' | '\x0b' | '\x0c' | '\x0e'..='\x1f' | '\u{fffe}' | '\u{ffff}' => {
                f.write_char('\u{fffd}')
            }
            _ => f.write_char(character),
        })
    }
}

/// An SVG document, written from back to front.
pub(super) struct Svg(String);

impl Svg {
    /// A page of `size` pixels, filled with the colour `paper`.
    pub fn new(size: Point, title: &str, paper: &str) -> Self {
        let [width, height]: [f64; 2] = size.into();
        let mut svg = Self(String::new());
        svg.push(format_args!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img" font-family="system-ui, sans-serif" stroke-linecap="round" stroke-linejoin="round">"#
        ));
        svg.push(format_args!("<title>{}</title>", Escaped(title)));
        svg.push(format_args!(
            r#"<rect width="{width}" height="{height}" fill="{paper}"/>"#
        ));
        svg
    }

    /// Adds a line of markup. A user's text in it must be [`Escaped`].
    pub fn push(&mut self, markup: impl Display) {
        // Writing to a string cannot fail.
        let _ = writeln!(self.0, "{markup}");
    }

    /// Adds a path with further `attributes`, unless it is empty.
    pub fn path(&mut self, data: &PathData, attributes: impl Display) {
        if !data.text.is_empty() {
            self.push(format_args!(r#"<path {attributes} d="{data}"/>"#));
        }
    }

    pub fn finish(mut self) -> String {
        self.push("</svg>");
        self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn half_turn(origin: Point, unit: f64) -> String {
        let frame = Frame::new(Bounds::of([origin]).grown(2.0 * unit), 20.0);
        let from = origin + Point::new(unit, 0.0);
        PathData::new(frame)
            .move_to(from)
            .curve(&Curve::arc(from, origin, TAU / 2.0))
            .to_string()
    }

    #[test]
    fn an_arc_is_the_same_at_any_place_and_scale() {
        let expected = "M740 500A240 240 0 0 0 500 260A240 240 0 0 0 260 500";
        assert_eq!(half_turn(Point::new(0.0, 0.0), 1.0), expected);
        assert_eq!(half_turn(Point::new(691_000.3, 5_336_000.7), 0.3), expected);
        assert_eq!(half_turn(Point::new(0.0, 0.0), 1e-6), expected);
    }

    #[test]
    fn text_stays_text() {
        let title = "</title><script>&\"'";
        let svg = Svg::new(Point::new(1.0, 1.0), &format!("{title}\0"), "white").finish();
        let document = roxmltree::Document::parse(&svg).unwrap();
        let text = document
            .descendants()
            .find(|node| node.has_tag_name("title"))
            .and_then(|node| node.text());
        assert_eq!(text, Some(format!("{title}\u{fffd}").as_str()));
    }
}
