//! CARP in continuous time, for a fleet whose errands come in one by one.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::resources::edge_resource;
use super::resources::{Claim, Resources, TrafficRules};
use super::search::{Request, Search};
use super::stop::Stop;
use crate::graph::{Graph, Vertex};
use crate::traffic::{Resource, ResourceTable};
use crate::{Budget, Error, Result};

/// A robot in a table of [`Reservations`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RobotId(u64);

/// A live reservation table. Each new route is the quickest that leaves all the earlier ones as they are.
///
/// A robot stays at the end of its route until it is sent on or removed.
/// Count time from a recent origin: discs are kept apart only as exactly as the times are stored.
///
/// ```
/// use discplan::mapf::{Reservations, TrafficRules};
/// use discplan::{Budget, graph::Graph};
///
/// let plus = Graph::undirected(5, (1..5).map(|arm| (0, arm, 2.5)))?;
/// let budget = Budget::new();
/// let mut table = Reservations::new(plus, TrafficRules::default(), &budget)?;
/// let first = table.add(1, 3, 0.0, &budget)?;
/// let second = table.add(2, 4, 0.0, &budget)?;
/// // The second robot reaches the crossing one headway after the first.
/// assert_eq!(table.route(first).unwrap()[1].arrival, 2.5);
/// assert_eq!(table.route(second).unwrap()[1].arrival, 3.5);
/// # Ok::<(), discplan::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Reservations {
    resources: Resources,
    routes: FxHashMap<RobotId, Vec<Stop>>,
    claims: FxHashMap<Resource, Vec<(RobotId, Claim)>>,
    table: ResourceTable,
    search: Search,
    robots_added: u64,
    /// Nothing may be planned before this.
    now: f64,
}

impl Reservations {
    /// An empty table. `budget` bounds the search for the places where discs can meet.
    ///
    /// # Errors
    /// [`Error::Invalid`] if a rule is out of range or does not fit the graph; [`Error::GaveUp`] if the budget ends.
    pub fn new(graph: impl Into<Arc<Graph>>, rules: TrafficRules, budget: &Budget) -> Result<Self> {
        let resources = Resources::new(graph.into(), rules, budget)?;
        let (table, search) = (
            ResourceTable::new(resources.graph.vertex_count() + resources.graph.edge_count()),
            Search::new(&resources.graph),
        );
        let (routes, claims) = Default::default();
        Ok(Self {
            resources,
            routes,
            claims,
            table,
            search,
            robots_added: 0,
            now: 0.0,
        })
    }

    /// Adds a robot that appears on `start` at `time`, and reserves its route to `goal`. With the two the same,
    /// it holds its place, and steps aside only for routes that are reserved already.
    ///
    /// # Errors
    /// [`Error::Invalid`] for an unknown vertex or a time that is past; [`Error::NoSolution`] if the graph has no way
    /// to the goal; [`Error::GaveUp`] if the other robots leave none, or the budget ends. The table is then unchanged.
    pub fn add(
        &mut self,
        start: Vertex,
        goal: Vertex,
        time: f64,
        budget: &Budget,
    ) -> Result<RobotId> {
        self.check_errand(start, goal, time)?;
        let (robot, route) = (
            RobotId(self.robots_added),
            self.find_route(start, goal, time, budget)?,
        );
        self.robots_added += 1;
        self.reserve(robot, route);
        Ok(robot)
    }

    /// Sends a robot on from the end of its route to `goal`, setting off no sooner than `time`.
    ///
    /// # Errors
    /// As [`add`](Self::add), or if the robot is not in the table.
    pub fn send(&mut self, robot: RobotId, goal: Vertex, time: f64, budget: &Budget) -> Result<()> {
        let unknown = || Error::invalid("robot", "it is not in the table");
        let last = *self
            .route(robot)
            .and_then(<[Stop]>::last)
            .ok_or_else(unknown)?;
        self.check_errand(last.vertex, goal, time)?;
        let mut route = self.remove(robot).ok_or_else(unknown)?;
        // The robot is there by right, though rounding may make another's claim end an instant after it arrives.
        let time = self.table.next_free(last.vertex, time.max(last.arrival));
        let result = self
            .find_route(last.vertex, goal, time, budget)
            .map(|mut onward| {
                onward[0].arrival = last.arrival;
                route.pop();
                route.append(&mut onward);
            });
        self.reserve(robot, route);
        result
    }

    /// The robot's stops, in order.
    pub fn route(&self, robot: RobotId) -> Option<&[Stop]> {
        self.routes.get(&robot).map(Vec::as_slice)
    }

    /// Takes a robot out, frees all that it had reserved, and returns its route.
    pub fn remove(&mut self, robot: RobotId) -> Option<Vec<Stop>> {
        let route = self.routes.remove(&robot)?;
        for resource in distinct_resources(&self.resources.claims(&route)) {
            self.claims
                .entry(resource)
                .or_default()
                .retain(|&(owner, _)| owner != robot);
            self.refresh(resource);
        }
        Some(route)
    }

    /// Drops the stops that no longer matter at `time`, so that a table in long use does not grow.
    /// Nothing can be planned before that time any more.
    pub fn forget_before(&mut self, time: f64) {
        self.now = self.now.max(time);
        self.claims.clear();
        self.table.clear();
        for (robot, mut route) in std::mem::take(&mut self.routes) {
            let past =
                route[1..].partition_point(|next| next.arrival + self.resources.headway < self.now);
            route.drain(..past);
            self.resources
                .claims(&route)
                .into_iter()
                .for_each(|claim| self.record(robot, claim));
            self.routes.insert(robot, route);
        }
        self.claims
            .keys()
            .copied()
            .collect::<Vec<_>>()
            .into_iter()
            .for_each(|resource| self.refresh(resource));
    }

    fn check_errand(&self, start: Vertex, goal: Vertex, time: f64) -> Result<()> {
        for (role, vertex) in [("start", start), ("goal", goal)] {
            if vertex as usize >= self.resources.graph.vertex_count() {
                return Err(Error::invalid(
                    role,
                    format!("vertex {vertex} does not exist"),
                ));
            }
        }
        if !(time.is_finite() && time >= self.now) {
            return Err(Error::invalid(
                "time",
                format!("it must be finite and at least {}, but is {time}", self.now),
            ));
        }
        Ok(())
    }

    fn find_route(
        &mut self,
        start: Vertex,
        goal: Vertex,
        time: f64,
        budget: &Budget,
    ) -> Result<Vec<Stop>> {
        budget.check()?;
        let Self {
            resources,
            table,
            search,
            ..
        } = self;
        let times = resources.reversed.distances_from(goal);
        if times[start as usize].is_infinite() {
            return Err(Error::NoSolution(format!(
                "the graph has no way from vertex {start} to vertex {goal}"
            )));
        }
        let duration = |edge| resources.duration(edge_resource(&resources.graph, edge));
        let request = Request {
            start,
            goal,
            time,
            duration,
            remaining: |vertex| times[vertex as usize],
        };
        let blocked = || {
            Error::GaveUp(format!(
                "the other robots leave no route from vertex {start} to vertex {goal}"
            ))
        };
        search
            .route(&resources.graph, table, &request, budget)?
            .ok_or_else(blocked)
    }

    fn reserve(&mut self, robot: RobotId, route: Vec<Stop>) {
        let claims = self.resources.claims(&route);
        claims.iter().for_each(|&claim| self.record(robot, claim));
        distinct_resources(&claims)
            .into_iter()
            .for_each(|resource| self.refresh(resource));
        self.routes.insert(robot, route);
    }

    fn record(&mut self, robot: RobotId, (resource, claim): (Resource, Claim)) {
        self.claims
            .entry(resource)
            .or_default()
            .push((robot, claim));
    }

    /// Works out a resource's free windows from its claims.
    fn refresh(&mut self, resource: Resource) {
        self.table.reopen(resource);
        for span in self.resources.closures(
            resource,
            self.claims[&resource].iter().map(|&(_, claim)| claim),
        ) {
            self.table.close(resource, span);
        }
    }
}

fn distinct_resources(claims: &[(Resource, Claim)]) -> Vec<Resource> {
    let mut resources: Vec<_> = claims.iter().map(|&(resource, _)| resource).collect();
    resources.sort_unstable();
    resources.dedup();
    resources
}
