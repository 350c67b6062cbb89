//! The verifier rejects a plan damaged in each way that it checks.

use std::f64::consts::PI;

use discplan::verify::FaultKind;
use discplan::{Curve, Guarantee, Move, Plan, Point, Scene, Trajectory, Workspace, verify};

use super::{assert_close, disc, plane, wall};

const ORIGIN: Point = Point::new(0.0, 0.0);

/// The scene of radius 1 in which each robot runs one curve at speed 1 or less over the same time, and that plan.
fn running(workspace: Workspace, curves: &[Curve]) -> (Scene, Plan) {
    let scene = Scene::new(
        workspace,
        1.0,
        curves.iter().map(Curve::from),
        curves.iter().map(Curve::to),
    )
    .unwrap();
    let robots = curves
        .iter()
        .enumerate()
        .map(|(k, &curve)| Trajectory::new(k, k, vec![Move::new(0.0, 20.0, curve)]));
    (scene, Plan::new("test", robots.collect()))
}

fn half_circle() -> Curve {
    Curve::arc(Point::new(5.0, 0.0), ORIGIN, PI)
}

fn line(from: [f64; 2], to: [f64; 2]) -> Curve {
    Curve::segment(from.into(), to.into())
}

#[test]
fn an_overlap_of_a_hundred_thousandth_in_the_middle_of_an_arc_is_found() {
    type Case = fn(f64) -> (Scene, Plan);
    let cases: [(FaultKind, Case); 6] = [
        (FaultKind::Wall, |depth| {
            running(
                plane([wall(&[[-3.0, 6.0 - depth], [3.0, 6.0 - depth]])]),
                &[half_circle()],
            )
        }),
        (FaultKind::Wall, |depth| {
            running(
                plane([wall(&[[0.0, 6.0 - depth], [0.0, 9.0]])]),
                &[half_circle()],
            )
        }),
        (FaultKind::Wall, |depth| {
            running(plane([disc([0.0, 3.0 + depth], 1.0)]), &[half_circle()])
        }),
        (FaultKind::Collision, |depth| {
            running(
                plane([]),
                &[half_circle(), line([0.0, 7.0 - depth], [0.0, 7.0 - depth])],
            )
        }),
        (FaultKind::Collision, |depth| {
            running(
                plane([]),
                &[half_circle(), line([-6.0, 7.0 - depth], [6.0, 7.0 - depth])],
            )
        }),
        (FaultKind::Collision, |depth| {
            running(
                plane([]),
                &[
                    half_circle(),
                    Curve::arc(
                        Point::new(-5.0, 12.0 - depth),
                        Point::new(0.0, 12.0 - depth),
                        PI,
                    ),
                ],
            )
        }),
    ];
    for (kind, case) in cases {
        let (scene, plan) = case(0.0);
        verify(&scene, &plan).unwrap();
        let (scene, plan) = case(1e-5);
        let fault = verify(&scene, &plan).unwrap_err();
        assert_eq!((fault.kind, fault.robots[0]), (kind, 0));
        assert_close(fault.time.unwrap(), 10.0, 2e-3);
        assert!(
            fault.place.unwrap().distance(Point::new(0.0, 5.0)) < 0.02,
            "{fault}"
        );
    }
}

#[test]
fn robots_may_slide_and_wheel_in_contact() {
    let (scene, plan) = running(
        plane([]),
        &[
            line([0.0, 0.0], [9.0, 0.0]),
            line([2.0, 0.0], [11.0, 0.0]),
            line([9.0, 2.0], [0.0, 2.0]),
        ],
    );
    verify(&scene, &plan).unwrap();
    let (scene, plan) = running(
        plane([]),
        &[
            Curve::arc(Point::new(1.0, 0.0), ORIGIN, PI),
            Curve::arc(Point::new(-1.0, 0.0), ORIGIN, PI),
        ],
    );
    verify(&scene, &plan).unwrap();
}

#[test]
fn a_robot_stands_before_its_first_move_and_after_its_last() {
    let (scene, plan) = running(
        plane([]),
        &[
            line([-9.0, 0.0], [9.0, 0.0]),
            line([0.0, 0.0], [0.0, 9.0]),
            line([5.0, -18.0], [5.0, 0.0]),
        ],
    );
    let retimed = |robot: usize, t0: f64, t1: f64| {
        let mut robots = plan.robots.clone();
        robots[2].moves[0] = Move::new(10.0, 30.0, robots[2].moves[0].curve);
        robots[robot].moves[0] = Move::new(t0, t1, robots[robot].moves[0].curve);
        verify(&scene, &Plan::new("test", robots)).map_err(|fault| fault.robots)
    };
    assert_eq!(retimed(1, 0.0, 9.0), Ok(()));
    assert_eq!(retimed(1, 50.0, 60.0), Err(vec![0, 1]));
    assert_eq!(retimed(0, 50.0, 70.0), Err(vec![0, 2]));
}

#[test]
fn each_kind_of_damage_is_named() {
    let (scene, plan) = running(plane([]), &[half_circle(), line([0.0, -9.0], [9.0, -9.0])]);
    type Damage = fn(&mut Plan);
    let damages: [(FaultKind, Damage); 15] = [
        (FaultKind::Roster, |plan| plan.robots.truncate(1)),
        (FaultKind::Roster, |plan| plan.robots[1].goal = 0),
        (FaultKind::Roster, |plan| plan.robots[1].start = 2),
        (FaultKind::Malformed, |plan| {
            plan.robots[0].moves[0].t1 = f64::NAN
        }),
        (FaultKind::Malformed, |plan| {
            plan.robots[0].moves[0].curve = Curve::arc(Point::new(5.0, 0.0), ORIGIN, 3.0 * PI)
        }),
        (FaultKind::Malformed, |plan| {
            plan.robots[0].moves[0].curve = Curve::Arc {
                from: Point::new(5.0, 0.0),
                to: Point::new(-5.0, 0.0),
                center: ORIGIN,
                sweep: 3.0,
            };
        }),
        (FaultKind::Timing, |plan| plan.robots[0].moves[0].t0 = -1.0),
        (FaultKind::Timing, |plan| {
            plan.robots[1]
                .moves
                .push(Move::new(19.0, 20.0, line([9.0, -9.0], [9.0, -9.0])))
        }),
        (FaultKind::Gap, |plan| {
            plan.robots[1].moves[0].curve = line([1e-6, -9.0], [9.0, -9.0])
        }),
        (FaultKind::Gap, |plan| plan.robots[1].moves.clear()),
        (FaultKind::Speed, |plan| plan.robots[1].moves[0].t1 = 8.999),
        (FaultKind::Figures, |plan| plan.total_length -= 0.001),
        (FaultKind::Figures, |plan| plan.makespan = f64::NAN),
        (FaultKind::Figures, |plan| plan.lower_bound = 25.0),
        (FaultKind::Figures, |plan| {
            plan.guarantee = Guarantee::NearOptimal
        }),
    ];
    verify(&scene, &plan).unwrap();
    for (kind, damage) in damages {
        let mut damaged = plan.clone();
        damage(&mut damaged);
        assert_eq!(verify(&scene, &damaged).unwrap_err().kind, kind);
    }
    let relabeled = Scene::new(
        plane([]),
        1.0,
        scene.starts().to_vec(),
        scene.goals().iter().rev().copied(),
    )
    .unwrap();
    let mut crossed = plan;
    crossed
        .robots
        .iter_mut()
        .for_each(|robot| robot.goal = 1 - robot.goal);
    verify(&relabeled, &crossed).unwrap();
    assert_eq!(
        verify(&relabeled.with_labeled(true), &crossed)
            .unwrap_err()
            .kind,
        FaultKind::Roster
    );
}
