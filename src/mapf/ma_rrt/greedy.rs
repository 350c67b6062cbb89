//! The GREEDY procedure (Algorithms 3 and 8).

use rustc_hash::FxHashMap;

use crate::graph::Vertex;
use crate::mapf::joint::{Branch, Embedding, JointStep, NodeId};
use crate::mapf::problem::Problem;

/// A run may take this many steps for each mean edge length between an agent and its target, and a
/// few more.
const STEPS_PER_UNIT: f64 = 4.0;
const SPARE_STEPS: usize = 8;

/// On the way to any target, a run takes at most this many steps for each vertex of the graph.
const STEPS_PER_VERTEX: usize = 4;

/// How an agent picks its next vertex on the way to a target.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::mapf) enum Steering {
    /// The neighbour that is nearest to the target in a straight line.
    Greedy,
    /// The same, but each visit makes a vertex seem farther, so that a dead end is left in time.
    PotentialField,
}

/// When a run ends at the latest: the paper's c_max.
#[derive(Debug, Clone, Copy)]
pub(super) struct RunLimits {
    pub extra_steps: usize,
    pub max_cost: f64,
}

pub(super) struct Greedy<'a> {
    problem: &'a Problem,
    embedding: &'a Embedding,
    steering: Steering,
    step: JointStep<'a>,
    /// The paper's G-values: how often an agent has entered a vertex in this run.
    potential: FxHashMap<(u32, Vertex), u32>,
}

impl<'a> Greedy<'a> {
    pub fn new(problem: &'a Problem, embedding: &'a Embedding, steering: Steering) -> Self {
        Self {
            problem,
            embedding,
            steering,
            step: JointStep::new(problem),
            potential: FxHashMap::default(),
        }
    }

    /// Steers all agents from the configuration `from` of `parent` towards `target`, until they
    /// arrive, collide, get stuck or reach the `limits`. A step costs one for each agent that does
    /// not rest on its goal.
    pub fn run(
        &mut self,
        parent: NodeId,
        from: &[Vertex],
        target: &[Vertex],
        limits: RunLimits,
    ) -> Option<Branch> {
        let farthest = from
            .iter()
            .zip(target)
            .map(|(&a, &b)| self.embedding.distance(a, b))
            .fold(0.0, f64::max);
        let wanted_steps = (STEPS_PER_UNIT * farthest) as usize + limits.extra_steps;
        let most_steps = STEPS_PER_VERTEX * self.embedding.positions().len();
        let max_steps = wanted_steps.min(most_steps) + SPARE_STEPS;
        self.potential.clear();
        let mut branch = Branch {
            parent,
            steps: Vec::new(),
            cost: 0.0,
        };
        let mut here = from.to_vec();
        let mut next = from.to_vec();
        for _ in 0..max_steps {
            for (agent, next) in next.iter_mut().enumerate() {
                *next = self.advance(agent as u32, here[agent], target[agent]);
            }
            if next == here || branch.cost >= limits.max_cost || !self.step.is_legal(&here, &next) {
                break;
            }
            let agents = here.iter().zip(&next).zip(self.problem.goals());
            branch.cost += agents
                .filter(|&((here, next), goal)| here != goal || next != goal)
                .count() as f64;
            branch.steps.extend(&next);
            here.copy_from_slice(&next);
        }
        (!branch.steps.is_empty()).then_some(branch)
    }

    /// The agent's next vertex.
    fn advance(&mut self, agent: u32, here: Vertex, target: Vertex) -> Vertex {
        let neighbors = self.problem.graph().neighbors(here);
        if here == target || neighbors.contains(&target) {
            return target;
        }
        let value = |vertex: Vertex| {
            let visits = self.potential.get(&(agent, vertex)).copied().unwrap_or(0);
            self.embedding.distance(vertex, target) + f64::from(visits)
        };
        let valued = neighbors.iter().map(|&vertex| (value(vertex), vertex));
        let Some((least, next)) = valued.min_by(|a, b| a.0.total_cmp(&b.0)) else {
            return here;
        };
        match self.steering {
            Steering::PotentialField => {
                *self.potential.entry((agent, next)).or_default() += 1;
                next
            }
            Steering::Greedy if least < value(here) => next,
            // Without a potential the agent would only shuttle in and out of a dead end.
            Steering::Greedy => here,
        }
    }
}
