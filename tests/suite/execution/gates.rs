//! Gates of small plans, against closed forms.

use std::f64::consts::{PI, SQRT_2, TAU};

use discplan::verify::FaultKind;
use discplan::{
    Budget, Curve, Error, Gate, Gatekeeper, Move, Plan, Point, Scene, Trajectory, add_gates, verify,
};

use super::{gated, gates_of, in_the_open, run};

/// Robot 0 crosses the origin eastwards, and robot 1 northwards `later`.
fn crossing(later: f64) -> (Scene, Plan) {
    in_the_open(vec![
        run(0, 0.0, &[[-5.0, 0.0], [5.0, 0.0]]),
        run(1, later, &[[0.0, -5.0], [0.0, 5.0]]),
    ])
}

/// Robots that are `spacing` apart turn once round a circle.
fn ring(count: usize, spacing: f64) -> (Scene, Plan) {
    let radius = spacing / 2.0 / (PI / count as f64).sin();
    let robot = |index: usize| {
        let (sin, cos) = (TAU * index as f64 / count as f64).sin_cos();
        let arc = Curve::arc(Point::new(cos, sin) * radius, Point::default(), 3.0);
        Trajectory::new(index, index, vec![Move::new(0.0, 3.0 * radius, arc)])
    };
    in_the_open((0..count).map(robot).collect())
}

#[track_caller]
fn assert_gate(gate: Gate, at: f64, robot: usize, passes: f64) {
    let is_close = (gate.at - at).abs() < 1e-4 && (gate.passes - passes).abs() < 1e-4;
    assert!(is_close && gate.robot == robot, "{gate:?}");
}

#[test]
fn a_crossing_has_one_gate() {
    let (scene, plan) = crossing(3.0);
    let plan = gated(&scene, plan);
    assert_eq!((gates_of(&plan, 0).len(), gates_of(&plan, 1).len()), (0, 1));
    assert_gate(gates_of(&plan, 1)[0], 4.0, 0, 6.0);
}

#[test]
fn robots_that_graze_at_a_crossing_need_few_gates() {
    let (scene, plan) = crossing(SQRT_2);
    // The overlap is two diameters long, which is 32 stretches of the least length.
    assert!((1..32).contains(&gates_of(&gated(&scene, plan), 1).len()));
}

#[test]
fn each_of_a_column_waits_only_for_the_one_ahead() {
    for spacing in [1.0, 1.25, 3.0] {
        let robot = |index: usize| {
            let x = -spacing * index as f64;
            run(index, 0.0, &[[x, 0.0], [x + 30.0, 0.0]])
        };
        let (scene, plan) = in_the_open((0..6).map(robot).collect());
        let plan = gated(&scene, plan);
        for index in 1..6 {
            let gates = gates_of(&plan, index);
            assert!(gates.iter().all(|gate| gate.robot == index - 1));
            // One gate for each length of slack, or for each eighth of a radius.
            let expected = 30.0 / (spacing - 1.0).max(1.0 / 16.0);
            assert!(
                (gates.len() as f64 / expected - 1.0).abs() < 0.15,
                "{}",
                gates.len()
            );
        }
    }
}

#[test]
fn a_robot_may_step_aside_by_exactly_its_diameter() {
    let mut aside = run(1, 0.0, &[[0.0, 0.0], [0.0, 1.0]]);
    aside
        .moves
        .extend(run(1, 9.0, &[[0.0, 1.0], [0.0, -3.0]]).moves);
    let (scene, plan) = in_the_open(vec![run(0, 0.0, &[[-5.0, 0.0], [5.0, 0.0]]), aside]);
    let plan = gated(&scene, plan);
    assert_gate(gates_of(&plan, 0)[0], 4.0, 1, 1.0);
    assert_gate(gates_of(&plan, 1)[0], 1.0, 0, 6.0);
}

#[test]
fn a_ring_has_gates_only_if_it_has_slack() {
    for spacing in [1.2, 1.01] {
        let (scene, plan) = ring(8, spacing);
        let plan = gated(&scene, plan);
        assert!(gates_of(&plan, 3).iter().all(|gate| gate.robot == 4));
    }
    let (scene, plan) = ring(8, 1.0);
    let outcome = add_gates(&scene, plan, &Budget::new());
    assert!(matches!(outcome, Err(Error::GaveUp(why)) if why.contains("no slack")));
}

#[test]
fn each_move_counts_at_its_own_size() {
    // The starts are tight. Robot 0 leaves past robot 1, which follows it through (1, 0).
    let first = [[0.0, 0.0], [1.5, 0.0], [9.0, 0.0]];
    let second = [[0.0, 1.1], [1.0, 0.0], [1.0, -5.0]];
    let (scene, plan) = in_the_open(vec![run(0, 0.0, &first), run(1, 9.0, &second)]);
    let scene = scene.with_margin(0.2).unwrap();
    let plan = gated(&scene, plan);
    let passes = gates_of(&plan, 1).last().unwrap().passes;
    assert!((passes - (1.0 + 1.4)).abs() < 1e-6, "{passes}");

    // A move with a margin right from a tight start overlaps the neighbour, whatever the gates.
    let unsplit = vec![run(0, 0.0, &first), run(1, 9.0, &[[0.0, 1.1], [0.0, 9.0]])];
    let (scene, plan) = in_the_open(unsplit);
    let outcome = add_gates(&scene.with_margin(0.2).unwrap(), plan, &Budget::new());
    assert!(matches!(outcome, Err(Error::GaveUp(why)) if why.contains("no slack")));
}

#[test]
fn the_verifier_names_what_is_wrong_with_gates() {
    let (scene, plan) = crossing(3.0);
    let verdict = |first: &[Gate], second: &[Gate]| {
        let mut plan = plan.clone();
        plan.robots[0].gates = Some(first.to_vec());
        plan.robots[1].gates = Some(second.to_vec());
        verify(&scene, &plan)
    };
    let right = Gate::new(4.0, 0, 6.0);
    assert_eq!(verdict(&[], &[right]), Ok(()));
    // Gates need not keep the plan's order.
    assert_eq!(verdict(&[Gate::new(4.0, 1, 6.0)], &[]), Ok(()));
    let cases: [(&[Gate], &[Gate], &str); 9] = [
        (&[], &[], "hit robot 1"),
        (&[], &[Gate::new(4.000_001, 0, 6.0)], "hit robot 1"),
        (&[], &[Gate::new(4.0, 0, 5.999_999)], "hit robot 1"),
        (&[Gate::new(5.0, 1, 4.5)], &[right], "deadlock"),
        (&[], &[Gate::new(4.0, 0, 10.1)], "never opens"),
        (&[], &[Gate::new(4.0, 1, 1.0)], "its own robot"),
        (&[], &[Gate::new(4.0, 2, 6.0)], "does not exist"),
        (&[], &[Gate::new(-1.0, 0, 6.0)], "negative"),
        (&[], &[Gate::new(4.0, 0, f64::NAN)], "not finite"),
    ];
    for (first, second, expected) in cases {
        let fault = verdict(first, second).unwrap_err();
        assert_eq!(fault.kind, FaultKind::Gates);
        assert!(fault.to_string().contains(expected), "{fault}");
    }
}

#[test]
fn gates_name_robots_by_their_starts() {
    let (scene, mut plan) = crossing(3.0);
    plan.robots.reverse();
    let plan = gated(&scene, plan);
    assert_gate(gates_of(&plan, 0)[0], 4.0, 0, 6.0);
    let keeper = Gatekeeper::new(&scene, &plan).unwrap();
    assert_eq!([0, 1].map(|robot| keeper.limit(robot).round()), [10.0, 4.0]);
}

#[test]
fn a_gatekeeper_needs_gates_and_forgets_no_progress() {
    let (scene, plan) = crossing(3.0);
    assert!(Gatekeeper::new(&scene, &plan).is_err());
    let mut keeper = Gatekeeper::new(&scene, &gated(&scene, plan)).unwrap();
    for (report, limit) in [(5.99, 4.0), (f64::NAN, 4.0), (6.0, 10.0), (1.0, 10.0)] {
        keeper.report(0, report);
        assert_eq!(keeper.limit(1).round(), limit);
    }
}
