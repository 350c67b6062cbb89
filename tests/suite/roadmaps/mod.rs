//! Roadmaps, their files, and plans that come back from them to the plane.

mod building;
mod files;
mod planning;
mod risk;

use discplan::roadmap::{Layout, Options, Roadmap};
use discplan::{Budget, Obstacle, Point, Polygon, Scene, Workspace};

fn roadmap(scene: &Scene, layout: Layout) -> Roadmap {
    Roadmap::new(scene, &Options::new(layout), &Budget::new()).unwrap()
}

/// `point` turned about the origin.
fn turned([x, y]: [f64; 2], angle: f64) -> Point {
    Point::new(
        x * angle.cos() - y * angle.sin(),
        x * angle.sin() + y * angle.cos(),
    )
}

/// Two labeled discs of radius 1 that trade the places `a` and `b` inside `ring`.
fn swap(ring: &[[f64; 2]], [a, b]: [[f64; 2]; 2], angle: f64) -> Scene {
    let room = Workspace::new(
        Some(Polygon::new(
            ring.iter().map(|&corner| turned(corner, angle)),
        )),
        [],
    )
    .unwrap();
    let [a, b] = [a, b].map(|place| turned(place, angle));
    Scene::new(room, 1.0, [a, b], [b, a])
        .unwrap()
        .with_labeled(true)
}

/// A room of 12 by 12, or the open plane, with `obstacles`.
fn floor(is_bounded: bool, obstacles: impl IntoIterator<Item = Obstacle>) -> Workspace {
    Workspace::new(
        is_bounded.then(|| Polygon::rectangle([0.0, 0.0], [12.0, 12.0])),
        obstacles,
    )
    .unwrap()
}
