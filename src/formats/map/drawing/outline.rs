//! Polylines with curved stretches, flattened towards whichever side is asked for.
//!
//! A curve is cut into nearly straight pieces that keep their control points. Each piece lies in
//! the convex hull of those, so following one side of the hulls never crosses the curve.

use std::f64::consts::TAU;

use crate::geometry::Point;
use crate::geometry::predicates::orientation;

/// How far a piece of a curve turns. Those of a circle then stray by under 4e-4 of its radius.
pub(super) const PIECE_ANGLE: f64 = TAU / 120.0;

#[derive(Debug, Clone, Copy)]
pub(super) struct Node {
    pub point: Point,
    /// A control point is off the curve. The first and last nodes never are.
    pub is_control: bool,
}

#[derive(Debug, Clone)]
pub(in crate::formats::map) struct Outline(pub(super) Vec<Node>);

impl Outline {
    pub fn through(points: impl IntoIterator<Item = Point>) -> Self {
        Self(
            points
                .into_iter()
                .map(|point| Node {
                    point,
                    is_control: false,
                })
                .collect(),
        )
    }

    pub fn line_to(&mut self, point: Point) {
        self.0.push(Node {
            point,
            is_control: false,
        });
    }

    /// The curve `center + u cos t + v sin t` from `t = first`, over a `sweep` of at most one turn.
    pub fn ellipse(center: Point, [u, v]: [Point; 2], first: f64, sweep: f64) -> Self {
        let pieces = ((sweep.abs() / PIECE_ANGLE).ceil() as u32).clamp(1, 121);
        let step = sweep / f64::from(pieces);
        let spoke = |steps: f64| {
            let (sin, cos) = (first + steps * step).sin_cos();
            u * cos + v * sin
        };
        let mut outline = Self::through([center + spoke(0.0)]);
        // The tangents at a piece's ends meet on its middle spoke, 1 / cos(step / 2) times as far
        // out.
        for piece in (0..pieces).map(f64::from) {
            outline.0.push(Node {
                point: center + spoke(piece + 0.5) / (step / 2.0).cos(),
                is_control: true,
            });
            outline.line_to(center + spoke(piece + 1.0));
        }
        if sweep.abs() >= TAU {
            outline.0.pop();
            outline.line_to(outline.0[0].point);
        }
        outline
    }

    pub fn circle(center: Point, radius: f64) -> Self {
        Self::ellipse(
            center,
            [Point::new(radius, 0.0), Point::new(0.0, radius)],
            0.0,
            TAU,
        )
    }

    pub fn points(&self) -> impl Iterator<Item = Point> {
        self.0.iter().map(|node| node.point)
    }

    pub fn points_mut(&mut self) -> impl Iterator<Item = &mut Point> {
        self.0.iter_mut().map(|node| &mut node.point)
    }

    /// The points that are on the curve.
    pub fn corners(&self) -> Vec<Point> {
        self.0
            .iter()
            .filter(|node| !node.is_control)
            .map(|node| node.point)
            .collect()
    }

    /// As a ring that holds all of the curve's inside if `grown`, and otherwise nothing of its
    /// outside.
    pub fn ring(&self, grown: bool) -> Vec<Point> {
        self.side(grown != (signed_area(&self.corners()) > 0.0))
    }

    /// As walls: the polyline itself, or one on each side of it if it is curved.
    pub fn walls(&self, closed: bool) -> impl Iterator<Item = Vec<Point>> {
        let is_curved = self.0.iter().any(|node| node.is_control);
        [true, false]
            .into_iter()
            .take(1 + usize::from(is_curved))
            .map(move |left| {
                let mut points = self.side(left);
                if (closed && points.first() != points.last()) || points.len() == 1 {
                    points.push(points[0]);
                }
                points
            })
    }

    /// The polyline that follows the left or the right side of each piece's hull.
    fn side(&self, left: bool) -> Vec<Point> {
        let sign = if left { 1.0 } else { -1.0 };
        let mut points: Vec<Point> = Vec::new();
        let mut controls: Vec<Point> = Vec::new();
        for &Node { point, is_control } in &self.0 {
            if is_control {
                controls.push(point);
                continue;
            }
            let fixed = points.len();
            if let Some(&from) = points.last() {
                controls.retain(|&control| sign * orientation(from, point, control) > 0.0);
                controls.sort_by(|&a, &b| {
                    (a - from)
                        .dot(point - from)
                        .total_cmp(&(b - from).dot(point - from))
                });
            }
            // One half of Andrew's monotone chain.
            for next in controls.drain(..).chain([point]) {
                while let [.., a, b] = points[..]
                    && points.len() > fixed
                    && sign * orientation(a, next, b) <= 0.0
                {
                    points.pop();
                }
                points.push(next);
            }
        }
        points
    }
}

/// Positive for a ring that turns from +x towards +y.
pub(super) fn signed_area(ring: &[Point]) -> f64 {
    ring.windows(2)
        .map(|edge| (edge[0] - ring[0]).cross(edge[1] - ring[0]))
        .sum::<f64>()
        / 2.0
}
