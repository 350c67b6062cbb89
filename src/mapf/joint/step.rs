//! One step of all the agents, checked for collisions action by action.

use crate::graph::{EdgeId, Vertex};
use crate::mapf::problem::Problem;

const NOBODY: u32 = u32::MAX;

/// Actions are numbered as in the rows of `Conflicts`: a wait by its vertex, and then the moves.
pub(in crate::mapf) struct JointStep<'a> {
    problem: &'a Problem,
    /// By action: the agent that takes it.
    taken_by: Vec<u32>,
    /// By vertex: the agent that ends the step on it.
    entered_by: Vec<u32>,
    /// By agent: its action, and where that ends.
    actions: Vec<u32>,
    ends: Vec<Vertex>,
}

impl<'a> JointStep<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let graph = problem.graph();
        Self {
            problem,
            taken_by: vec![NOBODY; graph.vertex_count() + graph.edge_count()],
            entered_by: vec![NOBODY; graph.vertex_count()],
            actions: Vec::new(),
            ends: Vec::new(),
        }
    }

    /// The configuration after the step.
    pub fn ends(&self) -> &[Vertex] {
        &self.ends
    }

    /// Begins a step in which everyone waits at `configuration`.
    pub fn wait_at(&mut self, configuration: &[Vertex]) {
        self.clear();
        for &vertex in configuration {
            self.push(vertex, vertex);
        }
    }

    /// Lets a waiting agent cross `edge` instead, if that collides with nobody. No swap can arise:
    /// the first of the two would have found the other still waiting.
    pub fn try_move(&mut self, agent: usize, edge: EdgeId) -> bool {
        let graph = self.problem.graph();
        let action = self.move_along(edge);
        let head = graph.head(edge);
        if !self.is_free(agent as u32, action, head) {
            return false;
        }
        let tail = graph.tail(edge);
        self.mark(tail, tail, NOBODY);
        self.mark(action, head, agent as u32);
        self.actions[agent] = action;
        self.ends[agent] = head;
        true
    }

    /// Whether a waiting agent could take all of `path` while the others stay where they are.
    pub fn is_clear(&self, agent: usize, path: &[Vertex]) -> bool {
        let graph = self.problem.graph();
        path.windows(2)
            .filter_map(|pair| graph.edge_between(pair[0], pair[1]))
            .all(|edge| self.is_free(agent as u32, self.move_along(edge), graph.head(edge)))
    }

    /// Whether all agents can go from one configuration to the other in a single step.
    pub fn is_legal(&mut self, from: &[Vertex], to: &[Vertex]) -> bool {
        let graph = self.problem.graph();
        self.clear();
        for ((&tail, &head), agent) in from.iter().zip(to).zip(0..) {
            let action = if tail == head {
                tail
            } else if let Some(edge) = graph.edge_between(tail, head) {
                self.move_along(edge)
            } else {
                return false;
            };
            let follower = self.entered_by[tail as usize];
            let is_swap = follower != NOBODY && from[follower as usize] == head;
            if is_swap || !self.is_free(agent, action, head) {
                return false;
            }
            self.push(action, head);
        }
        true
    }

    fn move_along(&self, edge: EdgeId) -> u32 {
        self.problem.graph().vertex_count() as u32 + edge
    }

    /// Whether `action` conflicts with no other, and the agent could go on standing at its `end`.
    fn is_free(&self, agent: u32, action: u32, end: Vertex) -> bool {
        let conflicts = self.problem.conflicts();
        let is_harmless = |&other: &u32| other == NOBODY || other == agent;
        let conflicting = conflicts.row(action).iter();
        let mut takers = conflicting.map(|&other| &self.taken_by[other as usize]);
        // A row's waits come first, and only they are within the table by vertex.
        let overlapping = conflicts.row(end).iter();
        let mut neighbors = overlapping.map_while(|&other| self.entered_by.get(other as usize));
        is_harmless(&self.entered_by[end as usize])
            && takers.all(is_harmless)
            && neighbors.all(is_harmless)
    }

    /// Gives the next agent its action.
    fn push(&mut self, action: u32, end: Vertex) {
        self.mark(action, end, self.actions.len() as u32);
        self.actions.push(action);
        self.ends.push(end);
    }

    fn mark(&mut self, action: u32, end: Vertex, agent: u32) {
        self.taken_by[action as usize] = agent;
        self.entered_by[end as usize] = agent;
    }

    fn clear(&mut self) {
        for (action, end) in self.actions.drain(..).zip(self.ends.drain(..)) {
            self.taken_by[action as usize] = NOBODY;
            self.entered_by[end as usize] = NOBODY;
        }
    }
}
