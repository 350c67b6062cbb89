//! The team problem of a floor with risky regions.

use super::Roadmap;
use crate::geometry::predicates::segments_cross;
use crate::geometry::{Bounds, BoxTree};
use crate::graph::Vertex;
use crate::scene::RiskyRegion;
use crate::team::{Edge, Problem};
use crate::{Budget, Curve, Error, Point, Result, Workspace, limits};

impl Roadmap {
    /// The team problem on this graph for the scene's [`Risk`](crate::scene::Risk). Robot `i` goes to goal `i`.
    ///
    /// An edge costs its length, with each stretch inside a risky region at that region's rate. Its support nodes are
    /// the vertices within range of its middle that no wall hides from there. Robots in this model do not collide.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the scene marks no risk, or the range gives too many support nodes; and the errors of
    /// `budget`.
    pub fn team_problem(&self, budget: &Budget) -> Result<Problem> {
        let unmarked = || {
            Error::invalid(
                "risk",
                "the scene marks no risky regions, which a team problem needs",
            )
        };
        let risk = self.scene.risk().ok_or_else(unmarked)?;
        let regions = BoxTree::new(
            risk.floors()?.into_iter().zip(&risk.regions),
            2,
            |(floor, _)| floor.bounds(),
        );
        let points = self.graph.positions().unwrap_or_default();
        let vertices = BoxTree::of_points(points.iter().copied(), 8);
        let (mut edges, mut pairs) = (Vec::new(), 0);
        for (from, to, _) in self.graph.edges().filter(|(from, to, _)| from < to) {
            budget.check()?;
            let (a, b) = (points[from as usize], points[to as usize]);
            let (cost, supported_cost) = costs(a, b, &regions);
            let (middle, mut support) = (a.lerp(b, 0.5), Vec::new());
            if supported_cost < cost {
                vertices.for_each_near(
                    Bounds::of([middle]),
                    risk.support_range,
                    |&(point, vertex)| {
                        let sight = Curve::segment(point, middle);
                        let is_hidden = || {
                            self.scene
                                .workspace()
                                .wall_near(&sight, self.scene.tolerance())
                                .is_some()
                        };
                        support.extend(
                            (sight.length() <= risk.support_range && !is_hidden())
                                .then_some(vertex as Vertex),
                        );
                    },
                );
            }
            pairs += support.len();
            limits::check(
                "risk.support_range",
                pairs,
                limits::GENERATED_SUPPORT_PAIRS,
                "support nodes",
            )?;
            let edge = Edge::new(from, to, cost);
            edges.push(if support.is_empty() {
                edge
            } else {
                edge.with_support(supported_cost, support)
            });
        }
        Problem::new(
            points.len(),
            edges,
            risk.support_cost,
            self.starts.clone(),
            self.goals.clone(),
        )?
        .with_positions(points.to_vec())
    }
}

/// What the segment from `a` to `b` costs, without and with support.
fn costs(a: Point, b: Point, regions: &BoxTree<(Workspace, &RiskyRegion)>) -> (f64, f64) {
    let (bounds, mut near, mut cuts) = (Bounds::of([a, b]), Vec::new(), vec![0.0, 1.0]);
    regions.for_each_near(bounds, 0.0, |region| near.push(region));
    for (floor, _) in &near {
        floor.walls().for_each_near(bounds, 0.0, |wall| {
            let (c, d) = (wall.shape.a, wall.shape.b);
            // The segment may also enter at a corner, where it crosses no side.
            cuts.push(Curve::segment(a, b).nearest_fraction(c));
            cuts.extend(
                segments_cross(a, b, c, d)
                    .then(|| ((c - a).cross(d - c) / (b - a).cross(d - c)).clamp(0.0, 1.0)),
            );
        });
    }
    cuts.sort_unstable_by(f64::total_cmp);
    let (mut excess, mut supported_excess) = (0.0, 0.0);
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
