//! A matrix of shortest distances with the build, on one thread, against the `polyanya` crate.

use std::f64::consts::FRAC_PI_2;

use discplan::free_space::FreeSpace;
use discplan::shortest_path::TangentGraph;
use discplan::{Budget, Obstacle, Point, Polygon, Scene, Workspace};
use geo::buffer::{BufferStyle, LineJoin};
use geo::orient::Direction;
use geo::{Area, BooleanOps, Buffer, Orient};
use polyanya::Triangulation;

use crate::{Named, Result, beside, header, quickest, time};

const SIZE: usize = 100;
const SEGMENTS_A_QUARTER: f64 = 4.0;

pub fn table(scenes: &[Named]) -> Result {
    header(&[
        "scene",
        "edges",
        "discplan",
        "polyanya",
        "pairs that both join",
        "polyanya's lengths over ours",
    ]);
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    for (name, scene) in scenes {
        let [starts, goals] =
            [scene.starts(), scene.goals()].map(|points| &points[..SIZE.min(points.len())]);
        let (ours, seconds) = quickest(|| Ok(one_thread.install(|| exact(scene, starts, goals))?))?;
        let (theirs, peer_seconds) = quickest(|| by_polyanya(scene, starts, goals))?;
        let both: Vec<(f64, f64)> = ours
            .iter()
            .flatten()
            .zip(theirs)
            .filter_map(|(ours, theirs)| ours.zip(theirs))
            .collect();
        let ratio = both.iter().map(|pair| pair.1).sum::<f64>()
            / both.iter().map(|pair| pair.0).sum::<f64>();
        let edges = scene.workspace().edge_count();
        println!(
            "| {name} | {edges} | {} | {} | {} | {ratio:.4} |",
            time(seconds),
            beside(peer_seconds, seconds),
            both.len()
        );
    }
    Ok(())
}

fn exact(
    scene: &Scene,
    starts: &[Point],
    goals: &[Point],
) -> discplan::Result<Vec<Vec<Option<f64>>>> {
    let workspace = Workspace::new(
        scene.workspace().boundary().cloned(),
        scene.workspace().obstacles().to_vec(),
    )?;
    TangentGraph::new(FreeSpace::new(&workspace, scene.radius())?).distances(
        starts,
        goals,
        &Budget::new(),
    )
}

/// The peer at its best: a polygonal offset by `geo`, of which it gets the largest part, as a merged and baked mesh.
fn by_polyanya(scene: &Scene, starts: &[Point], goals: &[Point]) -> Result<Vec<Option<f64>>> {
    let boundary = scene
        .workspace()
        .boundary()
        .ok_or("polyanya needs a boundary")?;
    let ring = |ring: &Vec<Point>| {
        ring.iter()
            .map(|point| (point.x, point.y))
            .collect::<geo::LineString>()
    };
    let polygon = |ours: &Polygon| {
        geo::Polygon::new(ring(&ours.outer), ours.holes.iter().map(ring).collect())
            .orient(Direction::Default)
    };
    let obstacles = scene
        .workspace()
        .obstacles()
        .iter()
        .map(|obstacle| match obstacle {
            Obstacle::Polygon(ours) => Ok(polygon(ours)),
            _ => Err("polyanya takes only polygons as obstacles"),
        });
    let floor = polygon(boundary).difference(&geo::unary_union(
        &obstacles.collect::<Result<Vec<_>, _>>()?,
    ));
    let style = BufferStyle::new(-scene.radius())
        .line_join(LineJoin::Round(FRAC_PI_2 / SEGMENTS_A_QUARTER));
    let parts = floor.buffer_with_style(style).into_iter();
    let free = parts
        .max_by(|a, b| a.unsigned_area().total_cmp(&b.unsigned_area()))
        .ok_or("there is no free space")?;

    // It computes in f32, so the map is moved to the origin.
    let near = |point: &Point| {
        [
            (point.x - boundary.outer[0].x) as f32,
            (point.y - boundary.outer[0].y) as f32,
        ]
    };
    let corners = |ring: &geo::LineString| {
        ring.lines()
            .map(|line| near(&line.start.x_y().into()).into())
            .collect::<Vec<_>>()
    };
    let mut triangulation = Triangulation::from_outer_edges(&corners(free.exterior()));
    triangulation.add_obstacles(free.interiors().iter().map(corners));
    let mut mesh = triangulation.as_navmesh();
    while mesh.merge_polygons() {}
    mesh.bake();
    let at = |point| polyanya::Coords::on_mesh(near(point).into());
    let length = |start, goal| {
        mesh.path(at(start), at(goal))
            .map(|path| f64::from(path.length))
    };
    Ok(starts
        .iter()
        .flat_map(|start| goals.iter().map(move |goal| length(start, goal)))
        .collect())
}
