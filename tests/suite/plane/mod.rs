//! Free space, shortest paths, the assignment, the planners and the verifier.

mod areas;
mod assignment;
mod brute_force;
mod damage;
mod differential;
mod driving;
mod driving_rules;
mod hard_inputs;
mod mixed_groups;
mod paths;
mod plans;
pub mod random_scenes;
mod refusals;
mod traffic;
mod verifier;

use discplan::free_space::FreeSpace;
use discplan::shortest_path::TangentGraph;
use discplan::{Obstacle, Point, Polygon, Workspace};

fn room(width: f64, height: f64, obstacles: impl IntoIterator<Item = Obstacle>) -> Workspace {
    Workspace::new(
        Some(Polygon::rectangle([0.0, 0.0], [width, height])),
        obstacles,
    )
    .unwrap()
}

fn plane(obstacles: impl IntoIterator<Item = Obstacle>) -> Workspace {
    Workspace::new(None, obstacles).unwrap()
}

fn block(corner: [f64; 2], opposite: [f64; 2]) -> Obstacle {
    Polygon::rectangle(corner, opposite).into()
}

fn disc(center: [f64; 2], radius: f64) -> Obstacle {
    Obstacle::Disc {
        center: center.into(),
        radius,
    }
}

fn wall(points: &[[f64; 2]]) -> Obstacle {
    Obstacle::Wall(points.iter().map(|&point| point.into()).collect())
}

fn space(workspace: &Workspace, radius: f64) -> FreeSpace {
    FreeSpace::new(workspace, radius).unwrap()
}

/// The length of the shortest path, which must be free, and agree with the matrix of distances.
fn shortest(
    workspace: &Workspace,
    radius: f64,
    from: impl Into<Point>,
    to: impl Into<Point>,
) -> Option<f64> {
    let (graph, from, to) = (
        TangentGraph::new(space(workspace, radius)),
        from.into(),
        to.into(),
    );
    let path = graph.path(from, to).unwrap();
    let distance = graph
        .distances(&[from], &[to], &discplan::Budget::new())
        .unwrap()[0][0];
    assert_eq!(path.is_some(), distance.is_some());
    let path = path?;
    assert!(
        path.curves()
            .iter()
            .all(|curve| graph.space().is_free(curve))
    );
    assert_eq!((path.from(), path.to()), (from, to));
    assert_close(path.length(), distance?, 1e-7);
    Some(path.length())
}

#[track_caller]
fn assert_close(actual: f64, expected: f64, share: f64) {
    assert!(
        (actual - expected).abs() <= share * expected.abs(),
        "{actual} is not within {share:e} of {expected}"
    );
}

fn turned(point: Point, angle: f64) -> Point {
    Point::new(
        point.x * angle.cos() - point.y * angle.sin(),
        point.x * angle.sin() + point.y * angle.cos(),
    )
}

/// The workspace with every point mapped, and every round obstacle's radius scaled.
fn mapped(workspace: &Workspace, scale: f64, map: impl Fn(Point) -> Point) -> Workspace {
    let ring = |ring: &[Point]| ring.iter().map(|&point| map(point)).collect::<Vec<_>>();
    let polygon = |old: &Polygon| {
        old.holes
            .iter()
            .fold(Polygon::new(ring(&old.outer)), |new, hole| {
                new.with_hole(ring(hole))
            })
    };
    let obstacles = workspace.obstacles().iter().map(|obstacle| match obstacle {
        Obstacle::Polygon(old) => polygon(old).into(),
        Obstacle::Disc { center, radius } => Obstacle::Disc {
            center: map(*center),
            radius: radius * scale,
        },
        Obstacle::Wall(points) => Obstacle::Wall(ring(points)),
        _ => unreachable!(),
    });
    Workspace::new(workspace.boundary().map(polygon), obstacles).unwrap()
}
