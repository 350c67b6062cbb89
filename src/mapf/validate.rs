//! The judge of graph plans. It calls no planner code.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Action, Problem, Solution};
use crate::graph::Vertex;

/// The first thing that is wrong with a solution.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("step {step}: {cause}")]
#[non_exhaustive]
pub struct Fault {
    /// The step at whose end the rule is broken; 0 for the starts.
    pub step: usize,
    /// Who breaks which rule, and where.
    pub cause: String,
}

/// Checks that the paths lead along edges from the starts to the goals, and that no two agents
/// share a vertex, swap along an edge, take conflicting actions in one step, or end a step on vertices on which
/// they could not both wait.
///
/// # Errors
/// The first [`Fault`].
pub fn validate(problem: &Problem, solution: &Solution) -> Result<(), Fault> {
    let paths = solution.paths();
    check_starts(problem, paths).map_err(|cause| Fault { step: 0, cause })?;
    let mut floor = Floor::new(problem);
    floor
        .check_conflicts(0..paths.len())
        .map_err(|cause| Fault { step: 0, cause })?;
    let mut under_way: Vec<usize> = (0..paths.len()).collect();
    for step in 1..=solution.makespan() {
        under_way.retain(|&agent| step < paths[agent].len());
        let moves = under_way
            .iter()
            .map(|&agent| (agent, paths[agent][step - 1], paths[agent][step]));
        let moves: Vec<_> = moves.filter(|&(_, from, to)| from != to).collect();
        floor
            .advance(&moves)
            .map_err(|cause| Fault { step, cause })?;
    }
    check_goals(problem, solution).map_err(|cause| Fault {
        step: solution.makespan(),
        cause,
    })
}

fn check_starts(problem: &Problem, paths: &[Vec<Vertex>]) -> Result<(), String> {
    if paths.len() != problem.starts().len() {
        return Err(format!(
            "there are {} paths for {} agents",
            paths.len(),
            problem.starts().len()
        ));
    }
    match paths
        .iter()
        .zip(problem.starts())
        .position(|(path, start)| path.first() != Some(start))
    {
        Some(agent) => Err(format!(
            "{} does not begin on its start",
            problem.agent_name(agent)
        )),
        None => Ok(()),
    }
}

fn check_goals(problem: &Problem, solution: &Solution) -> Result<(), String> {
    let goals: FxHashSet<_> = problem.goals().iter().copied().collect();
    for (agent, end) in solution.configuration(usize::MAX).enumerate() {
        if !goals.contains(&end) || problem.is_labeled() && end != problem.goals()[agent] {
            return Err(format!(
                "{} ends on {}, not its goal",
                problem.agent_name(agent),
                problem.vertex_name(end)
            ));
        }
    }
    Ok(())
}

const NOBODY: u32 = u32::MAX;

/// Who is where, as the plan is replayed.
struct Floor<'a> {
    problem: &'a Problem,
    occupants: Vec<u32>,
    /// The agent that takes each move of this step; kept only if there are conflicts.
    movers: FxHashMap<Action, usize>,
    actions: Vec<Action>,
}

impl<'a> Floor<'a> {
    fn new(problem: &'a Problem) -> Self {
        let mut occupants = vec![NOBODY; problem.graph().vertex_count()];
        problem
            .starts()
            .iter()
            .zip(0..)
            .for_each(|(&start, agent)| occupants[start as usize] = agent);
        let actions = problem
            .starts()
            .iter()
            .map(|&start| Action::Wait(start))
            .collect();
        Self {
            problem,
            occupants,
            movers: FxHashMap::default(),
            actions,
        }
    }

    /// Takes one step, in which the agents not among `moves` wait.
    fn advance(&mut self, moves: &[(usize, Vertex, Vertex)]) -> Result<(), String> {
        let (problem, graph) = (self.problem, self.problem.graph());
        let (name, place) = (
            |agent| problem.agent_name(agent),
            |vertex| problem.vertex_name(vertex),
        );
        for &(agent, from, to) in moves {
            let Some(edge) = graph.edge_between(from, to) else {
                return Err(format!(
                    "{} finds no edge from {} to {}",
                    name(agent),
                    place(from),
                    place(to)
                ));
            };
            let ahead = self.occupants[to as usize] as usize;
            if matches!(self.actions.get(ahead), Some(&Action::Move(other)) if graph.head(other) == from)
            {
                return Err(format!(
                    "{} and {} swap {} and {}",
                    name(ahead),
                    name(agent),
                    place(to),
                    place(from)
                ));
            }
            self.actions[agent] = Action::Move(edge);
        }
        moves
            .iter()
            .for_each(|&(_, from, _)| self.occupants[from as usize] = NOBODY);
        let movers = moves.iter().map(|&(agent, ..)| agent);
        self.check_conflicts(movers.clone())?;
        for &(agent, _, to) in moves {
            let other = std::mem::replace(&mut self.occupants[to as usize], agent as u32);
            if other != NOBODY {
                return Err(format!(
                    "{} and {} share {}",
                    name(other as usize),
                    name(agent),
                    place(to)
                ));
            }
            self.actions[agent] = Action::Wait(to);
        }
        self.check_conflicts(movers)
    }

    /// Checks the actions of `agents`, who include all that move, against everyone's.
    fn check_conflicts(&mut self, agents: impl Iterator<Item = usize>) -> Result<(), String> {
        if self.problem.conflicts().is_empty() {
            return Ok(());
        }
        self.movers.clear();
        for agent in agents {
            let action = self.actions[agent];
            let mut rivals = self
                .problem
                .conflicts()
                .of(action)
                .filter_map(|other| match other {
                    Action::Wait(vertex) => Some(self.occupants[vertex as usize] as usize)
                        .filter(|&o| o != NOBODY as usize),
                    Action::Move(_) => self.movers.get(&other).copied(),
                });
            if let Some(rival) = rivals.find(|&rival| rival != agent) {
                return Err(format!(
                    "{} collides with {}",
                    self.describe(agent),
                    self.describe(rival)
                ));
            }
            self.movers.insert(action, agent);
        }
        Ok(())
    }

    fn describe(&self, agent: usize) -> String {
        let (name, place) = (self.problem.agent_name(agent), |vertex| {
            self.problem.vertex_name(vertex)
        });
        match self.actions[agent] {
            Action::Wait(vertex) => format!("{name} on {}", place(vertex)),
            Action::Move(edge) => format!(
                "{name} on its way to {}",
                place(self.problem.graph().head(edge))
            ),
        }
    }
}
