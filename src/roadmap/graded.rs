//! The planner's own roadmaps: coarse in the open, and fine round the robots and in narrow places.
//!
//! Tight manoeuvres happen along the boundary of the free space and in its corners, so those get vertices first.
//! Lattices of halving spacing fill in the rest, and the free edges of the Delaunay triangulation join them all.

use spade::Triangulation;

use super::draft::Draft;
use super::lattice::Lattice;
use super::triangulation::delaunay;
use super::{Layout, Roadmap, extent, polyline, shore};
use crate::free_space::FreeSpace;
use crate::geometry::{BoxTree, Grid};
use crate::shortest_path::TangentGraph;
use crate::{Budget, Curve, Path, Point, Result, Scene};

/// About the most vertices in the coarsest lattice, and in each finer one, unless there are very many robots.
const VERTICES: usize = 6_000;
/// The most points on the boundary that are looked at.
const SHORE_POINTS: f64 = 200_000.0;

impl Roadmap {
    /// A roadmap of the components that hold robots, whose finest spacing halves with each `level`.
    /// If it cannot be that fine everywhere it should, it is so nearest to `trouble`.
    pub(crate) fn graded(
        scene: &Scene,
        tangents: &TangentGraph,
        level: u32,
        trouble: &[Point],
        budget: &Budget,
    ) -> Result<Self> {
        let (space, radius) = (tangents.space(), scene.radius());
        let natural = Layout::Triangular.natural_spacing() * radius;
        let (fine, area) = (natural / f64::from(1 << level), extent(scene, natural));
        let most = VERTICES.max(12 * scene.starts().len());
        // The conflicts of a vertex grow with the square of the fineness.
        let share = |spacing: f64| (most as f64 * (spacing / natural).min(0.5) * 2.0) as usize;
        let mut coarse = natural;
        while Lattice::triangular(area, coarse).size() > most as f64 {
            coarse *= 2.0;
        }
        let terminals = [scene.starts(), scene.goals()].concat();
        let mut scatter = Scatter::new(space, &terminals, (fine * coarse).sqrt());
        let loops = || {
            scatter
                .components
                .iter()
                .flat_map(|&index| space.components()[index].loops())
        };
        let step = fine.max(loops().map(Path::length).sum::<f64>() / SHORE_POINTS);
        let trace = |step: f64| -> Result<Vec<_>> {
            loops()
                .map(|path| budget.check().map(|()| polyline::along(space, path, step)))
                .collect()
        };
        let (shores, outlines) = (trace(step)?, trace(coarse)?);

        let mut focus: Vec<Point> = loops().flat_map(corners).collect();
        focus.extend(shores.iter().flat_map(|shore| narrows(space, shore)));
        let trouble = BoxTree::of_points(
            if trouble.is_empty() {
                &terminals
            } else {
                trouble
            }
            .iter()
            .copied(),
            8,
        );
        let by_urgency = |points: &mut Vec<Point>| {
            let away =
                |point: Point| trouble.nearest(point, f64::INFINITY, |near| near.0.distance(point));
            points.sort_by_cached_key(|&point| away(point).map(|(_, distance)| distance.to_bits()));
        };
        if focus.len() > share(fine) {
            by_urgency(&mut focus);
            focus.truncate(share(fine));
        }
        focus
            .iter()
            .for_each(|&point| scatter.offer(point, 0.3 * fine));
        budget.check()?;
        // At first a robot that has a coarse cell to itself gets no finer lattice.
        let has_company = |&&point: &&Point| {
            let mut near = scatter.grid.near(point, point, coarse);
            level > 0 || near.any(|other| other != point && other.distance(point) < coarse)
        };
        focus.extend(terminals.iter().filter(has_company));
        by_urgency(&mut focus);
        let finer = std::iter::successors(Some(fine), |spacing| Some(2.0 * spacing));
        for spacing in finer.take_while(|&spacing| spacing < coarse) {
            let (lattice, enough) = (
                Lattice::triangular(area, coarse).refined(spacing),
                scatter.points.len() + share(spacing),
            );
            let room = 0.5 * spacing;
            for &center in &focus {
                if scatter.points.len() < enough {
                    budget.check()?;
                    lattice
                        .around(center, 2.0 * (radius + spacing))
                        .for_each(|point| scatter.offer(point, room));
                }
            }
        }
        for point in Lattice::triangular(area, coarse).points() {
            budget.check()?;
            scatter.offer(point, 0.5 * coarse);
        }

        let mut draft = Draft::new(space, coarse, scatter.points);
        for edge in delaunay(draft.points())?.undirected_edges() {
            let [a, b] = edge.vertices().map(|vertex| vertex.data().index);
            if draft.point(a).distance(draft.point(b)) <= 2.0 * coarse {
                budget.check()?;
                draft.link(a, b);
            }
        }
        outlines
            .iter()
            .try_for_each(|points| shore::follow(&mut draft, points, 1.5 * coarse, budget))?;
        Self::finish(
            scene,
            tangents,
            draft,
            (1.5 * fine).max(2.0 * radius),
            budget,
        )
    }
}

/// The tips of the free space's pockets.
fn corners(shore: &Path) -> impl Iterator<Item = Point> + '_ {
    let pairs = shore
        .curves()
        .iter()
        .zip(shore.curves().iter().cycle().skip(1));
    pairs
        .filter(|(curve, next)| curve.heading_at(1.0).dot(next.heading_at(0.0)) < 0.7)
        .map(|(curve, _)| curve.to())
}

/// The points of a shore at which there is little more room than two robots need to pass.
fn narrows<'a>(space: &'a FreeSpace, shore: &'a [Point]) -> impl Iterator<Item = Point> + 'a {
    let room = 2.0 * space.radius();
    let is_narrow = move |pair: &&[Point]| {
        let inside = pair[0].lerp(pair[1], 0.5) + (pair[1] - pair[0]).unit().perp() * room;
        space
            .workspace()
            .wall_near(
                &Curve::segment(inside, inside),
                0.9 * (room + space.radius()),
            )
            .is_some()
            || !space.clears_walls(&Curve::segment(pair[0], inside))
    };
    shore.windows(2).filter(is_narrow).map(|pair| pair[0])
}

/// Free points in the components that hold robots.
struct Scatter<'a> {
    space: &'a FreeSpace,
    /// Ascending.
    components: Vec<usize>,
    points: Vec<Point>,
    grid: Grid<Point>,
}

impl<'a> Scatter<'a> {
    fn new(space: &'a FreeSpace, terminals: &[Point], cell: f64) -> Self {
        let mut components: Vec<usize> = terminals
            .iter()
            .filter_map(|&point| space.component_of(point))
            .collect();
        components.sort_unstable();
        components.dedup();
        let mut scatter = Self {
            space,
            components,
            points: Vec::new(),
            grid: Grid::new(cell),
        };
        for &point in terminals {
            if scatter
                .grid
                .near(point, point, 0.0)
                .all(|other| other != point)
            {
                scatter.add(point);
            }
        }
        scatter
    }

    /// Adds `point` if a robot can get there, and no other is within `room` of it.
    fn offer(&mut self, point: Point, room: f64) {
        let is_wanted = |component| self.components.binary_search(&component).is_ok();
        if self
            .grid
            .near(point, point, room)
            .all(|other| other.distance(point) >= room)
            && self.space.component_of(point).is_some_and(is_wanted)
        {
            self.add(point);
        }
    }

    fn add(&mut self, point: Point) {
        self.points.push(point);
        self.grid.insert(point, point, point);
    }
}
