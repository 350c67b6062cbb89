//! The reservation table of points: who is on each vertex, and when.

use super::path_table::{FOREVER, PathTable};
use super::sipp::{ArrivalWindow, Sipp};
use super::task::Task;
use crate::budget::Rng;
use crate::graph::Vertex;
use crate::mapf::lacam::distances::Distances;
use crate::mapf::lacam::network::{Agent, NONE};

/// An agent is on a vertex from step `begin`, and at step `end` it is on `next`.
#[derive(Clone, Copy)]
struct Visit {
    begin: u32,
    end: u32,
    agent: Agent,
    next: Vertex,
}

/// Paths that do not collide, held twice: as visits, which name the agent, and as the search's
/// bits, which say quickly whether there is one.
#[derive(Clone)]
pub(super) struct VertexTable {
    /// By vertex, in order of time.
    visits: Vec<Vec<Visit>>,
    sipp: Sipp,
}

impl VertexTable {
    /// No path may end after step `horizon`.
    pub fn new(vertices: usize, horizon: u32) -> Self {
        Self {
            visits: vec![Vec::new(); vertices],
            sipp: Sipp::new(vertices, horizon),
        }
    }

    /// About what a table takes for paths with `path_vertices` in all. Each list has a least size,
    /// and keeps the room that it once needed.
    pub fn bytes_for(vertices: usize, horizon: u32, path_vertices: usize) -> usize {
        Sipp::bytes_for(vertices, horizon) + 96 * vertices + 3 * size_of::<Visit>() * path_vertices
    }
}

/// Those of a vertex's visits that are not over by `step`.
fn since(visits: &[Visit], step: u32) -> &[Visit] {
    &visits[visits.partition_point(|visit| visit.end <= step)..]
}

/// Where `visit` is among a vertex's visits, or belongs.
fn position(visits: &[Visit], visit: Visit) -> usize {
    visits.partition_point(|other| other.begin < visit.begin)
}

/// The visits that `path` makes, each with its vertex.
fn visits_of(agent: Agent, path: &[Vertex]) -> impl Iterator<Item = (Vertex, Visit)> {
    let mut step = 0;
    path.chunk_by(|a, b| a == b).map(move |stay| {
        let begin = step as u32;
        step += stay.len();
        let (end, next) = match path.get(step) {
            Some(&next) => (step as u32, next),
            None => (FOREVER, NONE),
        };
        let visit = Visit {
            begin,
            end,
            agent,
            next,
        };
        (stay[0], visit)
    })
}

impl PathTable for VertexTable {
    fn add(&mut self, agent: Agent, path: &[Vertex]) {
        self.sipp.toggle(path);
        // This also pays for taking the path out again.
        self.sipp.work += 2 * path.len() as u64;
        for (vertex, visit) in visits_of(agent, path) {
            let visits = &mut self.visits[vertex as usize];
            visits.insert(position(visits, visit), visit);
        }
    }

    fn remove(&mut self, agent: Agent, path: &[Vertex]) {
        self.sipp.toggle(path);
        for (vertex, visit) in visits_of(agent, path) {
            let visits = &mut self.visits[vertex as usize];
            visits.remove(position(visits, visit));
        }
    }

    fn move_collisions(&self, from: Vertex, to: Vertex, step: u32, mut report: impl FnMut(Agent)) {
        if self.sipp.is_free(to, step) && self.sipp.is_free(to, step + 1) {
            return;
        }
        for visit in since(&self.visits[to as usize], step) {
            if visit.begin > step + 1 {
                break;
            }
            // It is still there on arrival, or it leaves by the same edge.
            if visit.end > step + 1 || visit.next == from {
                report(visit.agent);
            }
        }
    }

    fn rest_collisions(&self, vertex: Vertex, step: u32, mut report: impl FnMut(Agent)) {
        for visit in since(&self.visits[vertex as usize], step) {
            report(visit.agent);
        }
    }

    fn find_path(
        &mut self,
        task: Task,
        latest: u32,
        distances: &Distances,
        rng: &mut Rng,
    ) -> Option<Vec<Vertex>> {
        let last_visit = self.visits[distances.goal_vertex(task.goal) as usize].last();
        let window = ArrivalWindow {
            earliest: last_visit.map_or(0, |visit| visit.end),
            latest,
        };
        let is_swap =
            |from, to: Vertex, step| since(&self.visits[to as usize], step)[0].next == from;
        self.sipp.find_path(task, window, is_swap, distances, rng)
    }

    fn work(&self) -> u64 {
        self.sipp.work
    }
}
