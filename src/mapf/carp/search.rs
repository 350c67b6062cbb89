//! A* over free time windows: the earliest arrival in a window beats every later one, since a robot
//! can wait.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;

use super::resources::edge_resource;
use super::stop::Stop;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::graph::{EdgeId, Graph, Vertex};
use crate::traffic::{Interval, ResourceTable};

const NONE: u32 = u32::MAX;
const EXPANSIONS_BETWEEN_CHECKS: usize = 4096;

/// Where one robot must go.
pub(super) struct RouteRequest<D, H> {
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

/// A way into one window of a vertex.
struct WindowEntry {
    vertex: Vertex,
    /// Which of the vertex's windows it is: the one before its closed interval of this index.
    index: usize,
    parent: u32,
    /// From leaving the parent to arriving.
    travel: Interval,
    /// The request's estimate from the vertex on.
    remaining: f64,
}

/// A window to expand. Times are not negative here, so their bits order as they do.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct OpenWindow {
    estimate: u64,
    remaining: u64,
    window: u32,
    arrival: OrderedFloat<f64>,
}

/// The search's tables, kept between robots.
#[derive(Debug, Clone)]
pub(super) struct WindowSearch {
    /// For each vertex, one more than the index of its first window, or 0 while the search has not
    /// come there.
    first_windows: Vec<u32>,
    windows: Vec<Window>,
    open: BinaryHeap<Reverse<OpenWindow>>,
    /// When the present goal falls free for good. No route can end sooner.
    goal_opens: f64,
}

impl WindowSearch {
    pub fn new(graph: &Graph) -> Self {
        Self {
            first_windows: vec![0; graph.vertex_count()],
            windows: Vec::new(),
            open: BinaryHeap::new(),
            goal_opens: 0.0,
        }
    }

    /// The route that arrives soonest and can then stay for ever, or `None` if the table leaves
    /// none.
    pub fn route(
        &mut self,
        graph: &Graph,
        table: &ResourceTable,
        request: &RouteRequest<impl Fn(EdgeId) -> f64, impl Fn(Vertex) -> f64>,
        budget: &Budget,
    ) -> Result<Option<Vec<Stop>>> {
        for window in self.windows.drain(..) {
            self.first_windows[window.vertex as usize] = 0;
        }
        self.open.clear();
        let &RouteRequest {
            start, goal, time, ..
        } = request;
        self.goal_opens = table.closed(goal).last().map_or(time, |span| span.end);
        if self.goal_opens.is_infinite() || table.next_free(start, time) > time {
            return Ok(None);
        }
        let root = WindowEntry {
            vertex: start,
            index: table
                .closed(start)
                .partition_point(|span| span.begin < time),
            parent: NONE,
            travel: Interval::new(time, time),
            remaining: (request.remaining)(start),
        };
        self.relax(table, root);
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
                let head = graph.head(edge);
                let duration = (request.duration)(edge);
                let remaining = (request.remaining)(head);
                let closed = table.closed(head);
                // Each window of the head that is not over before the robot could be there.
                let first = closed.partition_point(|span| span.begin < here.arrival + duration);
                for index in first..=closed.len() {
                    let opens = if index == 0 {
                        time
                    } else {
                        closed[index - 1].end
                    };
                    let earliest = here.arrival.max(opens - duration);
                    let departure = table.next_free(edge_resource(graph, edge), earliest);
                    if departure > here.closes || (departure + remaining).is_infinite() {
                        break;
                    }
                    // Rounding must not make the robot arrive before the window opens.
                    let arrival = opens.max(departure + duration);
                    let way = WindowEntry {
                        vertex: head,
                        index,
                        parent: entry.window,
                        travel: Interval::new(departure, arrival),
                        remaining,
                    };
                    self.relax(table, way);
                }
            }
        }
        Ok(None)
    }

    /// Takes `way`, if its window is still open on arrival and no sooner way is known.
    #[inline]
    fn relax(&mut self, table: &ResourceTable, way: WindowEntry) {
        let window = self.first_window(table, way.vertex) + way.index as u32;
        let known = &mut self.windows[window as usize];
        let arrival = way.travel.end;
        if arrival < known.arrival && arrival <= known.closes {
            known.parent = way.parent;
            known.departure = way.travel.begin;
            known.arrival = arrival;
            self.open.push(Reverse(OpenWindow {
                estimate: (arrival + way.remaining).max(self.goal_opens).to_bits(),
                remaining: way.remaining.to_bits(),
                window,
                arrival: arrival.into(),
            }));
        }
    }

    /// Where the windows of `vertex` begin. They are listed when the search first comes there.
    #[inline]
    fn first_window(&mut self, table: &ResourceTable, vertex: Vertex) -> u32 {
        let first = &mut self.first_windows[vertex as usize];
        if *first == 0 {
            *first = self.windows.len() as u32 + 1;
            let closings = table.closed(vertex).iter().map(|span| span.begin);
            let unreached = |closes| Window {
                vertex,
                parent: NONE,
                departure: 0.0,
                arrival: f64::INFINITY,
                closes,
            };
            self.windows
                .extend(closings.chain([f64::INFINITY]).map(unreached));
        }
        *first - 1
    }

    fn stops_to(&self, mut index: u32) -> Vec<Stop> {
        let mut stops = Vec::new();
        let mut departure = f64::INFINITY;
        while let Some(window) = self.windows.get(index as usize) {
            stops.push(Stop {
                vertex: window.vertex,
                arrival: window.arrival,
                departure,
            });
            departure = window.departure;
            index = window.parent;
        }
        stops.reverse();
        stops
    }

    fn check(&self, budget: &Budget) -> Result<()> {
        let bytes = size_of_val(&self.windows[..]) + self.open.len() * size_of::<OpenWindow>();
        if bytes > budget.memory_limit() / 4 {
            return Err(Error::GaveUp("the memory limit was reached".into()));
        }
        budget.check()
    }
}
