//! Seeded scenes against brute force. `DISCPLAN_SCENES=100000` runs the long version, and `DISCPLAN_FIRST` sets the first seed.

use std::panic::catch_unwind;

use discplan::free_space::FreeSpace;
use discplan::shortest_path::TangentGraph;
use discplan::{
    Budget, Error, Guarantee, Obstacle, Options, Plan, Point, Scene, Solver, Workspace, plan,
    verify,
};
use rand::RngExt;
use rayon::prelude::*;

use super::brute_force::{self, cheapest_assignment};
use super::random_scenes::Dice;
use super::{mapped, turned};

type Distances = Vec<Vec<Option<f64>>>;

/// The planner may give up once in so many scenes: a crowded one can be unsolvable beyond proof.
const SCENES_PER_GIVE_UP: u64 = 1_000;

#[test]
fn seeded_scenes_agree_with_brute_force() {
    let setting =
        |name, default| std::env::var(name).map_or(default, |text| text.parse::<u64>().unwrap());
    let (first, count) = (
        setting("DISCPLAN_FIRST", 0),
        setting("DISCPLAN_SCENES", 2_000),
    );
    let outcomes: Vec<_> = (first..first + count)
        .into_par_iter()
        .map(|seed| catch_unwind(|| check_seed(seed)).map_err(|_| seed))
        .collect();
    let tally = |name| {
        outcomes
            .iter()
            .filter(|outcome| **outcome == Ok(name))
            .count()
    };
    println!(
        "{} solved, {} proved unsolvable, {} given up",
        tally("solved"),
        tally("unsolvable"),
        tally("given up")
    );
    assert_eq!(
        outcomes
            .iter()
            .filter_map(|outcome| outcome.err())
            .collect::<Vec<_>>(),
        [0u64; 0],
        "the seeds that fail"
    );
    // A planner that always gave up would never be wrong.
    assert!(tally("given up") as u64 <= count.div_ceil(SCENES_PER_GIVE_UP));
}

fn check_seed(seed: u64) -> &'static str {
    let mut dice = Dice::new(seed);
    let (robots, separated) = (dice.rng.random_range(1..7), dice.rng.random());
    let scene = dice
        .scene(robots, separated)
        .with_labeled(dice.rng.random_range(0..5) == 0);
    let expected = brute_force::distances(
        scene.workspace(),
        scene.radius(),
        scene.starts(),
        scene.goals(),
    );
    check_path_among_parked(&scene);
    // Turning and moving a scene leaves its exact contacts right only up to rounding.
    let (angle, shift) = (
        dice.rng.random_range(0.0..6.3),
        [0.0, 1e3, 1e7][dice.rng.random_range(0..3)],
    );
    let scene = if dice.rng.random_range(0..3) == 0 {
        moved(&scene, angle, shift)
    } else {
        scene
    };
    let slack = 1e-7 + 50.0 * scene.tolerance();
    check_paths(&scene, &expected, slack);
    check_boundary(&scene, &expected);

    let bound = if scene.is_labeled() {
        (0..expected.len()).map(|k| expected[k][k]).sum()
    } else {
        cheapest_assignment(&expected)
    };
    let is_guaranteed = scene.separation().holds() && !scene.is_labeled();
    assert!(scene.separation().holds() || !separated);
    let solver = if is_guaranteed {
        Solver::Standalone
    } else {
        Solver::Geometric
    };
    match plan(&scene, &Options::new().with_solver(solver)) {
        Ok(plan) => {
            assert!(
                (plan.lower_bound - bound.unwrap()).abs() <= 6.0 * slack,
                "{} against {bound:?}",
                plan.lower_bound
            );
            assert_eq!(plan.guarantee == Guarantee::NearOptimal, is_guaranteed);
            verify(&scene, &plan).unwrap();
            check_by_sampling(&scene, &plan);
            "solved"
        }
        Err(Error::NoSolution(_)) if bound.is_none() => "unsolvable",
        Err(Error::GaveUp(reason))
            if !is_guaranteed && bound.is_some() && !reason.contains("verification") =>
        {
            "given up"
        }
        Err(error) => panic!("seed {seed}: {error}, with bound {bound:?}"),
    }
}

fn moved(scene: &Scene, angle: f64, shift: f64) -> Scene {
    let map = |point| turned(point, angle) + Point::new(shift, -shift);
    let [starts, goals] =
        [scene.starts(), scene.goals()].map(|points| points.iter().copied().map(map));
    Scene::new(
        mapped(scene.workspace(), 1.0, map),
        scene.radius(),
        starts,
        goals,
    )
    .unwrap()
    .with_labeled(scene.is_labeled())
}

#[track_caller]
fn assert_same(actual: Option<f64>, expected: Option<f64>, slack: f64) {
    assert!(
        actual.is_some() == expected.is_some()
            && actual
                .zip(expected)
                .is_none_or(|(a, b)| (a - b).abs() <= slack),
        "{actual:?} is not {expected:?}"
    );
}

fn check_paths(scene: &Scene, expected: &Distances, slack: f64) {
    let graph = TangentGraph::new(FreeSpace::of(scene));
    let actual = graph
        .distances(scene.starts(), scene.goals(), &Budget::new())
        .unwrap();
    for (i, j) in (0..expected.len()).flat_map(|i| (0..expected.len()).map(move |j| (i, j))) {
        assert_same(actual[i][j], expected[i][j], slack);
        let path = graph.path(scene.starts()[i], scene.goals()[j]).unwrap();
        assert_same(
            path.as_ref().map(|path| path.length()),
            expected[i][j],
            slack,
        );
        assert!(
            path.iter()
                .flat_map(|path| path.curves())
                .all(|curve| graph.space().is_free(curve))
        );
    }
}

/// A parked robot is a round obstacle of the robots' radius.
fn check_path_among_parked(scene: &Scene) {
    let (Some((&from, parked)), Some(&to), radius) = (
        scene.starts().split_first(),
        scene.goals().first(),
        scene.radius(),
    ) else {
        return;
    };
    let parked: Vec<Point> = parked
        .iter()
        .copied()
        .filter(|point| point.distance(to) >= 2.0 * radius)
        .collect();
    let obstacles = scene.workspace().obstacles().iter().cloned().chain(
        parked
            .iter()
            .map(|&center| Obstacle::Disc { center, radius }),
    );
    let workspace = Workspace::new(scene.workspace().boundary().cloned(), obstacles).unwrap();
    let path = TangentGraph::new(FreeSpace::of(scene))
        .path_among(from, to, &parked)
        .unwrap();
    assert_same(
        path.map(|path| path.length()),
        brute_force::distances(&workspace, radius, &[from], &[to])[0][0],
        1e-7,
    );
}

/// The boundary lies one radius from the walls, and its components are those that paths join.
fn check_boundary(scene: &Scene, expected: &Distances) {
    let space = FreeSpace::of(scene);
    for path in space
        .components()
        .iter()
        .flat_map(|component| component.loops())
    {
        assert!(path.from().distance(path.to()) <= scene.tolerance());
        for point in path.curves().iter().map(|curve| curve.point_at(0.5)) {
            let clearance = brute_force::clearance(scene.workspace(), point);
            assert!(
                (clearance - scene.radius()).abs() <= 4.0 * scene.tolerance(),
                "boundary at {point} has clearance {clearance}"
            );
        }
    }
    for (&start, row) in scene.starts().iter().zip(expected) {
        for (&goal, distance) in scene
            .goals()
            .iter()
            .zip(row)
            .filter(|(goal, _)| **goal != start)
        {
            let (here, there) = (space.component_of(start), space.component_of(goal));
            assert_eq!(
                here.is_some() && here == there,
                distance.is_some(),
                "components {here:?} of {start} and {there:?} of {goal}"
            );
        }
    }
}

/// A check on the verifier itself.
fn check_by_sampling(scene: &Scene, plan: &Plan) {
    let gap = scene.radius() - 2.0 * scene.tolerance();
    for step in 0..=40 {
        let places = plan.positions_at(scene.starts(), plan.makespan * f64::from(step) / 40.0);
        for (index, &place) in places.iter().enumerate() {
            assert!(brute_force::clearance(scene.workspace(), place) >= gap);
            assert!(
                places[..index]
                    .iter()
                    .all(|other| other.distance(place) >= 2.0 * gap)
            );
        }
    }
}
