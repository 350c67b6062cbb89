//! The least makespan of unlabeled points, as a flow through time (Yu and LaValle, "Multi-agent
//! Path Planning and Network Flow").
//!
//! The time-expanded graph has a node for each vertex and step, which holds one agent, and an arc
//! for each wait and move. Paths that end within T steps are a flow from the starts at step 0 to
//! the goals at step T. Such a flow may swap two agents along an edge, but unlabeled they can both
//! wait instead.
//!
//! The paper tries horizons from below. This search starts from a solution and cuts off its last
//! step, again and again, so it has a solution whenever it is stopped. Each agent that the cut
//! leaves short of a goal needs one augmenting path. If one has none, no solution has that
//! makespan.

use std::collections::VecDeque;

use super::network::NONE;
use super::quota::Quota;
use crate::graph::{Graph, Vertex};
use crate::mapf::problem::Problem;
use crate::mapf::solution::Solution;

/// Lowers the makespan of `best` until it is proved least, which raises the quota's bound to it, or
/// until the quota ends. It does nothing if its tables would take more than `memory` bytes.
pub(super) fn lower_makespan(
    problem: &Problem,
    best: &mut Solution,
    memory: usize,
    quota: &mut Quota,
) {
    let nodes = problem.graph().vertex_count() * (best.makespan() + 1);
    // A node may also be in the queue.
    if nodes >= NONE as usize || nodes * (size_of::<TimedNode>() + size_of::<u32>()) > memory {
        return;
    }
    let mut flow = TimeFlow::new(problem, best);
    while flow.horizon > quota.bounds.makespan {
        for late in flow.cut_last_step() {
            if !quota.proceed() {
                return;
            }
            quota.iterations += 1;
            if !flow.augment(late) {
                quota.bounds.makespan = best.makespan();
                return;
            }
        }
        *best = flow.solution(problem.starts());
        quota.record(best);
    }
}

/// One vertex at one step.
#[derive(Clone, Copy)]
struct TimedNode {
    /// Where the agent that is here was a step ago, or `NONE` if there is none.
    previous: Vertex,
    /// Where it is after the next step.
    next: Vertex,
    /// The last search that came here, the node that it came from, and the vertex that it moved
    /// onto from there, or `NONE` if it took the agent there back by a step.
    search: u32,
    parent: u32,
    moved_onto: Vertex,
}

struct TimeFlow<'a> {
    graph: &'a Graph,
    is_goal: Vec<bool>,
    /// The last step.
    horizon: usize,
    /// All the vertices at step 0, then all at step 1, and so on.
    nodes: Vec<TimedNode>,
    searches: u32,
}

impl<'a> TimeFlow<'a> {
    fn new(problem: &'a Problem, solution: &Solution) -> Self {
        let graph = problem.graph();
        let horizon = solution.makespan();
        let empty = TimedNode {
            previous: NONE,
            next: NONE,
            search: 0,
            parent: NONE,
            moved_onto: NONE,
        };
        let mut flow = Self {
            graph,
            is_goal: vec![false; graph.vertex_count()],
            horizon,
            nodes: vec![empty; graph.vertex_count() * (horizon + 1)],
            searches: 0,
        };
        for &goal in problem.goals() {
            flow.is_goal[goal as usize] = true;
        }
        for path in solution.paths() {
            let at = |step: usize| path[step.min(path.len() - 1)];
            for step in 0..=horizon {
                let index = flow.index(at(step), step);
                flow.nodes[index].previous = at(step.saturating_sub(1));
                flow.nodes[index].next = at(step + 1);
            }
        }
        flow
    }

    fn index(&self, vertex: Vertex, step: usize) -> usize {
        step * self.graph.vertex_count() + vertex as usize
    }

    fn vertex_and_step(&self, index: usize) -> (Vertex, usize) {
        let vertices = self.graph.vertex_count();
        ((index % vertices) as Vertex, index / vertices)
    }

    /// Shortens the horizon, and returns the vertices on which agents now end that are no goals.
    fn cut_last_step(&mut self) -> Vec<Vertex> {
        self.horizon -= 1;
        let is_late = |&vertex: &Vertex| {
            !self.is_goal[vertex as usize]
                && self.nodes[self.index(vertex, self.horizon)].previous != NONE
        };
        (0..self.graph.vertex_count() as Vertex)
            .filter(is_late)
            .collect()
    }

    /// Reroutes agents so that none ends on `late` and one more goal is taken, if that can be done.
    ///
    /// This is a breadth-first search of the residual graph. To reach a node means that an agent is
    /// there and has nowhere to go yet.
    fn augment(&mut self, late: Vertex) -> bool {
        self.searches += 1;
        let root = self.index(late, self.horizon);
        let mut open = VecDeque::new();
        self.reach(root, NONE, NONE, &mut open);
        while let Some(index) = open.pop_front() {
            let (vertex, step) = self.vertex_and_step(index as usize);
            let previous = self.nodes[index as usize].previous;
            if step == self.horizon && previous == NONE && self.is_goal[vertex as usize] {
                self.reroute(index as usize);
                return true;
            }
            if step < self.horizon {
                for &onto in [vertex].iter().chain(self.graph.neighbors(vertex)) {
                    // If another agent goes there, this one takes over its path, and leaves that
                    // one a step earlier with nowhere to go.
                    let target = self.index(onto, step + 1);
                    let reached = match self.nodes[target].previous {
                        NONE => target,
                        other => self.index(other, step),
                    };
                    self.reach(reached, index, onto, &mut open);
                }
            }
            // Or the agent does not come here at all.
            if previous != NONE && step > 0 {
                self.reach(self.index(previous, step - 1), index, NONE, &mut open);
            }
        }
        false
    }

    fn reach(&mut self, index: usize, parent: u32, moved_onto: Vertex, open: &mut VecDeque<u32>) {
        let node = &mut self.nodes[index];
        if node.search != self.searches {
            node.search = self.searches;
            node.parent = parent;
            node.moved_onto = moved_onto;
            open.push_back(index as u32);
        }
    }

    /// Makes the changes along the search's path to the node at `index`.
    fn reroute(&mut self, mut index: usize) {
        while self.nodes[index].parent != NONE {
            let onto = self.nodes[index].moved_onto;
            index = self.nodes[index].parent as usize;
            self.nodes[index].next = onto;
            if onto == NONE {
                self.nodes[index].previous = NONE;
            } else {
                let (vertex, step) = self.vertex_and_step(index);
                let target = self.index(onto, step + 1);
                self.nodes[target].previous = vertex;
            }
        }
    }

    fn solution(&self, starts: &[Vertex]) -> Solution {
        let path = |&start: &Vertex| {
            let mut path = vec![start];
            for step in 0..self.horizon {
                let here = path[step];
                let next = self.nodes[self.index(here, step)].next;
                // Two agents that would swap both wait, and each goes on as the other would have.
                let is_swap = self.nodes[self.index(here, step + 1)].previous == next;
                path.push(if is_swap { here } else { next });
            }
            path
        };
        Solution::new(starts.iter().map(path).collect())
    }
}
