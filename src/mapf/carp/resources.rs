//! The paper's resource graph in continuous time, and what a route takes from it.

use std::sync::Arc;

use super::stop::Stop;
use crate::geometry::predicates::segments_near;
use crate::graph::{EdgeId, Graph};
use crate::mapf::Conflicts;
use crate::mapf::discs::{self, Stroke};
use crate::traffic::{Interval, Resource, Sweep};
use crate::{Budget, Error, Result};

/// How robots share a graph in a table of [`Reservations`](super::Reservations).
///
/// Whatever the capacities, two robots are never on one edge in opposite directions.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct TrafficRules {
    /// The time that each edge takes, in order of [`EdgeId`](crate::graph::EdgeId). By default, its length.
    pub durations: Option<Vec<f64>>,
    /// How many robots each vertex holds at once. By default, one.
    pub vertex_capacities: Option<Vec<u32>>,
    /// How many robots each directed edge holds at once. By default, any number.
    pub edge_capacities: Option<Vec<u32>>,
    /// How long a robot still counts on a vertex after it has left. 1 by default; it may be 0 only with a radius.
    pub headway: f64,
    /// Also keep discs of this radius apart at every instant, as they run along straight edges at constant speed.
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
    Hold(Interval),
    /// That it be closed to everyone else.
    Veto(Interval),
}

#[derive(Debug, Clone)]
pub(super) struct Resources {
    pub graph: Arc<Graph>,
    /// The graph turned round, with durations for lengths.
    pub reversed: Graph,
    pub headway: f64,
    /// By resource; a vertex takes no time.
    durations: Vec<f64>,
    capacities: Vec<u32>,
    /// The least distance between centres, and the resources that lie within it of each other.
    discs: Option<(f64, Conflicts)>,
}

impl Resources {
    pub fn new(graph: Arc<Graph>, rules: TrafficRules, budget: &Budget) -> Result<Self> {
        let (vertices, edges) = (graph.vertex_count(), graph.edge_count());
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
        check_each(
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
            check_each(
                name,
                &list,
                count,
                "it must be at least 1",
                |_, &capacity| capacity > 0,
            )?;
            capacities.extend(list);
        }
        let discs = radius.map(|radius| {
            // Half of the contact rule's slack lets discs touch, and the other half absorbs the rounding of times.
            let contact = discs::contact(&graph, radius)?;
            let gap = contact.radius + contact.wall_gap();
            discs::relate(
                &graph,
                gap,
                |a, b| segments_near(a.from, a.to, b.from, b.to, gap),
                budget,
            )
            .map(|near| (gap, near))
        });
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

    pub fn claims(&self, route: &[Stop]) -> Vec<(Resource, Claim)> {
        let mut claims = Vec::new();
        for (
            index,
            &Stop {
                vertex,
                arrival,
                departure,
            },
        ) in route.iter().enumerate()
        {
            claims.push((
                vertex,
                Claim::Hold(Interval::new(arrival, departure + self.headway)),
            ));
            self.sweep(vertex, Interval::new(arrival, departure), &mut claims);
            let Some(next) = route.get(index + 1) else {
                break;
            };
            let edge = |tail, head| {
                self.graph
                    .edge_between(tail, head)
                    .map(|edge| edge_resource(&self.graph, edge))
            };
            let forth = edge(vertex, next.vertex).expect("a route follows edges");
            claims.push((forth, Claim::Hold(Interval::new(departure, next.arrival))));
            self.sweep(forth, Interval::new(departure, departure), &mut claims);
            if let Some(back) = edge(next.vertex, vertex) {
                claims.push((
                    back,
                    Claim::Veto(Interval::new(departure - self.duration(back), next.arrival)),
                ));
            }
        }
        claims
    }

    /// Vetoes whatever would hit a disc that is on a vertex, or sets off along an edge, at any time `during` a span.
    fn sweep(&self, resource: Resource, during: Interval, claims: &mut Vec<(Resource, Claim)>) {
        let (Some((gap, near)), Some(positions)) = (&self.discs, self.graph.positions()) else {
            return;
        };
        let run = |resource| {
            let stroke = Stroke::of(&self.graph, positions, resource);
            Sweep::straight(stroke.from, stroke.to, self.duration(resource), gap / 2.0)
        };
        for &other in near.row(resource).iter().chain([&resource]) {
            if let Some(delays) = run(other).forbidden_lags(&run(resource)) {
                claims.push((
                    other,
                    Claim::Veto(Interval::new(
                        during.begin + delays.begin,
                        during.end + delays.end,
                    )),
                ));
            }
        }
    }

    /// The spans in which `claims` close `resource`, in the sense of the timetable.
    pub fn closures(
        &self,
        resource: Resource,
        claims: impl Iterator<Item = Claim>,
    ) -> Vec<Interval> {
        let (mut closed, mut changes) = (Vec::new(), Vec::new());
        for claim in claims {
            match claim {
                Claim::Veto(span) => closed.push(span),
                Claim::Hold(span) => changes.extend([(span.begin, 1), (span.end, -1)]),
            }
        }
        changes.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        // A newcomer's own hold lasts this long, and must be over before the resource is full.
        let lead = if (resource as usize) < self.graph.vertex_count() {
            self.headway
        } else {
            self.duration(resource)
        };
        let (mut load, mut full_since) = (0i64, None);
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

/// A vertex `v` is resource `v`, and an edge `e` is `vertex_count + e`, as in the rows of `Conflicts`.
pub(super) fn edge_resource(graph: &Graph, edge: EdgeId) -> Resource {
    graph.vertex_count() as Resource + edge
}

fn check_each<T>(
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
    let broken = list
        .iter()
        .enumerate()
        .find(|&(index, value)| !holds(index, value));
    broken.map_or(Ok(()), |(index, _)| {
        Err(Error::invalid(format!("{name}[{index}]"), rule))
    })
}
