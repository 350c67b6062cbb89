//! Quick plans for robots that are in each other's way.

use std::time::Duration;

use discplan::generate::{Traffic, turned};
use discplan::{Budget, Error, Guarantee, Objective, Options, Plan, Scene, Solver, plan, try_plan};

use super::{assert_close, block, disc, plane, room, wall};

/// Two labeled robots of radius 0.5 that swap the places `a` and `b`.
fn swap(workspace: discplan::Workspace, a: [f64; 2], b: [f64; 2]) -> Scene {
    Scene::new(workspace, 0.5, [a, b], [b, a])
        .unwrap()
        .with_labeled(true)
}

fn plan_for(scene: &Scene, objective: Objective) -> Plan {
    let plan = plan(scene, &Options::new().with_objective(objective)).unwrap();
    discplan::verify(scene, &plan).unwrap();
    plan
}

/// A scene of `family` that is aligned with no lattice.
fn askew(family: Traffic) -> Scene {
    turned(
        &family.with_jitter(0.5).with_seed(3).scene(0.5).unwrap(),
        0.6458,
    )
    .unwrap()
}

#[test]
fn a_robot_that_meets_nobody_takes_its_exact_shortest_path() {
    let scene = Scene::new(
        plane([disc([0.0, 0.0], 2.5)]),
        0.5,
        [[-3.0, 0.0]],
        [[3.0, 0.0]],
    )
    .unwrap();
    let plan = plan_for(&scene.with_speed(2.0).unwrap(), Objective::Flowtime);
    assert_close(plan.flowtime, 1.5 * std::f64::consts::PI, 1e-12);
    assert_close(plan.flowtime_bound, plan.flowtime, 1e-12);
    assert_close(plan.makespan_bound, plan.makespan, 1e-12);
}

#[test]
fn robots_that_meet_head_on_each_give_way_by_a_radius() {
    // At best each passes the middle one radius aside, on two tangents and an arc of that radius.
    let optimum = 2.0 * ((25.0f64 - 0.25).sqrt() + 0.5 * 0.1f64.asin());
    let plan = plan_for(
        &swap(plane([]), [0.0, 0.0], [10.0, 0.0]),
        Objective::Makespan,
    );
    assert!(
        (optimum..1.01 * optimum).contains(&plan.makespan),
        "{}",
        plan.makespan
    );
    assert!(plan.robots.iter().all(|robot| robot.moves.len() <= 5));
}

#[test]
fn a_queue_follows_closely_through_a_single_lane() {
    // Ten robots in a row, 1.1 apart, whose goals are in the same order beyond a corridor with a bend.
    let corridor = room(12.0, 12.0, [block([0.0, 1.2], [10.8, 12.0])]);
    let along = (0..10).map(|index| 0.6 + 1.1 * f64::from(index));
    let starts = along.clone().map(|x| [x, 0.6]);
    let goals = along.map(|y| [11.4, y + 0.8]);
    let scene = Scene::new(corridor, 0.5, starts, goals)
        .unwrap()
        .with_labeled(true);
    let plan = plan_for(&scene, Objective::Flowtime);
    assert!(
        plan.flowtime < 1.1 * plan.flowtime_bound,
        "{}",
        plan.flowtime / plan.flowtime_bound
    );
}

#[test]
fn two_robots_drive_to_a_far_room_to_pass() {
    let walls = [block([0.0, 1.5], [36.0, 4.0])];
    let plan = plan_for(
        &swap(room(40.0, 4.0, walls), [1.0, 0.75], [3.0, 0.75]),
        Objective::Flowtime,
    );
    assert_eq!(plan.solver, "spacetime");
    // Each drives about 35 there and 35 back, so one at a time they would need 140.
    assert!((66.0..90.0).contains(&plan.makespan), "{}", plan.makespan);
}

#[test]
fn congested_scenes_at_an_odd_angle_are_far_quicker_than_their_shortest_plans() {
    let families = [
        (Traffic::antipodal(24), 1.3),
        (Traffic::door(24).with_labeled(true), 1.5),
        (Traffic::counterflow(24), 1.5),
        (Traffic::shuffle(25), 2.2),
    ];
    for (family, most) in families {
        let scene = askew(family);
        let quick = plan(&scene, &Options::new()).unwrap();
        let ratio = quick.flowtime / quick.flowtime_bound;
        assert!(
            quick.solver == "spacetime" && ratio < most,
            "{ratio} over {most}"
        );
        let one_by_one = plan(&scene, &Options::new().with_solver(Solver::Geometric));
        assert!(
            one_by_one.is_err()
                || one_by_one.is_ok_and(|slow| slow.flowtime > 1.2 * quick.flowtime)
        );
    }
}

#[test]
fn motion_has_few_moves_and_no_stutter() {
    let scene = askew(Traffic::counterflow(24));
    let plan = plan_for(&scene, Objective::Flowtime);
    let moves: usize = plan.robots.iter().map(|robot| robot.moves.len()).sum();
    assert!(
        plan.total_length / moves as f64 > 2.0 * scene.radius(),
        "{moves}"
    );
    for pair in plan.robots.iter().flat_map(|robot| robot.moves.windows(2)) {
        let wait = pair[1].t0 - pair[0].t1;
        assert!(!(1e-9..0.05).contains(&wait), "a wait of {wait}");
    }
}

#[test]
fn a_formation_changes_in_the_least_makespan() {
    let scene = askew(Traffic::formations(100).with_spacing(4.0));
    let plan = plan_for(&scene, Objective::Makespan);
    assert!(plan.makespan < 1.02 * plan.makespan_bound);
    assert!(plan.total_length < 1.2 * plan.lower_bound);
}

#[test]
fn a_separated_scene_keeps_its_guarantee_unless_time_is_asked_for() {
    let scene = Scene::new(
        plane([]),
        0.5,
        [[0.0, 0.0], [4.0, 0.0]],
        [[6.0, 0.5], [10.0, 0.0]],
    )
    .unwrap();
    let short = plan(&scene, &Options::new()).unwrap();
    assert_eq!(
        (short.solver.as_str(), short.guarantee),
        ("standalone", Guarantee::NearOptimal)
    );
    let quick = plan_for(&scene, Objective::Makespan);
    assert_eq!(quick.solver, "spacetime");
    assert_close(quick.makespan, 6f64.hypot(0.5), 1e-9);
}

#[test]
fn an_objective_improves_the_plan_of_any_solver() {
    let scene = askew(Traffic::antipodal(12));
    let options = Options::new().with_solver(Solver::Geometric);
    let plain = plan(&scene, &options).unwrap();
    let quick = plan(&scene, &options.clone().with_objective(Objective::Flowtime)).unwrap();
    assert!(quick.solver == "geometric" && quick.flowtime < 0.9 * plain.flowtime);
    let short = plan(
        &scene,
        &options.with_improvement(Duration::from_millis(200)),
    )
    .unwrap();
    assert!(short.total_length <= plain.total_length);
}

#[test]
fn the_plan_is_the_same_on_any_number_of_threads() {
    for scene in [askew(Traffic::counterflow(30)), askew(Traffic::door(30))] {
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap();
            pool.install(|| plan_for(&scene, Objective::Flowtime).robots)
        });
        assert_eq!(one, three);
    }
}

#[test]
fn units_of_length_and_time_do_not_matter() {
    for (unit, speed) in [(1e-6, 1e3), (1e3, 1e-4), (1e20, 1e-9)] {
        let scene = Traffic::antipodal(12)
            .scene(unit)
            .unwrap()
            .with_speed(speed)
            .unwrap();
        let plan = plan_for(&scene, Objective::Flowtime);
        assert!(
            plan.solver == "spacetime" && plan.flowtime < 1.3 * plan.flowtime_bound,
            "{unit}"
        );
    }
}

#[test]
fn robots_pass_through_a_door_that_fits_exactly() {
    let walls = [
        wall(&[[5.0, 0.0], [5.0, 2.5]]),
        wall(&[[5.0, 3.5], [5.0, 6.0]]),
    ];
    let plan = plan_for(
        &swap(room(10.0, 6.0, walls), [1.0, 1.0], [9.0, 1.0]),
        Objective::Flowtime,
    );
    assert!(plan.solver == "spacetime" && plan.flowtime < 1.4 * plan.flowtime_bound);
}

#[test]
fn a_hopeless_swap_is_tried_until_the_deadline_and_never_called_impossible() {
    let scene = swap(room(10.0, 1.5, []), [1.0, 0.75], [9.0, 0.75]);
    let budget = Budget::new().with_time_limit(Duration::from_millis(500));
    let failure = try_plan(&scene, &Options::new().with_budget(budget.clone())).unwrap_err();
    assert!(matches!(failure.error, Error::GaveUp(_)) && budget.check().is_err());
    assert!(!failure.robots.is_empty() && !failure.places.is_empty());
}

#[test]
fn the_planner_in_space_and_time_makes_no_sequential_plan() {
    let options = Options::new()
        .with_solver(Solver::SpaceTime)
        .with_sequential(true);
    let scene = swap(plane([]), [0.0, 0.0], [10.0, 0.0]);
    assert!(matches!(plan(&scene, &options), Err(Error::Invalid(_))));
}
