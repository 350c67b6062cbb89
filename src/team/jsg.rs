//! Search of the joint state graph, built on the fly (Limbu et al., section V-A).
//!
//! In a step each robot waits or crosses an edge, so a state has up to (degree + 1)^robots successors. Each is priced
//! with an optimal matching of supporters to receivers. Those that cannot beat a plan already in sight are skipped.
//! Without a horizon the result is optimal.

use ordered_float::OrderedFloat;
use smallvec::SmallVec;

use super::Problem;
use super::matching::match_supporters;
use super::meeting::total;
use super::paths::{Paths, Row};
use super::routes::Routes;
use super::states::{Arrival, States};
use crate::graph::{EdgeId, Vertex};
use crate::{Error, Result};

/// A search for some of the robots. Each list has an entry for each of them.
pub(super) struct Query<'q> {
    pub starts: &'q [Vertex],
    pub goals: &'q [Vertex],
    /// A lower bound on each robot's cost to its goal.
    pub estimates: &'q [Row],
    pub stop: Stop<'q>,
}

pub(super) enum Stop<'q> {
    /// At the goals. Finishing without support, at these costs, bounds what is worth searching.
    AtGoals(&'q [Row]),
    /// At the goals or after this many steps.
    AtHorizon(usize),
}

/// Optimal routes by uniform-cost search.
pub(super) fn uniform_cost<'a>(paths: &mut Paths<'a>) -> Result<Routes<'a>> {
    let zeros = Row::from(vec![0.0; paths.problem.graph().vertex_count()]);
    whole_team(paths, &vec![zeros; paths.problem.robots()])
}

/// Optimal routes by A*, which assumes that every risky edge ahead will be supported.
pub(super) fn a_star<'a>(paths: &mut Paths<'a>) -> Result<Routes<'a>> {
    let estimates = paths.optimistic_to_each(paths.problem.goals())?;
    whole_team(paths, &estimates)
}

fn whole_team<'a>(paths: &mut Paths<'a>, estimates: &[Row]) -> Result<Routes<'a>> {
    let (problem, goals) = (paths.problem, paths.problem.goals());
    let alone = paths.alone_to_each(goals)?;
    let trail = search(
        paths,
        &Query {
            starts: problem.starts(),
            goals,
            estimates,
            stop: Stop::AtGoals(&alone),
        },
    )?;
    let mut routes = Routes::new(problem);
    follow(
        problem,
        &mut routes,
        &Vec::from_iter(0..problem.robots()),
        &trail,
    );
    Ok(routes)
}

/// The positions after each step of the best way from the starts to where the search stops.
pub(super) fn search(paths: &Paths, query: &Query) -> Result<Vec<Vec<Vertex>>> {
    /// The ceiling must let through the very plan that it comes from, however its sum is rounded.
    const MARGIN: f64 = 1.0 + 1e-9;
    let (problem, meter) = (paths.problem, paths.meter);
    let mut states = States::new(query.starts, 0_usize, 3 * meter.table_limit())?;
    let mut ceiling = f64::INFINITY;
    while let Some((parent, _)) = states.pop() {
        let (
            before,
            Arrival {
                cost, note: depth, ..
            },
        ) = (states.positions(parent).to_vec(), states.arrival(parent));
        if before == query.goals
            || matches!(query.stop, Stop::AtHorizon(horizon) if depth >= horizon)
        {
            return Ok(states
                .trail(parent)
                .into_iter()
                .map(|id| states.positions(id).to_vec())
                .collect());
        }
        if let Stop::AtGoals(alone) = query.stop {
            ceiling = ceiling.min(MARGIN * (cost + total(alone, &before)));
        }
        let slack = ceiling - cost - total(query.estimates, &before);
        let mut step = JointMove::waiting(&before);
        meter.spend(before.len())?;
        while step.advance(problem, query.estimates, slack) {
            meter.spend(8 * before.len())?;
            let cost = cost + step_cost(problem, &before, &step.arcs);
            let bound = cost + total(query.estimates, &step.after);
            if bound <= ceiling {
                states.offer(
                    &step.after,
                    Arrival {
                        cost,
                        parent,
                        note: depth + 1,
                    },
                    bound,
                )?;
            }
        }
    }
    Err(Error::GaveUp("the joint state graph was exhausted".into()))
}

/// Adds to `routes` the steps that [`search`] found for `robots`.
pub(super) fn follow(
    problem: &Problem,
    routes: &mut Routes,
    robots: &[usize],
    trail: &[Vec<Vertex>],
) {
    for after in trail {
        let before: Vec<_> = robots.iter().map(|&robot| routes.position(robot)).collect();
        let arcs: Vec<_> = before
            .iter()
            .zip(after)
            .map(|(&from, &to)| problem.graph().edge_between(from, to))
            .collect();
        let supporters = best_supporters(problem, &before, &arcs);
        for (member, arc) in arcs.into_iter().enumerate() {
            if let Some(arc) = arc {
                routes.cross(
                    robots[member],
                    arc,
                    supporters[member].map(|supporter| robots[supporter]),
                );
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
    rises: Vec<f64>,
}

impl<'s> JointMove<'s> {
    fn waiting(before: &'s [Vertex]) -> Self {
        Self {
            before,
            arcs: vec![None; before.len()],
            after: before.to_vec(),
            rises: vec![0.0; before.len()],
        }
    }

    /// Turns to the next move whose rises sum to at most `slack`. False once all robots wait again.
    fn advance(&mut self, problem: &Problem, estimates: &[Row], slack: f64) -> bool {
        let graph = problem.graph();
        let mut room = slack - self.rises.iter().sum::<f64>();
        for (robot, (&from, estimate)) in self.before.iter().zip(estimates).enumerate() {
            let rise = |arc| {
                problem.optimistic_cost(arc) + estimate[graph.head(arc) as usize]
                    - estimate[from as usize]
            };
            room += self.rises[robot];
            let choices = graph.edges_from(from);
            let arc = (self.arcs[robot].map_or(choices.start, |arc| arc + 1)..choices.end)
                .find(|&arc| rise(arc) <= room);
            self.arcs[robot] = arc;
            (self.after[robot], self.rises[robot]) =
                arc.map_or((from, 0.0), |arc| (graph.head(arc), rise(arc)));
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
) -> SmallVec<[Option<usize>; 8]> {
    type List<T> = SmallVec<[T; 8]>;
    let mut supporters = smallvec::smallvec![None; arcs.len()];
    let risky = |(robot, arc): (usize, &Option<EdgeId>)| {
        Some((robot, arc.filter(|&arc| problem.saving(arc) > 0.0)?))
    };
    let mut receivers: List<_> = arcs.iter().enumerate().filter_map(risky).collect();
    if receivers.is_empty() || !arcs.contains(&None) {
        return supporters;
    }
    receivers.sort_by_key(|&(_, arc)| OrderedFloat(-problem.saving(arc)));
    let standing: List<_> = (0..arcs.len())
        .filter(|&robot| arcs[robot].is_none())
        .collect();
    let crossings: List<_> = receivers.iter().map(|&(_, arc)| arc).collect();
    let posts: List<_> = standing.iter().map(|&robot| before[robot]).collect();
    for (&(receiver, _), index) in receivers
        .iter()
        .zip(match_supporters(problem, &crossings, &posts))
    {
        supporters[receiver] = index.map(|index| standing[index]);
    }
    supporters
}
