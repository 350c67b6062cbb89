//! A roadmap for searches in space and time, with every robot's start and goal linked to it.
//!
//! It only offers places to turn and to wait. Whether two robots collide is always decided in the
//! plane, so routes from different roadmaps, or from none, mix freely.

mod branching;
mod distances;
mod graph;
mod layout;
mod sampling;
mod trip;

use std::sync::atomic::{AtomicUsize, Ordering};

use branching::{Branch, BranchingTrip};
use distances::Distances;
use graph::{Graph, Neighbor};
use layout::DETOUR;
pub(super) use layout::Layout;
use rayon::prelude::*;
use sampling::Sample;
use trip::Trip;

use super::network::{Network, Vertex};
use super::problem::Problem;
use super::route::Route;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::geometry::{Curve, Point};
use crate::roadmap::polyline;

/// Starts and goals are linked to the vertices within this many spacings.
const LINK_REACH: f64 = 2.0;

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
            roadmap.add_shortest_paths(problem, &by_goal, budget)?;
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
        let is_near = straight.length() <= LINK_REACH * self.layout.lattices.spacing_at(ends[0]);
        let is_direct = is_near && problem.space.clears_walls(&straight);
        let links = [&self.start_links[robot][..], &self.goal_links[goal]];
        Trip::new(&self.graph, &self.distances[goal], ends, links, is_direct)
    }

    /// As [`trip`](Self::trip) for a robot that may first follow `route`, as far as that is
    /// clear of the walls.
    pub fn branching_trip<'a>(
        &'a self,
        problem: &Problem,
        robot: usize,
        goal: usize,
        route: &Route,
    ) -> BranchingTrip<'a> {
        let free = route
            .moves
            .iter()
            .take_while(|step| problem.space.clears_walls(&step.curve));
        let branches = free.map(|step| Branch {
            curve: step.curve,
            span: (step.t1 - step.t0) * problem.robots[robot].speed,
            links: self
                .graph
                .links(problem.space, self.sample_at(step.curve.to()), LINK_REACH),
        });
        BranchingTrip::new(self.trip(problem, robot, goal), branches.collect())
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
        let kept = AtomicUsize::new(0);
        let measure = |&robot: &usize| {
            budget.check()?;
            let shortest = &problem.assigned[robot];
            let longest = self
                .layout
                .longest_way(problem, shortest, self.graph.samples.len());
            let links = &self.goal_links[shortest.goal];
            let unit = 0.7 * self.layout.spacing;
            let distances = Distances::new(&self.graph, links, shortest.path.from(), longest, unit);
            // The layout foresees the size, but for the vertices at corners.
            let before = kept.fetch_add(distances.len(), Ordering::Relaxed);
            if 4 * (before + distances.len()) > budget.memory_limit() / 2 {
                return Err(Error::GaveUp("the roadmap exceeds the memory limit".into()));
            }
            Ok(distances)
        };
        robots.par_iter().map(measure).collect()
    }

    /// Lays the shortest paths of `robots` into the graph, on its own vertices where those serve.
    fn add_shortest_paths(
        &mut self,
        problem: &Problem,
        robots: &[usize],
        budget: &Budget,
    ) -> Result<()> {
        let space = problem.space;
        let sees = |a: Point, b: Point| space.clears_walls(&Curve::segment(a, b));
        // The graph is indexed anew after each batch, so that later paths reuse the new vertices.
        // Few are new by then, so the batches can grow.
        let mut rest = robots;
        let mut size = 2;
        while !rest.is_empty() {
            let batch;
            (batch, rest) = rest.split_at(size.min(rest.len()));
            size *= 3;
            let mut samples = Vec::new();
            let mut edges = Vec::new();
            for &robot in batch {
                budget.check()?;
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
        Ok(())
    }
}
