//! The first goals of unlabeled agents: of the matchings with the shortest longest trip, the one with the least sum
//! of squared distances.
//!
//! Squares spread the travel evenly, so that an agent is seldom sent past one that has parked.
//! An agent searches only as far as the Hungarian method asks, so there is no table of all distances.

use std::collections::VecDeque;

use super::network::{Metric, NONE, Network};
use super::wavefront::Wavefront;
use crate::assignment::{Costs, Hungarian, Picker, Stuck};
use crate::graph::Vertex;
use crate::mapf::Problem;
use crate::{Budget, Error, Result};

/// The goal of each agent.
///
/// # Errors
/// [`Error::NoSolution`] if one-way edges leave some agents with too few goals between them.
pub(super) fn goals(
    problem: &Problem,
    network: &Network,
    metric: &Metric,
    budget: &Budget,
) -> Result<Vec<Vertex>> {
    let (agents, vertices) = (problem.starts().len(), network.graph.vertex_count());
    let mut goal_at = vec![NONE; vertices];
    problem
        .goals()
        .iter()
        .zip(0..)
        .for_each(|(&vertex, goal)| goal_at[vertex as usize] = goal);
    let mut survey = Survey {
        network,
        metric,
        budget,
        starts: problem.starts(),
        goal_at,
        nearest: vec![Nearest::default(); agents],
        longest_kept: budget.memory_limit() / 2 / size_of::<(u32, u32)>() / agents.max(1),
        costs: vec![u32::MAX; vertices],
        ceiling: f64::INFINITY,
    };
    let mut matching = Hungarian::new(vec![0.0; agents]);
    for agent in 0..agents {
        let matched = matching.augment(agent, &mut survey, drop);
        budget.report("assigning goals", agent, agents)?;
        matched.map_err(|Stuck(agent)| {
            let agent = problem.agent_name(agent);
            Error::NoSolution(format!(
                "{agent} and those that it competes with can reach too few goals"
            ))
        })?;
    }
    // Robots with a body are planned for length, which a shorter longest trip would only add to.
    if !network.has_bodies() {
        while let Some(better) = shorten_longest(&matching, &mut survey)? {
            matching = better;
        }
    }
    Ok((0..agents)
        .filter_map(|agent| matching.column_of(agent))
        .map(|goal| problem.goals()[goal])
        .collect())
}

/// The best matching whose longest trip is shorter by a stride, if there is one.
fn shorten_longest(matching: &Hungarian, survey: &mut Survey) -> Result<Option<Hungarian>> {
    let agents = 0..survey.starts.len();
    let longest = agents
        .clone()
        .map(|agent| matching.paid(agent))
        .fold(0.0, f64::max)
        .sqrt();
    if longest <= f64::from(survey.metric.stride) {
        return Ok(None);
    }
    survey.ceiling = (longest - f64::from(survey.metric.stride)).powi(2);
    let too_long: Vec<usize> = agents
        .clone()
        .filter(|&agent| matching.paid(agent) > survey.ceiling)
        .collect();
    let mut matching = matching.clone();
    agents.for_each(|agent| matching.relist(agent));
    too_long.iter().for_each(|&agent| matching.release(agent));
    let is_matched = too_long
        .iter()
        .all(|&agent| matching.augment(agent, survey, drop).is_ok());
    survey.budget.check()?;
    Ok(is_matched.then_some(matching))
}

/// A bound on the sum of costs: each goal is reached from some start, at best the nearest.
pub(super) fn lower_bound(problem: &Problem) -> usize {
    let mut hops = vec![usize::MAX; problem.graph().vertex_count()];
    problem
        .starts()
        .iter()
        .for_each(|&start| hops[start as usize] = 0);
    let mut queue = VecDeque::from_iter(problem.starts().iter().copied());
    while let Some(vertex) = queue.pop_front() {
        for &next in problem.graph().neighbors(vertex) {
            if hops[next as usize] == usize::MAX {
                hops[next as usize] = hops[vertex as usize] + 1;
                queue.push_back(next);
            }
        }
    }
    problem
        .goals()
        .iter()
        .map(|&goal| hops[goal as usize])
        .sum()
}

/// The goals nearest to one start, with their rising distances.
#[derive(Clone, Default)]
struct Nearest {
    goals: Vec<(u32, u32)>,
    is_all: bool,
}

struct Survey<'a> {
    network: &'a Network<'a>,
    metric: &'a Metric,
    budget: &'a Budget,
    starts: &'a [Vertex],
    goal_at: Vec<u32>,
    nearest: Vec<Nearest>,
    /// A longer list is searched for again each time, to stay within the memory limit.
    longest_kept: usize,
    costs: Vec<u32>,
    /// A pair that costs more is forbidden.
    ceiling: f64,
}

impl Survey<'_> {
    /// Dijkstra's search from `start` until it has met `count` goals.
    fn search(&mut self, start: Vertex, count: usize) -> Nearest {
        let (graph, metric) = (self.network.graph, self.metric);
        let mut open = Wavefront::new(start, &mut self.costs, metric);
        let (mut goals, mut seen, mut is_all) = (Vec::new(), Vec::new(), false);
        while goals.len() < count && !is_all {
            let known = seen.len();
            is_all = !open.advance(&mut self.costs, |vertex| {
                seen.push(vertex);
                graph
                    .edges_from(vertex)
                    .map(|edge| (graph.head(edge), metric.edge(edge)))
            });
            let met = seen[known..]
                .iter()
                .map(|&vertex| (self.goal_at[vertex as usize], self.costs[vertex as usize]));
            goals.extend(met.filter(|&(goal, _)| goal != NONE));
        }
        seen.into_iter()
            .chain(open.into_vertices())
            .for_each(|vertex| self.costs[vertex as usize] = u32::MAX);
        goals.sort_unstable_by_key(|&(goal, distance)| (distance, goal));
        Nearest {
            is_all: is_all || goals.len() == self.starts.len(),
            goals,
        }
    }
}

impl Costs for Survey<'_> {
    fn offer(&mut self, agent: usize, prices: &[f64], picker: &mut Picker) {
        let mut nearest = std::mem::take(&mut self.nearest[agent]);
        for rank in 0.. {
            if rank == nearest.goals.len() && !nearest.is_all && self.budget.check().is_ok() {
                nearest = self.search(
                    self.starts[agent],
                    (4 * rank).max(32).min(self.starts.len()),
                );
            }
            // No price is above zero, so a goal that costs more than the floor cannot come under it.
            let Some(&(goal, distance)) = nearest.goals.get(rank) else {
                break;
            };
            let cost = f64::from(distance).powi(2);
            if cost >= picker.floor() || cost > self.ceiling {
                break;
            }
            picker.offer(goal, cost, prices[goal as usize]);
        }
        if nearest.goals.len() <= self.longest_kept {
            self.nearest[agent] = nearest;
        }
    }
}
