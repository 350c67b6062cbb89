//! Graph solvers on scenes: tight manoeuvres, smoothing, and giving up.

use std::time::Duration;

use discplan::generate::{Layout, Placement};
use discplan::{
    Budget, Curve, Error, Obstacle, Options, Plan, Point, Scene, Solver, mapf, plan, verify,
};

use super::{floor, swap};

/// A corridor exactly one disc wide, with a pocket for exactly one disc.
const POCKET: &[[f64; 2]] = &[
    [0.0, 0.0],
    [21.0, 0.0],
    [21.0, 2.0],
    [12.0, 2.0],
    [12.0, 4.0],
    [10.0, 4.0],
    [10.0, 2.0],
    [0.0, 2.0],
];

fn lacam() -> Options {
    Options::new().with_solver(Solver::Graph(mapf::Solver::Lacam))
}

fn planned(scene: &Scene, options: &Options) -> Plan {
    let plan = plan(scene, options).unwrap();
    verify(scene, &plan).unwrap();
    plan
}

#[test]
fn every_graph_solver_plans_labeled_and_unlabeled_scenes() {
    let pillar = Obstacle::Disc {
        center: Point::new(6.0, 6.0),
        radius: 1.5,
    };
    let scene = Scene::new(
        floor(true, [pillar]),
        0.5,
        [[1.0, 6.0], [6.0, 1.0]],
        [[6.0, 11.0], [11.0, 6.0]],
    )
    .unwrap();
    for solver in mapf::Solver::ALL {
        let options = Options::new().with_solver(solver.name().parse().unwrap());
        for labeled in [false, true] {
            let plan = planned(&scene.clone().with_labeled(labeled), &options);
            assert_eq!(plan.solver, solver.name());
            assert!(
                plan.total_length < 1.05 * plan.lower_bound,
                "{solver}: {}",
                plan.total_length
            );
        }
    }
}

#[test]
fn two_discs_pass_where_there_is_just_room() {
    let double = &[[0.0, 0.0], [20.0, 0.0], [20.0, 4.0], [0.0, 4.0]][..];
    for angle in [0.0, 0.2, 2.5] {
        for ring in [POCKET, double] {
            let scene = swap(ring, [[2.0, 1.0], [18.0, 1.0]], angle);
            for options in [lacam(), Options::new()] {
                // One disc must step two radii aside and back.
                assert!(planned(&scene, &options).total_length < 32.0 + 4.5);
            }
        }
    }
}

#[test]
fn a_lone_robot_ends_on_its_true_shortest_path() {
    let pillar = Obstacle::Disc {
        center: Point::new(0.0, 0.0),
        radius: 2.0,
    };
    let scene = Scene::new(floor(false, [pillar]), 1.0, [[-6.0, 0.0]], [[6.0, 0.0]])
        .unwrap()
        .with_speed(2.0)
        .unwrap();
    let plan = planned(&scene, &lacam());
    let shortest = 2.0 * 27f64.sqrt() + std::f64::consts::PI;
    assert!(
        (plan.total_length - shortest).abs() < 1e-9
            && (plan.makespan - shortest / 2.0).abs() < 1e-9
    );
    let curves: Vec<Curve> = plan.robots[0].moves.iter().map(|step| step.curve).collect();
    assert!(
        matches!(
            curves[..],
            [
                Curve::Segment { .. },
                Curve::Arc { .. },
                Curve::Segment { .. }
            ]
        ),
        "{curves:?}"
    );
}

#[test]
fn crowded_scenes_come_out_short_and_repeat_exactly() {
    for seed in 0..8 {
        let placement = Placement::new(16)
            .with_spacing(2.5)
            .with_labeled(seed % 2 == 0)
            .with_seed(seed);
        let scene = Layout::clutter()
            .scene(0.5, &placement)
            .unwrap()
            .with_speed(0.7)
            .unwrap();
        let plan = planned(&scene, &lacam());
        let longest = plan
            .robots
            .iter()
            .map(|robot| robot.length())
            .fold(0.0, f64::max);
        assert!(
            plan.total_length < 1.25 * plan.lower_bound && plan.makespan * 0.7 < 4.0 * longest,
            "seed {seed}"
        );
        let alone = rayon::ThreadPoolBuilder::new()
            .num_threads(1)
            .build()
            .unwrap();
        assert_eq!(
            alone.install(|| planned(&scene, &lacam())).robots,
            plan.robots
        );
    }
}

#[test]
fn sequential_robots_move_one_at_a_time() {
    let crowd = Layout::open()
        .scene(
            0.5,
            &Placement::new(12).with_spacing(2.1).with_labeled(true),
        )
        .unwrap();
    for scene in [crowd, swap(POCKET, [[2.0, 1.0], [18.0, 1.0]], 0.2)] {
        let plan = planned(&scene, &lacam().with_sequential(true));
        let mut moves: Vec<_> = plan.robots.iter().flat_map(|robot| &robot.moves).collect();
        moves.sort_by(|a, b| a.t0.total_cmp(&b.t0));
        assert!(moves.windows(2).all(|pair| pair[0].t1 <= pair[1].t0));
    }
}

#[test]
fn a_hopeless_scene_gives_up_and_says_who_is_stuck_where() {
    let scene = swap(
        &[[0.0, 0.0], [9.0, 0.0], [9.0, 2.5], [0.0, 2.5]],
        [[2.0, 1.0], [7.0, 1.0]],
        0.0,
    );
    for options in [
        lacam(),
        Options::new(),
        Options::new().with_solver(Solver::Graph(mapf::Solver::Carp)),
    ] {
        let Err(Error::GaveUp(message)) = plan(&scene, &options) else {
            panic!("a roadmap proves nothing")
        };
        assert!(
            message.contains("stuck: robot") && message.contains(".000, 1.000), where robot"),
            "{message}"
        );
    }
}

#[test]
fn deadlines_and_cancelling_are_honoured() {
    let scene = swap(POCKET, [[2.0, 1.0], [18.0, 1.0]], 0.0);
    let late = lacam().with_budget(Budget::new().with_time_limit(Duration::ZERO));
    assert!(matches!(plan(&scene, &late), Err(Error::GaveUp(_))));
    let budget = Budget::new();
    let handle = budget.clone();
    let budget = budget.with_observer(move |progress| {
        if progress.ratio().is_some() {
            handle.cancel();
        }
    });
    assert!(matches!(
        plan(&scene, &lacam().with_budget(budget)),
        Err(Error::Cancelled)
    ));
}
