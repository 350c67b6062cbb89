//! Longitude and latitude to metres and back, on the plane that touches the WGS 84 ellipsoid at a map's middle.
//!
//! Within a distance d of that origin, lengths shrink by at most (d / 6,335 km)² / 2: about 1e-8 at one kilometre.

use crate::{Error, Point, Result};

const EQUATOR_RADIUS: f64 = 6_378_137.0;
const FLATTENING: f64 = 1.0 / 298.257_223_563;
/// The square of the ratio of the polar radius to the equator's.
const SQUASH: f64 = (1.0 - FLATTENING) * (1.0 - FLATTENING);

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
    /// [`Error::Invalid`] unless `degrees` is a longitude and a latitude within 500 km of the origin.
    pub fn to_metres(&self, degrees: Point) -> Result<Point> {
        ensure_degrees(degrees)?;
        let (base, north, _) = self.frame();
        let there = on_ellipsoid(degrees.x - self.origin.x, degrees.y);
        let offset = [0, 1, 2].map(|axis| there[axis] - base[axis]);
        if dot(offset, offset).sqrt() > 500e3 {
            let cause = format!(
                "{degrees} is far from the map at {:.4}; give longitude, then latitude",
                self.origin
            );
            return Err(Error::invalid("", cause));
        }
        Ok(Point::new(offset[1], dot(offset, north)))
    }

    /// The longitude and latitude of a point in metres.
    pub fn to_degrees(&self, metres: Point) -> Point {
        let (base, north, up) = self.frame();
        let on_plane = [
            base[0] + metres.y * north[0],
            metres.x,
            base[2] + metres.y * north[2],
        ];
        // Drop along `up` to the ellipsoid: the root of a quadratic that is nearer to zero.
        let form = |u: Vector, v: Vector| dot(u, [v[0], v[1], v[2] / SQUASH]);
        let (a, b, c) = (
            form(up, up),
            form(on_plane, up),
            form(on_plane, on_plane) - EQUATOR_RADIUS.powi(2),
        );
        let height = -c / (b + (b * b - a * c).max(0.0).sqrt());
        let [x, y, z] = [0, 1, 2].map(|axis| on_plane[axis] + height * up[axis]);
        Point::new(
            wrapped(self.origin.x + y.atan2(x).to_degrees()),
            z.atan2(SQUASH * x.hypot(y)).to_degrees(),
        )
    }

    /// The origin and its north and up, with the Earth turned so that the origin's meridian is zero.
    fn frame(&self) -> (Vector, Vector, Vector) {
        let (sin, cos) = self.origin.y.to_radians().sin_cos();
        (
            on_ellipsoid(0.0, self.origin.y),
            [-sin, 0.0, cos],
            [cos, 0.0, sin],
        )
    }
}

/// The same longitude between −180 and 180.
pub(super) fn wrapped(longitude: f64) -> f64 {
    longitude - 360.0 * (longitude / 360.0).round_ties_even()
}

pub(super) fn is_degrees(point: Point) -> bool {
    point.x.abs() <= 180.0 && point.y.abs() <= 90.0
}

fn ensure_degrees(point: Point) -> Result<()> {
    if !is_degrees(point) {
        return Err(Error::invalid(
            "",
            format!("{point} is not a longitude and a latitude in degrees"),
        ));
    }
    Ok(())
}

fn on_ellipsoid(longitude: f64, latitude: f64) -> Vector {
    let ((sin_east, cos_east), (sin, cos)) = (
        longitude.to_radians().sin_cos(),
        latitude.to_radians().sin_cos(),
    );
    let normal = EQUATOR_RADIUS / (cos * cos + SQUASH * sin * sin).sqrt();
    [
        normal * cos * cos_east,
        normal * cos * sin_east,
        normal * SQUASH * sin,
    ]
}

fn dot(u: Vector, v: Vector) -> f64 {
    u[0] * v[0] + u[1] * v[1] + u[2] * v[2]
}
