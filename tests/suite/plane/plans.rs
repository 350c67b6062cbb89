//! Properties of whole plans.

use std::time::Duration;

use discplan::{
    Budget, Error, Guarantee, Objective, Options, Plan, Planner, Point, Scene, Solver, plan, verify,
};
use rand::RngExt;
use rand::seq::SliceRandom;

use super::paths::round_a_circle;
use super::random_scenes::Dice;
use super::{assert_close, block, mapped, plane, room, turned};

fn solvable_separated_scenes(count: usize) -> impl Iterator<Item = (Scene, Plan)> {
    let scenes = (0..)
        .map(|seed| Dice::new(seed).scene(25, true))
        .filter(|scene| !scene.starts().is_empty());
    let solved = scenes.filter_map(|scene| {
        match plan(&scene, &Options::new().with_solver(Solver::Standalone)) {
            Err(Error::NoSolution(_)) => None,
            result => Some((scene, result.unwrap())),
        }
    });
    solved.take(count)
}

fn lattice(columns: u32, rows: u32, step: f64, corner: [f64; 2]) -> Vec<Point> {
    (0..columns * rows)
        .map(|k| {
            Point::from(corner) + Point::new(f64::from(k % columns), f64::from(k / columns)) * step
        })
        .collect()
}

#[test]
fn plans_verify_keep_the_guarantee_and_end_no_later_than_in_line() {
    let mut one_hops = 0;
    for (scene, together) in solvable_separated_scenes(300) {
        let in_line = plan(&scene, &Options::new().with_sequential(true)).unwrap();
        for plan in [&together, &in_line] {
            verify(&scene, plan).unwrap();
            assert_eq!(plan.guarantee, Guarantee::NearOptimal);
            assert!(plan.lower_bound <= plan.total_length * (1.0 + 1e-12));
            assert!(
                plan.total_length
                    <= plan.lower_bound
                        + 4.0 * scene.radius() * plan.statistics.one_hops as f64
                        + 1e-9
            );
            assert_eq!(
                plan.statistics.zero_hops + plan.statistics.one_hops,
                scene.starts().len()
            );
        }
        assert_close(in_line.makespan, in_line.total_length, 1e-12);
        assert!(together.makespan <= in_line.makespan * (1.0 + 1e-12));
        one_hops += together.statistics.one_hops;
    }
    assert!(one_hops > 20);
}

#[test]
fn the_bound_survives_moving_turning_scaling_and_reordering() {
    for (seed, (scene, original)) in solvable_separated_scenes(100).enumerate() {
        let mut rng = Dice::new(seed as u64).rng;
        let (angle, scale, shift) = (
            rng.random_range(0.0..6.3),
            10f64.powf(rng.random_range(-6.0..6.0)),
            rng.random_range(-1e3..1e3),
        );
        let map = |point| (turned(point, angle) + Point::new(shift, 2.0 * shift)) * scale;
        let [mut starts, mut goals] = [scene.starts(), scene.goals()]
            .map(|points| points.iter().copied().map(map).collect::<Vec<_>>());
        let workspace = mapped(scene.workspace(), scale, map);
        let mut obstacles = workspace.obstacles().to_vec();
        starts.shuffle(&mut rng);
        goals.shuffle(&mut rng);
        obstacles.shuffle(&mut rng);
        let workspace = discplan::Workspace::new(workspace.boundary().cloned(), obstacles).unwrap();
        let changed = plan(
            &Scene::new(workspace, scene.radius() * scale, starts, goals).unwrap(),
            &Options::new(),
        )
        .unwrap();
        assert_close(changed.lower_bound, original.lower_bound * scale, 1e-9);
        assert_eq!(changed.guarantee, Guarantee::NearOptimal);
    }
}

#[test]
fn a_file_of_robots_moves_off_at_once_and_at_its_own_speed() {
    let scene = Scene::new(
        room(42.0, 6.0, []),
        1.0,
        lattice(5, 1, 4.0, [3.0, 3.0]),
        lattice(5, 1, 4.0, [23.0, 3.0]),
    )
    .unwrap();
    let plan = plan(&scene.with_speed(4.0).unwrap(), &Options::new()).unwrap();
    assert_close(plan.total_length, 100.0, 1e-12);
    assert_close(plan.makespan, 5.0, 1e-9);
}

#[test]
fn the_plan_is_the_same_on_any_number_of_threads_and_from_a_prepared_map() {
    let posts = lattice(6, 6, 12.0, [4.5, 4.5])
        .into_iter()
        .map(|p| block(p.into(), [p.x + 0.5, p.y + 0.5]));
    let mut places = lattice(24, 24, 3.0, [3.0, 3.0]);
    places.shuffle(&mut Dice::new(1).rng);
    let scene = Scene::new(
        room(76.0, 76.0, posts),
        0.5,
        places[..280].to_vec(),
        places[280..560].to_vec(),
    )
    .unwrap();
    let planner = Planner::new(&scene);
    let on = |threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
    };
    let alone = on(1).install(|| plan(&scene, &Options::new())).unwrap();
    for threads in [2, 5] {
        assert_eq!(
            on(threads)
                .install(|| planner.plan(&scene, &Options::new()))
                .unwrap()
                .robots,
            alone.robots
        );
    }
    let other = Scene::new(room(9.0, 9.0, []), 0.5, [[2.0, 2.0]], [[6.0, 6.0]]).unwrap();
    assert!(matches!(
        planner.plan(&other, &Options::new()),
        Err(Error::Invalid(_))
    ));
}

#[test]
fn an_unbalanced_region_is_named_with_its_counts() {
    let workspace = room(40.0, 20.0, [block([19.0, 0.0], [21.0, 20.0])]);
    let scene = Scene::new(
        workspace,
        1.0,
        [[30.0, 4.0], [4.0, 4.0], [9.0, 4.0]],
        [[35.0, 15.0], [10.0, 15.0], [25.0, 15.0]],
    )
    .unwrap();
    let message = |scene| plan(scene, &Options::new()).unwrap_err().to_string();
    assert_eq!(
        message(&scene),
        "no solution exists: the region of free space round starts[1] at (4, 4) holds 2 starts and 1 goal"
    );
    assert!(
        message(&scene.clone().with_labeled(true))
            .starts_with("no solution exists: starts[2] at (9, 4) and goals[2]")
    );
}

#[test]
fn a_touching_block_goes_through_a_door() {
    let workspace = room(
        30.0,
        12.0,
        [
            block([14.0, 0.0], [15.0, 5.5]),
            block([14.0, 6.5], [15.0, 12.0]),
        ],
    );
    let scene = Scene::new(
        workspace,
        0.5,
        lattice(5, 5, 1.0, [0.5, 0.5]),
        lattice(5, 5, 1.0, [25.5, 7.5]),
    )
    .unwrap();
    let plan = plan(&scene, &Options::new().with_objective(Objective::Length)).unwrap();
    assert_eq!(
        (plan.solver.as_str(), plan.guarantee),
        ("geometric", Guarantee::None)
    );
    assert!(plan.total_length < 1.02 * plan.lower_bound);
    let refusal = discplan::plan(&scene, &Options::new().with_solver(Solver::Standalone))
        .unwrap_err()
        .to_string();
    assert!(
        refusal.starts_with(
            "gave up: the scene is not separated: the guarantee holds up to radius 0.2236"
        ),
        "{refusal}"
    );
}

#[test]
fn a_touching_pack_turns_on_the_spot_by_spreading_out() {
    let place = |k: u32| {
        Point::new(
            f64::from(k % 5) + f64::from(k / 5 % 2) / 2.0 - 2.2,
            f64::from(k / 5) * 0.75f64.sqrt() - 1.7,
        )
    };
    let scene = Scene::new(
        plane([]),
        0.5,
        (0..25).map(place),
        (0..25).map(|k| turned(place(k), 2.0)),
    )
    .unwrap()
    .with_labeled(true);
    verify(
        &scene,
        &plan(&scene, &Options::new().with_solver(Solver::Geometric)).unwrap(),
    )
    .unwrap();
}

#[test]
fn a_robot_at_its_goal_stays_if_others_can_go_round() {
    let scene = Scene::new(
        plane([]),
        1.0,
        [[-9.0, 0.0], [0.0, 0.0]],
        [[9.0, 0.0], [0.0, 0.0]],
    )
    .unwrap()
    .with_labeled(true);
    let plan = plan(&scene, &Options::new().with_objective(Objective::Length)).unwrap();
    assert!(plan.robots[1].moves.is_empty());
    assert_close(plan.total_length, round_a_circle(9.0, 2.0), 1e-12);
}

#[test]
fn a_swap_in_a_corridor_is_given_up_with_names_and_never_called_unsolvable() {
    let ends = [[1.0, 1.0], [9.0, 1.0]];
    let scene = Scene::new(room(10.0, 2.0, []), 1.0, ends, [ends[1], ends[0]])
        .unwrap()
        .with_labeled(true);
    let Err(Error::GaveUp(reason)) = plan(&scene, &Options::new().with_solver(Solver::Geometric))
    else {
        panic!("it gives up")
    };
    assert!(
        reason.contains("robot 0 at (1.0000, 1.0000)")
            && reason.contains("robot 1 at (9.0000, 1.0000)"),
        "{reason}"
    );
}

#[test]
fn a_spent_or_cancelled_budget_stops_the_planner() {
    let scene = Scene::new(room(9.0, 9.0, []), 0.5, [[2.0, 2.0]], [[6.0, 6.0]]).unwrap();
    let (spent, cancelled) = (Budget::new().with_time_limit(Duration::ZERO), Budget::new());
    cancelled.cancel();
    assert!(matches!(
        plan(&scene, &Options::new().with_budget(spent)),
        Err(Error::GaveUp(_))
    ));
    assert!(matches!(
        plan(&scene, &Options::new().with_budget(cancelled)),
        Err(Error::Cancelled)
    ));
}
