//! Longitude and latitude to metres and back, on the plane that touches the WGS 84 ellipsoid at a
//! map's middle: the east and north of local east-north-up coordinates.
//!
//! Within a distance d of that origin, lengths shrink by at most (d / 6,335 km)² / 2, which is
//! about 1e-8 at one kilometre.

use crate::error::{Error, Result};
use crate::geometry::Point;

/// The semi-major axis of WGS 84, in metres.
pub(super) const EQUATOR_RADIUS: f64 = 6_378_137.0;
const FLATTENING: f64 = 1.0 / 298.257_223_563;
/// The square of the ratio of the polar radius to the equator's.
const AXIS_RATIO_SQUARED: f64 = (1.0 - FLATTENING) * (1.0 - FLATTENING);
/// How far from the origin a point may be, in metres. Further ones are mostly swapped coordinates.
const FURTHEST: f64 = 500e3;

/// Earth-centred coordinates in metres, with z towards the north pole.
type Vector = [f64; 3];

/// Maps longitude and latitude in degrees to metres east and north of an origin.
///
/// ```
/// use discplan::{Point, formats::Projection};
/// let projection = Projection::new(Point::new(0.0, 0.0))?;
/// let east = projection.to_metres(Point::new(0.001, 0.0))?;
/// assert!((east.x - 111.319).abs() < 1e-3 && east.y == 0.0);
/// assert!(projection.to_degrees(east).distance(Point::new(0.001, 0.0)) < 1e-12);
/// # Ok::<(), discplan::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Projection {
    origin: Point,
}

impl Projection {
    /// The projection about `origin`, whose x is its longitude and y its latitude.
    ///
    /// # Errors
    /// [`Error::Invalid`] if those are out of range.
    pub fn new(origin: Point) -> Result<Self> {
        ensure_degrees(origin).map(|()| Self { origin })
    }

    /// The longitude and latitude of the point (0, 0).
    pub fn origin(&self) -> Point {
        self.origin
    }

    /// Metres east and north of the origin.
    ///
    /// # Errors
    /// [`Error::Invalid`] unless `degrees` is a longitude and a latitude within 500 km of it.
    pub fn to_metres(&self, degrees: Point) -> Result<Point> {
        ensure_degrees(degrees)?;
        let Frame { base, north, .. } = self.frame();
        let there = on_ellipsoid(degrees.x - self.origin.x, degrees.y);
        let offset = [0, 1, 2].map(|axis| there[axis] - base[axis]);
        if dot(offset, offset).sqrt() > FURTHEST {
            let cause = format!(
                "{degrees:.4} is far from the map at {:.4}; give longitude, then latitude",
                self.origin
            );
            return Err(Error::invalid("", cause));
        }
        Ok(Point::new(offset[1], dot(offset, north)))
    }

    /// The longitude and latitude of a point in metres.
    pub fn to_degrees(&self, metres: Point) -> Point {
        let Frame { base, north, up } = self.frame();
        let on_plane = [
            base[0] + metres.y * north[0],
            metres.x,
            base[2] + metres.y * north[2],
        ];
        // Drop along `up` to the ellipsoid, where form(p, p) = R². For p = on_plane + height·up
        // that is a·height² + 2b·height + c = 0, and this form of its small root has no
        // cancellation.
        let form = |u: Vector, v: Vector| dot(u, [v[0], v[1], v[2] / AXIS_RATIO_SQUARED]);
        let a = form(up, up);
        let b = form(on_plane, up);
        let c = form(on_plane, on_plane) - EQUATOR_RADIUS.powi(2);
        let height = -c / (b + (b * b - a * c).max(0.0).sqrt());
        let [x, y, z] = [0, 1, 2].map(|axis| on_plane[axis] + height * up[axis]);
        Point::new(
            wrapped(self.origin.x + y.atan2(x).to_degrees()),
            z.atan2(AXIS_RATIO_SQUARED * x.hypot(y)).to_degrees(),
        )
    }

    fn frame(&self) -> Frame {
        let (sin, cos) = self.origin.y.to_radians().sin_cos();
        Frame {
            base: on_ellipsoid(0.0, self.origin.y),
            north: [-sin, 0.0, cos],
            up: [cos, 0.0, sin],
        }
    }
}

/// The tangent plane, with the Earth turned so that the origin's meridian is zero and east is +y.
struct Frame {
    base: Vector,
    north: Vector,
    up: Vector,
}

/// The same longitude between −180 and 180.
pub(super) fn wrapped(longitude: f64) -> f64 {
    longitude - 360.0 * (longitude / 360.0).round_ties_even()
}

/// Whether `point` could be a longitude and a latitude.
pub(super) fn is_degrees(point: Point) -> bool {
    point.x.abs() <= 180.0 && point.y.abs() <= 90.0
}

fn ensure_degrees(point: Point) -> Result<()> {
    if !is_degrees(point) {
        return Err(Error::invalid(
            "",
            format!("{point:.4} is not a longitude and a latitude in degrees"),
        ));
    }
    Ok(())
}

fn on_ellipsoid(longitude: f64, latitude: f64) -> Vector {
    let (sin_east, cos_east) = longitude.to_radians().sin_cos();
    let (sin, cos) = latitude.to_radians().sin_cos();
    // The radius of curvature in the prime vertical.
    let normal = EQUATOR_RADIUS / (cos * cos + AXIS_RATIO_SQUARED * sin * sin).sqrt();
    [
        normal * cos * cos_east,
        normal * cos * sin_east,
        normal * AXIS_RATIO_SQUARED * sin,
    ]
}

fn dot(u: Vector, v: Vector) -> f64 {
    u[0] * v[0] + u[1] * v[1] + u[2] * v[2]
}
