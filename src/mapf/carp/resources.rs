//! The paper's resource graph in continuous time, and what a route takes from it.

use std::sync::Arc;

use super::stop::Stop;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::geometry::predicates::segments_near;
use crate::graph::{EdgeId, Graph};
use crate::mapf::conflicts::Conflicts;
use crate::mapf::discs::{self, Stroke};
use crate::traffic::{Interval, Resource, Sweep};

/// How robots share a graph in a table of [`Reservations`](super::Reservations).
///
/// Whatever the capacities, two robots are never on one edge in opposite directions.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct TrafficRules {
    /// The time that each edge takes, in order of [`EdgeId`](crate::graph::EdgeId). By default, its
    /// length.
    pub durations: Option<Vec<f64>>,
    /// How many robots each vertex holds at once. By default, one.
    pub vertex_capacities: Option<Vec<u32>>,
    /// How many robots each directed edge holds at once. By default, any number.
    pub edge_capacities: Option<Vec<u32>>,
    /// How long a robot still counts on a vertex after it has left. 1 by default; it may be 0 only
    /// with a radius.
    pub headway: f64,
    /// Also keep discs of this radius apart at every instant, as they run along straight edges at
    /// constant speed.
    pub radius: Option<f64>,
}

impl Default for TrafficRules {
    fn default() -> Self {
        Self {
            durations: None,
            vertex_capacities: None,
            edge_capacities: None,
            headway: 1.0,
            radius: None,
        }
    }
}

/// What a route asks of one resource.
#[derive(Debug, Clone, Copy)]
pub(super) enum Claim {
    /// One place of its capacity, from the span's beginning up to its end.
    Occupy(Interval),
    /// That it be closed to everyone else.
    Close(Interval),
}

/// The vertices and edges of a graph under validated [`TrafficRules`].
#[derive(Debug, Clone)]
pub(super) struct Resources {
    pub graph: Arc<Graph>,
    /// The graph turned round, with durations for lengths.
    pub reversed: Graph,
    pub headway: f64,
    /// By resource; a vertex takes no time.
    durations: Vec<f64>,
    capacities: Vec<u32>,
    discs: Option<Discs>,
}

/// Where robots with a radius can meet.
#[derive(Debug, Clone)]
struct Discs {
    /// The least distance between centres.
    gap: f64,
    /// The resources that lie within that of each other.
    near: Conflicts,
}

impl Discs {
    fn new(graph: &Graph, radius: f64, budget: &Budget) -> Result<Self> {
        // Half of the contact rule's slack lets discs touch, and the other half absorbs the
        // rounding of times.
        let contact = discs::contact(graph, radius)?;
        let gap = contact.radius + contact.wall_gap();
        let is_near = |a: Stroke, b: Stroke| segments_near(a.from, a.to, b.from, b.to, gap);
        let near = discs::relate(graph, gap, is_near, budget)?;
        Ok(Self { gap, near })
    }
}

impl Resources {
    pub fn new(graph: Arc<Graph>, rules: TrafficRules, budget: &Budget) -> Result<Self> {
        let vertices = graph.vertex_count();
        let edges = graph.edge_count();
        let TrafficRules {
            durations,
            vertex_capacities,
            edge_capacities,
            headway,
            radius,
        } = rules;
        if !(headway.is_finite() && (headway > 0.0 || headway == 0.0 && radius.is_some())) {
            return Err(Error::invalid(
                "headway",
                format!("it must be positive, or 0 with a radius, but is {headway}"),
            ));
        }
        let durations =
            durations.unwrap_or_else(|| graph.edges().map(|(.., length)| length).collect());
        let takes_time = |edge, &time: &f64| {
            time.is_finite() && (time > 0.0 || time == 0.0 && graph.length(edge as u32) == 0.0)
        };
        check_list(
            "durations",
            &durations,
            edges,
            "it must be positive and finite",
            takes_time,
        )?;
        let mut capacities = Vec::new();
        let lists = [
            ("vertex_capacities", vertex_capacities, vertices, 1),
            ("edge_capacities", edge_capacities, edges, u32::MAX),
        ];
        for (name, given, count, default) in lists {
            let list = given.unwrap_or_else(|| vec![default; count]);
            check_list(
                name,
                &list,
                count,
                "it must be at least 1",
                |_, &capacity| capacity > 0,
            )?;
            capacities.extend(list);
        }
        let discs = radius.map(|radius| Discs::new(&graph, radius, budget));
        let reversed = graph
            .edges()
            .zip(&durations)
            .map(|((tail, head, _), &duration)| (head, tail, duration));
        let reversed = Graph::directed(vertices, reversed)?;
        let durations = [vec![0.0; vertices], durations].concat();
        Ok(Self {
            discs: discs.transpose()?,
            graph,
            reversed,
            headway,
            durations,
            capacities,
        })
    }

    pub fn duration(&self, resource: Resource) -> f64 {
        self.durations[resource as usize]
    }

    /// All that a robot on `route` takes from the others.
    pub fn claims(&self, route: &[Stop]) -> Vec<(Resource, Claim)> {
        let edge = |tail, head| {
            let edge = self.graph.edge_between(tail, head)?;
            Some(edge_resource(&self.graph, edge))
        };
        let mut claims = Vec::new();
        for (index, stop) in route.iter().enumerate() {
            let Stop {
                vertex,
                arrival,
                departure,
            } = *stop;
            let with_headway = Interval::new(arrival, departure + self.headway);
            claims.push((vertex, Claim::Occupy(with_headway)));
            self.claim_for_disc(vertex, Interval::new(arrival, departure), &mut claims);
            let Some(next) = route.get(index + 1) else {
                break;
            };
            let onward = edge(vertex, next.vertex).expect("a route follows edges");
            claims.push((
                onward,
                Claim::Occupy(Interval::new(departure, next.arrival)),
            ));
            self.claim_for_disc(onward, Interval::new(departure, departure), &mut claims);
            if let Some(opposite) = edge(next.vertex, vertex) {
                // Oncoming traffic must be off the edge before the robot enters it.
                let oncoming = Interval::new(departure - self.duration(opposite), next.arrival);
                claims.push((opposite, Claim::Close(oncoming)));
            }
        }
        claims
    }

    /// Closes whatever would hit a disc that is on a vertex, or sets off along an edge, at any time
    /// `during` a span.
    fn claim_for_disc(
        &self,
        resource: Resource,
        during: Interval,
        claims: &mut Vec<(Resource, Claim)>,
    ) {
        let (Some(discs), Some(positions)) = (&self.discs, self.graph.positions()) else {
            return;
        };
        let sweep = |resource| {
            let Stroke { from, to } = Stroke::of(&self.graph, positions, resource);
            Sweep::straight(from, to, self.duration(resource), discs.gap / 2.0)
        };
        for &other in discs.near.row(resource).iter().chain([&resource]) {
            if let Some(lags) = sweep(other).forbidden_lags(&sweep(resource)) {
                let closed = Interval::new(during.begin + lags.begin, during.end + lags.end);
                claims.push((other, Claim::Close(closed)));
            }
        }
    }

    /// The spans in which `claims` close `resource`, to waiting on a vertex or to setting off along
    /// an edge.
    pub fn closed_intervals(
        &self,
        resource: Resource,
        claims: impl Iterator<Item = Claim>,
    ) -> Vec<Interval> {
        let mut closed = Vec::new();
        let mut changes = Vec::new();
        for claim in claims {
            match claim {
                Claim::Close(span) => closed.push(span),
                Claim::Occupy(span) => changes.extend([(span.begin, 1), (span.end, -1)]),
            }
        }
        // At one instant, those that leave count before those that come.
        changes.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        // A newcomer's own claim lasts this long, and must be over before the resource is full.
        let lead = if (resource as usize) < self.graph.vertex_count() {
            self.headway
        } else {
            self.duration(resource)
        };
        let mut load = 0i64;
        let mut full_since = None;
        for (time, change) in changes {
            load += change;
            if load >= self.capacities[resource as usize].into() {
                full_since.get_or_insert(time);
            } else if let Some(since) = full_since.take() {
                closed.push(Interval::new(since - lead, time));
            }
        }
        closed
    }
}

/// A vertex `v` is resource `v`, and an edge `e` is `vertex_count + e`, as in the rows of
/// `Conflicts`.
pub(super) fn edge_resource(graph: &Graph, edge: EdgeId) -> Resource {
    graph.vertex_count() as Resource + edge
}

fn check_list<T>(
    name: &str,
    list: &[T],
    count: usize,
    rule: &str,
    holds: impl Fn(usize, &T) -> bool,
) -> Result<()> {
    if list.len() != count {
        return Err(Error::invalid(
            name,
            format!("expected {count} values, but found {}", list.len()),
        ));
    }
    match (0..count).find(|&index| !holds(index, &list[index])) {
        Some(index) => Err(Error::invalid(format!("{name}[{index}]"), rule)),
        None => Ok(()),
    }
}
