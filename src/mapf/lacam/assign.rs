//! The first goals of unlabeled agents: of the matchings whose longest distance is least (the
//! bottleneck assignment), the one with the least sum of squared distances.
//!
//! Squares spread the travel evenly, so that an agent is seldom sent past one that has parked.
//! An agent searches only as far as the Hungarian method asks, so there is no table of all pairs.

use super::dial::DialQueue;
use super::metric::Metric;
use super::network::{Goal, NONE, Network};
use crate::assignment::{Costs, Hungarian, Picker, Stuck};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::graph::Vertex;
use crate::mapf::problem::Problem;

/// An agent's first search finds this many goals, and each later one this factor more.
const FIRST_GOALS: usize = 32;
const GROWTH: usize = 4;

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
    let agents = problem.starts().len();
    let mut costs = SquaredDistances::new(problem, network, metric, budget);
    let mut matching = Hungarian::new(agents, agents);
    for agent in 0..agents {
        let matched = matching.augment(agent, &mut costs, drop);
        // A search that ran out of time offers too few goals, so the budget is checked first.
        budget.report("assigning goals", agent, agents)?;
        if let Err(Stuck(agent)) = matched {
            let agent = problem.agent_name(agent);
            return Err(Error::NoSolution(format!(
                "{agent} and those that it competes with can reach too few goals"
            )));
        }
    }
    // Agents with a body are planned for length, which a lower bottleneck would only add to.
    if !network.has_bodies() {
        while let Some(better) = lower_bottleneck(&matching, &mut costs)? {
            matching = better;
        }
    }
    let assigned = (0..agents).filter_map(|agent| matching.column_of(agent));
    Ok(assigned.map(|goal| problem.goals()[goal]).collect())
}

/// The best matching whose longest distance is shorter by a mean move, if there is one.
fn lower_bottleneck(
    matching: &Hungarian,
    costs: &mut SquaredDistances,
) -> Result<Option<Hungarian>> {
    let agents = 0..costs.starts.len();
    let squares = agents.clone().map(|agent| matching.paid(agent));
    let longest = squares.fold(0.0, f64::max).sqrt();
    let mean_move = f64::from(costs.metric.mean_move);
    if longest <= mean_move {
        return Ok(None);
    }
    costs.max_cost = (longest - mean_move).powi(2);
    let too_long: Vec<usize> = agents
        .clone()
        .filter(|&agent| matching.paid(agent) > costs.max_cost)
        .collect();

    // Forbidding pairs only raises costs, so the duals stay feasible, and only the agents that
    // lose their goals are matched again. Every shortlist may hold a forbidden pair by now.
    let mut matching = matching.clone();
    for agent in agents {
        matching.relist(agent);
    }
    for &agent in &too_long {
        matching.release(agent);
    }
    let is_matched = too_long
        .iter()
        .all(|&agent| matching.augment(agent, costs, drop).is_ok());
    costs.budget.check()?;
    Ok(is_matched.then_some(matching))
}

/// The goals nearest to one start.
#[derive(Clone, Default)]
struct NearestGoals {
    /// With their distances, which rise.
    goals: Vec<(Goal, u32)>,
    /// Whether the start can reach no others.
    is_complete: bool,
}

/// The costs of the assignment, found on demand.
struct SquaredDistances<'a> {
    network: &'a Network<'a>,
    metric: &'a Metric,
    budget: &'a Budget,
    starts: &'a [Vertex],
    /// By vertex: the goal that lies there, or `NONE`.
    goal_at: Vec<Goal>,
    /// By agent.
    nearest: Vec<NearestGoals>,
    /// A longer list is searched for again each time, to stay within the memory limit.
    max_cached_goals: usize,
    /// By vertex: scratch space, which is all `u32::MAX` between searches.
    distances: Vec<u32>,
    /// A pair that costs more is forbidden.
    max_cost: f64,
}

impl<'a> SquaredDistances<'a> {
    fn new(
        problem: &'a Problem,
        network: &'a Network<'a>,
        metric: &'a Metric,
        budget: &'a Budget,
    ) -> Self {
        let agents = problem.starts().len();
        let vertices = network.graph.vertex_count();
        let mut goal_at = vec![NONE; vertices];
        for (&vertex, goal) in problem.goals().iter().zip(0..) {
            goal_at[vertex as usize] = goal;
        }
        Self {
            network,
            metric,
            budget,
            starts: problem.starts(),
            goal_at,
            nearest: vec![NearestGoals::default(); agents],
            max_cached_goals: budget.memory_limit() / 2 / size_of::<(Goal, u32)>() / agents.max(1),
            distances: vec![u32::MAX; vertices],
            max_cost: f64::INFINITY,
        }
    }

    /// Dijkstra's search from `start` until it has met `count` goals.
    fn nearest_goals(&mut self, start: Vertex, count: usize) -> NearestGoals {
        let graph = self.network.graph;
        let metric = self.metric;
        let mut open = DialQueue::new(start, &mut self.distances, metric);
        let mut goals = Vec::new();
        let mut expanded = Vec::new();
        while goals.len() < count && !open.is_finished() {
            let known = expanded.len();
            open.expand_bucket(&mut self.distances, |vertex| {
                expanded.push(vertex);
                let edges = graph.edges_from(vertex);
                edges.map(|edge| (graph.head(edge), metric.edge(edge)))
            });
            for &vertex in &expanded[known..] {
                let goal = self.goal_at[vertex as usize];
                if goal != NONE {
                    goals.push((goal, self.distances[vertex as usize]));
                }
            }
        }
        let is_complete = open.is_finished() || goals.len() == self.starts.len();
        for vertex in expanded.into_iter().chain(open.into_vertices()) {
            self.distances[vertex as usize] = u32::MAX;
        }
        goals.sort_unstable_by_key(|&(goal, distance)| (distance, goal));
        NearestGoals { goals, is_complete }
    }
}

impl Costs for SquaredDistances<'_> {
    fn offer(&mut self, agent: usize, prices: &[f64], picker: &mut Picker) {
        let mut nearest = std::mem::take(&mut self.nearest[agent]);
        for rank in 0.. {
            if rank == nearest.goals.len() && !nearest.is_complete && self.budget.check().is_ok() {
                let count = (GROWTH * rank).max(FIRST_GOALS).min(self.starts.len());
                nearest = self.nearest_goals(self.starts[agent], count);
            }
            let Some(&(goal, distance)) = nearest.goals.get(rank) else {
                break;
            };
            // No price is above zero, so a reduced cost is at least the cost. Once that reaches
            // the picker's floor, this goal and all farther ones are of no use to it.
            let cost = f64::from(distance).powi(2);
            if cost >= picker.floor() || cost > self.max_cost {
                break;
            }
            picker.offer(goal, cost, prices[goal as usize]);
        }
        if nearest.goals.len() <= self.max_cached_goals {
            self.nearest[agent] = nearest;
        }
    }
}
