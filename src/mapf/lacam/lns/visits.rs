//! The timetable of agents without a body: who is on each vertex, and when.

use super::sipp::Sipp;
use super::timetable::{FOREVER, Timetable, Trip};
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

/// The visits to each vertex, in order of time. The paths must not collide.
#[derive(Clone)]
pub(super) struct Visits {
    visits: Vec<Vec<Visit>>,
    sipp: Sipp,
}

impl Visits {
    /// No path may end after step `horizon`.
    pub fn new(vertices: usize, horizon: u32) -> Self {
        Self {
            visits: vec![Vec::new(); vertices],
            sipp: Sipp::new(vertices, horizon),
        }
    }

    /// For paths of `steps` in all.
    pub fn bytes_for(vertices: usize, horizon: u32, steps: usize) -> usize {
        Sipp::bytes_for(vertices, horizon) + 96 * vertices + 3 * size_of::<Visit>() * steps
    }
}

/// The visits that are not over by `step`.
fn since(visits: &[Visit], step: u32) -> &[Visit] {
    &visits[visits.partition_point(|visit| visit.end <= step)..]
}

fn stays(agent: Agent, path: &[Vertex]) -> impl Iterator<Item = (Vertex, Visit)> {
    let mut begin = 0;
    path.chunk_by(|a, b| a == b).map(move |stay| {
        let end = begin + stay.len();
        let (until, next) = path
            .get(end)
            .map_or((FOREVER, NONE), |&next| (end as u32, next));
        (
            stay[0],
            Visit {
                begin: std::mem::replace(&mut begin, end) as u32,
                end: until,
                agent,
                next,
            },
        )
    })
}

impl Timetable for Visits {
    fn add(&mut self, agent: Agent, path: &[Vertex]) {
        self.sipp.toggle(path);
        self.sipp.work += 2 * path.len() as u64;
        for (vertex, stay) in stays(agent, path) {
            let visits = &mut self.visits[vertex as usize];
            visits.insert(
                visits.partition_point(|visit| visit.begin < stay.begin),
                stay,
            );
        }
    }

    fn remove(&mut self, agent: Agent, path: &[Vertex]) {
        self.sipp.toggle(path);
        for (vertex, stay) in stays(agent, path) {
            let visits = &mut self.visits[vertex as usize];
            visits.remove(visits.partition_point(|visit| visit.begin < stay.begin));
        }
    }

    fn rivals(&self, from: Vertex, to: Vertex, step: u32, mut report: impl FnMut(Agent)) {
        if self.sipp.is_free(to, step) && self.sipp.is_free(to, step + 1) {
            return;
        }
        let present = since(&self.visits[to as usize], step)
            .iter()
            .take_while(|visit| visit.begin <= step + 1);
        present
            .filter(|visit| visit.end > step + 1 || visit.next == from)
            .for_each(|visit| report(visit.agent));
    }

    fn visitors(&self, vertex: Vertex, step: u32, mut report: impl FnMut(Agent)) {
        since(&self.visits[vertex as usize], step)
            .iter()
            .for_each(|visit| report(visit.agent));
    }

    fn route(
        &mut self,
        trip: Trip,
        latest: u32,
        distances: &Distances,
        rng: &mut Rng,
    ) -> Option<Vec<Vertex>> {
        let goal_free = self.visits[distances.table(trip.goal).goal as usize]
            .last()
            .map_or(0, |visit| visit.end);
        let swaps = |from, to: Vertex, step| since(&self.visits[to as usize], step)[0].next == from;
        self.sipp
            .route(trip, (goal_free, latest), swaps, distances, rng)
    }

    fn work(&self) -> u64 {
        self.sipp.work
    }
}
