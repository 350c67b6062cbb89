//! The planner's own roadmaps: coarse in the open, and fine round the robots and in narrow places.
//!
//! Tight manoeuvres happen along the boundary of the free space and in its corners, so those get
//! vertices first. Lattices of halving spacing fill in the rest, and the free edges of the Delaunay
//! triangulation join them all.

use spade::Triangulation;

use super::build::{Roadmap, SIGHT};
use super::builder::GraphBuilder;
use super::lattice::Lattice;
use super::options::{Layout, extent};
use super::triangulation::delaunay;
use super::{passages, polyline};
use crate::budget::Budget;
use crate::error::Result;
use crate::free_space::FreeSpace;
use crate::geometry::{Bounds, BoxTree, Curve, Grid, Point};
use crate::motion::Path;
use crate::scene::Scene;
use crate::shortest_path::TangentGraph;

// The constants of this file are empirical.

/// About the most vertices in the coarsest lattice, unless that is too few for each robot.
const VERTICES: usize = 6_000;
const VERTICES_PER_ROBOT: usize = 12;

/// The most points on the boundary that are looked at.
const BOUNDARY_POINTS: f64 = 200_000.0;

/// A point on the boundary, or one of a lattice, is left out if another is within this fraction of
/// its spacing.
const BOUNDARY_SEPARATION: f64 = 0.3;
const LATTICE_SEPARATION: f64 = 0.5;

/// The boundary has a corner where the cosine of its turn is below this: at about 45°.
const CORNER_COSINE: f64 = 0.7;

/// The range of spacings of a graded roadmap, and the vertices that each may have.
struct Grading {
    area: Bounds,
    /// The spacing at which a disc can just pass one on a neighbouring vertex.
    natural: f64,
    fine: f64,
    coarse: f64,
    max_vertices: usize,
}

impl Grading {
    fn new(scene: &Scene, level: u32) -> Self {
        let natural = Layout::Triangular.natural_spacing() * scene.radius();
        let area = extent(scene, natural);
        let max_vertices = VERTICES.max(VERTICES_PER_ROBOT * scene.starts().len());
        let mut coarse = natural;
        while Lattice::triangular(area, coarse).size() > max_vertices as f64 {
            coarse *= 2.0;
        }
        Self {
            area,
            natural,
            fine: natural / f64::from(1 << level),
            coarse,
            max_vertices,
        }
    }

    fn coarse_lattice(&self) -> Lattice {
        Lattice::triangular(self.area, self.coarse)
    }

    /// The most vertices to add at `spacing`. Below half the natural spacing they get fewer, since
    /// the conflicts of a vertex grow with the square of the fineness.
    fn vertices_at(&self, spacing: f64) -> usize {
        (self.max_vertices as f64 * (spacing / self.natural).min(0.5) * 2.0) as usize
    }
}

impl Roadmap {
    /// A roadmap of the components that hold robots, whose finest spacing halves with each `level`.
    /// If it cannot be that fine everywhere it should, it is so nearest to the points of `trouble`,
    /// or without any to the starts and goals.
    pub(crate) fn graded(
        scene: &Scene,
        tangents: &TangentGraph,
        level: u32,
        trouble: &[Point],
        budget: &Budget,
    ) -> Result<Self> {
        let space = tangents.space();
        let grading = Grading::new(scene, level);
        let Grading { fine, coarse, .. } = grading;
        let terminals = [scene.starts(), scene.goals()].concat();
        let trouble = if trouble.is_empty() {
            &terminals
        } else {
            trouble
        };
        let trouble = BoxTree::of_points(trouble.iter().copied(), 8);
        let sort_by_urgency = |points: &mut [Point]| {
            points.sort_by_cached_key(|&point| {
                let nearest = trouble.nearest(point, f64::INFINITY, |near| near.0.distance(point));
                nearest.map(|(_, distance)| distance.to_bits())
            });
        };
        let mut vertices = VertexSet::new(space, &terminals, (fine * coarse).sqrt());
        let loops: Vec<&Path> = vertices
            .components
            .iter()
            .flat_map(|&index| space.components()[index].loops())
            .collect();

        let mut centers = tight_places(space, &loops, fine, budget)?;
        if centers.len() > grading.vertices_at(fine) {
            sort_by_urgency(&mut centers);
            centers.truncate(grading.vertices_at(fine));
        }
        for &point in &centers {
            vertices.offer(point, BOUNDARY_SEPARATION * fine);
        }
        budget.check()?;

        // At first a robot that has a coarse cell to itself gets no finer lattice.
        let is_crowded = |&&point: &&Point| level > 0 || vertices.has_other_within(point, coarse);
        centers.extend(terminals.iter().filter(is_crowded));
        sort_by_urgency(&mut centers);
        vertices.fill_with_lattices(&grading, &centers, budget)?;

        let mut builder = GraphBuilder::new(space, coarse, vertices.points);
        for edge in delaunay(builder.points())?.undirected_edges() {
            let [a, b] = edge.vertices().map(|vertex| vertex.data().index);
            // Longer edges only run along the hull, or across obstacles.
            if builder.point(a).distance(builder.point(b)) <= 2.0 * coarse {
                budget.check()?;
                builder.link(a, b);
            }
        }
        for path in loops {
            budget.check()?;
            let points = polyline::along(space, path, coarse);
            passages::add_missed(&mut builder, &points, SIGHT * coarse, budget)?;
        }
        let reach = (SIGHT * fine).max(2.0 * scene.radius());
        Self::finish(scene, tangents, builder, reach, budget)
    }
}

/// The corners of the boundary `loops`, and then their points in narrow places, about `spacing`
/// apart.
fn tight_places(
    space: &FreeSpace,
    loops: &[&Path],
    spacing: f64,
    budget: &Budget,
) -> Result<Vec<Point>> {
    let perimeter: f64 = loops.iter().map(|path| path.length()).sum();
    let step = spacing.max(perimeter / BOUNDARY_POINTS);
    let mut places: Vec<Point> = loops.iter().flat_map(|path| corners(path)).collect();
    for path in loops {
        budget.check()?;
        for pair in polyline::along(space, path, step).windows(2) {
            if is_narrow(space, pair[0], pair[1]) {
                places.push(pair[0]);
            }
        }
    }
    Ok(places)
}

/// The tips of the free space's pockets.
fn corners(boundary: &Path) -> impl Iterator<Item = Point> + '_ {
    let curves = boundary.curves();
    let pairs = curves.iter().zip(curves.iter().cycle().skip(1));
    pairs
        .filter(|(curve, next)| curve.heading_at(1.0).dot(next.heading_at(0.0)) < CORNER_COSINE)
        .map(|(curve, _)| curve.to())
}

/// Whether there is little more room than two robots need to pass, beside the boundary from `a` to
/// `b`.
fn is_narrow(space: &FreeSpace, a: Point, b: Point) -> bool {
    // Where a second robot would pass one on the boundary. That is three radii from the near wall,
    // so any wall that is clearly nearer is another one.
    let offset = 2.0 * space.radius();
    let passing = a.lerp(b, 0.5) + (b - a).unit().perp() * offset;
    let spot = Curve::segment(passing, passing);
    let clearly_nearer = 0.9 * (offset + space.radius());
    space.workspace().wall_near(&spot, clearly_nearer).is_some()
        || !space.clears_walls(&Curve::segment(a, passing))
}

/// Free points in the components that hold robots.
struct VertexSet<'a> {
    space: &'a FreeSpace,
    /// Ascending.
    components: Vec<usize>,
    points: Vec<Point>,
    grid: Grid<Point>,
}

impl<'a> VertexSet<'a> {
    fn new(space: &'a FreeSpace, terminals: &[Point], cell: f64) -> Self {
        let mut components: Vec<usize> = terminals
            .iter()
            .filter_map(|&point| space.component_of(point))
            .collect();
        components.sort_unstable();
        components.dedup();
        let mut set = Self {
            space,
            components,
            points: Vec::new(),
            grid: Grid::new(cell),
        };
        for &point in terminals {
            if set.grid.near(point, point, 0.0).all(|other| other != point) {
                set.add(point);
            }
        }
        set
    }

    /// Adds `point` if a robot can get there, and no other is within `separation` of it.
    fn offer(&mut self, point: Point, separation: f64) {
        let is_wanted = |component| self.components.binary_search(&component).is_ok();
        if self
            .grid
            .near(point, point, separation)
            .all(|other| other.distance(point) >= separation)
            && self.space.component_of(point).is_some_and(is_wanted)
        {
            self.add(point);
        }
    }

    fn has_other_within(&self, point: Point, distance: f64) -> bool {
        let mut near = self.grid.near(point, point, distance);
        near.any(|other| other != point && other.distance(point) < distance)
    }

    /// Adds lattices of doubling spacing round `centers`, the first ones first, and then the coarse
    /// lattice everywhere.
    fn fill_with_lattices(
        &mut self,
        grading: &Grading,
        centers: &[Point],
        budget: &Budget,
    ) -> Result<()> {
        let mut spacing = grading.fine;
        while spacing < grading.coarse {
            let lattice = grading.coarse_lattice().refined(spacing);
            let enough = self.points.len() + grading.vertices_at(spacing);
            // Far enough for a robot to go round one on the centre, with two rings to spare.
            let reach = 2.0 * (self.space.radius() + spacing);
            for &center in centers {
                if self.points.len() >= enough {
                    break;
                }
                budget.check()?;
                for point in lattice.around(center, reach) {
                    self.offer(point, LATTICE_SEPARATION * spacing);
                }
            }
            spacing *= 2.0;
        }
        for point in grading.coarse_lattice().points() {
            budget.check()?;
            self.offer(point, LATTICE_SEPARATION * grading.coarse);
        }
        Ok(())
    }

    fn add(&mut self, point: Point) {
        self.points.push(point);
        self.grid.insert(point, point, point);
    }
}
