//! What later paint hides, such as the piece of a wall under a white patch.

use super::mark::{Mark, Paint};
use crate::formats::map::drawing::overlay::Keep;
use crate::geometry::{Bounds, BoxTree};
use crate::scene::Polygon;

/// The opaque light fills of a drawing, each with its place in the order of painting.
pub(super) struct Erasers(BoxTree<Eraser>);

struct Eraser {
    order: usize,
    area: Polygon,
    bounds: Bounds,
    is_paper: bool,
}

impl Erasers {
    pub fn new<'a>(marks: impl Iterator<Item = (usize, &'a Mark)>) -> Self {
        let erasers = marks.filter(|(_, mark)| mark.erases && mark.shape.is_closed());
        let erasers = erasers.map(|(order, mark)| Eraser {
            order,
            area: mark.shape.inner_polygon(),
            bounds: mark.shape.bounds(),
            is_paper: mark.paint == Paint::Paper,
        });
        Self(BoxTree::new(erasers, 4, |eraser| eraser.bounds))
    }

    /// What still shows of the mark that was painted in the place `order`.
    pub fn apply(&self, order: usize, mark: Mark) -> Vec<Mark> {
        let bounds = mark.bounds();
        // Cutting one tint out of another could leave cracks between them, and adds no edge.
        let is_tint = matches!(mark.paint, Paint::Tint(_));
        let mut above = Vec::new();
        self.0.for_each_near(bounds, 0.0, |eraser| {
            if eraser.order > order
                && eraser.bounds.overlaps(&bounds)
                && (eraser.is_paper || !is_tint)
            {
                above.push(eraser.area.clone());
            }
        });
        if above.is_empty() {
            return vec![mark];
        }
        mark.cut(&above, Keep::Outside)
    }
}
