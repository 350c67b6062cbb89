//! CARP in whole steps, under the rules that the validator applies.
//!
//! The table's closed intervals leave out their ends, and an edge is closed to departures. So to
//! rule out the whole times `a..=b`, the interval from `a - 1` to `b + 1` is closed.

use std::iter;

use super::resources::edge_resource;
use super::search::{RouteRequest, WindowSearch};
use super::stop::Stop;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::graph::{UNREACHABLE, Vertex};
use crate::mapf::hop_cache::HopCache;
use crate::mapf::problem::Problem;
use crate::traffic::{Interval, Resource, ResourceTable};

/// A path for each agent, or the agents that are stuck.
pub(in crate::mapf) type PathsOrStuck = Result<Vec<Vec<Vertex>>, Vec<usize>>;

/// Plans all of a problem's agents between any two configurations.
pub(in crate::mapf) struct StepCarp<'a> {
    problem: &'a Problem,
    budget: &'a Budget,
    table: ResourceTable,
    search: WindowSearch,
    pub hops: HopCache,
}

impl<'a> StepCarp<'a> {
    pub fn new(problem: &'a Problem, budget: &'a Budget) -> Self {
        let graph = problem.graph();
        Self {
            problem,
            budget,
            table: ResourceTable::new(graph.vertex_count() + graph.edge_count()),
            search: WindowSearch::new(graph),
            hops: HopCache::new(graph, budget),
        }
    }

    /// Every agent's path, or else the agents that find none. It stops when `max_failures` of them
    /// have failed.
    pub fn plan(
        &mut self,
        from: &[Vertex],
        to: &[Vertex],
        order: &[usize],
        max_failures: usize,
    ) -> Result<PathsOrStuck> {
        self.table.clear();
        let mut stuck = Vec::new();
        let mut routes = vec![Vec::new(); from.len()];
        for &agent in order {
            self.budget.check()?;
            if self.table.bytes() > self.budget.memory_limit() / 4 {
                return Err(Error::GaveUp("the memory limit was reached".into()));
            }
            let hops = self.hops.to(to[agent]);
            let remaining = |vertex: Vertex| match hops[vertex as usize] {
                UNREACHABLE => f64::INFINITY,
                hops => f64::from(hops),
            };
            let request = RouteRequest {
                start: from[agent],
                goal: to[agent],
                time: 0.0,
                duration: |_| 1.0,
                remaining,
            };
            let Some(route) =
                self.search
                    .route(self.problem.graph(), &self.table, &request, self.budget)?
            else {
                stuck.push(agent);
                if stuck.len() < max_failures {
                    continue;
                }
                break;
            };
            self.reserve(&route);
            routes[agent] = route;
        }
        if !stuck.is_empty() {
            return Ok(Err(stuck));
        }
        Ok(Ok(routes.iter().map(|route| path_of(route)).collect()))
    }

    fn reserve(&mut self, route: &[Stop]) {
        for stop in route {
            self.reserve_stay(stop);
        }
        for pair in route.windows(2) {
            self.reserve_move(&pair[0], &pair[1]);
        }
    }

    fn reserve_stay(&mut self, stop: &Stop) {
        let vertices = self.problem.graph().vertex_count() as Resource;
        let conflicts = self.problem.conflicts().row(stop.vertex).iter();
        let covered = conflicts.take_while(|&&other| other < vertices);
        let while_there = Interval::new(stop.arrival - 1.0, stop.departure + 1.0);
        for &vertex in covered.chain([&stop.vertex]) {
            self.table.close(vertex, while_there);
        }
        if stop.arrival < stop.departure {
            self.close_conflicts(stop.vertex, Interval::new(stop.arrival, stop.departure));
        }
    }

    fn reserve_move(&mut self, from: &Stop, to: &Stop) {
        let graph = self.problem.graph();
        if let Some(opposite) = graph.edge_between(to.vertex, from.vertex) {
            let swap = Interval::new(from.departure - 1.0, to.arrival);
            self.table.close(edge_resource(graph, opposite), swap);
        }
        let edge = graph
            .edge_between(from.vertex, to.vertex)
            .expect("a route follows edges");
        let during = Interval::new(from.departure, to.arrival);
        self.close_conflicts(edge_resource(graph, edge), during);
    }

    /// Keeps others from any action that conflicts with the one taken `during` some steps.
    fn close_conflicts(&mut self, action: Resource, during: Interval) {
        let departures = Interval::new(during.begin - 1.0, during.end);
        for &other in self.problem.conflicts().row(action) {
            let is_move = other as usize >= self.problem.graph().vertex_count();
            let closed = if is_move { departures } else { during };
            self.table.close(other, closed);
        }
    }
}

/// The vertex at each step.
fn path_of(route: &[Stop]) -> Vec<Vertex> {
    let mut path = Vec::new();
    for stop in route {
        path.push(stop.vertex);
        if stop.departure.is_finite() {
            let waits = (stop.departure - stop.arrival) as usize;
            path.extend(iter::repeat_n(stop.vertex, waits));
        }
    }
    path
}
