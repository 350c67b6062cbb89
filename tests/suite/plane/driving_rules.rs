//! The verifier's rules for groups, margins, acceleration and turning.

use std::f64::consts::{PI, TAU};

use discplan::verify::{FaultKind, verify_motion};
use discplan::{Curve, Group, Move, Plan, Point, RobotModel, Scene, Trajectory, Workspace};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg as Rng;

use super::{plane, turned, wall};

const SEEDS: u64 = 300;

/// The moves of one robot, built as it drives them.
struct Drive {
    place: Point,
    heading: f64,
    speed: f64,
    time: f64,
    moves: Vec<Move>,
}

impl Drive {
    fn from(place: impl Into<Point>, heading: f64) -> Self {
        Self {
            place: place.into(),
            heading,
            speed: 0.0,
            time: 0.0,
            moves: Vec::new(),
        }
    }

    fn straight(&mut self, length: f64, speed: f64) -> &mut Self {
        let to = self.place + turned(Point::new(length, 0.0), self.heading);
        self.run(Curve::segment(self.place, to), speed)
    }

    fn arc(&mut self, radius: f64, sweep: f64, speed: f64) -> &mut Self {
        let center = self.place + turned(Point::new(0.0, radius.copysign(sweep)), self.heading);
        self.heading += sweep;
        self.run(Curve::arc(self.place, center, sweep), speed)
    }

    fn turn(&mut self, angle: f64, time: f64) -> &mut Self {
        self.heading += angle;
        self.time += time;
        self
    }

    fn run(&mut self, curve: Curve, speed: f64) -> &mut Self {
        let end = self.time + curve.length() / self.speed.midpoint(speed);
        self.moves
            .push(Move::new(self.time, end, curve).with_speeds(self.speed, speed));
        self.place = curve.to();
        self.speed = speed;
        self.time = end;
        self
    }

    fn group(&self, model: RobotModel) -> Group {
        Group::new(model, [self.moves[0].curve.from()], [self.place])
    }
}

fn verdict(scene: &Scene, moves: &[&[Move]]) -> Result<(), FaultKind> {
    let robot = |(index, moves): (usize, &&[Move])| Trajectory::new(index, index, moves.to_vec());
    let plan = Plan::for_scene(scene, "test", moves.iter().enumerate().map(robot).collect());
    verify_motion(scene, &plan).map_err(|fault| fault.kind)
}

fn alone(model: RobotModel, drive: &Drive) -> Result<(), FaultKind> {
    let scene = Scene::of_groups(plane([]), [drive.group(model)]).unwrap();
    verdict(&scene, &[&drive.moves])
}

/// How much of each limit a trip uses in each of its parts, where 1 is all.
#[derive(Clone, Copy)]
struct Usage {
    first_turn: f64,
    speeding_up: f64,
    top_speed: f64,
    bend_acceleration: f64,
    bend_rate: f64,
    second_turn: f64,
}

/// A random robot, and a trip that meets each of its limits somewhere.
fn trip(seed: u64, usage: Usage) -> (Scene, Vec<Move>) {
    let mut rng = Rng::seed_from_u64(seed);
    let [radius, speed, acceleration, rate] = [(); 4].map(|()| rng.random_range(0.2..3.0));
    let origin = Point::new(rng.random_range(-1e3..1e3), rng.random_range(-1e3..1e3));
    let heading = rng.random_range(-PI..PI);
    let mut angle = || rng.random_range(0.1..3.0) * if rng.random() { 1.0 } else { -1.0 };
    let [first, second, bend] = [angle(), angle(), angle()];
    let top = speed * usage.top_speed;
    let ramp = |from: f64, to: f64| (from * from - to * to).abs() / (2.0 * acceleration);
    // At `brisk` a bend is limited by the acceleration, and at `slow` by the turn rate.
    let slow = speed.min(acceleration / rate) / 2.0;
    let mut drive = Drive::from(origin, heading);
    drive.turn(first, first.abs() / rate / usage.first_turn);
    drive.straight(ramp(0.0, top) / usage.speeding_up, top);
    // A bend that also slows down, so gently that it keeps to the turn rate.
    let wide = 2.0 * (top / rate).max(top * top / acceleration);
    let along = (acceleration * usage.bend_acceleration).powi(2) - (top * top / wide).powi(2);
    let length = (top * top - slow * slow) / (2.0 * along.sqrt());
    drive.arc(wide, (length / wide).copysign(bend), slow);
    drive.arc(slow / rate / usage.bend_rate, bend, slow);
    drive.straight(ramp(slow, 0.0), 0.0);
    drive.turn(second, second.abs() / rate / usage.second_turn);
    drive
        .straight(ramp(0.0, slow), slow)
        .straight(ramp(slow, 0.0), 0.0);

    let model = RobotModel::new(radius).with_speed(speed);
    let model = model.with_acceleration(acceleration).with_turn_rate(rate);
    let group = Group::new(model, [[origin.x, origin.y, heading]], [drive.place]);
    (Scene::of_groups(plane([]), [group]).unwrap(), drive.moves)
}

const FULL: Usage = Usage {
    first_turn: 1.0,
    speeding_up: 1.0,
    top_speed: 1.0,
    bend_acceleration: 1.0,
    bend_rate: 1.0,
    second_turn: 1.0,
};

#[test]
fn every_limit_may_be_met_and_none_passed() {
    const OVER: f64 = 1.001;
    for seed in 0..SEEDS {
        for (usage, expected) in [
            (FULL, Ok(())),
            (
                Usage {
                    first_turn: OVER,
                    ..FULL
                },
                Err(FaultKind::Turning),
            ),
            (
                Usage {
                    speeding_up: OVER,
                    ..FULL
                },
                Err(FaultKind::Acceleration),
            ),
            (
                Usage {
                    top_speed: OVER,
                    ..FULL
                },
                Err(FaultKind::Speed),
            ),
            (
                Usage {
                    bend_acceleration: OVER,
                    ..FULL
                },
                Err(FaultKind::Acceleration),
            ),
            (
                Usage {
                    bend_rate: OVER,
                    ..FULL
                },
                Err(FaultKind::Turning),
            ),
            (
                Usage {
                    second_turn: OVER,
                    ..FULL
                },
                Err(FaultKind::Turning),
            ),
        ] {
            let (scene, moves) = trip(seed, usage);
            assert_eq!(verdict(&scene, &[&moves]), expected, "seed {seed}");
        }
    }
}

#[test]
fn damage_to_the_speeds_is_named() {
    type Damage = fn(&mut [Move]);
    let damages: [(Damage, FaultKind); 5] = [
        (|moves| moves[0].speeds = None, FaultKind::Acceleration),
        (|moves| moves[5].speeds = None, FaultKind::Acceleration),
        (
            |moves| moves[2].speeds = Some([-1e-12, 0.1]),
            FaultKind::Malformed,
        ),
        (
            |moves| moves[2].speeds = Some([0.0, 0.0]),
            FaultKind::Malformed,
        ),
        // A pause at full speed.
        (
            |moves| {
                for step in &mut moves[1..] {
                    step.t0 += 1e-3;
                    step.t1 += 1e-3;
                }
            },
            FaultKind::Acceleration,
        ),
    ];
    for seed in 0..SEEDS {
        for (number, (damage, kind)) in damages.iter().enumerate() {
            let (scene, mut moves) = trip(seed, FULL);
            damage(&mut moves);
            assert_eq!(
                verdict(&scene, &[&moves]),
                Err(*kind),
                "seed {seed}, damage {number}"
            );
        }
    }
}

#[test]
fn a_corner_needs_a_stop_and_tiny_corners_do_not_add_up_to_one() {
    let model = RobotModel::new(0.5).with_acceleration(1.0);
    let corner = |angle, count, spacing| {
        let mut drive = Drive::from([0.0, 0.0], 0.0);
        drive.straight(1.0, 1.0);
        for _ in 0..count {
            drive.turn(angle, 0.0).straight(spacing, 1.0);
        }
        alone(model, drive.straight(1.0, 0.0))
    };
    assert_eq!(corner(5e-6, 100, 1.0), Ok(()));
    assert_eq!(corner(2e-5, 1, 1.0), Err(FaultKind::Acceleration));
    assert_eq!(corner(5e-6, 100, 1e-6), Err(FaultKind::Turning));
    // These moves are too short to have headings at all.
    assert_eq!(corner(0.1, 30, 4e-7), Err(FaultKind::Undecided));
}

#[test]
fn tiny_jumps_of_speed_do_not_add_up() {
    let mut drive = Drive::from([0.0, 0.0], 0.0);
    for step in 1..=100 {
        drive.speed = 9e-4 * f64::from(step);
        drive.straight(1e-6, drive.speed);
    }
    let model = RobotModel::new(0.5).with_acceleration(1.0);
    assert_eq!(
        alone(model, drive.straight(1.0, 0.0)),
        Err(FaultKind::Acceleration)
    );
}

#[test]
fn slivers_and_very_flat_arcs_pass() {
    let model = RobotModel::new(0.3)
        .with_acceleration(1.0)
        .with_turn_rate(1.0);
    for seed in 0..SEEDS {
        let mut rng = Rng::seed_from_u64(seed);
        let mut drive = Drive::from([151.5, 21.5], rng.random_range(0.0..TAU));
        let sliver = 10f64.powf(rng.random_range(-12.0..-4.0));
        let radius = 10f64.powf(rng.random_range(3.0..7.5));
        drive
            .straight(1.0, 1.0)
            .straight(sliver, 1.0)
            .arc(radius, 10.0 / radius, 1.0);
        assert_eq!(
            alone(model, drive.straight(1.0, 0.0)),
            Ok(()),
            "seed {seed}"
        );
    }
}

#[test]
fn the_final_turn_counts_in_the_arrival() {
    let model = RobotModel::new(0.5).with_turn_rate(0.5);
    let group = Group::new(
        model,
        [[0.0, 0.0, 0.0], [0.0, 5.0, 3.0]],
        [[4.0, 0.0, -1.0], [0.0, 5.0, -3.0]],
    );
    let scene = Scene::of_groups(plane([]), [group]).unwrap();
    let east = Move::new(
        0.0,
        4.0,
        Curve::segment(scene.starts()[0], scene.goals()[0]),
    );
    let robots = vec![
        Trajectory::new(0, 0, vec![east]),
        Trajectory::new(1, 1, Vec::new()),
    ];
    let mut plan = Plan::for_scene(&scene, "test", robots.clone());
    assert!((plan.flowtime - (6.0 + (TAU - 6.0) / 0.5)).abs() < 1e-12);
    assert_eq!(verify_motion(&scene, &plan), Ok(()));
    plan.robots[0].final_turn = 1.0;
    for plan in [plan, Plan::new("test", robots)] {
        assert_eq!(
            verify_motion(&scene, &plan).unwrap_err().kind,
            FaultKind::Figures
        );
    }
}

#[test]
fn accelerating_robots_of_two_sizes_meet_when_sampling_says_so() {
    const SAMPLES: u32 = 4000;
    let mut collisions = 0;
    for seed in 0..SEEDS {
        let mut rng = Rng::seed_from_u64(seed);
        let margin = rng.random_range(0.0..0.2);
        let radii = [(); 2].map(|()| rng.random_range(0.2..1.0));
        let drives = [0.0, PI].map(|side| {
            let start = turned(Point::new(-3.0, 0.0), side);
            let mut drive = Drive::from(start, side + rng.random_range(-0.5..0.5));
            drive.turn(0.0, rng.random_range(0.0..2.0));
            drive.straight(rng.random_range(1.0..3.0), rng.random_range(0.3..1.0));
            drive.arc(
                rng.random_range(2.0..5.0),
                rng.random_range(-0.9..0.9),
                rng.random_range(0.3..1.0),
            );
            drive.straight(6.0, 0.0);
            drive
        });
        let groups = [0, 1].map(|robot| drives[robot].group(RobotModel::new(radii[robot])));
        let needed = radii[0] + radii[1] + 2.0 * margin;
        if drives[0].place.distance(drives[1].place) < needed {
            continue;
        }
        let scene = Scene::of_groups(plane([]), groups)
            .unwrap()
            .with_margin(margin)
            .unwrap();
        let robots = [0, 1].map(|robot| Trajectory::new(robot, robot, drives[robot].moves.clone()));
        let plan = Plan::for_scene(&scene, "test", robots.into());
        let gap_at = |time| {
            let places = plan.positions_at(scene.starts(), time);
            places[0].distance(places[1]) - needed
        };
        let fault = verify_motion(&scene, &plan).err();
        let clear_until = fault
            .as_ref()
            .map_or(plan.makespan, |fault| fault.time.unwrap());
        let mut times =
            (0..SAMPLES).map(|sample| clear_until * f64::from(sample) / f64::from(SAMPLES));
        assert!(times.all(|time| gap_at(time) > -1e-8), "seed {seed}");
        if let Some(fault) = fault {
            assert_eq!(fault.kind, FaultKind::Collision);
            assert!(gap_at(clear_until).abs() < 1e-8, "seed {seed}");
            collisions += 1;
        }
    }
    assert!(
        (SEEDS / 5..SEEDS * 4 / 5).contains(&collisions),
        "{collisions}"
    );
}

#[test]
fn the_margin_is_waived_only_within_three_radii_of_a_tight_place() {
    let floor = || plane([wall(&[[-9.0, 0.0], [9.0, 0.0]])]);
    // It creeps along the wall at `height`, and then leaves it.
    let leave = |start_height: f64, height: f64, along: f64| {
        let corners = [
            [0.0, start_height],
            [0.5, height],
            [along, height],
            [along, 0.7],
            [along, 5.0],
        ];
        let scene = Scene::new(floor(), 0.5, [corners[0]], [corners[4]]).unwrap();
        let mut drive = Drive::from(corners[0], 0.0);
        drive.speed = 1.0;
        for pair in corners.windows(2) {
            drive.run(Curve::segment(pair[0].into(), pair[1].into()), 1.0);
        }
        verdict(&scene.with_margin(0.2).unwrap(), &[&drive.moves])
    };
    assert_eq!(leave(0.55, 0.5, 1.49), Ok(()));
    assert_eq!(leave(0.55, 0.5, 1.51), Err(FaultKind::Wall));
    assert_eq!(leave(0.55, 0.499, 1.0), Err(FaultKind::Wall));
    assert_eq!(leave(0.7, 0.7, 3.0), Ok(()));
    assert_eq!(leave(0.7, 0.69, 1.0), Err(FaultKind::Wall));
}

#[test]
fn a_goal_is_tight_only_beside_one_that_is_taken() {
    let starts = [[0.0, 0.0], [0.0, 1.2]];
    let goals = [[9.0, 0.0], [9.0, -1.1], [9.0, 5.0], [8.5, 1.2]];
    let check = |second_goal: usize, via: [f64; 2]| {
        let group = Group::new(RobotModel::new(0.5), starts, goals);
        let scene = Scene::of_groups(plane([]), [group])
            .unwrap()
            .with_margin(0.1)
            .unwrap();
        let route = |begin: f64, corners: [[f64; 2]; 4]| {
            let step = |index: usize| {
                let curve = Curve::segment(corners[index].into(), corners[index + 1].into());
                Move::new(
                    begin + 20.0 * index as f64,
                    begin + 20.0 * (index + 1) as f64,
                    curve,
                )
            };
            (0..3).map(step).collect()
        };
        let robots = vec![
            Trajectory::new(
                0,
                0,
                route(0.0, [starts[0], [1.0, 0.0], [8.0, 0.0], goals[0]]),
            ),
            Trajectory::new(
                1,
                second_goal,
                route(60.0, [starts[1], [1.0, 1.2], via, goals[second_goal]]),
            ),
        ];
        verify_motion(&scene, &Plan::for_scene(&scene, "test", robots)).map_err(|fault| fault.kind)
    };
    assert_eq!(check(1, [7.8, -1.1]), Ok(()));
    // The first robot now needs its whole margin, though the goal beside its own is as near.
    assert_eq!(check(2, [9.0, 1.15]), Err(FaultKind::Collision));
    assert_eq!(check(2, [9.0, 1.21]), Ok(()));
}

#[test]
fn robots_take_only_goals_of_their_group_and_spares_leave_none_empty() {
    let model = RobotModel::new(0.5);
    let row = |y: f64, count: u32| (0..count).map(move |x| [3.0 * f64::from(x), y]);
    let groups = [
        Group::new(model, row(0.0, 2), row(0.0, 1)),
        Group::new(model, row(5.0, 1), row(5.0, 2)),
    ];
    let scene = Scene::of_groups(Workspace::new(None, []).unwrap(), groups).unwrap();
    let none = Trajectory::NO_GOAL;
    for (goals, complaint) in [
        ([0, none, 1], None),
        ([none, none, 1], Some("goal 0 stays empty")),
        ([0, 2, 1], Some("not of its group")),
        ([0, none, none], Some("has no goal")),
        ([0, 0, 1], Some("both have goal 0")),
    ] {
        let robots = [0, 1, 2].map(|start| Trajectory::new(start, goals[start], Vec::new()));
        let fault = verify_motion(&scene, &Plan::for_scene(&scene, "test", robots.into())).err();
        match (fault, complaint) {
            (Some(fault), Some(complaint)) => {
                assert!(fault.to_string().contains(complaint), "{fault}")
            }
            (fault, complaint) => assert!(fault.is_none() && complaint.is_none(), "{fault:?}"),
        }
    }
}
