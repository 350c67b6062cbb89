//! One step of all the agents, built up action by action.

use crate::graph::{EdgeId, Vertex};
use crate::mapf::Problem;

const NOBODY: u32 = u32::MAX;

pub(in crate::mapf) struct Step<'a> {
    problem: &'a Problem,
    /// The agent that takes each action, by its index in the rows of `Conflicts`.
    takers: Vec<u32>,
    /// The agent that ends the step on each vertex.
    arrivals: Vec<u32>,
    actions: Vec<u32>,
    ends: Vec<Vertex>,
}

impl<'a> Step<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let (vertices, edges) = (problem.graph().vertex_count(), problem.graph().edge_count());
        let (takers, arrivals) = (vec![NOBODY; vertices + edges], vec![NOBODY; vertices]);
        Self {
            problem,
            takers,
            arrivals,
            actions: Vec::new(),
            ends: Vec::new(),
        }
    }

    /// The configuration after the step.
    pub fn ends(&self) -> &[Vertex] {
        &self.ends
    }

    /// Begins a step in which everyone waits at `configuration`.
    pub fn stand(&mut self, configuration: &[Vertex]) {
        self.clear();
        configuration
            .iter()
            .for_each(|&vertex| self.push(vertex, vertex));
    }

    /// Lets a waiting agent cross `edge` instead, if that collides with nobody.
    pub fn try_move(&mut self, agent: usize, edge: EdgeId) -> bool {
        let graph = self.problem.graph();
        let (action, tail, head) = (
            graph.vertex_count() as u32 + edge,
            graph.tail(edge),
            graph.head(edge),
        );
        let free = self.is_free(agent as u32, action, head);
        if free {
            (self.takers[tail as usize], self.arrivals[tail as usize]) = (NOBODY, NOBODY);
            (self.takers[action as usize], self.arrivals[head as usize]) =
                (agent as u32, agent as u32);
            (self.actions[agent], self.ends[agent]) = (action, head);
        }
        free
    }

    /// Whether a waiting agent could take all of `route` while the others do not stir.
    pub fn is_clear(&self, agent: usize, route: &[Vertex]) -> bool {
        let graph = self.problem.graph();
        let mut edges = route
            .windows(2)
            .filter_map(|pair| graph.edge_between(pair[0], pair[1]));
        edges.all(|edge| {
            self.is_free(
                agent as u32,
                graph.vertex_count() as u32 + edge,
                graph.head(edge),
            )
        })
    }

    /// Whether all agents can go from one configuration to the other in a single step.
    pub fn is_legal(&mut self, from: &[Vertex], to: &[Vertex]) -> bool {
        let graph = self.problem.graph();
        self.clear();
        from.iter().zip(to).zip(0..).all(|((&tail, &head), agent)| {
            let crossing = || {
                graph
                    .edge_between(tail, head)
                    .map(|edge| graph.vertex_count() as u32 + edge)
            };
            let Some(action) = (if tail == head { Some(tail) } else { crossing() }) else {
                return false;
            };
            let swaps = from.get(self.arrivals[tail as usize] as usize) == Some(&head);
            let free = !swaps && self.is_free(agent, action, head);
            self.push(action, head);
            free
        })
    }

    /// Whether `action` conflicts with no other, and the agent could go on standing at its `end`.
    fn is_free(&self, agent: u32, action: u32, end: Vertex) -> bool {
        let conflicts = self.problem.conflicts();
        let harmless = |&other: &u32| other == NOBODY || other == agent;
        harmless(&self.arrivals[end as usize])
            && conflicts
                .row(action)
                .iter()
                .all(|&other| harmless(&self.takers[other as usize]))
            && conflicts
                .row(end)
                .iter()
                .map_while(|&other| self.arrivals.get(other as usize))
                .all(harmless)
    }

    fn push(&mut self, action: u32, end: Vertex) {
        let agent = self.actions.len() as u32;
        (self.takers[action as usize], self.arrivals[end as usize]) = (agent, agent);
        self.actions.push(action);
        self.ends.push(end);
    }

    fn clear(&mut self) {
        self.actions
            .drain(..)
            .for_each(|action| self.takers[action as usize] = NOBODY);
        self.ends
            .drain(..)
            .for_each(|end| self.arrivals[end as usize] = NOBODY);
    }
}
