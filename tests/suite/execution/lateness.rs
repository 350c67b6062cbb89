//! The gates of seeded plans, against simulated stalls and against brute force.

use discplan::verify::verify_motion;
use discplan::{
    Budget, Error, Gatekeeper, Options, Plan, Point, Scene, Solver, Track, add_gates, plan,
};
use rand::seq::IndexedMutRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::plane::random_scenes::Dice;

/// Plans of every kind for crowded scenes, in which robots touch, with gates added afterwards.
fn gated_plans(seeds: u64) -> Vec<(Scene, Plan)> {
    let mut plans = Vec::new();
    let mut without_gates = 0;
    for seed in 0..seeds {
        let scene = Dice::new(seed).scene(6, false).with_labeled(seed % 5 < 3);
        let options = match seed % 3 {
            0 => Options::new().with_solver(Solver::SpaceTime),
            1 => Options::new().with_solver(Solver::Geometric),
            _ => (Options::new().with_solver(Solver::Geometric)).with_sequential(true),
        };
        let Ok(plan) = plan(&scene, &options) else {
            continue;
        };
        match add_gates(&scene, plan, &Budget::new()) {
            Ok(plan) if plan.robots.len() > 1 => plans.push((scene, plan)),
            Ok(_) => {}
            Err(Error::GaveUp(why)) if why.contains("no slack") && !options.sequential => {
                without_gates += 1;
            }
            Err(error) => panic!("seed {seed}: {error}"),
        }
    }
    assert!(plans.len() as u64 > seeds / 3 && without_gates * 20 < plans.len());
    plans
}

fn tracks_of(scene: &Scene, plan: &Plan) -> Vec<Track> {
    let robots = plan.robots.iter();
    robots
        .map(|robot| Track::new(scene, robot).unwrap())
        .collect()
}

#[test]
fn robots_that_stall_at_random_keep_apart_and_arrive() {
    let mut rng = Pcg64Mcg::seed_from_u64(1);
    for (scene, plan) in gated_plans(240) {
        let tracks = tracks_of(&scene, &plan);
        let mut keeper = Gatekeeper::new(&scene, &plan).unwrap();
        let mut distances = vec![0.0; tracks.len()];
        let mut places = scene.starts().to_vec();
        loop {
            let may_move = |&robot: &usize| distances[robot] < keeper.limit(robot);
            let mut free: Vec<usize> = (0..tracks.len()).filter(may_move).collect();
            let Some(&mut robot) = free.choose_mut(&mut rng) else {
                break;
            };
            // All the others stall while this one goes on.
            for _ in 0..rng.random_range(1..60) {
                distances[robot] =
                    (distances[robot] + scene.radius() / 8.0).min(keeper.limit(robot));
                keeper.report(robot, distances[robot]);
                places[robot] = tracks[robot].at_distance(distances[robot]).pose.point;
                let least = 2.0 * (scene.radius() - scene.tolerance());
                let is_near = |place: &&Point| place.distance(places[robot]) < least;
                assert_eq!(places.iter().filter(is_near).count(), 1);
            }
        }
        assert_eq!(distances, Vec::from_iter(tracks.iter().map(Track::length)));
    }
}

/// How far every robot gets while `held` goes no further than `distance`.
fn furthest(keeper: &Gatekeeper, count: usize, held: usize, distance: f64) -> Vec<f64> {
    let mut keeper = keeper.clone();
    let mut reached = vec![0.0; count];
    loop {
        let before = reached.clone();
        for (robot, own) in reached.iter_mut().enumerate() {
            *own = keeper
                .limit(robot)
                .min(if robot == held { distance } else { f64::MAX });
            keeper.report(robot, *own);
        }
        if reached == before {
            return reached;
        }
    }
}

/// The least distance between two robots that obey their gates, by samples `step` apart; `None`
/// if they deadlock.
fn least_distance(scene: &Scene, plan: &Plan, step: f64) -> Option<f64> {
    let tracks = tracks_of(scene, plan);
    let count = tracks.len();
    let keeper = Gatekeeper::new(scene, plan).unwrap();
    if furthest(&keeper, count, 0, f64::MAX) != Vec::from_iter(tracks.iter().map(Track::length)) {
        return None;
    }
    let mut samples = Vec::new();
    for (robot, track) in tracks.iter().enumerate() {
        let mut distances: Vec<f64> = (0..=(track.length() / step) as usize + 1)
            .map(|index| index as f64 * step)
            .collect();
        // What is reachable has its corners at the gates.
        for owner in &plan.robots {
            for gate in owner.gates.iter().flatten() {
                distances.extend((owner.start == robot).then_some(gate.at));
                distances.extend((gate.robot == robot).then_some(gate.passes));
            }
        }
        for distance in distances.into_iter().map(|at| at.min(track.length())) {
            let place = track.at_distance(distance).pose.point;
            samples.push((
                robot,
                distance,
                place,
                furthest(&keeper, count, robot, distance),
            ));
        }
    }
    let mut least = f64::MAX;
    for (a, along_a, place_a, reach_a) in &samples {
        for (b, along_b, place_b, reach_b) in &samples {
            if a < b && *along_b <= reach_a[*b] && *along_a <= reach_b[*a] {
                least = least.min(place_a.distance(*place_b));
            }
        }
    }
    Some(least)
}

#[test]
fn the_verifier_agrees_with_brute_force_on_damaged_gates() {
    let mut rng = Pcg64Mcg::seed_from_u64(2);
    let mut verdicts = [0; 3];
    for (scene, intact) in gated_plans(120) {
        for _ in 0..8 {
            let mut plan = intact.clone();
            let robot = plan.robots.choose_mut(&mut rng).unwrap();
            let gates = robot.gates.as_mut().unwrap();
            if gates.is_empty() {
                continue;
            }
            let index = rng.random_range(0..gates.len());
            let gate = &mut gates[index];
            let shift = rng.random_range(-4.0..4.0) * scene.radius();
            match rng.random_range(0..3) {
                0 => gate.at = (gate.at + shift).max(0.0),
                1 => {
                    gate.passes =
                        (gate.passes + shift).clamp(0.0, intact.robots[gate.robot].length())
                }
                _ => drop(gates.remove(index)),
            }
            let step = scene.radius() / 10.0;
            let diameter = 2.0 * scene.radius();
            match (
                verify_motion(&scene, &plan),
                least_distance(&scene, &plan, step),
            ) {
                (Ok(()), Some(least)) if least > diameter * (1.0 - 1e-5) => verdicts[0] += 1,
                (Err(fault), None) if fault.to_string().contains("deadlock") => verdicts[1] += 1,
                (Err(_), Some(least)) if least < diameter + step => verdicts[2] += 1,
                disagreement => panic!("{disagreement:?} at the diameter {diameter}"),
            }
        }
    }
    assert!(verdicts.iter().all(|&count| count > 10), "{verdicts:?}");
}

#[test]
fn gates_are_the_same_on_any_number_of_threads() {
    let scene = discplan::formats::read_scene("data/grid.json").unwrap();
    let options = Options::new().with_gates(true);
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        pool.unwrap()
            .install(|| plan(&scene, &options).unwrap().robots)
    });
    assert!(one == three && one.iter().any(|robot| robot.gates != Some(vec![])));
}
