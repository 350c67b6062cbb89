//! The repaired assignment against one made from nothing, in every round.

use pathfinding::prelude::{Matrix, kuhn_munkres_min};
use rand::RngExt;

use super::{Preference, solve};
use crate::budget::{Budget, seeded_rng};
use crate::free_space::FreeSpace;
use crate::geometry::Point;
use crate::lower_bound::Matching;
use crate::motion::Statistics;
use crate::scene::{Obstacle, Polygon, Scene, Workspace};
use crate::shortest_path::TangentGraph;

/// Starts on the left of some triangles and goals on the right, so that 1-hops are common.
fn transfer(seed: u64) -> Scene {
    let mut rng = seeded_rng(seed, 0);
    let mut point = |x: f64, width: f64, height: f64| {
        Point::new(
            x + rng.random_range(0.0..width),
            rng.random_range(0.0..height),
        )
    };
    let triangles = [(); 3].map(|()| {
        let corner = point(4.0, 16.0, 5.0);
        Obstacle::from(Polygon::new([
            corner,
            corner + point(0.0, 3.0, 3.0),
            corner + point(-3.0, 3.0, 3.0),
        ]))
    });
    let workspace = Workspace::new(None, triangles).unwrap();
    let space = FreeSpace::new(&workspace, 0.5).unwrap();
    let mut places: Vec<Point> = Vec::new();
    for place in (0..400).map(|_| point(0.0, 24.0, 8.0)) {
        if space.clearance(place) > 1.12 && places.iter().all(|other| other.distance(place) > 2.0) {
            places.push(place);
        }
    }
    places.sort_by(|a, b| a.x.total_cmp(&b.x));
    let half = places.len() / 2;
    Scene::new(
        workspace,
        0.5,
        places[..half].to_vec(),
        places[half..2 * half].to_vec(),
    )
    .unwrap()
}

/// The paper's way: parked robots become obstacles, and everything is found anew.
fn from_scratch(scene: &Scene, matching: &Matching) -> f64 {
    let (starts, goals): (Vec<Point>, Vec<Point>) = matching
        .robots()
        .map(|robot| {
            (
                scene.starts()[robot],
                scene.goals()[matching.goal_of(robot)],
            )
        })
        .unzip();
    let parked = scene
        .goals()
        .iter()
        .filter(|goal| !goals.contains(goal))
        .map(|&center| Obstacle::Disc {
            center,
            radius: 0.5,
        });
    let workspace = Workspace::new(
        None,
        scene.workspace().obstacles().iter().cloned().chain(parked),
    )
    .unwrap();
    let distances = TangentGraph::new(FreeSpace::new(&workspace, 0.5).unwrap())
        .distances(&starts, &goals, &Budget::new())
        .unwrap();
    let whole = distances.iter().map(|row| {
        row.iter()
            .map(|distance| (distance.unwrap_or(1e4) * 1e10) as i64)
    });
    kuhn_munkres_min(&Matrix::from_rows(whole).unwrap()).0 as f64 / 1e10
}

#[test]
fn every_round_has_an_optimal_assignment_and_a_standalone_goal() {
    let budget = Budget::new();
    let mut statistics = Statistics::default();
    for seed in 0..60 {
        let scene = transfer(seed);
        let graph = TangentGraph::new(FreeSpace::of(&scene));
        let preference = Preference::variant(seed % 3, scene.goals().len(), &budget);
        let watch = |matching: &Matching| {
            let length: f64 = matching
                .robots()
                .map(|robot| matching.path(robot).length())
                .sum();
            assert!(
                (length - from_scratch(&scene, matching)).abs() < 1e-7,
                "seed {seed}"
            );
            let is_standalone = |owner: usize| {
                let goal = scene.goals()[matching.goal_of(owner)];
                let mut curves = matching
                    .robots()
                    .filter(|&other| other != owner)
                    .flat_map(|other| matching.path(other).curves());
                curves.all(|curve| curve.distance_to(goal) >= 1.0 - 1e-9)
            };
            assert!(matching.robots().any(is_standalone), "seed {seed}");
        };
        solve(
            &scene,
            Matching::new(&scene, &graph, &budget).unwrap(),
            preference,
            &mut statistics,
            &budget,
            watch,
        )
        .unwrap();
    }
    assert!(statistics.one_hops > 100 && statistics.zero_hops > 100);
}
