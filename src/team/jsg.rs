//! Search of the joint state graph, built on the fly (Limbu et al., section V-A).
//!
//! In a step each robot waits or crosses an edge, so a state has up to (degree + 1)^robots
//! successors. Each is priced with an optimal matching of supporters to receivers. Those that
//! cannot beat a plan already in sight are skipped. Without a horizon the result is optimal.

use ordered_float::OrderedFloat;
use smallvec::SmallVec;

use super::matching::match_supporters;
use super::meeting::sum_at;
use super::paths::{DistanceRow, ShortestPaths};
use super::problem::Problem;
use super::routes::Routes;
use super::states::{JointStates, Link};
use crate::error::{Error, Result};
use crate::graph::{EdgeId, Vertex};

type List<T> = SmallVec<[T; 8]>;

/// A search for some of the robots. Each list has an entry for each of them.
pub(super) struct JointQuery<'q> {
    pub starts: &'q [Vertex],
    pub goals: &'q [Vertex],
    /// A lower bound on each robot's cost to its goal.
    pub estimates: &'q [DistanceRow],
    pub stop: StopAt<'q>,
}

pub(super) enum StopAt<'q> {
    /// At the goals. Finishing without support, at these costs, bounds what is worth searching.
    Goals(&'q [DistanceRow]),
    /// At the goals or after this many steps.
    Horizon(usize),
}

/// Optimal routes by uniform-cost search.
pub(super) fn uniform_cost<'a>(paths: &mut ShortestPaths<'a>) -> Result<Routes<'a>> {
    let zeros = DistanceRow::from(vec![0.0; paths.problem.graph().vertex_count()]);
    whole_team(paths, &vec![zeros; paths.problem.robots()])
}

/// Optimal routes by A*, which assumes that every risky edge ahead will be supported.
pub(super) fn a_star<'a>(paths: &mut ShortestPaths<'a>) -> Result<Routes<'a>> {
    let estimates = paths.optimistic_to_each(paths.problem.goals())?;
    whole_team(paths, &estimates)
}

fn whole_team<'a>(paths: &mut ShortestPaths<'a>, estimates: &[DistanceRow]) -> Result<Routes<'a>> {
    let problem = paths.problem;
    let alone = paths.alone_to_each(problem.goals())?;
    let query = JointQuery {
        starts: problem.starts(),
        goals: problem.goals(),
        estimates,
        stop: StopAt::Goals(&alone),
    };
    let steps = search(paths, &query)?;
    let mut routes = Routes::new(problem);
    let robots = Vec::from_iter(0..problem.robots());
    append_steps(problem, &mut routes, &robots, &steps);
    Ok(routes)
}

/// The positions after each step of the best way from the starts to where the search stops.
pub(super) fn search(paths: &ShortestPaths, query: &JointQuery) -> Result<Vec<Vec<Vertex>>> {
    /// The ceiling must let through the very plan that it comes from, however its sum is rounded.
    const MARGIN: f64 = 1.0 + 1e-9;
    let problem = paths.problem;
    let meter = paths.meter;
    // A state's label is its depth.
    let mut states = JointStates::new(query.starts, 0_usize, 3 * meter.table_limit())?;
    // The cost of the best plan in sight.
    let mut ceiling = f64::INFINITY;
    while let Some((parent, _)) = states.pop() {
        let before = states.positions(parent).to_vec();
        let cost = states.link(parent).cost;
        let depth = states.link(parent).label;
        let is_at_horizon = matches!(query.stop, StopAt::Horizon(horizon) if depth >= horizon);
        if before == query.goals || is_at_horizon {
            let ids = states.path_from_root(parent).into_iter();
            return Ok(ids.map(|id| states.positions(id).to_vec()).collect());
        }
        if let StopAt::Goals(alone) = query.stop {
            ceiling = ceiling.min(MARGIN * (cost + sum_at(alone, &before)));
        }
        let slack = ceiling - cost - sum_at(query.estimates, &before);
        let mut step = JointMove::waiting(&before);
        meter.spend(before.len())?;
        while step.advance(problem, query.estimates, slack) {
            meter.spend(8 * before.len())?;
            let cost = cost + step_cost(problem, &before, &step.arcs);
            let bound = cost + sum_at(query.estimates, &step.after);
            if bound <= ceiling {
                let link = Link {
                    cost,
                    parent,
                    label: depth + 1,
                };
                states.offer(&step.after, link, bound)?;
            }
        }
    }
    Err(Error::GaveUp("the joint state graph was exhausted".into()))
}

/// Adds to `routes` the steps that [`search`] found for `robots`.
pub(super) fn append_steps(
    problem: &Problem,
    routes: &mut Routes,
    robots: &[usize],
    steps: &[Vec<Vertex>],
) {
    for after in steps {
        let before: Vec<_> = robots.iter().map(|&robot| routes.position(robot)).collect();
        let arcs: Vec<_> = before
            .iter()
            .zip(after)
            .map(|(&from, &to)| problem.graph().edge_between(from, to))
            .collect();
        let supporters = best_supporters(problem, &before, &arcs);
        for (member, arc) in arcs.into_iter().enumerate() {
            if let Some(arc) = arc {
                let supporter = supporters[member].map(|supporter| robots[supporter]);
                routes.cross(robots[member], arc, supporter);
            }
        }
    }
}

/// Counts through the joint moves from one state, like an odometer whose zero is waiting.
struct JointMove<'s> {
    before: &'s [Vertex],
    arcs: Vec<Option<EdgeId>>,
    after: Vec<Vertex>,
    /// The least that each robot's move adds to the cost and the estimate together.
    reduced_costs: Vec<f64>,
}

impl<'s> JointMove<'s> {
    fn waiting(before: &'s [Vertex]) -> Self {
        Self {
            before,
            arcs: vec![None; before.len()],
            after: before.to_vec(),
            reduced_costs: vec![0.0; before.len()],
        }
    }

    /// Turns to the next move whose reduced costs sum to at most `slack`. False once all robots
    /// wait again.
    fn advance(&mut self, problem: &Problem, estimates: &[DistanceRow], slack: f64) -> bool {
        let graph = problem.graph();
        let mut room = slack - self.reduced_costs.iter().sum::<f64>();
        for (robot, (&from, estimate)) in self.before.iter().zip(estimates).enumerate() {
            let reduced_cost = |arc| {
                problem.optimistic_cost(arc) + estimate[graph.head(arc) as usize]
                    - estimate[from as usize]
            };
            room += self.reduced_costs[robot];
            let choices = graph.edges_from(from);
            let next_choice = self.arcs[robot].map_or(choices.start, |arc| arc + 1);
            let arc = (next_choice..choices.end).find(|&arc| reduced_cost(arc) <= room);
            self.arcs[robot] = arc;
            self.after[robot] = arc.map_or(from, |arc| graph.head(arc));
            self.reduced_costs[robot] = arc.map_or(0.0, reduced_cost);
            if arc.is_some() {
                return true;
            }
        }
        false
    }
}

fn step_cost(problem: &Problem, before: &[Vertex], arcs: &[Option<EdgeId>]) -> f64 {
    let price = |(arc, supporter): (&Option<EdgeId>, Option<usize>)| match (*arc, supporter) {
        (None, _) => 0.0,
        (Some(arc), None) => problem.graph().length(arc),
        (Some(arc), Some(_)) => problem.optimistic_cost(arc),
    };
    arcs.iter()
        .zip(best_supporters(problem, before, arcs))
        .map(price)
        .sum()
}

/// Each robot's supporter, in the matching that saves most.
fn best_supporters(
    problem: &Problem,
    before: &[Vertex],
    arcs: &[Option<EdgeId>],
) -> List<Option<usize>> {
    let mut supporters = smallvec::smallvec![None; arcs.len()];
    let mut receivers = List::new();
    for (robot, &arc) in arcs.iter().enumerate() {
        if let Some(arc) = arc
            && problem.saving(arc) > 0.0
        {
            receivers.push((robot, arc));
        }
    }
    if receivers.is_empty() || !arcs.contains(&None) {
        return supporters;
    }
    // The matching is greedy, so the greatest saving goes first.
    receivers.sort_by_key(|&(_, arc)| OrderedFloat(-problem.saving(arc)));
    let standing: List<_> = (0..arcs.len())
        .filter(|&robot| arcs[robot].is_none())
        .collect();
    let crossings: List<_> = receivers.iter().map(|&(_, arc)| arc).collect();
    let nodes: List<_> = standing.iter().map(|&robot| before[robot]).collect();
    let matched = match_supporters(problem, &crossings, &nodes);
    for (&(receiver, _), index) in receivers.iter().zip(matched) {
        supporters[receiver] = index.map(|index| standing[index]);
    }
    supporters
}
