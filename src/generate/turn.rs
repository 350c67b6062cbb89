//! The same problem at another angle, so that a benchmark favours no planner's lattice.

use std::f64::consts::TAU;

use crate::error::{Error, Result};
use crate::geometry::Point;
use crate::scene::{Obstacle, Polygon, Scene, Workspace};

/// `scene` turned about the origin by `angle` radians, from +x towards +y.
///
/// ```
/// use discplan::generate::{Traffic, turned};
/// let scene = Traffic::shuffle(9).scene(0.5)?;
/// let askew = turned(&scene, 37f64.to_radians())?;
/// let diagonal = |scene: &discplan::Scene| scene.starts()[0].distance(scene.starts()[8]);
/// assert!(askew.starts() != scene.starts());
/// assert!((diagonal(&askew) - diagonal(&scene)).abs() < 1e-12);
/// # Ok::<(), discplan::Error>(())
/// ```
///
/// # Errors
/// [`Error::Invalid`] if the angle is not finite, or the turned coordinates are too large.
pub fn turned(scene: &Scene, angle: f64) -> Result<Scene> {
    if !angle.is_finite() {
        let cause = format!("must be a finite angle, but is {angle}");
        return Err(Error::invalid("turn", cause));
    }
    let points = |points: &[Point]| -> Vec<Point> {
        points.iter().map(|point| point.rotated(angle)).collect()
    };
    let polygon = |polygon: &Polygon| Polygon {
        outer: points(&polygon.outer),
        holes: polygon.holes.iter().map(|hole| points(hole)).collect(),
    };
    let obstacle = |obstacle: &Obstacle| match obstacle {
        Obstacle::Polygon(area) => Obstacle::Polygon(polygon(area)),
        Obstacle::Wall(corners) => Obstacle::Wall(points(corners)),
        &Obstacle::Disc { center, radius } => Obstacle::Disc {
            center: center.rotated(angle),
            radius,
        },
    };
    let workspace = Workspace::new(
        scene.workspace().boundary().map(polygon),
        scene.workspace().obstacles().iter().map(obstacle),
    )?;
    let mut groups = scene.groups().to_vec();
    for group in &mut groups {
        for pose in group.starts.iter_mut().chain(&mut group.goals) {
            pose.point = pose.point.rotated(angle);
            pose.heading = pose.heading.map(|heading| heading + angle % TAU);
        }
    }
    let turned = Scene::of_groups(workspace, groups)?.with_margin(scene.margin())?;
    let Some(mut risk) = scene.risk().cloned() else {
        return Ok(turned);
    };
    for region in &mut risk.regions {
        region.area = polygon(&region.area);
    }
    turned.with_risk(risk)
}
