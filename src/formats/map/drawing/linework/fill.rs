//! The areas that rings fill, and the masks that clip marks.

use super::mark::Mark;
use crate::error::Result;
use crate::formats::map::drawing::nesting::{Region, parents};
use crate::formats::map::drawing::outline::{Outline, signed_area};
use crate::formats::map::drawing::overlay::{self, Keep};
use crate::formats::map::drawing::shape::Shape;
use crate::geometry::{Bounds, Point};
use crate::limits;
use crate::scene::{Polygon, Ring};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::formats::map) enum FillRule {
    EvenOdd,
    NonZero,
}

/// The areas that `rings` fill. A ring with no area is a line.
///
/// # Errors
/// If the rings cross so often that resolving them could take quadratic time and memory.
pub(in crate::formats::map) fn filled(rings: Vec<Outline>, rule: FillRule) -> Result<Vec<Shape>> {
    let corners: Vec<Vec<Point>> = rings.iter().map(Outline::corners).collect();
    let crossings = Ring::of_all(&corners)
        .crossings(limits::FILL_CROSSINGS)
        .len();
    limits::check(
        "",
        crossings,
        limits::FILL_CROSSINGS,
        "crossings in one fill",
    )?;
    if crossings == 0 {
        return Ok(nested(rings, corners, rule));
    }
    let grown: Vec<Vec<Point>> = rings.iter().map(|ring| ring.ring(true)).collect();
    let areas = overlay::fill(&grown, rule == FillRule::EvenOdd);
    Ok(areas.into_iter().map(Shape::from).collect())
}

/// [`filled`] for rings that do not cross, whose curves and vertices can stay as they are.
fn nested(rings: Vec<Outline>, corners: Vec<Vec<Point>>, rule: FillRule) -> Vec<Shape> {
    let regions: Vec<Region> = corners
        .into_iter()
        .map(Polygon::new)
        .map(Region::area)
        .collect();
    let parents = parents(&regions);
    let is_filled = |winding: i32| match rule {
        FillRule::EvenOdd => winding % 2 != 0,
        FillRule::NonZero => winding != 0,
    };
    let mut outermost_first: Vec<(usize, Outline)> = rings.into_iter().enumerate().collect();
    outermost_first
        .sort_by(|(a, _), (b, _)| regions[*b].size.total_cmp(&regions[*a].size).then(b.cmp(a)));
    // For each ring, the winding number just inside it and the area that it was last part of.
    let mut inside = vec![(0, 0); regions.len()];
    let mut shapes = Vec::new();
    for (index, ring) in outermost_first {
        let (outside, mut owner) = parents[index].map_or((0, 0), |parent| inside[parent]);
        let winding = outside + signed_area(&regions[index].polygon.outer).signum() as i32;
        if signed_area(&ring.points().collect::<Vec<_>>()) == 0.0 {
            shapes.push(Shape::Line(ring));
        } else if !is_filled(outside) {
            owner = shapes.len();
            shapes.push(Shape::Area(vec![ring]));
        } else if !is_filled(winding)
            && let Shape::Area(rings) = &mut shapes[owner]
        {
            rings.push(ring);
        }
        inside[index] = (winding, owner);
    }
    shapes
}

/// The area to which a clip path, a mask or a clipped block confines its content.
#[derive(Debug, Clone, Default)]
pub(in crate::formats::map) struct Mask(Vec<Polygon>);

impl Mask {
    /// Lets what is on `shape` show.
    pub fn add(&mut self, shape: &Shape) {
        if shape.is_closed() {
            self.0.push(shape.outer_polygon());
        }
    }

    /// Keeps only the part of itself that is on one side of `other`.
    pub fn cut(&mut self, other: &Self, keep: Keep) {
        self.0 = overlay::cut_areas(&self.0, &other.0, keep);
    }

    /// The parts of `marks` that show.
    pub fn clip(&self, marks: Vec<Mark>) -> Vec<Mark> {
        // Most masks are a frame round the whole page, which needs no boolean operation.
        let frame = match &self.0[..] {
            [only] if is_box(only) => only.bounds(),
            _ => Bounds::EMPTY,
        };
        let mut shown = Vec::new();
        for mark in marks {
            if frame.union(mark.bounds()) == frame {
                shown.push(mark);
            } else {
                shown.extend(mark.cut(&self.0, Keep::Inside));
            }
        }
        shown
    }
}

fn is_box(polygon: &Polygon) -> bool {
    let size = polygon.bounds().size();
    polygon.holes.is_empty() && signed_area(&polygon.outer).abs() >= (1.0 - 1e-12) * size.x * size.y
}
