//! Lower bounds from shortest paths, which ignore the other agents.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::time::{Duration, Instant};

use ordered_float::OrderedFloat;
use rayon::prelude::*;

use super::found::StepBounds;
use super::outcome::Costs;
use super::problem::Problem;
use crate::budget::Budget;
use crate::graph::{EdgeId, Graph, Vertex};

/// An anytime search ends with its budget, so each bound may take this much longer.
/// The agents that are left by then get a weaker bound, from the straight line.
const GRACE: Duration = Duration::from_millis(150);

/// `known` spares the searches for the sum of costs and the makespan.
pub(super) fn lower_bounds(problem: &Problem, known: Option<StepBounds>, budget: &Budget) -> Costs {
    let StepBounds {
        sum_of_costs,
        makespan,
    } = known.unwrap_or_else(|| step_bounds(problem, budget));
    let mut lengths = problem.graph().edges().map(|(.., length)| length);
    let first = lengths.next().unwrap_or(0.0);
    let distance = if lengths.all(|length| length == first) {
        first * sum_of_costs as f64
    } else {
        shortest(problem, Graph::length, budget).0
    };
    Costs {
        sum_of_costs,
        makespan,
        distance,
    }
}

/// Bounds on the sum of costs and the makespan.
pub(super) fn step_bounds(problem: &Problem, budget: &Budget) -> StepBounds {
    let (sum, longest) = shortest(problem, |_, _| 1.0, budget);
    StepBounds {
        sum_of_costs: sum as usize,
        makespan: longest as usize,
    }
}

/// Bounds on the sum and the largest of the agents' path weights.
fn shortest(
    problem: &Problem,
    weight: impl Fn(&Graph, EdgeId) -> f64 + Sync,
    budget: &Budget,
) -> (f64, f64) {
    let (graph, starts, goals) = (problem.graph(), problem.starts(), problem.goals());
    let totals = |weights: Vec<f64>| {
        weights
            .iter()
            .fold((0.0, 0.0), |(sum, max), &w| (sum + w, w.max(max)))
    };
    if !problem.is_labeled() {
        // Every goal is reached from some start, and every start leaves for some goal.
        let arriving = totals(lightest(graph, starts, goals, &weight, |_| 0.0));
        let leaving = totals(lightest(&graph.reversed(), goals, starts, &weight, |_| 0.0));
        return (arriving.0.max(leaving.0), arriving.1.max(leaving.1));
    }
    let span = |a: Vertex, b: Vertex| {
        graph
            .positions()
            .map_or(0.0, |at| at[a as usize].distance(at[b as usize]))
    };
    let rates = graph
        .edges()
        .zip(0..)
        .map(|((tail, head, _), edge)| weight(graph, edge) / span(tail, head));
    let rate = rates
        .filter(|rate| rate.is_finite())
        .reduce(f64::min)
        .unwrap_or(0.0)
        * (1.0 - 1e-9);
    let began = Instant::now();
    let alone = |(&start, &goal)| {
        let straight = |vertex| rate * span(vertex, goal);
        let late = began.elapsed() > GRACE && budget.check().is_err();
        if late {
            straight(start)
        } else {
            lightest(graph, &[start], &[goal], &weight, straight)[0]
        }
    };
    totals(starts.par_iter().zip(goals).map(alone).collect())
}

/// For each target, the weight of the lightest path to it from any source: A* for one target,
/// Dijkstra for several.
fn lightest(
    graph: &Graph,
    sources: &[Vertex],
    targets: &[Vertex],
    weight: impl Fn(&Graph, EdgeId) -> f64,
    remaining: impl Fn(Vertex) -> f64,
) -> Vec<f64> {
    let mut reached = vec![f64::INFINITY; graph.vertex_count()];
    sources
        .iter()
        .for_each(|&source| reached[source as usize] = 0.0);
    let entry = |so_far: f64, vertex| Reverse((OrderedFloat(so_far + remaining(vertex)), vertex));
    let mut open: BinaryHeap<_> = sources.iter().map(|&source| entry(0.0, source)).collect();
    while let Some(top @ Reverse((_, vertex))) = open.pop().filter(|top| targets != [top.0.1]) {
        let so_far = reached[vertex as usize];
        if top != entry(so_far, vertex) {
            continue;
        }
        for edge in graph.edges_from(vertex) {
            let (head, through) = (graph.head(edge), so_far + weight(graph, edge));
            if through < reached[head as usize] {
                reached[head as usize] = through;
                open.push(entry(through, head));
            }
        }
    }
    targets
        .iter()
        .map(|&target| reached[target as usize])
        .collect()
}
