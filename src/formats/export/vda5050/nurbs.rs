//! Segments and arcs as exact NURBS.

use std::f64::consts::FRAC_PI_2;
use std::iter;

use serde::Serialize;

use crate::geometry::{Curve, Point};

/// A curve in the form of VDA 5050's `trajectory`.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Nurbs {
    degree: u32,
    knot_vector: Vec<f64>,
    control_points: Vec<ControlPoint>,
}

#[derive(Serialize)]
struct ControlPoint {
    x: f64,
    y: f64,
    weight: f64,
}

impl ControlPoint {
    fn new(Point { x, y }: Point, weight: f64) -> Self {
        Self { x, y, weight }
    }
}

impl From<&Curve> for Nurbs {
    fn from(curve: &Curve) -> Self {
        let mut control_points = vec![ControlPoint::new(curve.from(), 1.0)];
        let sweep = match *curve {
            Curve::Arc { sweep, .. } if sweep != 0.0 => sweep.abs(),
            _ => {
                control_points.push(ControlPoint::new(curve.to(), 1.0));
                return Self {
                    degree: 1,
                    knot_vector: vec![0.0, 0.0, 1.0, 1.0],
                    control_points,
                };
            }
        };
        // An arc of angle 2α is the rational quadratic whose middle control point is where its
        // end tangents meet, with the weight cos α. A quarter turn keeps that point near.
        let spans = (sweep / FRAC_PI_2).ceil();
        let half_angle = sweep / spans / 2.0;
        let tangent_length = curve.length() / sweep * half_angle.tan();
        let mut knot_vector = vec![0.0; 3];
        for span in (0..spans as usize).map(|span| span as f64) {
            let [begin, end] = [span / spans, (span + 1.0) / spans];
            let corner = curve.point_at(begin) + curve.heading_at(begin) * tangent_length;
            control_points.push(ControlPoint::new(corner, half_angle.cos()));
            control_points.push(ControlPoint::new(curve.point_at(end), 1.0));
            knot_vector.extend(iter::repeat_n(end, 2));
        }
        knot_vector.push(1.0);
        Self {
            degree: 2,
            knot_vector,
            control_points,
        }
    }
}
