//! The part of a roadmap that serves the robots of one size.

use super::distances::Distances;
use super::graph::{Graph, Neighbor};
use super::layout::Layout;
use super::sampling::Sample;
use crate::budget::Budget;
use crate::error::Result;
use crate::free_space::FreeSpace;
use crate::geometry::{Curve, Point};
use crate::motion::Path;
use crate::planner::spacetime::agent::{Agent, Dock};
use crate::planner::spacetime::network::Vertex;
use crate::roadmap::polyline;

/// Starts and goals are linked to the vertices within this many spacings.
const LINK_REACH: f64 = 2.0;

pub(super) struct Layer {
    pub graph: Graph,
    pub layout: Layout,
}

impl Layer {
    /// The layout's own vertices, and the `extra` ones.
    pub fn new(space: &FreeSpace, layout: Layout, extra: &[Point]) -> Self {
        let mut samples = layout.lattices.samples(space);
        samples.extend(extra.iter().map(|&point| layout.sample_at(point)));
        Self {
            graph: Graph::new(space, samples),
            layout,
        }
    }

    /// The vertices that `agent` can reach from `point` in one move, nearest first. From the middle
    /// of a `dock`, that move stays within it.
    pub fn links(&self, agent: Agent, point: Point, dock: Option<Dock>) -> Vec<Neighbor> {
        let space = &agent.size.space;
        let Some(dock) = dock.filter(|dock| dock.center == point) else {
            return (self.graph).links(space, self.layout.sample_at(point), LINK_REACH);
        };
        let mut links = self.graph.near(point, dock.reach);
        links.retain(|link| {
            agent.clears_walls(&Curve::segment(point, self.graph.point(link.vertex)))
        });
        links
    }

    /// Whether one edge joins the start of `agent` to its goal.
    pub fn is_direct(&self, agent: Agent) -> bool {
        let straight = Curve::segment(agent.robot.start, agent.goal.point);
        let reach = LINK_REACH * self.layout.lattices.spacing_at(straight.from());
        // Every corner slows down a robot with limits, so it is offered the line at any length.
        (straight.length() <= reach || !agent.robot.is_agile()) && agent.clears_walls(&straight)
    }

    /// The distances to the goal that has `links`, on ways from `start` of at most `longest`.
    pub fn distances(&self, links: &[Neighbor], start: Point, longest: f64) -> Distances {
        let bucket = 0.7 * self.layout.spacing;
        Distances::new(&self.graph, links, start, longest, bucket)
    }

    /// Lays `paths` into the graph, on its own vertices where those serve.
    pub fn add_paths(&mut self, space: &FreeSpace, paths: &[&Path], budget: &Budget) -> Result<()> {
        // The graph is indexed anew after each batch, so that later paths reuse the new vertices.
        // Few are new by then, so the batches can grow.
        let mut rest = paths;
        let mut size = 2;
        while !rest.is_empty() {
            let batch;
            (batch, rest) = rest.split_at(size.min(rest.len()));
            size *= 3;
            let mut samples = Vec::new();
            let mut edges = Vec::new();
            for path in batch {
                budget.check()?;
                // The moves within docks are for one robot only.
                let is_free = |curve: &Curve| space.clears_walls(curve);
                for curves in path.curves().split(|curve| !is_free(curve)) {
                    if let (Some(first), Some(last)) = (curves.first(), curves.last()) {
                        let free = Path::through(first.from(), curves.to_vec(), last.to(), 0.0);
                        self.trace(space, &free, &mut samples, &mut edges);
                    }
                }
            }
            self.graph.extend(space, samples, edges);
        }
        Ok(())
    }

    /// Appends the new vertices and the edges that follow `path`.
    fn trace(
        &self,
        space: &FreeSpace,
        path: &Path,
        samples: &mut Vec<Sample>,
        edges: &mut Vec<(Vertex, Vertex)>,
    ) {
        let sees = |a: Point, b: Point| space.clears_walls(&Curve::segment(a, b));
        let step = self.layout.spacing.max(path.length() / 256.0);
        let points = polyline::along(space, path, step);
        let mut last: Option<(Vertex, Point)> = None;
        for (index, &point) in points.iter().enumerate() {
            let before = last.map_or(point, |(_, place)| place);
            let after = points.get(index + 1).copied().unwrap_or(point);
            let near = self.graph.near(point, 0.5 * step);
            let mut known = (near.iter()).map(|near| (near.vertex, self.graph.point(near.vertex)));
            let serves = known.find(|&(_, place)| sees(before, place) && sees(place, after));
            let (vertex, place) = serves.unwrap_or_else(|| {
                let vertex = self.graph.samples.len() + samples.len();
                samples.push(self.layout.sample_at(point));
                (vertex as Vertex, point)
            });
            edges.extend(last.map(|(previous, _)| (previous, vertex)));
            last = Some((vertex, place));
        }
    }
}
