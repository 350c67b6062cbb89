//! The cheap proofs that a problem has no solution.

use rustc_hash::FxHashMap;

use super::{Action, Problem};
use crate::graph::{Graph, UNREACHABLE, Vertex};
use crate::{Budget, Error, Result};

/// After this check every agent of a labeled problem can reach its goal if it is alone.
pub(super) fn check(problem: &Problem, budget: &Budget) -> Result<()> {
    check_apart(problem, "start", problem.starts())?;
    check_apart(problem, "goal", problem.goals())?;
    let graph = problem.graph();
    let reversed = graph
        .edges()
        .any(|(tail, head, _)| graph.edge_between(head, tail).is_none())
        .then(|| graph.reversed());
    if problem.is_labeled() {
        check_labeled(problem, reversed.as_ref(), budget)
    } else {
        check_unlabeled(problem, reversed.as_ref())
    }
}

fn check_apart(problem: &Problem, role: &str, vertices: &[Vertex]) -> Result<()> {
    if problem.conflicts().is_empty() {
        return Ok(());
    }
    let mut owners = FxHashMap::default();
    for (agent, &vertex) in vertices.iter().enumerate() {
        if let Some(&other) = problem
            .conflicts()
            .of(Action::Wait(vertex))
            .find_map(|action| owners.get(&action))
        {
            let (here, other) = (problem.vertex_name(vertex), problem.agent_name(other));
            let cause =
                format!("a robot on its {role}, {here}, overlaps one on the {role} of {other}");
            return Err(Error::invalid(problem.agent_name(agent), cause));
        }
        owners.insert(Action::Wait(vertex), agent);
    }
    Ok(())
}

/// `reversed` is `None` if every edge runs both ways.
fn check_labeled(problem: &Problem, reversed: Option<&Graph>, budget: &Budget) -> Result<()> {
    let graph = problem.graph();
    let Some(&hub) = problem.starts().first() else {
        return Ok(());
    };
    let region = regions(graph, reversed, problem.starts());
    // Most one-way graphs are strongly connected, and then a way through one vertex spares a search for each agent.
    let via_hub = reversed.map(|reversed| (reversed.hops_from(hub), graph.hops_from(hub)));
    for (agent, (&start, &goal)) in problem.starts().iter().zip(problem.goals()).enumerate() {
        let mut reachable = region[start as usize] == region[goal as usize];
        if via_hub
            .as_ref()
            .is_some_and(|(to, from)| to[start as usize].max(from[goal as usize]) == UNREACHABLE)
        {
            budget.check()?;
            reachable = graph.hops_from(start)[goal as usize] != UNREACHABLE;
        }
        if !reachable {
            let (agent, start, goal) = (
                problem.agent_name(agent),
                problem.vertex_name(start),
                problem.vertex_name(goal),
            );
            return Err(Error::NoSolution(format!(
                "{agent} cannot reach its goal, {goal}, from its start, {start}"
            )));
        }
    }
    Ok(())
}

fn check_unlabeled(problem: &Problem, reversed: Option<&Graph>) -> Result<()> {
    let ends = [problem.starts(), problem.goals()];
    let region = regions(problem.graph(), reversed, &ends.concat());
    let mut counts: FxHashMap<Vertex, [usize; 2]> = FxHashMap::default();
    for (side, vertices) in ends.iter().enumerate() {
        vertices
            .iter()
            .for_each(|&vertex| counts.entry(region[vertex as usize]).or_default()[side] += 1);
    }
    for &start in problem.starts() {
        let [starts, goals] = counts[&region[start as usize]];
        if starts > goals {
            let place = problem.vertex_name(start);
            let cause = format!(
                "the part of the graph that holds {place} has more starts ({starts}) than goals ({goals})"
            );
            return Err(Error::NoSolution(cause));
        }
    }
    Ok(())
}

/// Labels each vertex with the first of `seeds` that is joined to it, whichever way the edges run.
fn regions(graph: &Graph, reversed: Option<&Graph>, seeds: &[Vertex]) -> Vec<Vertex> {
    let mut region = vec![UNREACHABLE; graph.vertex_count()];
    let mut open = Vec::new();
    for &seed in seeds {
        if region[seed as usize] == UNREACHABLE {
            region[seed as usize] = seed;
            open.push(seed);
        }
        while let Some(vertex) = open.pop() {
            for &next in graph
                .neighbors(vertex)
                .iter()
                .chain(reversed.map_or(&[][..], |back| back.neighbors(vertex)))
            {
                if region[next as usize] == UNREACHABLE {
                    region[next as usize] = seed;
                    open.push(next);
                }
            }
        }
    }
    region
}
