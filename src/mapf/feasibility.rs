//! The cheap proofs that a problem is invalid or has no solution, which every planner gets first.

use rustc_hash::FxHashMap;

use super::conflicts::Action;
use super::problem::Problem;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::graph::{DisjointSets, Graph, UNREACHABLE, Vertex};

/// After this check every agent of a labeled problem can reach its goal if it is alone.
pub(super) fn check(problem: &Problem, budget: &Budget) -> Result<()> {
    check_apart(problem, "start", problem.starts())?;
    check_apart(problem, "goal", problem.goals())?;
    if problem.is_labeled() {
        check_goals_reachable(problem, budget)
    } else {
        check_counts(problem)
    }
}

/// Checks that bodies on `vertices` do not overlap.
fn check_apart(problem: &Problem, role: &str, vertices: &[Vertex]) -> Result<()> {
    if problem.conflicts().is_empty() {
        return Ok(());
    }
    let mut owners = FxHashMap::default();
    for (agent, &vertex) in vertices.iter().enumerate() {
        let mut overlapping = problem.conflicts().of(Action::Wait(vertex));
        if let Some(&other) = overlapping.find_map(|action| owners.get(&action)) {
            let here = problem.vertex_name(vertex);
            let other = problem.agent_name(other);
            let cause =
                format!("a robot on its {role}, {here}, overlaps one on the {role} of {other}");
            return Err(Error::invalid(problem.agent_name(agent), cause));
        }
        owners.insert(Action::Wait(vertex), agent);
    }
    Ok(())
}

fn check_goals_reachable(problem: &Problem, budget: &Budget) -> Result<()> {
    let graph = problem.graph();
    let Some(&hub) = problem.starts().first() else {
        return Ok(());
    };
    // Most graphs are strongly connected, and then a way through one vertex spares a search for
    // each agent. If all edges run both ways, the components settle the other cases too.
    let two_way = graph.is_two_way();
    let from_hub = graph.hops_from(hub);
    let to_hub = (!two_way).then(|| graph.reversed().hops_from(hub));
    let to_hub = to_hub.as_ref().unwrap_or(&from_hub);
    let mut parts = None;
    for (agent, (&start, &goal)) in problem.starts().iter().zip(problem.goals()).enumerate() {
        if to_hub[start as usize] != UNREACHABLE && from_hub[goal as usize] != UNREACHABLE {
            continue;
        }
        let is_reachable = if two_way {
            let parts = parts.get_or_insert_with(|| components(graph));
            parts.root(start as usize) == parts.root(goal as usize)
        } else {
            budget.check()?;
            graph.hops_from(start)[goal as usize] != UNREACHABLE
        };
        if !is_reachable {
            let agent = problem.agent_name(agent);
            let start = problem.vertex_name(start);
            let goal = problem.vertex_name(goal);
            return Err(Error::NoSolution(format!(
                "{agent} cannot reach its goal, {goal}, from its start, {start}"
            )));
        }
    }
    Ok(())
}

/// Checks that each component of the graph has a goal for each of its starts.
fn check_counts(problem: &Problem) -> Result<()> {
    let mut parts = components(problem.graph());
    let mut count_by_part = |vertices: &[Vertex]| {
        let mut counts: FxHashMap<usize, usize> = FxHashMap::default();
        for &vertex in vertices {
            *counts.entry(parts.root(vertex as usize)).or_default() += 1;
        }
        counts
    };
    let start_counts = count_by_part(problem.starts());
    let goal_counts = count_by_part(problem.goals());
    for &start in problem.starts() {
        let part = parts.root(start as usize);
        let starts = start_counts[&part];
        let goals = goal_counts.get(&part).copied().unwrap_or(0);
        if starts > goals {
            let place = problem.vertex_name(start);
            return Err(Error::NoSolution(format!(
                "the part of the graph that holds {place} has more starts ({starts}) than goals \
                 ({goals})"
            )));
        }
    }
    Ok(())
}

/// The connected components, whichever way the edges run.
fn components(graph: &Graph) -> DisjointSets {
    let mut parts = DisjointSets::new(graph.vertex_count());
    for (tail, head, _) in graph.edges() {
        parts.join(tail as usize, head as usize);
    }
    parts
}
