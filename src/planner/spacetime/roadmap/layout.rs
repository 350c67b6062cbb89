//! How fine a roadmap is, for the robots that use it and the memory that there is.

use std::f64::consts::{FRAC_PI_4, SQRT_2};

use super::distances::PAGE;
use super::sampling::{Lattices, Sample};
use crate::geometry::Point;
use crate::lower_bound::AssignedPath;
use crate::planner::spacetime::problem::Problem;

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
/// A roadmap fails a robot if its way there is longer than this factor of the shortest path, plus
/// a spacing.
pub(super) const DETOUR: f64 = 1.15;
/// Up to this many distances in all, every robot may go everywhere.
const FULL_TABLES: usize = 2_000_000;
/// Beyond that, a robot keeps to ways of at most `DETOUR` times its shortest, plus this many radii.
const LEEWAY: f64 = 40.0;

/// The lattices of a roadmap that has not been built, which tell what it would cost.
pub(super) struct Layout {
    /// That of the robots, with their margin.
    radius: f64,
    pub lattices: Lattices,
    pub spacing: f64,
}

impl Layout {
    /// A layout with `spacing` near the `sites` where robots stand or meet.
    fn new(problem: &Problem, radius: f64, sites: &[Point], spacing: f64) -> Self {
        // In an open plane, robots need room outside the others to pass.
        let is_open = problem.widest_space().workspace().boundary().is_none();
        let area = problem.area.grown(if is_open {
            2.0 * spacing + 8.0 * problem.largest_radius()
        } else {
            0.0
        });
        Self {
            radius,
            lattices: Lattices::new(sites, area, spacing),
            spacing,
        }
    }

    /// The layout of `size` for a first try, or one that is `refinements` times twice as fine. It is coarser
    /// where robots are few for the floor, and wherever a finer one would be too large.
    pub fn suited_to(
        problem: &Problem,
        size: usize,
        sites: &[Point],
        refinements: u32,
        memory: usize,
    ) -> Self {
        let radius = problem.sizes[size].space.radius();
        let coarser = |layout: &Self| Self::new(problem, radius, sites, SQRT_2 * layout.spacing);
        let mut layout = Self::new(problem, radius, sites, SPACING * radius);
        let enough = (VERTICES_PER_ROBOT * problem.robots.len()).max(FEW_VERTICES);
        for _ in 0..2 {
            if layout.lattices.size() > enough {
                layout = coarser(&layout);
            }
        }
        if refinements > 0 {
            let spacing = layout.spacing / 2f64.powi(refinements as i32);
            layout = Self::new(problem, radius, sites, spacing.max(FINEST_SPACING * radius));
        }
        // A distance takes 4 bytes, and the tables get a quarter of the `memory`.
        let most_distances = MOST_DISTANCES.min(memory as f64 / 16.0);
        let is_too_large = |layout: &Self| {
            let vertices = layout.lattices.size();
            vertices > FEW_VERTICES
                && (vertices * problem.sizes.len() > MOST_VERTICES
                    || layout.distance_count(problem) > most_distances)
        };
        while is_too_large(&layout) {
            layout = coarser(&layout);
        }
        layout
    }

    pub fn sample_at(&self, point: Point) -> Sample {
        let spacing = self.lattices.spacing_at(point);
        Sample { point, spacing }
    }

    /// About how many distances the robots' tables would hold.
    fn distance_count(&self, problem: &Problem) -> f64 {
        let in_table = |own: &AssignedPath| {
            // The vertices that a way of limited length can pass lie in an ellipse.
            let longest = self.longest_way(problem, own, self.lattices.size());
            let straight = own.path.from().distance(own.path.to());
            let area = FRAC_PI_4 * longest * (longest * longest - straight * straight).sqrt();
            let size = self.lattices.size();
            // A table's list of pages counts too.
            (area / self.spacing.powi(2)).min(size as f64) + (size / PAGE) as f64
        };
        problem.assigned.iter().map(in_table).sum()
    }

    /// The length of the longest way that a robot may take on a roadmap of so many `vertices`.
    pub fn longest_way(&self, problem: &Problem, own: &AssignedPath, vertices: usize) -> f64 {
        if vertices * problem.robots.len() <= FULL_TABLES {
            return f64::INFINITY;
        }
        DETOUR * own.path.length() + LEEWAY * self.radius + 2.0 * self.spacing
    }
}
