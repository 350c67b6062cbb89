//! A roadmap for searches in space and time, with every robot's start and goal linked to it.
//!
//! It only offers places to turn and to wait. Whether two robots collide is always decided in the
//! plane, so routes from different roadmaps, or from none, mix freely.

mod distances;
mod graph;
mod sampling;

use std::f64::consts::{FRAC_PI_4, SQRT_2};

use distances::Distances;
use graph::{Graph, Neighbor};
use rayon::prelude::*;
use sampling::{Lattices, Sample};

use super::network::{Edge, Network, Vertex};
use super::problem::Problem;
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::{Curve, Point};
use crate::lower_bound::AssignedPath;
use crate::roadmap::polyline;

/// The usual spacing, in radii: just over 4/√3, at which robots pass on neighbouring rows.
const SPACING: f64 = 2.32;
const FINEST_SPACING: f64 = SPACING / 4.0;
/// With more vertices than these for each robot, robots seldom meet, and a search is quicker and
/// hardly worse on a coarser lattice. A roadmap of few vertices is quick anyway.
const VERTICES_PER_ROBOT: usize = 20;
const FEW_VERTICES: usize = 3_000;
/// These bound a roadmap at about 60 MB for its edges and 300 MB for its distances.
const MOST_VERTICES: usize = 150_000;
const MOST_DISTANCES: f64 = 6e7;
/// Starts and goals are linked to the vertices within this many spacings.
const LINK_REACH: f64 = 2.0;
/// A roadmap fails a robot if its way there is longer than this factor of the shortest path, plus
/// a spacing.
const DETOUR: f64 = 1.15;
/// Up to this many distances in all, every robot may go everywhere.
const FULL_TABLES: usize = 2_000_000;
/// Beyond that, a robot keeps to ways of at most `DETOUR` times its shortest, plus this many radii.
const LEEWAY: f64 = 40.0;

/// The lattices of a roadmap that has not been built, which tell what it would cost.
pub(super) struct Layout {
    lattices: Lattices,
    spacing: f64,
}

impl Layout {
    /// A layout with `spacing` near the `sites` where robots stand or meet.
    fn new(problem: &Problem, sites: &[Point], spacing: f64) -> Self {
        // In an open plane, robots need room outside the others to pass.
        let radius = problem.space.radius();
        let is_open = problem.space.workspace().boundary().is_none();
        let area = problem.area.grown(if is_open {
            2.0 * spacing + 8.0 * radius
        } else {
            0.0
        });
        Self {
            lattices: Lattices::new(sites, area, spacing),
            spacing,
        }
    }

    /// The layout for a first try, or one that is `refinements` times twice as fine. It is coarser
    /// where robots are few for the floor, and wherever a finer one would be too large.
    pub fn suited_to(problem: &Problem, sites: &[Point], refinements: u32, memory: usize) -> Self {
        let radius = problem.space.radius();
        let coarser = |layout: &Self| Self::new(problem, sites, SQRT_2 * layout.spacing);
        let mut layout = Self::new(problem, sites, SPACING * radius);
        let enough = (VERTICES_PER_ROBOT * problem.robots.len()).max(FEW_VERTICES);
        for _ in 0..2 {
            if layout.lattices.size() > enough {
                layout = coarser(&layout);
            }
        }
        if refinements > 0 {
            let spacing = layout.spacing / 2f64.powi(refinements as i32);
            layout = Self::new(problem, sites, spacing.max(FINEST_SPACING * radius));
        }
        // A distance takes 4 bytes, and the tables get a quarter of the `memory`.
        let most_distances = MOST_DISTANCES.min(memory as f64 / 16.0);
        let is_too_large = |layout: &Self| {
            let size = layout.lattices.size();
            size > MOST_VERTICES
                || (size > FEW_VERTICES && layout.distance_count(problem) > most_distances)
        };
        while is_too_large(&layout) {
            layout = coarser(&layout);
        }
        layout
    }

    /// About how many distances the robots' tables would hold.
    fn distance_count(&self, problem: &Problem) -> f64 {
        let in_table = |own: &AssignedPath| {
            // The vertices that a way of limited length can pass lie in an ellipse.
            let longest = self.longest_way(problem, own);
            let straight = own.path.from().distance(own.path.to());
            let area = FRAC_PI_4 * longest * (longest * longest - straight * straight).sqrt();
            (area / self.spacing.powi(2)).min(self.lattices.size() as f64)
        };
        problem.assigned.iter().map(in_table).sum()
    }

    /// The length of the longest way that a robot may take on the roadmap.
    fn longest_way(&self, problem: &Problem, own: &AssignedPath) -> f64 {
        if self.lattices.size() * problem.robots.len() <= FULL_TABLES {
            return f64::INFINITY;
        }
        DETOUR * own.path.length() + LEEWAY * problem.space.radius() + 2.0 * self.spacing
    }
}

pub(super) struct Roadmap {
    graph: Graph,
    layout: Layout,
    /// By robot and by goal, the vertices that it is linked to.
    start_links: Vec<Vec<Neighbor>>,
    goal_links: Vec<Vec<Neighbor>>,
    /// By goal.
    distances: Vec<Distances>,
}

impl Roadmap {
    pub fn new(problem: &Problem, layout: Layout, budget: &Budget) -> Result<Self> {
        let samples = layout.lattices.samples(problem.space);
        budget.check()?;
        let mut roadmap = Self {
            graph: Graph::new(problem.space, samples),
            layout,
            start_links: Vec::new(),
            goal_links: Vec::new(),
            distances: Vec::new(),
        };
        roadmap.link_terminals(problem);
        let mut by_goal: Vec<usize> = (0..problem.robots.len()).collect();
        by_goal.sort_by_key(|&robot| problem.assigned[robot].goal);
        roadmap.distances = roadmap.measure(problem, &by_goal, budget)?;

        // Sampling can miss a narrow passage. The shortest paths through it then join the roadmap.
        by_goal.retain(|&robot| {
            let shortest = &problem.assigned[robot];
            let trip = roadmap.trip(problem, robot, shortest.goal);
            let spacing = roadmap.layout.lattices.spacing_at(shortest.path.from());
            trip.remaining(trip.start()) > DETOUR * shortest.path.length() + spacing
        });
        if !by_goal.is_empty() {
            roadmap.add_shortest_paths(problem, &by_goal);
            let measured = roadmap.measure(problem, &by_goal, budget)?;
            for (robot, distances) in by_goal.iter().zip(measured) {
                roadmap.distances[problem.assigned[*robot].goal] = distances;
            }
        }
        Ok(roadmap)
    }

    /// The effort of building it, in the units of `Effort`.
    pub fn work(&self) -> u64 {
        let distances: usize = self.distances.iter().map(Distances::len).sum();
        (400 * self.graph.samples.len() + 2 * distances) as u64
    }

    /// The roadmap as `robot` searches it for a route to `goal`.
    pub fn trip<'a>(&'a self, problem: &Problem, robot: usize, goal: usize) -> Trip<'a> {
        let ends = [problem.robots[robot].start, problem.goals[goal]];
        let straight = Curve::segment(ends[0], ends[1]);
        let goal_links = &self.goal_links[goal];
        let goal_reach = goal_links.last().map_or(0.0, |farthest| farthest.length);
        let is_near = straight.length() <= LINK_REACH * self.layout.lattices.spacing_at(ends[0]);
        let mut trip = Trip {
            graph: &self.graph,
            distances: &self.distances[goal],
            start_links: &self.start_links[robot],
            goal_links,
            // The distances are rounded to an `f32`.
            goal_reach: 1.001 * goal_reach,
            ends,
            is_direct: is_near && problem.space.clears_walls(&straight),
            shortest: f64::INFINITY,
        };
        let mut shortest = f64::INFINITY;
        trip.for_each_edge(trip.start(), |edge| {
            shortest = shortest.min(edge.span + trip.remaining(edge.to));
        });
        trip.shortest = shortest;
        trip
    }

    fn sample_at(&self, point: Point) -> Sample {
        let spacing = self.layout.lattices.spacing_at(point);
        Sample { point, spacing }
    }

    fn link_terminals(&mut self, problem: &Problem) {
        let links = |point| {
            self.graph
                .links(problem.space, self.sample_at(point), LINK_REACH)
        };
        let start_links = problem
            .robots
            .par_iter()
            .map(|robot| links(robot.start))
            .collect();
        let goal_links = problem.goals.par_iter().map(|&goal| links(goal)).collect();
        self.start_links = start_links;
        self.goal_links = goal_links;
    }

    /// The distances to the first goals of `robots`.
    fn measure(
        &self,
        problem: &Problem,
        robots: &[usize],
        budget: &Budget,
    ) -> Result<Vec<Distances>> {
        let measure = |&robot: &usize| {
            budget.check()?;
            let shortest = &problem.assigned[robot];
            let longest = self.layout.longest_way(problem, shortest);
            let links = &self.goal_links[shortest.goal];
            let unit = 0.7 * self.layout.spacing;
            Ok(Distances::new(
                &self.graph,
                links,
                shortest.path.from(),
                longest,
                unit,
            ))
        };
        robots.par_iter().map(measure).collect()
    }

    /// Lays the shortest paths of `robots` into the graph, on its own vertices where those serve.
    fn add_shortest_paths(&mut self, problem: &Problem, robots: &[usize]) {
        let space = problem.space;
        let sees = |a: Point, b: Point| space.clears_walls(&Curve::segment(a, b));
        // The graph is indexed anew after each batch, so that later paths reuse the new vertices.
        for batch in robots.chunks(robots.len().div_ceil(8)) {
            let mut samples = Vec::new();
            let mut edges = Vec::new();
            for &robot in batch {
                let path = &problem.assigned[robot].path;
                let step = self.layout.spacing.max(path.length() / 256.0);
                let points = polyline::along(space, path, step);
                let mut last: Option<(Vertex, Point)> = None;
                for (index, &point) in points.iter().enumerate() {
                    let before = last.map_or(point, |(_, place)| place);
                    let after = points.get(index + 1).copied().unwrap_or(point);
                    let near = self.graph.near(point, 0.5 * step);
                    let mut known = near
                        .iter()
                        .map(|near| (near.vertex, self.graph.point(near.vertex)));
                    let serves =
                        known.find(|&(_, place)| sees(before, place) && sees(place, after));
                    let (vertex, place) = serves.unwrap_or_else(|| {
                        samples.push(self.sample_at(point));
                        (
                            (self.graph.samples.len() + samples.len() - 1) as Vertex,
                            point,
                        )
                    });
                    edges.extend(last.map(|(previous, _)| (previous, vertex)));
                    last = Some((vertex, place));
                }
            }
            self.graph.extend(space, samples, edges);
        }
        self.link_terminals(problem);
    }
}

/// A roadmap with one robot's start and goal, which are numbered after its own vertices.
pub(super) struct Trip<'a> {
    graph: &'a Graph,
    distances: &'a Distances,
    start_links: &'a [Neighbor],
    goal_links: &'a [Neighbor],
    /// No vertex that is farther from the goal is linked to it.
    goal_reach: f64,
    ends: [Point; 2],
    /// Whether an edge joins the start to the goal.
    is_direct: bool,
    shortest: f64,
}

impl Network for Trip<'_> {
    fn vertex_count(&self) -> usize {
        self.graph.samples.len() + 2
    }

    #[inline]
    fn start(&self) -> Vertex {
        self.graph.samples.len() as Vertex
    }

    #[inline]
    fn goal(&self) -> Vertex {
        self.start() + 1
    }

    #[inline]
    fn point(&self, vertex: Vertex) -> Point {
        match vertex.checked_sub(self.start()) {
            None => self.graph.point(vertex),
            Some(end) => self.ends[end as usize],
        }
    }

    #[inline]
    fn remaining(&self, vertex: Vertex) -> f64 {
        match vertex.checked_sub(self.start()) {
            None => self.distances.from(vertex),
            Some(0) => self.shortest,
            Some(_) => 0.0,
        }
    }

    #[inline]
    fn for_each_edge(&self, from: Vertex, mut visit: impl FnMut(Edge)) {
        let (neighbors, to_goal) = if from == self.start() {
            let direct = self.is_direct.then(|| self.ends[0].distance(self.ends[1]));
            (self.start_links, direct)
        } else if self.distances.from(from) <= self.goal_reach {
            let link = self.goal_links.iter().find(|link| link.vertex == from);
            (self.graph.neighbors(from), link.map(|link| link.length))
        } else {
            (self.graph.neighbors(from), None)
        };
        let last = to_goal.map(|length| Neighbor {
            vertex: self.goal(),
            length,
        });
        for next in neighbors.iter().chain(&last) {
            visit(Edge {
                to: next.vertex,
                id: 0,
                span: next.length,
            });
        }
    }

    #[inline]
    fn curve(&self, from: Vertex, edge: Edge) -> Curve {
        Curve::segment(self.point(from), self.point(edge.to))
    }
}
