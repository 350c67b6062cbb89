//! CARP in whole steps, under the rules that the validator applies.

use std::iter;

use super::resources::edge_resource;
use super::search::{Request, Search};
use super::stop::Stop;
use crate::graph::{UNREACHABLE, Vertex};
use crate::mapf::Problem;
use crate::mapf::hop_cache::HopCache;
use crate::traffic::{Interval, Resource, ResourceTable};
use crate::{Budget, Error, Result};

/// A path for each agent, or the agents that are stuck.
pub(in crate::mapf) type Attempt = Result<Vec<Vec<Vertex>>, Vec<usize>>;

/// Plans all of a problem's agents between any two configurations.
pub(in crate::mapf) struct Fleet<'a> {
    problem: &'a Problem,
    budget: &'a Budget,
    table: ResourceTable,
    search: Search,
    pub hops: HopCache,
}

impl<'a> Fleet<'a> {
    pub fn new(problem: &'a Problem, budget: &'a Budget) -> Self {
        let graph = problem.graph();
        Self {
            problem,
            budget,
            table: ResourceTable::new(graph.vertex_count() + graph.edge_count()),
            search: Search::new(graph),
            hops: HopCache::new(graph, budget),
        }
    }

    /// Every agent's path, or else the agents that find none. It stops when `patience` of them have failed.
    pub fn plan(
        &mut self,
        from: &[Vertex],
        to: &[Vertex],
        order: &[usize],
        patience: usize,
    ) -> Result<Attempt> {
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
            let request = Request {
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
                if stuck.len() < patience {
                    continue;
                }
                break;
            };
            self.reserve(&route);
            routes[agent] = route;
        }
        Ok(if stuck.is_empty() {
            Ok(routes.iter().map(|route| steps(route)).collect())
        } else {
            Err(stuck)
        })
    }

    fn reserve(&mut self, route: &[Stop]) {
        let graph = self.problem.graph();
        let vertices = graph.vertex_count() as Resource;
        for (
            index,
            &Stop {
                vertex,
                arrival,
                departure,
            },
        ) in route.iter().enumerate()
        {
            let too_near = self
                .problem
                .conflicts()
                .row(vertex)
                .iter()
                .take_while(|&&other| other < vertices);
            for &taken in too_near.chain([&vertex]) {
                self.table
                    .close(taken, Interval::new(arrival - 1.0, departure + 1.0));
            }
            if arrival < departure {
                self.close_conflicts(vertex, Interval::new(arrival, departure));
            }
            let Some(next) = route.get(index + 1) else {
                break;
            };
            if let Some(back) = graph.edge_between(next.vertex, vertex) {
                self.table.close(
                    edge_resource(graph, back),
                    Interval::new(departure - 1.0, next.arrival),
                );
            }
            let edge = graph
                .edge_between(vertex, next.vertex)
                .expect("a route follows edges");
            self.close_conflicts(
                edge_resource(graph, edge),
                Interval::new(departure, next.arrival),
            );
        }
    }

    /// Keeps others from any action that conflicts with the one taken `during` some steps.
    fn close_conflicts(&mut self, action: Resource, during: Interval) {
        for &other in self.problem.conflicts().row(action) {
            let is_move = other as usize >= self.problem.graph().vertex_count();
            self.table.close(
                other,
                if is_move {
                    Interval::new(during.begin - 1.0, during.end)
                } else {
                    during
                },
            );
        }
    }
}

/// The vertex at each step.
fn steps(route: &[Stop]) -> Vec<Vertex> {
    let waits = |stop: &Stop| {
        if stop.departure.is_finite() {
            (stop.departure - stop.arrival) as usize
        } else {
            0
        }
    };
    route
        .iter()
        .flat_map(|stop| iter::repeat_n(stop.vertex, 1 + waits(stop)))
        .collect()
}
