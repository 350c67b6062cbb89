//! Whether a loop of segments and arcs goes round a point, without reading all its curves.

use std::f64::consts::{PI, TAU};

use crate::geometry::{Bounds, Curve, Point};

/// A loop, with the boxes of its halves, their halves, and so on.
pub(super) struct IndexedLoop<'a> {
    curves: &'a [Curve],
    /// Box 1 is round the whole loop, and box n has the halves 2n and 2n + 1.
    boxes: Vec<Bounds>,
}

impl<'a> IndexedLoop<'a> {
    pub fn new(curves: &'a [Curve]) -> Self {
        let mut boxes = vec![Bounds::EMPTY; 2 * curves.len().next_power_of_two()];
        fill_boxes(&mut boxes, 1, curves);
        Self { curves, boxes }
    }

    pub fn encloses(&self, point: Point) -> bool {
        self.subtended(1, self.curves, point).abs() > PI
    }

    /// The angle by which `curves`, which have the box `node`, turn about `point`.
    fn subtended(&self, node: usize, curves: &[Curve], point: Point) -> f64 {
        match curves {
            [] => 0.0,
            [curve] => subtended(curve, point),
            // From outside its box a stretch is seen within half a turn, so its ends tell the
            // angle.
            [first, .., last] if !self.boxes[node].contains(point) => {
                (first.from() - point).angle_to(last.to() - point)
            }
            _ => {
                let (early, late) = curves.split_at(curves.len() / 2);
                self.subtended(2 * node, early, point) + self.subtended(2 * node + 1, late, point)
            }
        }
    }
}

fn fill_boxes(boxes: &mut [Bounds], node: usize, curves: &[Curve]) -> Bounds {
    boxes[node] = match curves {
        [] => Bounds::EMPTY,
        [curve] => curve.bounds(),
        _ => {
            let (early, late) = curves.split_at(curves.len() / 2);
            fill_boxes(boxes, 2 * node, early).union(fill_boxes(boxes, 2 * node + 1, late))
        }
    };
    boxes[node]
}

fn subtended(curve: &Curve, point: Point) -> f64 {
    let angle = (curve.from() - point).angle_to(curve.to() - point);
    match *curve {
        // From inside its circle an arc is seen to turn its own way, and by at least half its
        // sweep. An angle that is clearly less has lost a whole turn.
        Curve::Arc {
            from,
            center,
            sweep,
            ..
        } if point.distance(center) < from.distance(center)
            && angle * sweep.signum() < sweep.abs() / 2.0 - 1.0 =>
        {
            angle + TAU * sweep.signum()
        }
        _ => angle,
    }
}
