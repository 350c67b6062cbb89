//! Lower bounds from shortest paths, which ignore collisions. They depend on the problem alone, and
//! not on the solver.
//!
//! Labeled, they are the sum and the longest of the agents' shortest paths. Unlabeled, the sums are
//! those of the cheapest assignment of goals.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::time::{Duration, Instant};

use ordered_float::OrderedFloat;
use rayon::prelude::*;

use super::found::StepBounds;
use super::problem::Problem;
use super::transport::least_total_cost;
use crate::budget::Budget;
use crate::graph::{EdgeId, Graph, Vertex};

/// An anytime search ends with its budget, so a bound that is worked out afterwards may take this
/// much longer. Then it settles for a weaker one.
const GRACE: Duration = Duration::from_millis(150);

/// Bounds on the sum of costs and the makespan.
pub(super) fn step_bounds(problem: &Problem, budget: &Budget) -> StepBounds {
    if problem.is_labeled() {
        let hops = shortest_paths(problem, |_| 1.0, budget);
        // An agent that ran out of time has a fraction, from its straight line.
        return StepBounds::of(hops.into_iter().map(|hops| hops.ceil() as usize));
    }
    let graph = problem.graph();
    let starts = problem.starts();
    let goals = problem.goals();
    // An improvement may follow, which must be left some time.
    let costs = vec![1; graph.edge_count()];
    let sum_of_costs =
        least_total_cost(graph, starts, goals, &costs, &budget.half_of_the_time()) as usize;
    // Each goal is reached from some start, each start leaves for some goal, and some agent goes at
    // least as far as the mean.
    let farthest_goal = farthest(graph, starts, goals);
    let farthest_start = farthest(&graph.reversed(), goals, starts);
    let mean = sum_of_costs.div_ceil(starts.len().max(1));
    StepBounds {
        sum_of_costs,
        makespan: farthest_goal.max(farthest_start).max(mean),
    }
}

/// The most hops to one of `targets` from the nearest of `sources`.
fn farthest(graph: &Graph, sources: &[Vertex], targets: &[Vertex]) -> usize {
    let hops = graph.hops_from_any(sources);
    let to_targets = targets.iter().map(|&target| hops[target as usize] as usize);
    to_targets.max().unwrap_or(0)
}

/// A bound on the length of all the edges that are crossed.
pub(super) fn distance_bound(problem: &Problem, steps: StepBounds, budget: &Budget) -> f64 {
    let graph = problem.graph();
    let lengths = || graph.edges().map(|(.., length)| length);
    let longest = lengths().fold(0.0, f64::max);
    if lengths().all(|length| length == longest) {
        return longest * steps.sum_of_costs as f64;
    }
    if problem.is_labeled() {
        let lengths = shortest_paths(problem, |edge| graph.length(edge), budget);
        return lengths.into_iter().fold(0.0, |sum, length| sum + length);
    }
    // The flow needs whole numbers. Lengths are rounded down, in the finest power of two for which
    // every agent could cross every vertex within 60 bits.
    let most_moves = (graph.vertex_count() * problem.starts().len().max(1)) as f64;
    let unit = (longest.log2() + most_moves.log2() - 60.0)
        .ceil()
        .exp2()
        .max(f64::MIN_POSITIVE);
    let costs: Vec<i64> = lengths().map(|length| (length / unit) as i64).collect();
    let time = match budget.check() {
        Ok(()) => budget
            .time_left()
            .map_or(Duration::MAX, |left| left + GRACE),
        Err(_) => GRACE,
    };
    let budget = budget.for_finishing().with_time_limit(time);
    least_total_cost(graph, problem.starts(), problem.goals(), &costs, &budget) as f64 * unit
}

/// The weight of each agent's lightest path to its goal, or once time is up a lower bound on it.
fn shortest_paths(
    problem: &Problem,
    weight: impl Fn(EdgeId) -> f64 + Sync,
    budget: &Budget,
) -> Vec<f64> {
    let graph = problem.graph();
    let straight_line = |a: Vertex, b: Vertex| match graph.positions() {
        Some(at) => at[a as usize].distance(at[b as usize]),
        None => 0.0,
    };
    // No edge weighs less than this for a unit of straight line, which makes that a consistent
    // estimate. The factor allows for rounding.
    let edges = graph.edges().zip(0..);
    let rates = edges.map(|((tail, head, _), edge)| weight(edge) / straight_line(tail, head));
    let least_rate = rates.filter(|rate| rate.is_finite()).reduce(f64::min);
    let rate = least_rate.unwrap_or(0.0) * (1.0 - 1e-9);
    let began = Instant::now();
    let of_agent = |(&start, &goal)| {
        let estimate = |vertex| rate * straight_line(vertex, goal);
        if began.elapsed() > GRACE && budget.check().is_err() {
            return estimate(start);
        }
        a_star(graph, start, goal, &weight, estimate)
    };
    let agents = problem.starts().par_iter().zip(problem.goals());
    agents.map(of_agent).collect()
}

fn a_star(
    graph: &Graph,
    start: Vertex,
    goal: Vertex,
    weight: impl Fn(EdgeId) -> f64,
    estimate: impl Fn(Vertex) -> f64,
) -> f64 {
    let key = |so_far: f64, vertex| OrderedFloat(so_far + estimate(vertex));
    let mut weights = vec![f64::INFINITY; graph.vertex_count()];
    weights[start as usize] = 0.0;
    let mut open = BinaryHeap::from([Reverse((key(0.0, start), start))]);
    while let Some(Reverse((queued, vertex))) = open.pop()
        && vertex != goal
    {
        let so_far = weights[vertex as usize];
        if queued != key(so_far, vertex) {
            continue;
        }
        for edge in graph.edges_from(vertex) {
            let head = graph.head(edge);
            let through = so_far + weight(edge);
            if through < weights[head as usize] {
                weights[head as usize] = through;
                open.push(Reverse((key(through, head), head)));
            }
        }
    }
    weights[goal as usize]
}
