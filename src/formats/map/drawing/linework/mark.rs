//! One visible thing: a shape, and how it is painted.

use super::affine::Affine;
use crate::error::Result;
use crate::formats::map::drawing::outline::{Outline, signed_area};
use crate::formats::map::drawing::overlay::{self, Keep};
use crate::formats::map::drawing::shape::Shape;
use crate::geometry::{Bounds, Point};
use crate::scene::Polygon;

/// A cut that takes less than this share of a length or an area only rounded it.
const UNCHANGED: f64 = 1e-7;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::formats::map) enum Paint {
    /// Only the edge is drawn.
    Line,
    /// A fill near black, as walls have.
    Ink,
    /// A hatch, or a fill of middling tone. Walls, furniture and carpets all have those.
    Shade,
    /// A light fill, with its red, green and blue.
    Tint([u8; 3]),
    /// A fill in the colour of the page, which shows only by what it covers.
    Paper,
}

/// What a line of some width covers.
#[derive(Debug, Clone)]
pub(in crate::formats::map) struct Stroke {
    pub width: f64,
    pub band: Vec<Shape>,
}

#[derive(Debug, Clone)]
pub(in crate::formats::map) struct Mark {
    /// The index of its group in the sketch.
    pub group: usize,
    pub shape: Shape,
    pub paint: Paint,
    /// For a line; `None` if it has no width.
    pub stroke: Option<Stroke>,
    /// Whether it is an opaque light fill, which hides the marks before it.
    pub erases: bool,
}

impl Mark {
    /// A mark of the first group, with no width.
    pub fn new(shape: Shape, paint: Paint) -> Self {
        Self {
            group: 0,
            shape,
            paint,
            stroke: None,
            erases: false,
        }
    }

    /// The shapes of its stroke, if it has one.
    pub fn band(&self) -> &[Shape] {
        self.stroke.as_ref().map_or(&[], |stroke| &stroke.band)
    }

    pub fn bounds(&self) -> Bounds {
        let band = self.band().iter().map(Shape::bounds);
        band.fold(self.shape.bounds(), Bounds::union)
    }

    /// Adds its points to `count`, and refuses them if they are too many or not usable.
    pub fn check(&self, count: &mut usize) -> Result<()> {
        self.band()
            .iter()
            .chain([&self.shape])
            .try_for_each(|shape| shape.check(count))
    }

    pub fn placed(self, transform: &Affine) -> Self {
        let stroke = self.stroke.map(|Stroke { width, band }| Stroke {
            width: width * transform.scale(),
            band: band
                .into_iter()
                .map(|shape| transform.place(shape))
                .collect(),
        });
        Self {
            shape: transform.place(self.shape),
            stroke,
            ..self
        }
    }

    /// What is left on one side of `cutter`. A mark that loses nothing stays exactly as it is.
    pub fn cut(self, cutter: &[Polygon], keep: Keep) -> Vec<Self> {
        let part = |shape, paint| Self {
            shape,
            paint,
            stroke: None,
            ..self
        };
        if self.stroke.is_some() {
            let Some(left) = cut_areas(self.band(), cutter, keep) else {
                return vec![self];
            };
            return left
                .into_iter()
                .map(|area| part(area.into(), Paint::Ink))
                .collect();
        }
        if self.paint != Paint::Line && self.shape.is_closed() {
            let Some(left) = cut_areas(std::slice::from_ref(&self.shape), cutter, keep) else {
                return vec![self];
            };
            return left
                .into_iter()
                .map(|area| part(area.into(), self.paint))
                .collect();
        }
        let edges = self.shape.edges();
        let left = overlay::cut_lines(&edges, cutter, keep);
        if length(&left) >= (1.0 - UNCHANGED) * length(&edges) {
            return vec![self];
        }
        let lines = left
            .into_iter()
            .map(|line| Shape::Line(Outline::through(line)));
        lines.map(|line| part(line, Paint::Line)).collect()
    }
}

/// What is left of `shapes`, unless that is all of them.
fn cut_areas(shapes: &[Shape], cutter: &[Polygon], keep: Keep) -> Option<Vec<Polygon>> {
    let whole: Vec<Polygon> = shapes.iter().map(Shape::outer_polygon).collect();
    let left = overlay::cut_areas(&whole, cutter, keep);
    (area(&left) < (1.0 - UNCHANGED) * area(&whole)).then_some(left)
}

pub(super) fn area(polygons: &[Polygon]) -> f64 {
    let size = |ring: &Vec<Point>| signed_area(ring).abs();
    let net =
        |polygon: &Polygon| size(&polygon.outer) - polygon.holes.iter().map(size).sum::<f64>();
    polygons.iter().map(net).sum()
}

pub(super) fn length(lines: &[Vec<Point>]) -> f64 {
    let edges = lines.iter().flat_map(|line| line.windows(2));
    edges.map(|edge| edge[0].distance(edge[1])).sum()
}
