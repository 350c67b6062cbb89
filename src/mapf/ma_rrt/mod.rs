//! Multi-agent RRT* (Čáp, Novák, Vokřínek and Pěchouček, 2013), with the potential field of Jiang and Wu (2019).
//!
//! One anytime RRT* grows in the joint space of all agents, and its edges are runs of a greedy search. Its four forms
//! are two choices: whether that search fills up the places that it visits, and whether samples are uniform or lie
//! near the agents' own paths. It suits a handful of agents, and cannot prove that there is no solution.

mod greedy;
mod planner;
mod sampler;

use self::planner::Planner;
use self::sampler::Sampler;
use super::joint::{self, Plane};
use super::{Found, Problem, Solution, bounds};
use crate::graph::Vertex;
use crate::{Budget, Error, Result};

/// The samples with which G-RRT* shortens an agent's own path after it has found one.
const POLISHING_SAMPLES: u64 = 100;

/// The options of the four forms of MA-RRT*.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct MaRrtOptions {
    /// The paper's p: the probability that a sample is the goal. 0.1 by default.
    pub goal_bias: f64,
    /// The paper's σ: how far informed samples stray from an agent's own path, in mean edge lengths. 1 by default.
    pub spread: f64,
}

impl Default for MaRrtOptions {
    fn default() -> Self {
        Self {
            goal_bias: 0.1,
            spread: 1.0,
        }
    }
}

/// How an agent picks its next vertex on the way to a target.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Steering {
    Greedy,
    PotentialField,
}

/// Where samples come from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Sampling {
    Uniform,
    Informed,
}

pub(super) fn solve(
    problem: &Problem,
    (steering, sampling): (Steering, Sampling),
    options: &MaRrtOptions,
    first_only: bool,
    budget: &Budget,
) -> Result<Found> {
    let plane = Plane::new(problem.graph());
    let mut sampler = Sampler::new(&plane, options, budget.rng(0))?;
    if sampling == Sampling::Informed {
        let own_path = |agent| {
            single_agent_path(
                &problem.alone(agent),
                &plane,
                steering,
                &mut sampler,
                budget,
            )
        };
        let paths = (0..problem.starts().len())
            .map(own_path)
            .collect::<Result<_>>()?;
        sampler.inform(paths);
    }
    let step_bounds = bounds::step_bounds(problem, budget);
    let mut planner = Planner::new(problem, &plane, steering, budget);
    let mut best = planner.first_solution(&mut sampler).map(Found::new)?;
    while !first_only
        && best.solution.sum_of_costs() > step_bounds.0
        && planner.samples < joint::sample_limit(budget)
    {
        match planner.grow(&mut sampler) {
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
    plane: &Plane,
    steering: Steering,
    sampler: &mut Sampler,
    budget: &Budget,
) -> Result<Vec<Vertex>> {
    let mut planner = Planner::new(alone, plane, steering, budget);
    let mut best: Solution = planner.first_solution(sampler)?;
    for _ in 0..POLISHING_SAMPLES {
        best = planner.grow(sampler)?.unwrap_or(best);
    }
    Ok(best.paths()[0].clone())
}
