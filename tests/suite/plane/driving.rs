//! Plans for robots with sizes, margins and limits, against closed forms.

use std::f64::consts::{FRAC_PI_2, PI};

use discplan::mapf::Solver::Lacam;
use discplan::{
    Curve, Error, Group, Guarantee, Objective, Options, Plan, Pose, RobotModel, Scene, Solver,
    Workspace, formats, plan, verify,
};

use super::{assert_close, block, plane, room, wall};

const NO_GOALS: [Pose; 0] = [];

fn cart() -> RobotModel {
    let model = RobotModel::new(0.5).with_speed(2.0);
    model.with_acceleration(1.0).with_turn_rate(1.0)
}

fn solved(scene: &Scene, options: &Options) -> Plan {
    let plan = plan(scene, options).unwrap();
    verify(scene, &plan).unwrap();
    plan
}

fn alone(workspace: Workspace, model: RobotModel, start: [f64; 3], goal: [f64; 3]) -> Plan {
    let group = Group::new(model, [start], [goal]).with_labeled(true);
    let scene = Scene::of_groups(workspace, [group]).unwrap();
    solved(&scene, &Options::new())
}

#[test]
fn one_robot_takes_the_time_of_its_trapezoid_and_its_turns() {
    let agile = RobotModel::new(0.5).with_speed(2.0);
    let cases = [
        (agile, 10.0, [2.0, 2.0], 5.0),
        (agile.with_acceleration(1.0), 10.0, [2.0, 2.0], 7.0),
        (agile.with_acceleration(1.0), 1.0, [0.0, 0.0], 2.0),
        (agile.with_acceleration(0.01), 100.0, [0.0, 0.0], 200.0),
        (cart(), 10.0, [0.0, 0.0], 7.0),
        (cart(), 0.25, [0.0, PI], 1.0 + PI),
        (cart(), 0.0, [0.5, -1.0], 1.5),
        (agile.with_turn_rate(0.5), 0.5, [FRAC_PI_2, 0.0], PI + 0.25),
    ];
    for (model, length, [first, last], time) in cases {
        let plan = alone(plane([]), model, [0.0, 0.0, first], [length, 0.0, last]);
        assert_close(plan.flowtime, time, 1e-9);
        assert!((plan.flowtime_bound - model.least_time(length)).abs() < 1e-9);
    }
}

#[test]
fn a_robot_sweeps_round_a_corner_without_stopping() {
    let hall = room(30.0, 30.0, [block([0.0, 6.0], [24.0, 30.0])]);
    let plan = alone(hall, cart(), [3.0, 3.0, 0.0], [27.0, 27.0, FRAC_PI_2]);
    let moves = &plan.robots[0].moves;
    assert!(moves[1..].iter().all(|step| step.speed_at(step.t0) > 1.0));
    let is_wide = |curve: Curve| matches!(curve, Curve::Arc { from, center, .. } if from.distance(center) > 1.5);
    assert!(moves.iter().any(|step| is_wide(step.curve)));
    // Stopping at the corner would take 3.5 s more than the bound, and the first and last turns.
    assert!(plan.flowtime < plan.flowtime_bound + 1.5 && moves.len() <= 12);
}

#[test]
fn each_size_takes_the_door_that_it_fits() {
    let partition = [
        block([10.0, 0.0], [11.0, 4.0]),
        block([10.0, 5.0], [11.0, 16.0]),
    ];
    let scene_for = |radius: f64| {
        let small = Group::new(RobotModel::new(0.3), [[3.0, 4.5]], [[18.0, 4.5]]);
        let large = Group::new(RobotModel::new(radius), [[3.0, 8.0]], [[18.0, 8.0]]);
        let floor = room(21.0, 20.0, partition.clone());
        Scene::of_groups(floor, [small, large.with_name("tugs")]).unwrap()
    };
    let plan = solved(&scene_for(1.0), &Options::new());
    assert_close(plan.robots[0].length(), 15.0, 1e-9);
    assert!(plan.robots[1].length() > 22.0);
    let error = discplan::plan(&scene_for(2.1), &Options::new()).unwrap_err();
    assert!(matches!(&error, Error::NoSolution(why) if why.contains("tugs")));
}

#[test]
fn a_spare_robot_makes_way_and_takes_no_goal() {
    // The corridor is one robot wide, and has a bay in the middle.
    let walls = [
        block([0.0, 1.2], [7.0, 3.0]),
        block([9.0, 1.2], [16.0, 3.0]),
    ];
    for model in [RobotModel::new(0.5), cart()] {
        let worker = Group::new(model, [[1.0, 0.6]], [[15.0, 0.6]]);
        let idler = Group::new(model, [[11.0, 0.6]], NO_GOALS);
        let scene = Scene::of_groups(room(16.0, 3.0, walls.clone()), [worker, idler]).unwrap();
        let plan = solved(&scene, &Options::new());
        assert_eq!(plan.robots[1].taken_goal(), None);
        assert!(plan.robots[1].length() > 2.0);
    }
}

#[test]
fn robots_leave_and_enter_docks_that_are_tighter_than_the_margin() {
    let fences = (0..4).map(|index| {
        let x = 2.0 + 1.04 * f64::from(index);
        wall(&[[x, 0.0], [x, 0.7]])
    });
    let starts = (0..3).map(|index| [2.52 + 1.04 * f64::from(index), 0.51]);
    let goals = (0..3).map(|index| [6.0 - 1.05 * f64::from(index), 9.49]);
    let carts = Group::new(cart(), starts, goals).with_labeled(true);
    let scene = Scene::of_groups(room(10.0, 10.0, fences), [carts]).unwrap();
    let plan = solved(
        &scene.with_margin(0.1).unwrap(),
        &Options::new().with_gates(true),
    );
    assert!(plan.flowtime < 2.0 * plan.flowtime_bound);
}

#[test]
fn a_separated_scene_keeps_its_guarantee_with_a_margin_and_limits() {
    let starts = [[3.0, 3.0], [3.0, 7.0], [7.0, 5.0]];
    let goals = [[27.0, 3.0], [27.0, 7.0], [23.0, 5.0]];
    let floor = room(30.0, 10.0, [block([14.0, 2.0], [16.0, 8.0])]);
    let scene = Scene::of_groups(floor, [Group::new(cart(), starts, goals)]).unwrap();
    let scene = scene.with_margin(0.1).unwrap();
    for options in [Options::new(), Options::new().with_sequential(true)] {
        let plan = solved(&scene, &options);
        assert_eq!(plan.guarantee, Guarantee::NearOptimal);
    }
}

fn crossing_groups() -> Scene {
    let west = [[2.0, 2.0, 0.0], [2.0, 5.0, 1.0], [2.0, 8.0, 2.0]];
    let east = [[14.0, 8.0, 3.0], [14.0, 5.0, -1.0], [14.0, 2.0, 0.0]];
    let quick = RobotModel::new(0.3).with_acceleration(3.0);
    let groups = [
        Group::new(cart(), west, east).with_labeled(true),
        Group::new(quick, east, west),
    ];
    let floor = room(16.0, 10.0, [block([7.0, 4.0], [9.0, 6.0])]);
    let scene = Scene::of_groups(floor, groups).unwrap();
    scene.with_margin(0.05).unwrap()
}

#[test]
fn every_solver_and_objective_makes_drivable_plans() {
    let scene = crossing_groups();
    for solver in [Solver::SpaceTime, Solver::Geometric, Solver::Graph(Lacam)] {
        for (index, &objective) in Objective::ALL.iter().enumerate() {
            let options = Options::new().with_solver(solver).with_objective(objective);
            let plan = solved(&scene, &options.with_gates(index == 1));
            assert_eq!(plan.solver, solver.name());
            assert!(objective == Objective::Length || plan.flowtime < 2.5 * plan.flowtime_bound);
        }
    }
}

#[test]
fn a_drivable_plan_has_the_same_bytes_on_any_number_of_threads() {
    let scene = crossing_groups();
    let bytes = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        let plan = (pool.unwrap()).install(|| solved(&scene, &Options::new().with_gates(true)));
        let mut bytes = Vec::new();
        formats::write_plan(&mut bytes, &plan).unwrap();
        bytes
    });
    assert!(bytes[0] == bytes[1]);
}

#[test]
fn robots_with_limits_leave_and_join_rows_in_which_they_touch() {
    let starts = (0..5).map(|index| [2.0 + f64::from(index), 0.5, FRAC_PI_2]);
    let goals = (0..5).map(|index| [8.0 - f64::from(index), 9.5, FRAC_PI_2]);
    let carts = Group::new(cart(), starts, goals).with_labeled(true);
    let scene = Scene::of_groups(room(12.0, 10.0, []), [carts]).unwrap();
    for margin in [0.0, 0.1] {
        let scene = scene.clone().with_margin(margin).unwrap();
        let plan = solved(&scene, &Options::new().with_solver(Solver::SpaceTime));
        assert!(plan.flowtime < 2.0 * plan.flowtime_bound);
    }
}
