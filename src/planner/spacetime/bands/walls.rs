//! The walls near a place, from one look-up.

use rayon::prelude::*;

use crate::free_space::FreeSpace;
use crate::geometry::{Bounds, BoxTree, Capsule, Point};

/// The grid has at most about this many cells.
const MOST_CELLS: f64 = 100_000.0;

/// What can touch a band in one cell. A step is clear of the walls if its ends are clear of the
/// sides, and the corners are clear of it.
#[derive(Default)]
pub(super) struct NearWalls {
    pub sides: Vec<Capsule>,
    /// Convex corners and round obstacles: a centre, and a thickness.
    pub corners: Vec<(Point, f64)>,
}

/// A grid over the walls, whose cells list the walls within a fixed reach.
pub(super) struct WallGrid {
    area: Bounds,
    cell_size: f64,
    rows: usize,
    cells: Vec<NearWalls>,
    nothing: NearWalls,
}

impl WallGrid {
    pub fn new(space: &FreeSpace, reach: f64) -> Self {
        let mut corners: Vec<(Point, f64)> = space
            .rims()
            .iter()
            .map(|rim| (rim.center, rim.radius - space.radius()))
            .collect();
        // The free arcs of one corner are listed together.
        corners.dedup();
        let corners = BoxTree::new(corners, 4, |&(center, thickness)| {
            Bounds::of([center]).grown(thickness)
        });
        let area = space.workspace().bounds().grown(reach);
        let size = if area.is_empty() {
            Point::default()
        } else {
            area.size()
        };
        let cell_size = (reach / 2.0)
            .max((size.x * size.y / MOST_CELLS).sqrt())
            .max((size.x + size.y) / MOST_CELLS);
        let [columns, rows] = [size.x, size.y].map(|length| (length / cell_size) as usize + 1);
        // From the middle of a cell, its corners are under three quarters of its side away.
        let sight = reach + 0.75 * cell_size;
        let near_walls = |index: usize| {
            let place = Point::new((index / rows) as f64 + 0.5, (index % rows) as f64 + 0.5);
            let middle = area.min + place * cell_size;
            let mut near = NearWalls::default();
            space
                .workspace()
                .walls()
                .for_each_near(Bounds::of([middle]), sight, |wall| {
                    if wall.shape.a != wall.shape.b && wall.shape.distance_to(middle) < sight {
                        near.sides.push(wall.shape);
                    }
                });
            corners.for_each_near(Bounds::of([middle]), sight, |&(center, thickness)| {
                if center.distance(middle) - thickness < sight {
                    near.corners.push((center, thickness));
                }
            });
            near
        };
        Self {
            area,
            cell_size,
            rows,
            cells: (0..columns * rows)
                .into_par_iter()
                .with_min_len(256)
                .map(near_walls)
                .collect(),
            nothing: NearWalls::default(),
        }
    }

    #[inline]
    pub fn near(&self, point: Point) -> &NearWalls {
        if !self.area.contains(point) {
            return &self.nothing;
        }
        let at = (point - self.area.min) / self.cell_size;
        self.cells
            .get(at.x as usize * self.rows + at.y as usize)
            .unwrap_or(&self.nothing)
    }
}
