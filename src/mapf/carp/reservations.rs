//! CARP in continuous time, for a fleet whose tasks come in one by one.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::resources::{Claim, Resources, TrafficRules, edge_resource};
use super::search::{RouteRequest, WindowSearch};
use super::stop::Stop;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::graph::{Graph, Vertex};
use crate::traffic::{Resource, ResourceTable};

/// A robot in a table of [`Reservations`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RobotId(u64);

/// A live reservation table. Each new route is the quickest that leaves all the earlier ones as
/// they are.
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
    /// Who claims each resource. The table is made from these, so a robot can be taken out again.
    claims: FxHashMap<Resource, Vec<(RobotId, Claim)>>,
    table: ResourceTable,
    search: WindowSearch,
    robots_added: u64,
    /// Nothing may be planned before this.
    now: f64,
}

impl Reservations {
    /// An empty table. `budget` bounds the search for the places where discs can meet.
    ///
    /// # Errors
    /// [`Error::Invalid`] if a rule is out of range or does not fit the graph; [`Error::GaveUp`] if
    /// the budget ends.
    pub fn new(graph: impl Into<Arc<Graph>>, rules: TrafficRules, budget: &Budget) -> Result<Self> {
        let resources = Resources::new(graph.into(), rules, budget)?;
        let graph = &resources.graph;
        Ok(Self {
            routes: FxHashMap::default(),
            claims: FxHashMap::default(),
            table: ResourceTable::new(graph.vertex_count() + graph.edge_count()),
            search: WindowSearch::new(graph),
            resources,
            robots_added: 0,
            now: 0.0,
        })
    }

    /// Adds a robot that appears on `start` at `time`, and reserves its route to `goal`. With the
    /// two the same, it holds its place, and steps aside only for routes that are reserved already.
    ///
    /// # Errors
    /// [`Error::Invalid`] for an unknown vertex or a time that is past; [`Error::NoSolution`] if
    /// the graph has no way to the goal; [`Error::GaveUp`] if the other robots leave none, or the
    /// budget ends. The table is then unchanged.
    pub fn add(
        &mut self,
        start: Vertex,
        goal: Vertex,
        time: f64,
        budget: &Budget,
    ) -> Result<RobotId> {
        self.check_request(start, goal, time)?;
        let route = self.find_route(start, goal, time, budget)?;
        let robot = RobotId(self.robots_added);
        self.robots_added += 1;
        self.reserve(robot, route);
        Ok(robot)
    }

    /// Sends a robot on from the end of its route to `goal`, setting off no sooner than `time`.
    ///
    /// ```
    /// use discplan::mapf::{Reservations, TrafficRules};
    /// use discplan::{Budget, graph::Graph};
    ///
    /// let budget = Budget::new();
    /// let line = Graph::undirected(2, [(0, 1, 2.0)])?;
    /// let mut table = Reservations::new(line, TrafficRules::default(), &budget)?;
    /// let robot = table.add(0, 1, 0.0, &budget)?;
    /// table.send(robot, 0, 5.0, &budget)?;
    /// let arrivals = table.route(robot).unwrap().iter().map(|stop| stop.arrival);
    /// assert!(arrivals.eq([0.0, 2.0, 7.0]));
    /// assert_eq!(table.remove(robot).unwrap().len(), 3);
    /// assert_eq!(table.route(robot), None);
    /// # Ok::<(), discplan::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`add`](Self::add), or if the robot is not in the table.
    pub fn send(&mut self, robot: RobotId, goal: Vertex, time: f64, budget: &Budget) -> Result<()> {
        let unknown = || Error::invalid("robot", "it is not in the table");
        let last = *self
            .route(robot)
            .and_then(<[Stop]>::last)
            .ok_or_else(unknown)?;
        self.check_request(last.vertex, goal, time)?;
        let mut route = self.remove(robot).ok_or_else(unknown)?;
        // The robot is there by right, though rounding may make another's claim end an instant
        // after it arrives.
        let time = self.table.next_free(last.vertex, time.max(last.arrival));
        match self.find_route(last.vertex, goal, time, budget) {
            Ok(mut onward) => {
                onward[0].arrival = last.arrival;
                route.pop();
                route.append(&mut onward);
                self.reserve(robot, route);
                Ok(())
            }
            Err(error) => {
                self.reserve(robot, route);
                Err(error)
            }
        }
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
            for claim in self.resources.claims(&route) {
                self.record(robot, claim);
            }
            self.routes.insert(robot, route);
        }
        let claimed: Vec<Resource> = self.claims.keys().copied().collect();
        for resource in claimed {
            self.refresh(resource);
        }
    }

    fn check_request(&self, start: Vertex, goal: Vertex, time: f64) -> Result<()> {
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
        let resources = &self.resources;
        let times = resources.reversed.distances_from(goal);
        if times[start as usize].is_infinite() {
            return Err(Error::NoSolution(format!(
                "the graph has no way from vertex {start} to vertex {goal}"
            )));
        }
        let duration = |edge| resources.duration(edge_resource(&resources.graph, edge));
        let request = RouteRequest {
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
        self.search
            .route(&resources.graph, &self.table, &request, budget)?
            .ok_or_else(blocked)
    }

    fn reserve(&mut self, robot: RobotId, route: Vec<Stop>) {
        let claims = self.resources.claims(&route);
        for &claim in &claims {
            self.record(robot, claim);
        }
        for resource in distinct_resources(&claims) {
            self.refresh(resource);
        }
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
        let claims = self.claims[&resource].iter().map(|&(_, claim)| claim);
        for span in self.resources.closed_intervals(resource, claims) {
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
