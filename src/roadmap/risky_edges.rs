//! The team problem of a floor with risky regions.

use super::build::Roadmap;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::geometry::predicates::segments_cross;
use crate::geometry::{Bounds, BoxTree, Curve, Point};
use crate::graph::Vertex;
use crate::limits;
use crate::scene::{RiskyRegion, Workspace};
use crate::team::{Edge, Problem};

impl Roadmap {
    /// The team problem on this graph for the scene's [`Risk`](crate::scene::Risk). Robot `i` goes
    /// to goal `i`.
    ///
    /// An edge costs its length, with each stretch inside a risky region at that region's rate. Its
    /// support nodes are the vertices within range of its middle that no wall hides from there.
    /// Robots in this model do not collide.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the scene marks no risk, or the range gives too many support nodes;
    /// and the errors of `budget`.
    pub fn team_problem(&self, budget: &Budget) -> Result<Problem> {
        let Some(risk) = self.scene().risk() else {
            let cause = "the scene marks no risky regions, which a team problem needs";
            return Err(Error::invalid("risk", cause));
        };
        let regions = risk.floors()?.into_iter().zip(&risk.regions);
        let regions = BoxTree::new(regions, 2, |(floor, _)| floor.bounds());
        let points = self.graph().positions().unwrap_or_default();
        let vertices = BoxTree::of_points(points.iter().copied(), 8);
        let support_nodes = |target: Point| {
            let mut nodes = Vec::new();
            let range = risk.support_range;
            vertices.for_each_near(Bounds::of([target]), range, |&(point, vertex)| {
                if point.distance(target) <= range && self.has_line_of_sight(point, target) {
                    nodes.push(vertex as Vertex);
                }
            });
            nodes
        };
        let mut edges = Vec::new();
        let mut support_pairs = 0;
        for (from, to, _) in self.graph().edges().filter(|(from, to, _)| from < to) {
            budget.check()?;
            let [a, b] = [from, to].map(|vertex| points[vertex as usize]);
            let (cost, supported_cost) = costs(a, b, &regions);
            let mut edge = Edge::new(from, to, cost);
            if supported_cost < cost {
                let nodes = support_nodes(a.lerp(b, 0.5));
                support_pairs += nodes.len();
                let limit = limits::GENERATED_SUPPORT_PAIRS;
                limits::check("risk.support_range", support_pairs, limit, "support nodes")?;
                if !nodes.is_empty() {
                    edge = edge.with_support(supported_cost, nodes);
                }
            }
            edges.push(edge);
        }
        let starts = self.starts().to_vec();
        let goals = self.goals().to_vec();
        Problem::new(points.len(), edges, risk.support_cost, starts, goals)?
            .with_positions(points.to_vec())
    }

    fn has_line_of_sight(&self, from: Point, to: Point) -> bool {
        let scene = self.scene();
        let line = Curve::segment(from, to);
        scene
            .workspace()
            .wall_near(&line, scene.tolerance())
            .is_none()
    }
}

/// What the segment from `a` to `b` costs, without and with support.
fn costs(a: Point, b: Point, regions: &BoxTree<(Workspace, &RiskyRegion)>) -> (f64, f64) {
    let bounds = Bounds::of([a, b]);
    let mut near = Vec::new();
    regions.for_each_near(bounds, 0.0, |region| near.push(region));
    // The fractions of the segment at which the rate may change.
    let mut cuts = vec![0.0, 1.0];
    for (floor, _) in &near {
        floor.walls().for_each_near(bounds, 0.0, |wall| {
            let [c, d] = [wall.shape.a, wall.shape.b];
            // The segment may also enter at a corner, where it crosses no side.
            cuts.push(Curve::segment(a, b).nearest_fraction(c));
            if segments_cross(a, b, c, d) {
                let fraction = (c - a).cross(d - c) / (b - a).cross(d - c);
                cuts.push(fraction.clamp(0.0, 1.0));
            }
        });
    }
    cuts.sort_unstable_by(f64::total_cmp);
    // Summing only the excess over a rate of 1 leaves an edge without risk at exactly its length.
    let mut excess = 0.0;
    let mut supported_excess = 0.0;
    for stretch in cuts.windows(2).filter(|stretch| stretch[0] < stretch[1]) {
        let middle = a.lerp(b, stretch[0].midpoint(stretch[1]));
        let around = near
            .iter()
            .filter(|(floor, _)| floor.solid_at(middle).is_none());
        if let Some((_, region)) = around.max_by(|a, b| a.1.cost.total_cmp(&b.1.cost)) {
            excess += (stretch[1] - stretch[0]) * (region.cost - 1.0);
            supported_excess += (stretch[1] - stretch[0]) * (region.supported_cost - 1.0);
        }
    }
    let cost = |excess: f64| a.distance(b) * (1.0 + excess).max(0.0);
    (cost(excess), cost(supported_excess))
}
