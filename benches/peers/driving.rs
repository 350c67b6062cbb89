//! What limits on acceleration and turning cost, beside timing short paths afterwards.

use std::time::{Duration, Instant};

use discplan::generate::{Layout, Placement, Traffic};
use discplan::{Budget, Group, Objective, Options, RobotModel, Scene, Solver, plan};

use crate::{Named, Result, header, time};

const RADIUS: f64 = 0.5;
const MARGIN: f64 = 0.05;

pub fn scenes() -> Result<Vec<Named>> {
    let scattered = Placement::new(100).with_labeled(true).with_seed(1);
    let jittered = |family: Traffic| family.with_jitter(0.5).with_seed(1).scene(RADIUS);
    let scenes = [
        (
            "clutter-100, labeled",
            Layout::clutter().scene(RADIUS, &scattered)?,
        ),
        ("antipodal-40", jittered(Traffic::antipodal(40))?),
        ("door-40", jittered(Traffic::door(40))?),
        ("counterflow-40", jittered(Traffic::counterflow(40))?),
        ("formations-1000", jittered(Traffic::formations(1000))?),
    ];
    Ok(scenes.map(|(name, scene)| (name.to_owned(), scene)).into())
}

pub fn table(scenes: &[Named]) -> Result {
    header(&[
        "scene",
        "no limits",
        "limits",
        "limits and `--gates`",
        "limits, timed afterwards",
    ]);
    let agile = RobotModel::new(RADIUS - MARGIN).with_speed(1.5);
    let limited = agile.with_acceleration(1.0).with_turn_rate(1.5);
    let quick = Options::new().with_objective(Objective::Flowtime);
    let afterwards =
        (Options::new().with_solver(Solver::Geometric)).with_objective(Objective::Length);
    for (name, scene) in scenes {
        let cells = [
            cell(scene, agile, quick.clone())?,
            cell(scene, limited, quick.clone())?,
            cell(scene, limited, quick.clone().with_gates(true))?,
            cell(scene, limited, afterwards.clone())?,
        ];
        println!("| {name} | {} |", cells.join(" | "));
    }
    Ok(())
}

/// The flowtime over its bound, and the time, if the robots of `scene` are of `model`.
fn cell(scene: &Scene, model: RobotModel, options: Options) -> Result<String> {
    let group = Group::new(model, scene.starts().to_vec(), scene.goals().to_vec());
    let group = group.with_labeled(scene.is_labeled());
    let scene = Scene::of_groups(scene.workspace().clone(), [group])?.with_margin(MARGIN)?;
    let budget = Budget::new().with_time_limit(Duration::from_secs(20));
    let began = Instant::now();
    let outcome = plan(&scene, &options.with_budget(budget));
    let seconds = time(began.elapsed().as_secs_f64());
    Ok(outcome.map_or("gave up".into(), |plan| {
        format!("{:.2} in {seconds}", plan.flowtime / plan.flowtime_bound)
    }))
}
