//! Square and triangular lattices, centred in a box.

use super::builder::GraphBuilder;
use crate::budget::Budget;
use crate::error::Result;
use crate::free_space::FreeSpace;
use crate::geometry::{Bounds, Point};
use crate::graph::Vertex;

/// Points between two looks at the budget.
const CHECK_INTERVAL: usize = 1024;

pub(super) struct Lattice {
    origin: Point,
    /// The distance between columns, and between rows.
    step: Point,
    /// Whether odd rows are shifted by half a column.
    is_staggered: bool,
    /// Whole numbers, which may be too large for an integer.
    columns: f64,
    rows: f64,
}

impl Lattice {
    pub fn square(area: Bounds, spacing: f64) -> Self {
        Self::new(area, Point::new(spacing, spacing), false)
    }

    pub fn triangular(area: Bounds, spacing: f64) -> Self {
        Self::new(area, Point::new(spacing, spacing * 0.75f64.sqrt()), true)
    }

    fn new(area: Bounds, step: Point, is_staggered: bool) -> Self {
        // A side that is a whole number of steps long, but for rounding, has a point at each end.
        let count = |side: f64, step: f64| ((side / step + 1e-9).floor() + 1.0).max(0.0);
        let columns = count(area.size().x, step.x);
        let rows = count(area.size().y, step.y);
        let origin =
            area.center() - Point::new((columns - 1.0) * step.x, (rows - 1.0) * step.y) / 2.0;
        Self {
            origin,
            step,
            is_staggered,
            columns,
            rows,
        }
    }

    /// The number of points, which may be too large for an integer.
    pub fn size(&self) -> f64 {
        // The other count may be infinite.
        if self.columns == 0.0 || self.rows == 0.0 {
            0.0
        } else {
            self.columns * self.rows
        }
    }

    fn point(&self, column: i64, row: i64) -> Point {
        let shift = if self.is_staggered && row % 2 != 0 {
            0.5
        } else {
            0.0
        };
        self.origin
            + Point::new(
                (column as f64 + shift) * self.step.x,
                row as f64 * self.step.y,
            )
    }

    /// The lattice with the same origin and another `spacing`, without a count of its points.
    pub fn refined(&self, spacing: f64) -> Self {
        Self {
            step: self.step * (spacing / self.step.x),
            columns: 0.0,
            rows: 0.0,
            ..*self
        }
    }

    /// Row by row.
    pub fn points(&self) -> impl Iterator<Item = Point> + '_ {
        (0..self.size() as i64)
            .map(|cell| self.point(cell % self.columns as i64, cell / self.columns as i64))
    }

    /// The points within `reach` of `center`, as if the lattice had no end.
    pub fn around(&self, center: Point, reach: f64) -> impl Iterator<Item = Point> + '_ {
        let span = move |at: f64, step: f64| {
            ((at - reach) / step).floor() as i64..=((at + reach) / step) as i64
        };
        let offset = center - self.origin;
        let row = move |row| span(offset.x, self.step.x).map(move |column| self.point(column, row));
        span(offset.y, self.step.y)
            .flat_map(row)
            .filter(move |point| point.distance(center) <= reach)
    }

    /// The free points, and the free edges between neighbours.
    pub fn build<'a>(&self, space: &'a FreeSpace, budget: &Budget) -> Result<GraphBuilder<'a>> {
        let mut points = Vec::new();
        // By cell, row by row: its vertex, if it is free.
        let mut vertices = Vec::new();
        for (cell, point) in self.points().enumerate() {
            if cell.is_multiple_of(CHECK_INTERVAL) {
                budget.report("laying the lattice", cell, self.size() as usize)?;
            }
            if space.contains(point) {
                vertices.push(Some(points.len() as Vertex));
                points.push(point);
            } else {
                vertices.push(None);
            }
        }
        let mut builder = GraphBuilder::new(space, self.step.x, points);
        for (cell, &vertex) in vertices.iter().enumerate() {
            let Some(vertex) = vertex else { continue };
            if (vertex as usize).is_multiple_of(CHECK_INTERVAL) {
                budget.check()?;
            }
            for neighbor in self.later_neighbors(cell) {
                if let Some(&Some(other)) = vertices.get(neighbor) {
                    builder.link(vertex, other);
                }
            }
        }
        Ok(builder)
    }

    /// The cells next to `cell` that come after it. Some may lie beyond the last row.
    fn later_neighbors(&self, cell: usize) -> impl Iterator<Item = usize> {
        let columns = self.columns as i64;
        let column = cell as i64 % columns;
        let row = cell as i64 / columns;
        // Odd rows are shifted to the right, so the second neighbour below alternates sides.
        let side = if row % 2 == 0 { -1 } else { 1 };
        let slanted = self.is_staggered.then_some((column + side, row + 1));
        [(column + 1, row), (column, row + 1)]
            .into_iter()
            .chain(slanted)
            .filter(move |(column, _)| (0..columns).contains(column))
            .map(move |(column, row)| (row * columns + column) as usize)
    }
}
