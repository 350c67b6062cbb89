//! The GREEDY procedure (Algorithms 3 and 8).

use rustc_hash::FxHashMap;

use super::Steering;
use crate::graph::Vertex;
use crate::mapf::Problem;
use crate::mapf::joint::{Branch, Node, Plane, Step};

/// A run may take this many steps for each mean edge length between an agent and its target, and a few more.
const STEPS_PER_UNIT: f64 = 4.0;
const SPARE_STEPS: usize = 8;

/// When a run ends at the latest: the paper's c_max.
#[derive(Debug, Clone, Copy)]
pub(super) struct Leash {
    pub extra_steps: usize,
    pub max_cost: f64,
}

pub(super) struct Greedy<'a> {
    problem: &'a Problem,
    plane: &'a Plane,
    steering: Steering,
    step: Step<'a>,
    /// The paper's G-values: how often an agent has entered a vertex in this run.
    potential: FxHashMap<(u32, Vertex), u32>,
}

impl<'a> Greedy<'a> {
    pub fn new(problem: &'a Problem, plane: &'a Plane, steering: Steering) -> Self {
        Self {
            problem,
            plane,
            steering,
            step: Step::new(problem),
            potential: FxHashMap::default(),
        }
    }

    /// Steers all agents from the configuration `from` of `parent` towards `target`, until they arrive, collide, get
    /// stuck or run out of `leash`. A step costs one for each agent that does not rest on its goal.
    pub fn run(
        &mut self,
        parent: Node,
        from: &[Vertex],
        target: &[Vertex],
        leash: Leash,
    ) -> Option<Branch> {
        let farthest = from
            .iter()
            .zip(target)
            .map(|(&a, &b)| self.plane.distance(a, b))
            .fold(0.0, f64::max);
        let max_steps = ((STEPS_PER_UNIT * farthest) as usize + leash.extra_steps)
            .min(4 * self.plane.positions().len())
            + SPARE_STEPS;
        self.potential.clear();
        let mut branch = Branch {
            parent,
            steps: Vec::new(),
            cost: 0.0,
        };
        let (mut here, mut next) = (from.to_vec(), from.to_vec());
        for _ in 0..max_steps {
            for (agent, next) in next.iter_mut().enumerate() {
                *next = self.advance(agent as u32, here[agent], target[agent]);
            }
            if next == here || branch.cost >= leash.max_cost || !self.step.is_legal(&here, &next) {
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
        let children = self.problem.graph().neighbors(here);
        if here == target || children.contains(&target) {
            return target;
        }
        let height = |vertex: Vertex| {
            let filled = self.potential.get(&(agent, vertex)).copied().unwrap_or(0);
            (
                self.plane.distance(vertex, target) + f64::from(filled),
                vertex,
            )
        };
        let lowest = children
            .iter()
            .copied()
            .map(height)
            .min_by(|a, b| a.0.total_cmp(&b.0));
        match (self.steering, lowest) {
            (Steering::PotentialField, Some((_, child))) => {
                *self.potential.entry((agent, child)).or_default() += 1;
                child
            }
            // Without a potential the agent would only shuttle in and out of a dead end, so it stays there.
            (Steering::Greedy, Some((lowest, child))) if lowest < height(here).0 => child,
            _ => here,
        }
    }
}
