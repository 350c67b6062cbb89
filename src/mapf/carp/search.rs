//! A* over free time windows: the earliest arrival in a window beats every later one, since a robot can wait.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;

use super::resources::edge_resource;
use super::stop::Stop;
use crate::graph::{EdgeId, Graph, Vertex};
use crate::traffic::{Interval, ResourceTable};
use crate::{Budget, Error, Result};

const NONE: u32 = u32::MAX;
const EXPANSIONS_BETWEEN_CHECKS: usize = 4096;

/// One robot's errand.
pub(super) struct Request<D, H> {
    pub start: Vertex,
    pub goal: Vertex,
    /// When the robot is on its start.
    pub time: f64,
    /// How long an edge takes.
    pub duration: D,
    /// No more than the time from a vertex to the goal; infinite if there is no way.
    pub remaining: H,
}

/// A free window of a vertex, with the best way into it so far.
#[derive(Debug, Clone, Copy)]
struct Window {
    vertex: Vertex,
    parent: u32,
    /// When the robot left the parent.
    departure: f64,
    arrival: f64,
    closes: f64,
}

/// A window to expand. Times are not negative here, so their bits order as they do.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    estimate: u64,
    remaining: u64,
    window: u32,
    arrival: OrderedFloat<f64>,
}

/// The search's tables, kept between robots.
#[derive(Debug, Clone)]
pub(super) struct Search {
    /// For each vertex, one more than the index of its first window, or 0 while the search has not come there.
    first_windows: Vec<u32>,
    windows: Vec<Window>,
    open: BinaryHeap<Reverse<Entry>>,
}

impl Search {
    pub fn new(graph: &Graph) -> Self {
        Self {
            first_windows: vec![0; graph.vertex_count()],
            windows: Vec::new(),
            open: BinaryHeap::new(),
        }
    }

    /// The route that arrives soonest and can then stay for ever, or `None` if the timetable leaves none.
    pub fn route(
        &mut self,
        graph: &Graph,
        table: &ResourceTable,
        request: &Request<impl Fn(EdgeId) -> f64, impl Fn(Vertex) -> f64>,
        budget: &Budget,
    ) -> Result<Option<Vec<Stop>>> {
        self.windows
            .drain(..)
            .for_each(|window| self.first_windows[window.vertex as usize] = 0);
        self.open.clear();
        let &Request {
            start, goal, time, ..
        } = request;
        let goal_opens = table.closed(goal).last().map_or(time, |span| span.end);
        if goal_opens.is_infinite() || table.next_free(start, time) > time {
            return Ok(None);
        }
        let first = table
            .closed(start)
            .partition_point(|span| span.begin < time);
        self.reach(
            table,
            (start, first),
            NONE,
            Interval::new(time, time),
            (request.remaining)(start),
            goal_opens,
        );
        let mut expansions = 0;
        while let Some(Reverse(entry)) = self.open.pop() {
            let here = self.windows[entry.window as usize];
            if here.arrival < entry.arrival.0 {
                continue;
            }
            if here.vertex == goal && here.closes.is_infinite() {
                return Ok(Some(self.stops_to(entry.window)));
            }
            expansions += 1;
            if expansions % EXPANSIONS_BETWEEN_CHECKS == 0 {
                self.check(budget)?;
            }
            for edge in graph.edges_from(here.vertex) {
                let (head, duration) = (graph.head(edge), (request.duration)(edge));
                let (closed, remaining) = (table.closed(head), (request.remaining)(head));
                for index in closed.partition_point(|span| span.begin < here.arrival + duration)
                    ..=closed.len()
                {
                    let opens = index
                        .checked_sub(1)
                        .map_or(time, |before| closed[before].end);
                    let departure = table.next_free(
                        edge_resource(graph, edge),
                        here.arrival.max(opens - duration),
                    );
                    if departure > here.closes || (departure + remaining).is_infinite() {
                        break;
                    }
                    let trip = Interval::new(departure, opens.max(departure + duration));
                    self.reach(
                        table,
                        (head, index),
                        entry.window,
                        trip,
                        remaining,
                        goal_opens,
                    );
                }
            }
        }
        Ok(None)
    }

    /// Enters the `index`th window of `vertex` at the end of `trip`, if it is open then and that is the best so far.
    #[inline]
    fn reach(
        &mut self,
        table: &ResourceTable,
        (vertex, index): (Vertex, usize),
        parent: u32,
        trip: Interval,
        remaining: f64,
        goal_opens: f64,
    ) {
        let first = &mut self.first_windows[vertex as usize];
        if *first == 0 {
            *first = self.windows.len() as u32 + 1;
            let closings = table
                .closed(vertex)
                .iter()
                .map(|span| span.begin)
                .chain([f64::INFINITY]);
            let unreached = |closes| Window {
                vertex,
                parent: NONE,
                departure: 0.0,
                arrival: f64::INFINITY,
                closes,
            };
            self.windows.extend(closings.map(unreached));
        }
        let window = *first - 1 + index as u32;
        let known = &mut self.windows[window as usize];
        if trip.end < known.arrival && trip.end <= known.closes {
            (known.parent, known.departure, known.arrival) = (parent, trip.begin, trip.end);
            let estimate = (trip.end + remaining).max(goal_opens).to_bits();
            self.open.push(Reverse(Entry {
                estimate,
                remaining: remaining.to_bits(),
                window,
                arrival: trip.end.into(),
            }));
        }
    }

    fn stops_to(&self, mut index: u32) -> Vec<Stop> {
        let (mut stops, mut departure) = (Vec::new(), f64::INFINITY);
        while let Some(window) = self.windows.get(index as usize) {
            stops.push(Stop {
                vertex: window.vertex,
                arrival: window.arrival,
                departure,
            });
            (index, departure) = (window.parent, window.departure);
        }
        stops.reverse();
        stops
    }

    fn check(&self, budget: &Budget) -> Result<()> {
        if self.windows.len() * size_of::<Window>() + self.open.len() * size_of::<Entry>()
            > budget.memory_limit() / 4
        {
            return Err(Error::GaveUp("the memory limit was reached".into()));
        }
        budget.check()
    }
}
