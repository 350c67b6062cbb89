//! Bulges, Bézier curves and B-splines, added to an outline in nearly straight pieces.

use crate::formats::map::drawing::outline::{Node, Outline, PIECE_ANGLE};
use crate::geometry::{Capsule, Point};

/// A Bézier curve is halved at most this often, which only a cusp needs.
const HALVINGS: u32 = 10;

/// The cosine of 30°, the most that a piece may turn by after [`Outline::coarsen`].
const COARSEST_TURN: f64 = 0.866;

impl Outline {
    /// Merges the pieces of curves while their control points stay within `tolerance` of their
    /// chords. A chair's corner then takes a few edges, not thirty.
    pub fn coarsen(&mut self, tolerance: f64) {
        let nodes = std::mem::take(&mut self.0);
        let mut first = 0;
        while first < nodes.len() {
            self.0.push(nodes[first]);
            let mut merged = None;
            if !nodes[first].is_control && nodes.get(first + 1).is_some_and(|next| next.is_control)
            {
                for last in (first + 2..nodes.len()).filter(|&last| !nodes[last].is_control) {
                    match enclosing_apex(&nodes[first..=last], tolerance) {
                        Some(apex) => merged = Some((apex, last)),
                        None => break,
                    }
                }
            }
            first += 1;
            if let Some((apex, last)) = merged {
                self.0.push(Node {
                    point: apex,
                    is_control: true,
                });
                first = last;
            }
        }
    }

    pub fn point_count(&self) -> usize {
        self.0.len()
    }

    pub fn end(&self) -> Point {
        self.0.last().map_or_else(Point::default, |node| node.point)
    }

    pub fn beginning(&self) -> Point {
        self.0
            .first()
            .map_or_else(Point::default, |node| node.point)
    }

    pub fn reverse(&mut self) {
        self.0.reverse();
    }

    /// Adds an outline that begins at this one's end.
    pub fn append(&mut self, other: &Self) {
        self.0.extend(other.0.iter().skip(1));
    }

    /// Adds the circular arc to `to` whose sweep is four times the arc tangent of `bulge`.
    pub fn bulge_to(&mut self, to: Point, bulge: f64) {
        let from = self.end();
        // A flatter arc has its centre so far away that rounding would outweigh its height.
        if bulge.abs() > 1e-8 && from != to {
            let center = from.lerp(to, 0.5) + (to - from).perp() * ((bulge.recip() - bulge) / 4.0);
            let arc = Self::ellipse(
                center,
                [from - center, (from - center).perp()],
                0.0,
                4.0 * bulge.atan(),
            );
            self.0.extend(&arc.0[1..arc.0.len() - 1]);
        }
        self.line_to(to);
    }

    /// Adds a rational Bézier curve that begins at the outline's end. Each control point has a
    /// positive weight.
    pub fn bezier(&mut self, controls: &[(Point, f64)]) {
        self.halve(controls, HALVINGS);
    }

    fn halve(&mut self, controls: &[(Point, f64)], halvings: u32) {
        let [(from, _), ref inner @ .., (to, _)] = *controls else {
            return;
        };
        let chord = Capsule::edge(from, to);
        // An arc that turns by θ has its control point θ/4 of the chord's length from the chord.
        let slack = from.distance(to) * PIECE_ANGLE / 4.0;
        if halvings == 0
            || !inner
                .iter()
                .any(|&(point, _)| chord.distance_to(point) > slack)
        {
            self.0.extend(inner.iter().map(|&(point, _)| Node {
                point,
                is_control: true,
            }));
            return self.line_to(to);
        }
        // De Casteljau's algorithm, which leaves the second half in place.
        let (mut first, mut second) = (Vec::new(), controls.to_vec());
        for level in (0..controls.len()).rev() {
            first.push(second[0]);
            for index in 0..level {
                second[index] = blend(second[index], second[index + 1], 0.5);
            }
        }
        self.halve(&first, halvings - 1);
        self.halve(&second, halvings - 1);
    }

    /// Adds the span of a B-spline that has these control points and, with degree d, these 2d
    /// knots.
    pub fn spline_span(&mut self, controls: &[(Point, f64)], knots: &[f64]) {
        let degree = controls.len() - 1;
        // The Bézier points are the spline's blossom at the span's two ends, by de Boor's
        // algorithm.
        let blossom = |late: usize| {
            let mut points = controls.to_vec();
            for level in 1..=degree {
                let time = knots[degree - usize::from(level > late)];
                for index in (level..=degree).rev() {
                    let (low, high) = (knots[index - 1], knots[index + degree - level]);
                    points[index] = blend(
                        points[index - 1],
                        points[index],
                        (time - low) / (high - low),
                    );
                }
            }
            points[degree]
        };
        let bezier: Vec<_> = (0..=degree).map(blossom).collect();
        if self.0.is_empty() {
            self.line_to(bezier[0].0);
        }
        self.bezier(&bezier);
    }
}

/// Linear interpolation of weighted points.
fn blend((a, a_weight): (Point, f64), (b, b_weight): (Point, f64), t: f64) -> (Point, f64) {
    let weight = (1.0 - t) * a_weight + t * b_weight;
    (a.lerp(b, t * b_weight / weight), weight)
}

/// Where the end tangents of a stretch of curve meet, if that makes a flat triangle round all of
/// it.
fn enclosing_apex(nodes: &[Node], tolerance: f64) -> Option<Point> {
    let [first, second, ..] = nodes else {
        return None;
    };
    let [.., before_last, last] = nodes else {
        return None;
    };
    let leaving = (second.point - first.point).unit();
    let arriving = (last.point - before_last.point).unit();
    if !before_last.is_control || leaving.dot(arriving) < COARSEST_TURN {
        return None;
    }
    let chord = last.point - first.point;
    let apex = first.point + leaving * (chord.cross(arriving) / leaving.cross(arriving));
    let side = leaving.cross(arriving).signum();
    let rounding = 1e-9 * chord.norm();
    let is_inside = |node: &Node| {
        side * leaving.cross(node.point - first.point) >= -rounding
            && side * arriving.cross(node.point - last.point) >= -rounding
            && side * chord.unit().cross(node.point - first.point) <= rounding
    };
    let is_flat = Capsule::edge(first.point, last.point).distance_to(apex) <= tolerance;
    (is_flat && nodes.iter().all(is_inside)).then_some(apex)
}
