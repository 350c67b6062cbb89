//! Multi-agent RRT* (Čáp, Novák, Vokřínek and Pěchouček, "Multi-agent RRT*: Sampling-based
//! Cooperative Pathfinding"), with the potential field of Jiang and Wu, "Cooperative Pathfinding
//! based on high-scalability Multi-agent RRT*". Algorithms are numbered as in the second paper.
//!
//! One anytime RRT* grows in the joint space of all agents, and its edges are runs of a greedy
//! search. Its four forms are two choices: whether that search raises a potential where it has
//! been, and whether samples are uniform or lie near the agents' own paths. It suits a handful of
//! agents, and cannot prove that there is no solution.

mod greedy;
mod planner;
mod sampler;

pub(super) use self::greedy::Steering;
use self::planner::MaRrtStar;
pub use self::sampler::MaRrtOptions;
use self::sampler::MaRrtSampler;
use super::bounds;
use super::found::{Found, ratio};
use super::joint::{self, Embedding};
use super::problem::Problem;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::graph::Vertex;

/// The samples with which G-RRT* shortens an agent's own path after it has found one.
const SHORTENING_SAMPLES: u64 = 100;

/// Where samples come from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Sampling {
    /// Any vertex for each agent.
    Uniform,
    /// Near where the agents would be at one time, if each were alone.
    Informed,
}

pub(super) fn solve(
    problem: &Problem,
    steering: Steering,
    sampling: Sampling,
    options: &MaRrtOptions,
    stop_at_first: bool,
    budget: &Budget,
) -> Result<Found> {
    let embedding = Embedding::new(problem.graph());
    let mut sampler = MaRrtSampler::new(&embedding, options, budget.rng(0))?;
    if sampling == Sampling::Informed {
        let mut paths = Vec::new();
        for agent in 0..problem.starts().len() {
            let alone = problem.alone(agent);
            paths.push(single_agent_path(
                &alone,
                &embedding,
                steering,
                &mut sampler,
                budget,
            )?);
        }
        sampler.inform(paths);
    }
    let step_bounds = bounds::step_bounds(problem, budget);
    let mut planner = MaRrtStar::new(problem, &embedding, steering, budget);
    let mut best = planner.first_solution(&mut sampler).map(Found::new)?;
    while !stop_at_first
        && best.solution.sum_of_costs() > step_bounds.sum_of_costs
        && planner.samples < joint::sample_limit(budget)
    {
        let ratio = ratio(best.solution.sum_of_costs(), step_bounds.sum_of_costs);
        let reported = budget.report_ratio("improving", ratio);
        match reported.and_then(|()| planner.grow(&mut sampler)) {
            // The tree's cost is only close to the sum of costs: an agent may leave its goal again.
            Ok(Some(better)) if better.sum_of_costs() < best.solution.sum_of_costs() => {
                best.solution = better
            }
            Ok(_) => {}
            Err(Error::GaveUp(_)) => break,
            Err(error) => return Err(error),
        }
    }
    Ok(Found {
        iterations: planner.samples,
        step_bounds: Some(step_bounds),
        ..best
    })
}

/// G-RRT*: the same planner, for one agent.
fn single_agent_path(
    alone: &Problem,
    embedding: &Embedding,
    steering: Steering,
    sampler: &mut MaRrtSampler,
    budget: &Budget,
) -> Result<Vec<Vertex>> {
    let mut planner = MaRrtStar::new(alone, embedding, steering, budget);
    let mut best = planner.first_solution(sampler)?;
    for _ in 0..SHORTENING_SAMPLES {
        best = planner.grow(sampler)?.unwrap_or(best);
    }
    Ok(best.paths()[0].clone())
}
