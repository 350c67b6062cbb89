//! The judge of graph plans, which replays them step by step. It calls no planner code.

use rustc_hash::{FxHashMap, FxHashSet};

use super::conflicts::Action;
use super::problem::Problem;
use super::solution::Solution;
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
/// share a vertex, swap along an edge, take conflicting actions in one step, or end a step on
/// vertices on which they could not both wait.
///
/// ```
/// use discplan::graph::Graph;
/// use discplan::mapf::{Problem, Solution, validate};
///
/// let triangle = Graph::undirected(3, [(0, 1, 1.0), (1, 2, 1.0), (2, 0, 1.0)])?;
/// let problem = Problem::new(triangle, vec![0, 1], vec![1, 0])?;
/// let head_on = Solution::new(vec![vec![0, 1], vec![1, 0]]);
/// assert_eq!(validate(&problem, &head_on).unwrap_err().step, 1);
/// let round = Solution::new(vec![vec![0, 1], vec![1, 2, 0]]);
/// assert_eq!(validate(&problem, &round), Ok(()));
/// # Ok::<(), discplan::Error>(())
/// ```
///
/// # Errors
/// The first [`Fault`].
pub fn validate(problem: &Problem, solution: &Solution) -> Result<(), Fault> {
    let at_step = |step| move |cause| Fault { step, cause };
    let paths = solution.paths();
    check_starts(problem, paths).map_err(at_step(0))?;
    let mut replay = Replay::new(problem);
    replay.check_conflicts(0..paths.len()).map_err(at_step(0))?;
    let mut under_way: Vec<usize> = (0..paths.len()).collect();
    for step in 1..=solution.makespan() {
        under_way.retain(|&agent| step < paths[agent].len());
        let moves: Vec<AgentMove> = under_way
            .iter()
            .map(|&agent| AgentMove {
                agent,
                from: paths[agent][step - 1],
                to: paths[agent][step],
            })
            .filter(|taken| taken.from != taken.to)
            .collect();
        replay.advance(&moves).map_err(at_step(step))?;
    }
    check_goals(problem, solution).map_err(at_step(solution.makespan()))
}

fn check_starts(problem: &Problem, paths: &[Vec<Vertex>]) -> Result<(), String> {
    let agents = problem.starts().len();
    if paths.len() != agents {
        return Err(format!(
            "there are {} paths for {agents} agents",
            paths.len()
        ));
    }
    for (agent, (path, start)) in paths.iter().zip(problem.starts()).enumerate() {
        if path.first() != Some(start) {
            let agent = problem.agent_name(agent);
            return Err(format!("{agent} does not begin on its start"));
        }
    }
    Ok(())
}

/// No two agents end on one vertex, so if each ends on some goal, all the goals are taken.
fn check_goals(problem: &Problem, solution: &Solution) -> Result<(), String> {
    let goals: FxHashSet<_> = problem.goals().iter().copied().collect();
    for (agent, end) in solution.configuration(usize::MAX).enumerate() {
        let has_arrived = if problem.is_labeled() {
            end == problem.goals()[agent]
        } else {
            goals.contains(&end)
        };
        if !has_arrived {
            let agent = problem.agent_name(agent);
            let end = problem.vertex_name(end);
            return Err(format!("{agent} ends on {end}, not its goal"));
        }
    }
    Ok(())
}

#[derive(Clone, Copy)]
struct AgentMove {
    agent: usize,
    from: Vertex,
    to: Vertex,
}

/// Who is where, as the plan is replayed.
struct Replay<'a> {
    problem: &'a Problem,
    /// By vertex: the agent that waits there.
    occupants: Vec<Option<u32>>,
    /// By agent: what it does now. Between steps, all wait.
    actions: Vec<Action>,
    /// Scratch space: the agent that takes each action which has been checked in this step.
    takers: FxHashMap<Action, usize>,
}

impl<'a> Replay<'a> {
    fn new(problem: &'a Problem) -> Self {
        let mut occupants = vec![None; problem.graph().vertex_count()];
        for (&start, agent) in problem.starts().iter().zip(0..) {
            occupants[start as usize] = Some(agent);
        }
        Self {
            problem,
            occupants,
            actions: problem.starts().iter().copied().map(Action::Wait).collect(),
            takers: FxHashMap::default(),
        }
    }

    fn occupant(&self, vertex: Vertex) -> Option<usize> {
        self.occupants[vertex as usize].map(|agent| agent as usize)
    }

    /// Takes one step, in which the agents that are not among `moves` wait.
    fn advance(&mut self, moves: &[AgentMove]) -> Result<(), String> {
        let movers = || moves.iter().map(|taken| taken.agent);
        for &taken in moves {
            self.depart(taken)?;
        }
        for taken in moves {
            self.occupants[taken.from as usize] = None;
        }
        self.check_conflicts(movers())?;
        for &taken in moves {
            self.arrive(taken)?;
        }
        self.check_conflicts(movers())
    }

    fn depart(&mut self, AgentMove { agent, from, to }: AgentMove) -> Result<(), String> {
        let graph = self.problem.graph();
        let name = |agent| self.problem.agent_name(agent);
        let places = || [from, to].map(|vertex| self.problem.vertex_name(vertex));
        let Some(edge) = graph.edge_between(from, to) else {
            let [from, to] = places();
            return Err(format!("{} finds no edge from {from} to {to}", name(agent)));
        };
        // Of two agents that swap, the second to depart finds the first coming towards it.
        if let Some(ahead) = self.occupant(to)
            && let Action::Move(other) = self.actions[ahead]
            && graph.head(other) == from
        {
            let [from, to] = places();
            let [ahead, agent] = [ahead, agent].map(name);
            return Err(format!("{ahead} and {agent} swap {to} and {from}"));
        }
        self.actions[agent] = Action::Move(edge);
        Ok(())
    }

    fn arrive(&mut self, AgentMove { agent, to, .. }: AgentMove) -> Result<(), String> {
        if let Some(other) = self.occupant(to) {
            let [other, agent] = [other, agent].map(|agent| self.problem.agent_name(agent));
            let place = self.problem.vertex_name(to);
            return Err(format!("{other} and {agent} share {place}"));
        }
        self.occupants[to as usize] = Some(agent as u32);
        self.actions[agent] = Action::Wait(to);
        Ok(())
    }

    /// Checks the actions of `agents`, who include all that move, against everyone's.
    fn check_conflicts(&mut self, agents: impl Iterator<Item = usize>) -> Result<(), String> {
        let conflicts = self.problem.conflicts();
        if conflicts.is_empty() {
            return Ok(());
        }
        self.takers.clear();
        for agent in agents {
            let action = self.actions[agent];
            for conflict in conflicts.of(action) {
                let taker = match conflict {
                    Action::Wait(vertex) => self.occupant(vertex),
                    Action::Move(_) => self.takers.get(&conflict).copied(),
                };
                if let Some(other) = taker
                    && other != agent
                {
                    let [agent, other] = [agent, other].map(|agent| self.describe(agent));
                    return Err(format!("{agent} collides with {other}"));
                }
            }
            self.takers.insert(action, agent);
        }
        Ok(())
    }

    fn describe(&self, agent: usize) -> String {
        let problem = self.problem;
        let name = problem.agent_name(agent);
        match self.actions[agent] {
            Action::Wait(vertex) => format!("{name} on {}", problem.vertex_name(vertex)),
            Action::Move(edge) => {
                let head = problem.vertex_name(problem.graph().head(edge));
                format!("{name} on its way to {head}")
            }
        }
    }
}
