//! The shape of each kind of DXF entity, as Autodesk's DXF reference defines it.

use std::f64::consts::TAU;

use dxf::Vector;
use dxf::entities::{EntityType, Polyline, Spline};

use crate::formats::map::drawing::{Outline, Shape};
use crate::{Point, limits};

/// The flags of a `POLYLINE` that is a 3D line, and of one that is a mesh.
const IN_3D: i32 = 8;
const MESH: i32 = 16 | 64;
/// The flag of a vertex that only guides a spline.
const FRAME_POINT: i32 = 16;
const HIGHEST_DEGREE: usize = 11;

/// An affine map of the plane.
#[derive(Clone, Copy)]
pub(super) struct Affine {
    pub axes: [Point; 2],
    pub shift: Point,
}

impl Affine {
    pub const IDENTITY: Self = Self {
        axes: [Point::new(1.0, 0.0), Point::new(0.0, 1.0)],
        shift: Point::new(0.0, 0.0),
    };

    /// From an entity's own coordinates to the world's, by the "arbitrary axis algorithm", for one that lies flat.
    pub fn of_extrusion(normal: &Vector) -> Result<Self, &'static str> {
        if normal.x.hypot(normal.y) > 1e-9 * normal.z.abs() {
            return Err("entities that do not lie flat");
        }
        Ok(Self {
            axes: [Point::new(normal.z.signum(), 0.0), Point::new(0.0, 1.0)],
            ..Self::IDENTITY
        })
    }

    fn turn(&self, vector: Point) -> Point {
        self.axes[0] * vector.x + self.axes[1] * vector.y
    }

    pub fn after(&self, first: &Self) -> Self {
        Self {
            axes: first.axes.map(|axis| self.turn(axis)),
            shift: self.turn(first.shift) + self.shift,
        }
    }

    pub fn place(&self, shape: Shape) -> Shape {
        let [u, v] = self.axes;
        let keeps_circles = (u.perp() - v).norm().min((u.perp() + v).norm()) <= 1e-12 * u.norm();
        let mut shape = match shape {
            Shape::Circle(center, radius) if keeps_circles => {
                Shape::Circle(center, radius * u.norm())
            }
            Shape::Circle(center, radius) => Shape::Area(vec![Outline::circle(center, radius)]),
            other => other,
        };
        shape
            .points_mut()
            .for_each(|point| *point = self.turn(*point) + self.shift);
        shape
    }
}

pub(super) fn flat(point: &dxf::Point) -> Point {
    Point::new(point.x, point.y)
}

/// The entity's shape in its block's coordinates, or a name for what it is if it has none.
pub(super) fn shape(entity: &EntityType) -> Result<Shape, &'static str> {
    let extruded = |normal, shape| Ok(Affine::of_extrusion(normal)?.place(shape));
    // The corners of a solid are listed in a zigzag.
    let zigzag = |[a, b, c, d]: [&dxf::Point; 4]| {
        Shape::Area(vec![Outline::through([a, b, d, c].map(flat))])
    };
    match entity {
        EntityType::ModelPoint(point) => Ok(Shape::Point(flat(&point.location))),
        EntityType::Line(line) => Ok(Shape::Line(Outline::through([
            flat(&line.p1),
            flat(&line.p2),
        ]))),
        EntityType::Circle(circle) if circle.radius > 0.0 => extruded(
            &circle.normal,
            Shape::Circle(flat(&circle.center), circle.radius),
        ),
        EntityType::Circle(_) => Err("circles with no radius"),
        EntityType::Arc(arc) => {
            let axes = Affine::IDENTITY.axes.map(|axis| axis * arc.radius);
            extruded(
                &arc.normal,
                elliptic(
                    flat(&arc.center),
                    axes,
                    arc.start_angle.to_radians(),
                    arc.end_angle.to_radians(),
                ),
            )
        }
        EntityType::Ellipse(ellipse) => {
            let major = Point::new(ellipse.major_axis.x, ellipse.major_axis.y);
            let minor = major.perp()
                * (ellipse.minor_axis_ratio * Affine::of_extrusion(&ellipse.normal)?.axes[0].x);
            Ok(elliptic(
                flat(&ellipse.center),
                [major, minor],
                ellipse.start_parameter,
                ellipse.end_parameter,
            ))
        }
        EntityType::LwPolyline(line) => {
            let vertices: Vec<_> = line
                .vertices
                .iter()
                .map(|vertex| (Point::new(vertex.x, vertex.y), vertex.bulge))
                .collect();
            extruded(
                &line.extrusion_direction,
                bulged(&vertices, line.is_closed())?,
            )
        }
        EntityType::Polyline(line) if line.flags & MESH != 0 => Err("meshes"),
        EntityType::Polyline(line) if line.flags & IN_3D != 0 => polyline(line),
        EntityType::Polyline(line) => extruded(&line.normal, polyline(line)?),
        EntityType::Spline(curve) => spline(curve)
            .map(Shape::Line)
            .ok_or("splines without usable control points"),
        EntityType::Solid(it) => extruded(
            &it.extrusion_direction,
            zigzag([
                &it.first_corner,
                &it.second_corner,
                &it.third_corner,
                &it.fourth_corner,
            ]),
        ),
        EntityType::Trace(it) => extruded(
            &it.extrusion_direction,
            zigzag([
                &it.first_corner,
                &it.second_corner,
                &it.third_corner,
                &it.fourth_corner,
            ]),
        ),
        _ => Err("other entities"),
    }
}

/// The largest width that a polyline is drawn with.
pub(super) fn width(entity: &EntityType) -> f64 {
    match entity {
        EntityType::LwPolyline(line) => line
            .vertices
            .iter()
            .map(|at| at.starting_width.max(at.ending_width))
            .fold(line.constant_width, f64::max),
        EntityType::Polyline(line) => line
            .vertices()
            .map(|at| at.starting_width.max(at.ending_width))
            .fold(line.default_starting_width, f64::max),
        _ => 0.0,
    }
}

fn elliptic(center: Point, axes: [Point; 2], first: f64, last: f64) -> Shape {
    // Files round the 2π of a whole ellipse either way.
    match (last - first).rem_euclid(TAU) {
        sweep if sweep.min(TAU - sweep) < 1e-5 && (last - first).abs() > 1.0 => {
            Shape::Area(vec![Outline::ellipse(center, axes, first, TAU)])
        }
        sweep => Shape::Line(Outline::ellipse(center, axes, first, sweep)),
    }
}

fn polyline(line: &Polyline) -> Result<Shape, &'static str> {
    let drawn = line
        .vertices()
        .filter(|vertex| vertex.flags & FRAME_POINT == 0);
    bulged(
        &drawn
            .map(|vertex| (flat(&vertex.location), vertex.bulge))
            .collect::<Vec<_>>(),
        line.is_closed(),
    )
}

/// A polyline whose vertices each have the bulge of the edge that leaves them.
fn bulged(vertices: &[(Point, f64)], is_closed: bool) -> Result<Shape, &'static str> {
    let first = vertices.first().ok_or("polylines with no vertex")?;
    let mut outline = Outline::through([first.0]);
    for (&(_, bulge), &(to, _)) in vertices
        .iter()
        .zip(vertices[1..].iter().chain(is_closed.then_some(first)))
    {
        outline.bulge_to(to, bulge);
        // The caller refuses so many points; going on would only fill the memory.
        if outline.point_count() > limits::DRAWING_POINTS {
            break;
        }
    }
    Ok(if is_closed && outline.corners().len() > 3 {
        Shape::Area(vec![outline])
    } else {
        Shape::Line(outline)
    })
}

fn spline(spline: &Spline) -> Option<Outline> {
    let degree = usize::try_from(spline.degree_of_curve)
        .ok()
        .filter(|degree| (1..=HIGHEST_DEGREE).contains(degree))?;
    let weights = spline
        .weight_values
        .iter()
        .copied()
        .chain(std::iter::repeat(1.0));
    let controls: Vec<(Point, f64)> = spline
        .control_points
        .iter()
        .map(flat)
        .zip(weights)
        .collect();
    let knots = &spline.knot_values;
    if knots.len() != controls.len() + degree + 1
        || !knots.is_sorted()
        || !controls.iter().all(|&(_, weight)| weight > 0.0)
    {
        return None;
    }
    let mut outline = Outline::through([]);
    for (controls, knots) in controls
        .windows(degree + 1)
        .zip(knots[1..].windows(2 * degree))
    {
        if knots[degree - 1] < knots[degree] && outline.point_count() <= limits::DRAWING_POINTS {
            outline.spline_span(controls, knots);
        }
    }
    (outline.point_count() > 0).then_some(outline)
}
