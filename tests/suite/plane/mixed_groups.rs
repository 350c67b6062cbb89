//! Seeded scenes of mixed groups, with their bounds and verdicts against brute force.
//!
//! `DISCPLAN_SCENES=10000` runs the long version, and `DISCPLAN_FIRST` sets the first seed. With
//! `DISCPLAN_KEEP=FOLDER` each scene and its plan are written there, for another checker.

use std::fs::File;
use std::panic::catch_unwind;
use std::path::Path;

use discplan::{
    Budget, Error, Group, Options, Plan, Point, Pose, RobotModel, Scene, Solver, formats, plan,
    verify,
};
use rand::RngExt;
use rayon::prelude::*;

use super::brute_force;
use super::random_scenes::Dice;
use super::space;

/// The planner may give up once in so many scenes: many are unsolvable beyond proof, since a robot
/// cannot get past another, or out of its dock.
const SCENES_PER_GIVE_UP: usize = 12;

#[test]
fn seeded_scenes_of_mixed_groups_agree_with_brute_force() {
    let setting =
        |name, default| std::env::var(name).map_or(default, |text| text.parse::<u64>().unwrap());
    let first = setting("DISCPLAN_FIRST", 0);
    let outcomes: Vec<_> = (first..first + setting("DISCPLAN_SCENES", 200))
        .into_par_iter()
        .map(|seed| catch_unwind(|| check_seed(seed)).map_err(|_| seed))
        .collect();
    let tally = |name| outcomes.iter().filter(|own| **own == Ok(name)).count();
    let names = ["solved", "unsolvable", "given up"];
    println!("{names:?}: {:?}", names.map(tally));
    let failures: Vec<u64> = outcomes.iter().filter_map(|own| own.err()).collect();
    assert_eq!(failures, [0u64; 0], "the seeds that fail");
    assert!(tally("given up") <= outcomes.len().div_ceil(SCENES_PER_GIVE_UP));
}

fn check_seed(seed: u64) -> &'static str {
    let scene = random_scene(&mut Dice::new(seed));
    // The bare robots give what is surely true, and those with the margin the most that can be.
    let weakest = bounds_by_brute_force(&scene, 0.0);
    let options = Options::new()
        .with_solver(Solver::SpaceTime)
        .with_gates(seed.is_multiple_of(5))
        .with_budget(Budget::new().with_iterations(4));
    match plan(&scene, &options) {
        Ok(plan) => {
            verify(&scene, &plan).unwrap();
            let strongest = bounds_by_brute_force(&scene, scene.margin());
            let stated = [plan.lower_bound, plan.flowtime_bound, plan.makespan_bound];
            for (index, stated) in stated.into_iter().enumerate() {
                let slack = 1e-6 * (1.0 + stated);
                assert!(weakest.unwrap()[index] <= stated + slack, "seed {seed}");
                assert!(strongest.is_none_or(|most| stated <= most[index] + slack));
            }
            keep(seed, &scene, &plan);
            "solved"
        }
        Err(Error::NoSolution(_)) if bounds_by_brute_force(&scene, scene.margin()).is_none() => {
            "unsolvable"
        }
        Err(Error::GaveUp(reason)) if weakest.is_some() && !reason.contains("verification") => {
            "given up"
        }
        Err(error) => panic!("seed {seed}: {error}"),
    }
}

fn keep(seed: u64, scene: &Scene, plan: &Plan) {
    if let Some(folder) = std::env::var_os("DISCPLAN_KEEP") {
        let file = |kind| File::create(Path::new(&folder).join(format!("{seed}.{kind}.json")));
        let buffered = |kind| std::io::BufWriter::new(file(kind).unwrap());
        formats::write_scene(&mut buffered("scene"), scene).unwrap();
        formats::write_plan(&mut buffered("plan"), plan).unwrap();
    }
}

fn random_scene(dice: &mut Dice) -> Scene {
    let side = dice.number(8.0, 14.0);
    let workspace = dice.workspace(side);
    let mut placed: [Vec<(Point, f64)>; 2] = Default::default();
    let mut groups = Vec::new();
    for _ in 0..dice.rng.random_range(1..4) {
        let model = random_model(dice);
        let free = space(&workspace, model.radius);
        let [mut starts, mut goals] = [0, 1].map(|side_of_trip| {
            let others = &mut placed[side_of_trip];
            let wanted = dice.rng.random_range(1..4);
            let mut poses = Vec::new();
            for _ in 0..20 {
                let point = dice.point(0.0, 2.0 * side) / 2.0;
                let is_apart = |&(other, radius): &(Point, f64)| {
                    other.distance(point) >= radius + model.radius
                };
                if poses.len() < wanted && free.contains(point) && others.iter().all(is_apart) {
                    others.push((point, model.radius));
                    let heading = dice.number(-3.0, 3.0);
                    poses.push(Pose::new(
                        point,
                        dice.rng.random_bool(0.6).then_some(heading),
                    ));
                }
            }
            poses
        });
        let labeled = dice.rng.random();
        if labeled {
            starts.truncate(goals.len());
            goals.truncate(starts.len());
        }
        groups.push(Group::new(model, starts, goals).with_labeled(labeled));
    }
    let margin = [0.0, 0.0, 0.03, 0.125][dice.rng.random_range(0..4)];
    let scene = Scene::of_groups(workspace, groups).unwrap();
    scene.with_margin(margin).unwrap()
}

fn random_model(dice: &mut Dice) -> RobotModel {
    let radius = dice.number(1.0, 3.0) / 4.0;
    let mut model = RobotModel::new(radius).with_speed(dice.number(1.0, 6.0) / 2.0);
    // Limits range from a sluggish robot to one that hardly feels them.
    if dice.rng.random_bool(0.7) {
        model = model.with_acceleration(3f64.powf(dice.number(-2.0, 3.0)));
    }
    if dice.rng.random_bool(0.6) {
        model = model.with_turn_rate(3f64.powf(dice.number(-1.0, 2.0)));
    }
    model
}

/// The least length, flowtime and makespan of robots that are larger by `margin`, each alone.
fn bounds_by_brute_force(scene: &Scene, margin: f64) -> Option<[f64; 3]> {
    let mut bounds = [0.0; 3];
    for group in scene.groups() {
        let radius = group.model.radius + margin;
        let [starts, goals] = [&group.starts, &group.goals]
            .map(|poses| poses.iter().map(|pose| pose.point).collect::<Vec<_>>());
        let lengths = brute_force::distances(scene.workspace(), radius, &starts, &goals);
        let fits = |point| brute_force::clearance(scene.workspace(), point) >= radius - 1e-9;
        let mut least = [f64::INFINITY; 3];
        // Each number in base 4 gives each of at most three robots a goal, or none.
        for code in 0..4usize.pow(starts.len() as u32) {
            let pairs: Vec<(usize, usize)> = (0..starts.len())
                .map(|robot| (robot, code >> (2 * robot) & 3))
                .filter(|&(_, goal)| goal < goals.len())
                .collect();
            let is_allowed = |&(robot, goal): &(usize, usize)| {
                (!group.labeled || robot == goal)
                    && pairs.iter().filter(|pair| pair.1 == goal).count() == 1
                    && fits(starts[robot])
                    && fits(goals[goal])
            };
            let trips: Option<Vec<f64>> = (pairs.iter())
                .map(|pair| lengths[pair.0][pair.1].filter(|_| is_allowed(pair)))
                .collect();
            if let Some(trips) = trips.filter(|all| all.len() == starts.len().min(goals.len())) {
                let times = trips.iter().map(|&length| group.model.least_time(length));
                least[0] = least[0].min(trips.iter().sum());
                least[1] = least[1].min(times.clone().sum());
                least[2] = least[2].min(times.fold(0.0, f64::max));
            }
        }
        bounds = [
            bounds[0] + least[0],
            bounds[1] + least[1],
            least[2].max(bounds[2]),
        ];
    }
    bounds[0].is_finite().then_some(bounds)
}
