//! Points, vectors and poses of the `nalgebra` crate.

use nalgebra::{Isometry2, Point2, Vector2};

use crate::geometry::Point;
use crate::scene::Pose;

impl From<Point2<f64>> for Point {
    fn from(point: Point2<f64>) -> Self {
        Self::new(point.x, point.y)
    }
}

impl From<Point> for Point2<f64> {
    fn from(point: Point) -> Self {
        Self::new(point.x, point.y)
    }
}

impl From<Vector2<f64>> for Point {
    fn from(vector: Vector2<f64>) -> Self {
        Self::new(vector.x, vector.y)
    }
}

impl From<Point> for Vector2<f64> {
    fn from(point: Point) -> Self {
        Self::new(point.x, point.y)
    }
}

impl From<Point2<f64>> for Pose {
    fn from(point: Point2<f64>) -> Self {
        Self::new(point, None)
    }
}

/// ```
/// use discplan::{Group, Pose, RobotModel};
/// use nalgebra::{Isometry2, Point2, Vector2};
/// let dock = Isometry2::new(Vector2::new(1.0, 2.0), 0.0);
/// let carts = Group::new(RobotModel::new(0.3), [dock], [Point2::new(9.0, 2.0)]);
/// assert_eq!(carts.starts[0], Pose::from([1.0, 2.0, 0.0]));
/// assert_eq!(Isometry2::from(carts.starts[0]), dock);
/// ```
impl From<Isometry2<f64>> for Pose {
    fn from(pose: Isometry2<f64>) -> Self {
        Self::new(pose.translation.vector, Some(pose.rotation.angle()))
    }
}

/// A pose without a heading faces along +x.
impl From<Pose> for Isometry2<f64> {
    fn from(pose: Pose) -> Self {
        Self::new(pose.point.into(), pose.heading.unwrap_or(0.0))
    }
}
