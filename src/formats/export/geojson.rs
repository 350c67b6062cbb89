//! Scenes, paths and free space as GeoJSON (RFC 7946), in degrees where there is a projection.

use std::io::{self, Write};

use serde_json::{Value, json};

use crate::formats::{Projection, json};
use crate::free_space::{Component, FreeSpace};
use crate::geometry::Point;
use crate::geometry::predicates::orientation;
use crate::motion::{Path, Plan, Trajectory};
use crate::scene::{Obstacle, Polygon, Scene};

/// Writes each robot's path as a `LineString` with the properties `start`, `goal`, `length`,
/// `arrival` and `times`, which has the time at each vertex. A wait is a repeated vertex.
///
/// ```
/// let scene = discplan::formats::read_scene("tests/samples/scene-v1.json")?;
/// let plan = discplan::plan(&scene, &discplan::Options::new())?;
/// let mut text = Vec::new();
/// discplan::formats::write_paths_geojson(&mut text, &scene, &plan, None)?;
/// assert_eq!(str::from_utf8(&text)?.matches("LineString").count(), plan.robots.len());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If `out` fails.
pub fn write_paths_geojson(
    out: &mut dyn Write,
    scene: &Scene,
    plan: &Plan,
    projection: Option<&Projection>,
) -> io::Result<()> {
    let path = |robot: &Trajectory| {
        let start = *scene.starts().get(robot.start)?;
        let (times, points): (Vec<f64>, Vec<Point>) =
            timed_vertices(robot, start).into_iter().unzip();
        let properties = json!({
            "role": "path",
            "start": robot.start,
            "goal": robot.goal,
            "length": robot.length(),
            "arrival": robot.arrival(),
            "times": times,
        });
        Some(feature(properties, "LineString", line(&points, projection)))
    };
    write_collection(
        out,
        scene.radius(),
        projection,
        plan.robots.iter().filter_map(path),
    )
}

/// Writes each component of `space` as a `Polygon` with its exact `area`.
/// An unbounded one has none, and is cut off four radii beyond the obstacles.
///
/// ```
/// let scene = discplan::formats::read_scene("tests/samples/scene-v1.json")?;
/// let space = discplan::free_space::FreeSpace::of(&scene);
/// let mut text = Vec::new();
/// discplan::formats::write_free_space_geojson(&mut text, &space, None)?;
/// assert!(str::from_utf8(&text)?.contains(r#""role":"free space""#));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If `out` fails.
pub fn write_free_space_geojson(
    out: &mut dyn Write,
    space: &FreeSpace,
    projection: Option<&Projection>,
) -> io::Result<()> {
    let flattened = |path: &Path| {
        path.curves()
            .iter()
            .flat_map(|curve| curve.chord_fractions().map(|at| curve.point_at(at)))
            .collect()
    };
    let area = |(index, component): (usize, &Component)| {
        let bounds = space.workspace().bounds().grown(4.0 * space.radius());
        let frame = (component.is_unbounded() && !bounds.is_empty())
            .then(|| Polygon::rectangle(bounds.min, bounds.max).outer);
        let mut rings = frame
            .into_iter()
            .chain(component.loops().iter().map(flattened));
        let polygon = Polygon {
            outer: rings.next().filter(|outer: &Vec<Point>| outer.len() >= 3)?,
            holes: rings.collect(),
        };
        let properties =
            json!({"role": "free space", "component": index, "area": component.area()});
        Some(feature(
            properties,
            "Polygon",
            closed_rings(&polygon, projection),
        ))
    };
    write_collection(
        out,
        space.radius(),
        projection,
        space.components().iter().enumerate().filter_map(area),
    )
}

/// Writes a scene as features whose `role` is `walkable`, `obstacle`, `start` or `goal`.
/// A round obstacle is a `Point` with a `radius`.
///
/// ```
/// let scene = discplan::formats::read_scene("tests/samples/scene-v1.json")?;
/// let mut text = Vec::new();
/// discplan::formats::write_scene_geojson(&mut text, &scene, None)?;
/// assert_eq!(str::from_utf8(&text)?.matches(r#""role":"start""#).count(), scene.starts().len());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If `out` fails.
pub fn write_scene_geojson(
    out: &mut dyn Write,
    scene: &Scene,
    projection: Option<&Projection>,
) -> io::Result<()> {
    let area = |role: &str, polygon| {
        feature(
            json!({"role": role}),
            "Polygon",
            closed_rings(polygon, projection),
        )
    };
    let spot =
        |properties, point| feature(properties, "Point", json!(unprojected(point, projection)));
    let obstacles = scene
        .workspace()
        .obstacles()
        .iter()
        .map(|obstacle| match obstacle {
            Obstacle::Polygon(polygon) => area("obstacle", polygon),
            Obstacle::Disc { center, radius } => {
                spot(json!({"role": "obstacle", "radius": radius}), *center)
            }
            Obstacle::Wall(points) => feature(
                json!({"role": "obstacle"}),
                "LineString",
                line(points, projection),
            ),
        });
    let ends = [("start", scene.starts()), ("goal", scene.goals())]
        .into_iter()
        .flat_map(|(role, points)| {
            points
                .iter()
                .enumerate()
                .map(move |(index, &point)| spot(json!({"role": role, "index": index}), point))
        });
    let boundary = scene
        .workspace()
        .boundary()
        .map(|polygon| area("walkable", polygon));
    write_header(out, scene.radius(), projection)?;
    json::write_field(out, "labeled", scene.is_labeled())?;
    json::write_field(out, "speed", scene.speed())?;
    json::write_lines(
        out,
        "features",
        boundary.into_iter().chain(obstacles).chain(ends),
    )?;
    json::write_closing(out)
}

fn write_header(
    out: &mut dyn Write,
    radius: f64,
    projection: Option<&Projection>,
) -> io::Result<()> {
    json::write_opening(out)?;
    json::write_field(out, "type", "FeatureCollection")?;
    let units = if projection.is_some() {
        "degrees"
    } else {
        "planar"
    };
    json::write_field(out, "units", units)?;
    json::write_field(out, "robot_radius", radius)
}

fn write_collection(
    out: &mut dyn Write,
    radius: f64,
    projection: Option<&Projection>,
    features: impl Iterator<Item = Value>,
) -> io::Result<()> {
    write_header(out, radius, projection)?;
    json::write_lines(out, "features", features)?;
    json::write_closing(out)
}

fn feature(properties: Value, kind: &str, coordinates: Value) -> Value {
    // `json!` would copy the large values, so they are moved in afterwards.
    let mut feature = json!({"type": "Feature", "properties": null, "geometry": {"type": kind}});
    feature["properties"] = properties;
    feature["geometry"]["coordinates"] = coordinates;
    feature
}

fn unprojected(point: Point, projection: Option<&Projection>) -> Point {
    projection.map_or(point, |projection| projection.to_degrees(point))
}

fn line(points: &[Point], projection: Option<&Projection>) -> Value {
    points
        .iter()
        .map(|&point| json!(unprojected(point, projection)))
        .collect()
}

/// The rings as the standard asks: closed, the outer one counterclockwise and the holes clockwise.
fn closed_rings(polygon: &Polygon, projection: Option<&Projection>) -> Value {
    let closed = |(index, ring): (usize, &[Point])| {
        let mut ring = ring.to_vec();
        if ring.first() != ring.last() {
            ring.push(ring[0]);
        }
        let area: f64 = ring
            .windows(2)
            .map(|edge| orientation(ring[0], edge[0], edge[1]))
            .sum();
        let is_outer = index == 0;
        if (area > 0.0) != is_outer {
            ring.reverse();
        }
        line(&ring, projection)
    };
    polygon.rings().enumerate().map(closed).collect()
}

/// At least two vertices, with the time at each.
fn timed_vertices(robot: &Trajectory, start: Point) -> Vec<(f64, Point)> {
    let mut vertices = vec![(0.0, start)];
    let mut now = 0.0;
    for step in &robot.moves {
        if step.t0 > now {
            vertices.push((step.t0, step.curve.from()));
        }
        // Counting back from the end makes the last time exact.
        let time = |at: f64| step.t1 - (1.0 - at) * (step.t1 - step.t0);
        let vertex = |at| (time(at), step.curve.point_at(at));
        vertices.extend(step.curve.chord_fractions().map(vertex));
        now = step.t1;
    }
    // A robot that never moves still needs a line.
    vertices.resize(vertices.len().max(2), (0.0, start));
    vertices
}
