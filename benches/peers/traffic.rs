//! How quick the plans are where robots are in each other's way, beside the shortest plans.

use std::time::{Duration, Instant};

use discplan::generate::{Traffic, turned};
use discplan::{Budget, Objective, Options, Plan, Scene, plan};

use crate::{Named, Result, header, time};

/// An angle that aligns a scene with no lattice.
const ODD_ANGLE: f64 = 0.6458;

/// The congested families, with their positions off the grid.
pub fn scenes() -> Result<Vec<Named>> {
    let families = [
        ("antipodal-100", Traffic::antipodal(100)),
        ("door-100", Traffic::door(100)),
        ("door-100, labeled", Traffic::door(100).with_labeled(true)),
        ("counterflow-100", Traffic::counterflow(100)),
        ("shuffle-144", Traffic::shuffle(144)),
        ("formations-1000", Traffic::formations(1000)),
    ];
    let scene = |(name, family): (&str, Traffic)| {
        let aligned = family.with_jitter(0.5).with_seed(1).scene(0.5)?;
        Ok((name.to_owned(), turned(&aligned, ODD_ANGLE)?))
    };
    families.into_iter().map(scene).collect()
}

pub fn table(scenes: &[Named]) -> Result {
    header(&[
        "scene",
        "`--objective`",
        "time",
        "flowtime",
        "makespan",
        "length",
        "moves a robot",
    ]);
    for (name, scene) in scenes {
        for (index, &objective) in Objective::ALL.iter().enumerate() {
            let name = if index == 0 { name } else { "" };
            println!(
                "| {name} | {objective} | {} |",
                cells(scene, objective).join(" | ")
            );
        }
    }
    Ok(())
}

/// The time of one plan, its three costs over their bounds, and its moves.
fn cells(scene: &Scene, objective: Objective) -> Vec<String> {
    let budget = Budget::new().with_time_limit(Duration::from_secs(20));
    let options = Options::new().with_objective(objective).with_budget(budget);
    let began = Instant::now();
    let outcome = plan(scene, &options);
    let seconds = time(began.elapsed().as_secs_f64());
    let figures = |plan: Plan| {
        let moves: usize = plan.robots.iter().map(|robot| robot.moves.len()).sum();
        [
            format!("{:.2}", plan.flowtime / plan.flowtime_bound),
            format!("{:.2}", plan.makespan / plan.makespan_bound),
            format!("{:.2}", plan.total_length / plan.lower_bound),
            format!("{:.0}", moves as f64 / plan.robots.len() as f64),
        ]
    };
    let figures = outcome.map_or_else(|_| ["gave up", "", "", ""].map(String::from), figures);
    [seconds].into_iter().chain(figures).collect()
}
