//! How often scenes outside the separation conditions are solved, for the least length.

use std::time::{Duration, Instant};

use discplan::generate::{Layout, Placement, scatter};
use discplan::{Budget, Objective, Options, Plan, Scene, plan};

use crate::{Result, header, time};

const SCENES: u64 = 200;
const ROBOTS: usize = 60;

pub fn table() -> Result {
    header(&[
        "spacing",
        "packing",
        "solved",
        "on a roadmap",
        "length / bound, mean",
        "worst",
        "median time",
        "worst",
    ]);
    for spacing in [3.0, 2.5, 2.1] {
        for (packing, is_full) in [("roomy", false), ("full", true)] {
            let mut plans = Vec::new();
            let mut times = Vec::new();
            for seed in 0..SCENES {
                let scene = scene(spacing, is_full, seed)?;
                let budget = Budget::new().with_time_limit(Duration::from_secs(10));
                let options = Options::new()
                    .with_objective(Objective::Length)
                    .with_budget(budget);
                let began = Instant::now();
                plans.extend(plan(&scene, &options).ok());
                times.push(began.elapsed().as_secs_f64());
            }
            times.sort_by(f64::total_cmp);
            let ratios = || {
                plans
                    .iter()
                    .map(|plan: &Plan| plan.total_length / plan.lower_bound)
            };
            let (mean, worst) = (
                ratios().sum::<f64>() / plans.len() as f64,
                ratios().fold(1.0, f64::max),
            );
            let on_roadmap = plans.iter().filter(|plan| plan.solver == "lacam").count();
            let (median, slowest) = (time(times[times.len() / 2]), time(times[times.len() - 1]));
            println!(
                "| {spacing}r | {packing} | {} of {SCENES} | {on_roadmap} | {mean:.4} | {worst:.3} | {median} | {slowest} |",
                plans.len()
            );
        }
    }
    Ok(())
}

/// A scene of the clutter family. In a full one the starts alone, and the goals alone, keep the spacing:
/// they are scattered apart from each other, twice as densely, so that they overlap.
fn scene(spacing: f64, is_full: bool, seed: u64) -> Result<Scene> {
    let placement = |robots, seed| Placement::new(robots).with_spacing(spacing).with_seed(seed);
    let roomy = Layout::clutter().scene(0.5, &placement(ROBOTS, seed))?;
    if !is_full {
        return Ok(roomy);
    }
    let space = discplan::free_space::FreeSpace::of(&roomy);
    let pack = |seed| -> Result<Vec<_>> {
        let tight = (1..=3 * ROBOTS)
            .rev()
            .step_by(20)
            .find_map(|robots| scatter(roomy.workspace(), 0.5, &placement(robots, seed)).ok());
        let tight = tight.ok_or("no room")?;
        Ok(tight
            .starts()
            .iter()
            .chain(tight.goals())
            .copied()
            .filter(|&point| space.component_of(point) == Some(0))
            .collect())
    };
    let (starts, goals) = (pack(seed)?, pack(seed + SCENES)?);
    let count = starts.len().min(goals.len());
    Ok(Scene::new(
        roomy.workspace().clone(),
        0.5,
        starts[..count].to_vec(),
        goals[..count].to_vec(),
    )?)
}
