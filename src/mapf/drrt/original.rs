//! The original MRdRRT of Solovey, Salzman and Halperin (2014), as Hvězda et al. describe it: their baseline.
//!
//! Samples come from the graph's bounding box. Every agent takes the edge that points most nearly at its sample, and
//! the step is thrown away if two collide. The local connector sends the agents along their shortest paths one at a
//! time. It copes with about ten agents.

use rand::RngExt;

use super::oracle::by_angle;
use super::retrieve_path;
use crate::graph::Vertex;
use crate::mapf::hop_cache::HopCache;
use crate::mapf::joint::{self, Branch, Plane, Step, Tree};
use crate::mapf::{Action, Found, Problem};
use crate::{Budget, Error, Point, Result};

pub(in crate::mapf) fn solve(problem: &Problem, budget: &Budget) -> Result<Found> {
    let (graph, plane) = (problem.graph(), Plane::new(problem.graph()));
    let mut tree = Tree::new(&plane, problem.starts());
    let (mut step, mut hops, mut rng) = (
        Step::new(problem),
        HopCache::new(graph, budget),
        budget.rng(0),
    );
    let limit = joint::sample_limit(budget);
    let mut newest = Some(0);
    for iterations in 0..=limit {
        budget.report("growing the tree", iterations as usize, 0)?;
        tree.check(budget)?;
        if let Some(node) = newest
            && let Some(endings) = one_at_a_time(
                problem,
                tree.configuration(node),
                &mut hops,
                &mut step,
                budget,
            )?
        {
            return Ok(Found {
                iterations,
                ..Found::new(retrieve_path(&tree, node, &endings))
            });
        }
        let anywhere = |_| {
            Point::new(
                plane.extent.x * rng.random::<f64>(),
                plane.extent.y * rng.random::<f64>(),
            )
        };
        let sample: Vec<_> = problem.starts().iter().map(anywhere).collect();
        let parent = tree.nearest(&sample, 1)[0];
        let from = tree.configuration(parent);
        let oracle = |(&vertex, &target)| {
            by_angle(graph, &plane, vertex, target)
                .first()
                .map_or(vertex, |best| graph.head(best.1))
        };
        let to: Vec<_> = from.iter().zip(&sample).map(oracle).collect();
        let cost = plane.separation(from, &to);
        newest = (tree.find(&to).is_none() && step.is_legal(from, &to)).then(|| {
            tree.add(Branch {
                parent,
                steps: to,
                cost,
            })
        });
    }
    Err(Error::GaveUp(format!("{limit} samples led to no solution")))
}

/// Paths from `from` to the goals, if the agents can take their shortest paths in some order while the rest stand.
fn one_at_a_time(
    problem: &Problem,
    from: &[Vertex],
    hops: &mut HopCache,
    step: &mut Step,
    budget: &Budget,
) -> Result<Option<Vec<Vec<Vertex>>>> {
    let (graph, goals) = (problem.graph(), problem.goals());
    let mut routes = Vec::new();
    for (&start, &goal) in from.iter().zip(goals) {
        budget.check()?;
        let hops = hops.to(goal);
        let downhill = |&vertex: &Vertex| {
            graph
                .neighbors(vertex)
                .iter()
                .copied()
                .find(|&next| hops[next as usize] < hops[vertex as usize])
        };
        routes.push(std::iter::successors(Some(start), downhill).collect::<Vec<_>>());
    }
    if routes
        .iter()
        .zip(goals)
        .any(|(route, goal)| route.last() != Some(goal))
    {
        return Ok(None);
    }
    let mut standing = from.to_vec();
    let mut departures = vec![None; from.len()];
    let mut clock = 0;
    // An agent may go once its route is clear, provided that it will not then stand in the way of one that has yet to.
    for _ in 0..from.len() {
        budget.check()?;
        let pending = || (0..from.len()).filter(|&agent| departures[agent].is_none());
        let blocks = |agent: usize| {
            pending().any(|other| other != agent && passes(problem, &routes[other], goals[agent]))
        };
        step.stand(&standing);
        let Some(agent) =
            pending().find(|&agent| step.is_clear(agent, &routes[agent]) && !blocks(agent))
        else {
            return Ok(None);
        };
        (departures[agent], standing[agent]) = (Some(clock), goals[agent]);
        clock += routes[agent].len() - 1;
    }
    if clock * from.len() * size_of::<Vertex>() > budget.memory_limit() / 4 {
        return Err(Error::GaveUp("the memory limit was reached".into()));
    }
    let delayed = |(route, delay): (Vec<Vertex>, usize)| [vec![route[0]; delay], route].concat();
    Ok(Some(
        routes
            .into_iter()
            .zip(departures.into_iter().flatten())
            .map(delayed)
            .collect(),
    ))
}

/// Whether a robot on `route` would hit one that stands on `vertex`.
fn passes(problem: &Problem, route: &[Vertex], vertex: Vertex) -> bool {
    let mut edges = route
        .windows(2)
        .filter_map(|pair| problem.graph().edge_between(pair[0], pair[1]));
    route.contains(&vertex)
        || edges.any(|edge| {
            problem
                .conflicts()
                .between(Action::Move(edge), Action::Wait(vertex))
        })
}
