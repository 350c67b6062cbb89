//! A small random network round one route, for improving it off any roadmap.
//!
//! The route is cut into *stations*. Each has the point on the route and a point to either side,
//! and straight edges lead from these to later stations. The route itself is always a way through,
//! so a search can only gain, and new random points each time let it converge on any shape.

use rand::RngExt;

use super::agent::Agent;
use super::network::{Edge, Network, Vertex};
use super::route::Route;
use crate::budget::Rng;
use crate::free_space::FreeSpace;
use crate::geometry::{Curve, Point};

/// A long route has about this many stations, and a short one has one every so many radii.
const STATIONS: f64 = 32.0;
const SHORTEST_STRIDE: f64 = 2.0;
/// Points lie at most this many radii beside the route, enough to pass a robot on its other side.
/// A corridor is narrower by up to so many octaves, so that others make fine adjustments.
const WIDTH: f64 = 2.0;
const OCTAVES: f64 = 3.0;
/// What asking the walls costs, in the units of `Effort`.
const WALL_QUERY_WORK: u64 = 16;
/// The `id` of an edge that is straight between its vertices.
const STRAIGHT: u32 = u32::MAX;

/// A vertex.
#[derive(Clone, Copy)]
struct Waypoint {
    point: Point,
    /// How far the robot can go from here in any direction with a full radius to either side.
    open_reach: f64,
    remaining: f64,
    /// Its edges are `edges[first_edge..last_edge]`.
    first_edge: u32,
    last_edge: u32,
}

/// The vertices at one place along the route. The first is on the route.
struct Station {
    vertices: std::ops::Range<Vertex>,
    /// The route from here to the next station, and the span in which the robot ran it.
    onward: Option<(Curve, f64)>,
}

#[derive(Default)]
pub(super) struct Corridor {
    waypoints: Vec<Waypoint>,
    edges: Vec<Edge>,
    /// The parts of the route, which an edge names by its `id`.
    parts: Vec<Curve>,
    /// The effort of building it, in the units of a search's work.
    pub work: u64,
}

impl Corridor {
    pub fn around(agent: Agent, route: &Route, rng: &mut Rng) -> Self {
        let mut corridor = Self::default();
        let stations = corridor.place_stations(agent, route, rng);
        // From the goal backwards, so that every edge ends on a vertex whose distance is known.
        for index in (0..stations.len() - 1).rev() {
            for vertex in stations[index].vertices.clone() {
                corridor.link(agent, vertex, &stations[index..]);
            }
        }
        corridor
    }

    fn place_stations(&mut self, agent: Agent, route: &Route, rng: &mut Rng) -> Vec<Station> {
        let space = &agent.size.space;
        let radius = space.radius();
        let stride =
            (route.length / STATIONS).max(SHORTEST_STRIDE * radius) * rng.random_range(0.8..1.6);
        let widest =
            (WIDTH * radius).max(stride / 4.0) * 0.5f64.powf(rng.random_range(0.0..OCTAVES));
        let mut stations = Vec::new();
        for step in &route.moves {
            let count = (step.curve.length() / stride).ceil().max(1.0);
            let span = (step.t1 - step.t0) * agent.robot.speed();
            let mut begin = 0.0;
            for cut in 1..=count as usize {
                let is_last = cut == count as usize;
                let end = if is_last {
                    1.0
                } else {
                    (cut as f64 + rng.random_range(-0.3..0.3)) / count
                };
                let part = step.curve.part(begin, end);
                let first = self.waypoints.len() as Vertex;
                let clearance = self.add(space, part.from(), 4.0 * stride);
                for side in [-1.0, 1.0].into_iter().filter(|_| first > 0) {
                    let direction = part
                        .heading_at(0.0)
                        .perp()
                        .rotated(rng.random_range(-0.8..0.8));
                    let away = widest * rng.random_range(0.2..1.0);
                    self.add_beside(space, part.from(), clearance, direction * (side * away));
                }
                stations.push(Station {
                    vertices: first..self.waypoints.len() as Vertex,
                    onward: Some((part, span * (end - begin))),
                });
                begin = end;
            }
        }
        let last = self.waypoints.len() as Vertex;
        self.add(space, route.end, 4.0 * stride);
        self.waypoints[last as usize].remaining = 0.0;
        stations.push(Station {
            vertices: last..last + 1,
            onward: None,
        });
        stations
    }

    /// Adds a free point, and returns its clearance, or `sight` if that is less.
    fn add(&mut self, space: &FreeSpace, point: Point, sight: f64) -> f64 {
        self.work += WALL_QUERY_WORK;
        let nearest = space.workspace().nearest_wall(point, sight);
        let clearance = nearest.map_or(sight, |(_, distance)| distance);
        self.push(point, clearance, space.radius());
        clearance
    }

    /// Adds the point at `offset` from `center`, which has `clearance`. One that is too near a wall
    /// is pushed out to touch it, since the best routes hug corners.
    fn add_beside(&mut self, space: &FreeSpace, center: Point, clearance: f64, offset: Point) {
        let radius = space.radius();
        let mut point = center + offset;
        if clearance - offset.norm() >= radius {
            return self.push(point, clearance - offset.norm(), radius);
        }
        self.work += 2 * WALL_QUERY_WORK;
        if let Some((wall, _)) = space.workspace().nearest_wall(point, radius) {
            let foot = wall.shape.foot(point);
            point = foot + (point - foot).unit() * (1.02 * radius + wall.shape.thickness);
        }
        if space.clears_walls(&Curve::segment(center, point)) {
            self.push(point, radius, radius);
        }
    }

    fn push(&mut self, point: Point, clearance: f64, radius: f64) {
        self.waypoints.push(Waypoint {
            point,
            open_reach: (clearance * clearance - radius * radius).max(0.0).sqrt(),
            remaining: f64::INFINITY,
            first_edge: 0,
            last_edge: 0,
        });
    }

    /// Gives `vertex` its edges. It belongs to the first of the stations `ahead`.
    fn link(&mut self, agent: Agent, vertex: Vertex, ahead: &[Station]) {
        self.waypoints[vertex as usize].first_edge = self.edges.len() as u32;
        let is_on_route = vertex == ahead[0].vertices.start;
        if is_on_route && let Some((part, span)) = ahead[0].onward {
            let (to, id) = (ahead[1].vertices.start, self.parts.len() as u32);
            self.parts.push(part);
            self.add_edge(
                vertex,
                Edge {
                    to,
                    id,
                    span: part.length(),
                },
            );
            // A slow move may be the only one that fits between two other robots.
            if span > 1.001 * part.length() {
                self.add_edge(vertex, Edge { to, id, span });
            }
        }
        for (skip, station) in ahead.iter().enumerate().skip(1).take(2) {
            let has_edge = is_on_route && skip == 1;
            for to in station.vertices.clone().skip(usize::from(has_edge)) {
                self.add_if_free(agent, vertex, to);
            }
        }
        // Ever longer shortcuts, until a wall is in the way.
        let mut skip = 2;
        while skip + 1 < ahead.len() {
            skip = (skip + skip.div_ceil(2)).min(ahead.len() - 1);
            if !self.add_if_free(agent, vertex, ahead[skip].vertices.start)
                || (!is_on_route && skip > 4)
            {
                break;
            }
        }
        self.waypoints[vertex as usize].last_edge = self.edges.len() as u32;
    }

    fn add_if_free(&mut self, agent: Agent, from: Vertex, to: Vertex) -> bool {
        let [a, b] = [from, to].map(|vertex| self.waypoints[vertex as usize]);
        let span = a.point.distance(b.point);
        // A point in a dock lacks even its own radius.
        if span > a.open_reach + b.open_reach || agent.has_docks() {
            self.work += WALL_QUERY_WORK;
            if !agent.clears_walls(&Curve::segment(a.point, b.point)) {
                return false;
            }
        }
        self.add_edge(
            from,
            Edge {
                to,
                id: STRAIGHT,
                span,
            },
        );
        true
    }

    fn add_edge(&mut self, from: Vertex, edge: Edge) {
        let by_it = edge.span + self.remaining(edge.to);
        let remaining = &mut self.waypoints[from as usize].remaining;
        *remaining = remaining.min(by_it);
        self.edges.push(edge);
    }
}

impl Network for Corridor {
    fn vertex_count(&self) -> usize {
        self.waypoints.len()
    }

    fn start(&self) -> Vertex {
        0
    }

    fn goal(&self) -> Vertex {
        self.waypoints.len() as Vertex - 1
    }

    #[inline]
    fn point(&self, vertex: Vertex) -> Point {
        self.waypoints[vertex as usize].point
    }

    #[inline]
    fn remaining(&self, vertex: Vertex) -> f64 {
        self.waypoints[vertex as usize].remaining
    }

    #[inline]
    fn for_each_edge(&self, from: Vertex, visit: impl FnMut(Edge)) {
        let from = &self.waypoints[from as usize];
        let edges = &self.edges[from.first_edge as usize..from.last_edge as usize];
        edges.iter().copied().for_each(visit);
    }

    #[inline]
    fn curve(&self, from: Vertex, edge: Edge) -> Curve {
        match self.parts.get(edge.id as usize) {
            Some(&part) => part,
            None => Curve::segment(self.point(from), self.point(edge.to)),
        }
    }
}
