//! Seeded properties of the verifier: damaged plans are caught, and verdicts agree with sampling.

use discplan::generate::{Layout, Placement};
use discplan::verify::FaultKind::{self, *};
use discplan::{Curve, Guarantee, Move, Options, Plan, Point, Scene, Trajectory, verify};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::{brute_force, disc, plane, turned, wall};

/// One move of a valid plan, and how badly to damage it.
struct Target<'a> {
    scene: &'a Scene,
    robot: usize,
    step: usize,
    /// From 1e-5 to 0.1, as a length or as a share.
    size: f64,
    /// A vector of that length.
    shift: Point,
}

impl Target<'_> {
    fn step<'p>(&self, plan: &'p mut Plan) -> &'p mut Move {
        &mut plan.robots[self.robot].moves[self.step]
    }

    fn other_robot(&self) -> usize {
        (self.robot + 1) % self.scene.starts().len()
    }

    /// When all is over, the robot drives to `place` and back.
    fn add_excursion(&self, plan: &mut Plan, place: Point) {
        let goal = self.scene.goals()[plan.robots[self.robot].goal];
        let [out, turn, back] = [0.0, 2.0, 4.0].map(|k| plan.makespan + k * goal.distance(place));
        plan.robots[self.robot].moves.extend([
            Move::new(out, turn, Curve::segment(goal, place)),
            Move::new(turn, back, Curve::segment(place, goal)),
        ]);
    }
}

type Damage = fn(&Target, &mut Plan);

/// Each way to damage a plan, with the faults that it may be named by.
const DAMAGES: &[(&str, &[FaultKind], Damage)] = &[
    ("a robot is missing", &[Roster], |at, plan| {
        plan.robots.remove(at.robot);
    }),
    ("a goal is shared", &[Roster], |at, plan| {
        plan.robots[at.robot].goal = plan.robots[at.other_robot()].goal;
    }),
    ("goals are swapped", &[Roster, Gap], |at, plan| {
        let [a, b] = plan
            .robots
            .get_disjoint_mut([at.robot, at.other_robot()])
            .unwrap();
        std::mem::swap(&mut a.goal, &mut b.goal);
    }),
    ("a move is missing", &[Gap], |at, plan| {
        plan.robots[at.robot].moves.remove(at.step);
    }),
    ("a move is repeated", &[Timing], |at, plan| {
        let step = *at.step(plan);
        plan.robots[at.robot].moves.insert(at.step, step);
    }),
    ("a move runs backwards", &[Timing], |at, plan| {
        let step = at.step(plan);
        std::mem::swap(&mut step.t0, &mut step.t1);
    }),
    ("a time is infinite", &[Malformed], |at, plan| {
        at.step(plan).t1 = f64::INFINITY;
    }),
    ("a move begins elsewhere", &[Gap, Malformed], |at, plan| {
        let (Curve::Segment { from, .. } | Curve::Arc { from, .. }) = &mut at.step(plan).curve;
        *from = *from + at.shift;
    }),
    (
        "a move ends elsewhere",
        &[Gap, Malformed, Speed],
        |at, plan| {
            let (Curve::Segment { to, .. } | Curve::Arc { to, .. }) = &mut at.step(plan).curve;
            *to = *to + at.shift;
        },
    ),
    ("a move is hurried", &[Speed], |at, plan| {
        let step = at.step(plan);
        step.t1 = step.t0 + step.curve.length() * (1.0 - at.size);
    }),
    ("a move is cut into hops", &[Speed], |at, plan| {
        let Move { t0, curve, .. } = *at.step(plan);
        let hop = 0.9 * at.scene.tolerance() / curve.length();
        let place = |k: u32| curve.point_at(hop * f64::from(k));
        let hops = (0..20).map(|k| Move::new(t0, t0, Curve::segment(place(k), place(k + 1))));
        plan.robots[at.robot].moves.splice(at.step..at.step, hops);
    }),
    (
        "a robot grazes a parked one",
        &[Wall, Collision],
        |at, plan| {
            let parked = at.scene.goals()[plan.robots[at.other_robot()].goal];
            let reach = 2.0 * at.scene.radius() - at.size;
            at.add_excursion(plan, parked + at.shift * (reach / at.size));
        },
    ),
    (
        "a robot grazes the boundary",
        &[Wall, Collision],
        |at, plan| {
            let goal = at.scene.goals()[plan.robots[at.robot].goal];
            at.add_excursion(plan, Point::new(at.scene.radius() - at.size, goal.y));
        },
    ),
    ("the length is too small", &[Figures], |at, plan| {
        plan.total_length *= 1.0 - at.size;
    }),
    ("the flowtime is too small", &[Figures], |at, plan| {
        plan.flowtime *= 1.0 - at.size;
    }),
    ("the makespan is too small", &[Figures], |at, plan| {
        plan.makespan *= 1.0 - at.size;
    }),
    ("the bound on length is forged", &[Figures], |at, plan| {
        plan.lower_bound *= 1.0 + at.size;
    }),
    ("the bound on flowtime is forged", &[Figures], |at, plan| {
        plan.flowtime_bound = plan.lower_bound * (1.0 + at.size);
    }),
    ("the bound on makespan is forged", &[Figures], |at, plan| {
        // The longest path of any plan is at least the true bound.
        let lengths = plan.robots.iter().map(Trajectory::length);
        plan.makespan_bound = lengths.fold(0.0, f64::max) * (1.0 + at.size);
    }),
    ("the guarantee rests on nothing", &[Figures], |at, plan| {
        plan.guarantee = Guarantee::NearOptimal;
        plan.lower_bound = plan.total_length - at.scene.length_allowance() - at.size;
    }),
];

#[test]
fn every_damage_to_a_valid_plan_is_caught() {
    for seed in 0..40 {
        let placement = Placement::new(6)
            .with_labeled(seed % 2 == 1)
            .with_seed(seed);
        let scene = Layout::clutter()
            .with_triangles(8)
            .scene(0.5, &placement)
            .unwrap();
        let plan = discplan::plan(&scene, &Options::new()).unwrap();
        verify(&scene, &plan).unwrap();
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        for (name, kinds, damage) in DAMAGES {
            let target = random_target(&scene, &plan, &mut rng);
            let mut damaged = plan.clone();
            damage(&target, &mut damaged);
            let verdict = verify(&scene, &damaged);
            assert!(
                verdict
                    .as_ref()
                    .is_err_and(|fault| kinds.contains(&fault.kind)),
                "seed {seed}, {name}: {verdict:?}"
            );
        }
    }
}

fn random_target<'a>(scene: &'a Scene, plan: &Plan, rng: &mut Pcg64Mcg) -> Target<'a> {
    let size = 10f64.powf(rng.random_range(-5.0..-1.0));
    let shift = turned(Point::new(size, 0.0), rng.random_range(0.0..6.3));
    loop {
        let robot = rng.random_range(0..plan.robots.len());
        let step = rng.random_range(0..plan.robots[robot].moves.len());
        // A share of a very short move would be within the tolerance.
        if plan.robots[robot].moves[step].curve.length() > 0.01 {
            return Target {
                scene,
                robot,
                step,
                size,
                shift,
            };
        }
    }
}

/// Three segments or arcs, with waits between some.
fn random_moves(mut place: Point, rng: &mut Pcg64Mcg) -> Vec<Move> {
    let mut moves = Vec::new();
    let mut time = 0.0;
    for _ in 0..3 {
        let offset = Point::new(rng.random_range(-4.0..4.0), rng.random_range(-4.0..4.0));
        let curve = if rng.random() {
            Curve::segment(place, place + offset)
        } else {
            Curve::arc(place, place + offset * 0.5, rng.random_range(-6.0..6.0))
        };
        let t0 = time + rng.random_range(-2.0..2.0f64).max(0.0);
        time = t0 + curve.length() * rng.random_range(1.0..1.5);
        place = curve.to();
        moves.push(Move::new(t0, time, curve));
    }
    moves
}

/// The least room between two robots, or a robot and a wall; negative where they overlap.
fn room_at(scene: &Scene, plan: &Plan, time: f64) -> f64 {
    let places = plan.positions_at(scene.starts(), time);
    let mut least = f64::INFINITY;
    for (index, &place) in places.iter().enumerate() {
        least = least.min(brute_force::clearance(scene.workspace(), place) - scene.radius());
        for other in &places[..index] {
            least = least.min(other.distance(place) - 2.0 * scene.radius());
        }
    }
    least
}

#[test]
fn the_first_collision_of_random_motions_agrees_with_dense_sampling() {
    let workspace = plane([disc([9.0, 2.0], 0.5), wall(&[[-5.0, 0.0], [-4.0, 6.0]])]);
    let starts = [[0.0, 0.0], [4.0, 0.0], [0.0, 4.0], [4.0, 4.0]].map(Point::from);
    let mut kinds = Vec::new();
    for seed in 0..400 {
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let robots = [0, 1, 2, 3].map(|k| Trajectory::new(k, k, random_moves(starts[k], &mut rng)));
        let plan = Plan::new("random", robots.to_vec());
        let goals = plan.positions_at(&starts, plan.makespan);
        let Ok(scene) = Scene::new(workspace.clone(), 0.4, starts, goals) else {
            continue;
        };
        let fault = verify(&scene, &plan).err();
        let clear_until = fault
            .as_ref()
            .map_or(plan.makespan, |fault| fault.time.unwrap());
        for sample in 0..=500 {
            let time = clear_until * f64::from(sample) / 500.0;
            assert!(
                room_at(&scene, &plan, time) > -1e-8,
                "seed {seed}, time {time}"
            );
        }
        if fault.is_some() {
            assert!(room_at(&scene, &plan, clear_until) < 0.0, "seed {seed}");
        }
        kinds.push(fault.map(|fault| fault.kind));
    }
    for kind in [None, Some(Wall), Some(Collision)] {
        let count = kinds.iter().filter(|&&found| found == kind).count();
        assert!(count >= 20, "only {count} of {kind:?}");
    }
}
