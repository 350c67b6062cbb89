//! The verifier rejects a plan damaged in each way that it checks.

use std::f64::consts::PI;

use discplan::verify::{FaultKind, verify_motion};
use discplan::{
    Curve, Guarantee, Move, Options, Plan, Point, Polygon, Scene, Trajectory, Workspace, verify,
};

use super::{assert_close, disc, plane, turned, wall};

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

/// The plan with every move between the same two times.
fn retimed(plan: &Plan, t0: f64, t1: f64) -> Plan {
    let mut robots = plan.robots.clone();
    for step in robots.iter_mut().flat_map(|robot| &mut robot.moves) {
        *step = Move::new(t0, t1, step.curve);
    }
    Plan::new("test", robots)
}

#[test]
fn times_too_large_to_halve_change_no_verdict() {
    for (height, is_valid) in [(5.0, false), (6.99999, false), (7.0, true)] {
        let curves = [half_circle(), line([-8.0, height], [8.0, height])];
        let (scene, plan) = running(plane([]), &curves);
        let scene = scene.with_speed(1e20).unwrap();
        let expected = verify(&scene, &plan).map_err(|fault| fault.place.unwrap());
        assert_eq!(expected.is_ok(), is_valid);
        for t0 in [1.0, 1e17, 1e300] {
            let verdict = verify(&scene, &retimed(&plan, t0, f64::next_up(t0)));
            assert_eq!(verdict.map_err(|fault| fault.place.unwrap()), expected);
        }
    }
}

#[test]
fn a_robot_cannot_creep_by_the_tolerance() {
    for x in [0.0, 3e10] {
        let start = Point::new(x, 0.0);
        let alone = |goal| Scene::new(plane([]), 1.0, [start], [goal]).unwrap();
        let hop = 0.75 * alone(start).tolerance();
        let at = |hops: u32| start + Point::new(hop * f64::from(hops), 0.0);
        let verdict = |make: &dyn Fn(u32) -> Move| {
            let robot = Trajectory::new(0, 0, (0..9000).map(make).collect());
            let plan = Plan::new("test", vec![robot]);
            verify(&alone(at(9000)), &plan).map_err(|fault| fault.kind)
        };
        let forward = |k| Curve::segment(at(k), at(k + 1));
        let timed =
            |k, pace: f64, curve| Move::new(pace * f64::from(k), pace * f64::from(k + 1), curve);
        assert_eq!(verdict(&|k| timed(k, hop, forward(k))), Ok(()));
        for pace in [0.0, 0.9 * hop] {
            assert_eq!(
                verdict(&|k| timed(k, pace, forward(k))),
                Err(FaultKind::Speed)
            );
        }
        let jump = |k| Curve::segment(at(k), at(k));
        assert_eq!(verdict(&|k| timed(k, 1.0, jump(k))), Err(FaultKind::Gap));
        let false_arc = |k| Curve::Arc {
            from: at(k),
            to: at(k + 1),
            center: at(k),
            sweep: 0.0,
        };
        assert_eq!(
            verdict(&|k| timed(k, 1.0, false_arc(k))),
            Err(FaultKind::Gap)
        );
    }
}

#[test]
fn a_path_of_many_tiny_arcs_far_from_the_origin_is_not_taken_for_creeping() {
    let center = Point::new(691_000.3, 9_336_000.7);
    let corners =
        (0..720).map(|k| center + turned(Point::new(0.2, 0.0), f64::from(k) * PI / 360.0));
    let [start, goal] = [-0.5, 0.5].map(|x| center + Point::new(x, 0.01));
    let scene = Scene::new(plane([Polygon::new(corners).into()]), 0.2, [start], [goal]).unwrap();
    let plan = discplan::plan(&scene, &Options::new()).unwrap();
    assert!(plan.robots[0].moves.len() > 200);
    verify(&scene, &plan).unwrap();
}

#[test]
fn a_robot_that_goes_beyond_the_reach_of_the_tolerance_is_refused() {
    let (scene, _) = running(plane([]), &[line([0.0, 0.0], [9.0, 0.0])]);
    let by_way_of = |far: f64| {
        let out = Move::new(0.0, 2.0 * far, line([0.0, 0.0], [0.0, far]));
        let back = Move::new(2.0 * far, 4.0 * far, line([0.0, far], [9.0, 0.0]));
        let plan = Plan::new("test", vec![Trajectory::new(0, 0, vec![out, back])]);
        verify(&scene, &plan).map_err(|fault| fault.kind)
    };
    assert_eq!(by_way_of(1e6), Ok(()));
    assert_eq!(by_way_of(1e18), Err(FaultKind::Undecided));
}

#[test]
fn the_collision_that_begins_first_is_named() {
    // Robot 1 overlaps robot 0 from time 1 on, and most deeply at time 20.
    let slow = [line([0.0, 0.0], [0.0, 0.0]), line([2.1, 0.0], [0.1, 0.0])];
    // Robot 3 runs through robot 2 between times 6 and 14.
    let quick = [line([0.0, 9.0], [0.0, 9.0]), line([5.0, 9.0], [-5.0, 9.0])];
    let first_fault = |walls: &[[[f64; 2]; 2]]| {
        let curves = [slow, quick].concat();
        let starts = curves.iter().map(Curve::from);
        let workspace = plane(walls.iter().map(|ends| wall(ends)));
        let scene = Scene::new(workspace, 1.0, starts.clone(), starts).unwrap();
        let there_and_back = |(k, curve): (usize, &Curve)| {
            let back = Curve::segment(curve.to(), curve.from());
            let moves = vec![Move::new(0.0, 20.0, *curve), Move::new(20.0, 40.0, back)];
            Trajectory::new(k, k, moves)
        };
        let robots = curves.iter().enumerate().map(there_and_back).collect();
        verify(&scene, &Plan::new("test", robots)).unwrap_err()
    };
    let across = |x| [[x, 8.0], [x, 10.0]];

    let fault = first_fault(&[across(-3.0), across(2.0)]);
    assert_eq!(
        (fault.kind, &fault.robots[..]),
        (FaultKind::Collision, &[0, 1][..])
    );
    assert_close(fault.time.unwrap(), 1.0, 1e-7);
    assert!(fault.to_string().contains("within 0.1 r"), "{fault}");

    for walls in [[across(-3.0), across(3.9)], [across(3.9), across(-3.0)]] {
        let fault = first_fault(&walls);
        assert_eq!((fault.kind, &fault.robots[..]), (FaultKind::Wall, &[3][..]));
        assert_close(fault.time.unwrap(), 0.2, 1e-7);
    }
}

#[test]
fn a_bound_is_held_against_the_scene_and_not_only_against_the_plan() {
    // Straight paths are 10 and 9 long. The plan's are 5π and 9, and take 20 each.
    let (scene, mut plan) = running(plane([]), &[half_circle(), line([0.0, -9.0], [9.0, -9.0])]);
    let scene = scene.with_labeled(true).with_speed(2.0).unwrap();
    plan.guarantee = Guarantee::NearOptimal;
    plan.lower_bound = 19.0;
    plan.flowtime_bound = 9.5;
    plan.makespan_bound = 5.0;
    verify(&scene, &plan).unwrap();
    type Claim = fn(&mut Plan) -> &mut f64;
    let claims: [(&str, Claim); 3] = [
        ("lower_bound", |plan| &mut plan.lower_bound),
        ("flowtime_bound", |plan| &mut plan.flowtime_bound),
        ("makespan_bound", |plan| &mut plan.makespan_bound),
    ];
    for (key, claim) in claims {
        let mut forged = plan.clone();
        *claim(&mut forged) *= 1.000_001;
        verify_motion(&scene, &forged).unwrap();
        let fault = verify(&scene, &forged).unwrap_err();
        assert!(fault.to_string().starts_with(key), "{fault}");
        *claim(&mut forged) *= 0.99;
        verify(&scene, &forged).unwrap();
    }
}
