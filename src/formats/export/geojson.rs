//! Scenes, paths and free space as GeoJSON (RFC 7946), in degrees where there is a projection.

use std::f64::consts::TAU;
use std::io::{self, Write};

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use crate::formats::roster::OwnValues;
use crate::formats::{Projection, json};
use crate::free_space::{Component, FreeSpace};
use crate::geometry::Point;
use crate::geometry::predicates::orientation;
use crate::motion::{Path, Plan, Trajectory};
use crate::scene::{Obstacle, Polygon, Pose, Scene};

/// A move whose speed changes has at least so many vertices. Between them, a constant speed errs by
/// at most a thousandth of its length.
const ACCELERATING_CHORDS: usize = 16;

/// Writes each robot's path as a `LineString` with the properties `start`, `goal`, `length`,
/// `arrival` and `times`, which has the time at each vertex. A wait is a repeated vertex. A robot
/// also has its `name` if it has one, and its `group` and `radius` if the scene has groups.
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
    let labels = group_labels(scene);
    let path = |robot: &Trajectory| {
        let start = *scene.starts().get(robot.start)?;
        let (times, points): (Vec<f64>, Vec<Point>) =
            timed_vertices(robot, start).into_iter().unzip();
        let mut properties = json!({
            "role": "path",
            "start": robot.start,
            "goal": robot.taken_goal(),
            "length": robot.length(),
            "arrival": robot.arrival(),
            "times": times,
        });
        if let Some(name) = scene.name_of(robot.start) {
            properties["name"] = name.into();
        }
        if let Some(label) = &labels[scene.group_of(robot.start)] {
            properties["group"] = label.as_str().into();
            properties["radius"] = scene.model_of(robot.start).radius.into();
        }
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
/// A round obstacle is a `Point` with a `radius`. A start or goal has the properties that a table
/// has as columns.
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
    let ends = positions(scene).map(|(properties, point)| spot(properties, point));
    let boundary = scene
        .workspace()
        .boundary()
        .map(|polygon| area("walkable", polygon));
    write_header(out, scene.radius(), projection)?;
    json::write_field(out, "labeled", scene.is_labeled())?;
    json::write_field(out, "speed", scene.speed())?;
    if let [group] = scene.groups() {
        for (key, limit) in OwnValues::of(group.model).by_key().into_iter().skip(2) {
            limit.map_or(Ok(()), |limit| json::write_field(out, key, limit))?;
        }
    }
    if scene.margin() > 0.0 {
        json::write_field(out, "margin", scene.margin())?;
    }
    json::write_lines(
        out,
        "features",
        boundary.into_iter().chain(obstacles).chain(ends),
    )?;
    json::write_closing(out)
}

/// What tells each group from the others: its name if no other has it, and else its index too.
fn group_labels(scene: &Scene) -> Vec<Option<String>> {
    let groups = scene.groups();
    let mut bearers = FxHashMap::default();
    for group in groups {
        *bearers.entry(group.name.as_deref()).or_insert(0) += 1;
    }
    let label = |(index, name): (usize, Option<&str>)| match name {
        // Labeled robots pair by their order, so the name is all that it need be.
        Some(name) if bearers[&Some(name)] == 1 || scene.is_labeled() => Some(name.to_owned()),
        Some(name) => Some(format!("{name} {index}")),
        None => (groups.len() > 1).then(|| format!("group {index}")),
    };
    let names = groups.iter().map(|group| group.name.as_deref());
    names.enumerate().map(label).collect()
}

/// The starts and then the goals, each with its properties.
fn positions(scene: &Scene) -> impl Iterator<Item = (Value, Point)> {
    let labels = group_labels(scene);
    let describe = move |role: &str, index: usize, group: usize, pose: Pose| {
        let mut properties = json!({"role": role, "index": index});
        if let Some(heading) = pose.heading {
            properties["theta"] = (heading % TAU).into();
        }
        if let Some(label) = &labels[group] {
            properties["group"] = label.as_str().into();
        }
        if role == "start" {
            let group = &scene.groups()[group];
            if let Some(name) = scene.name_of(index) {
                properties["name"] = name.into();
            }
            if labels.len() > 1 {
                properties["labeled"] = group.labeled.into();
                for (key, value) in OwnValues::of(group.model).by_key() {
                    if let Some(value) = value {
                        properties[key] = value.into();
                    }
                }
            }
        }
        (properties, pose.point)
    };
    let groups = 0..scene.groups().len();
    let starts = (0..scene.starts().len()).map(move |start| {
        (
            "start",
            start,
            scene.group_of(start),
            scene.start_pose(start),
        )
    });
    let goals = groups.flat_map(move |group| {
        (scene.goals_of(group)).map(move |goal| ("goal", goal, group, scene.goal_pose(goal)))
    });
    (starts.chain(goals)).map(move |(role, index, group, pose)| describe(role, index, group, pose))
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
        if step.skew() == 0.0 {
            let vertex = |at| (time(at), step.curve.point_at(at));
            vertices.extend(step.curve.chord_fractions().map(vertex));
        } else {
            // Equal times make chords of up to twice the mean length.
            let chords = (2 * step.curve.chord_fractions().count()).max(ACCELERATING_CHORDS);
            let times = (1..=chords).map(|chord| time(chord as f64 / chords as f64));
            vertices.extend(times.map(|time| (time, step.position_at(time))));
        }
        now = step.t1;
    }
    // A robot that never moves still needs a line.
    vertices.resize(vertices.len().max(2), (0.0, start));
    vertices
}
