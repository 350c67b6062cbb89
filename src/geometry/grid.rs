//! A sparse grid of cells, for things that come and go.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::bounds::Bounds;
use super::point::Point;

type Cell = (i64, i64);

/// Items filed under square cells. Only the cells in use take memory.
#[derive(Debug, Clone)]
pub(crate) struct Grid<T> {
    cells_per_unit: f64,
    cells: FxHashMap<Cell, SmallVec<[T; 4]>>,
}

impl<T: Copy> Grid<T> {
    pub fn new(cell_size: f64) -> Self {
        Self {
            cells_per_unit: cell_size.recip(),
            cells: FxHashMap::default(),
        }
    }

    /// Files `item` under every cell that the segment from `a` to `b` meets.
    pub fn insert(&mut self, a: Point, b: Point, item: T) {
        for cell in cells_near(self.cells_per_unit, a, b, 0.0) {
            self.cells.entry(cell).or_default().push(item);
        }
    }

    /// Takes out what was filed along the segment from `a` to `b` and is `unwanted`.
    pub fn remove(&mut self, a: Point, b: Point, unwanted: impl Fn(&T) -> bool) {
        for cell in cells_near(self.cells_per_unit, a, b, 0.0) {
            if let Some(items) = self.cells.get_mut(&cell) {
                items.retain(|item| !unwanted(item));
            }
        }
    }

    /// Every item within `reach` of the segment from `a` to `b`, and some more. An item comes once
    /// for each of its cells.
    #[inline]
    pub fn near(&self, a: Point, b: Point, reach: f64) -> impl Iterator<Item = T> + '_ {
        let length = a.distance(b) * self.cells_per_unit;
        let width = 2.0 * reach * self.cells_per_unit + 1.0;
        // A query that covers many more cells than are in use reads those in use instead.
        let is_wide = (length + width) * width > 4.0 * self.cells.len() as f64;
        let along = (!is_wide).then(|| {
            cells_near(self.cells_per_unit, a, b, reach).filter_map(|cell| self.cells.get(&cell))
        });
        let everywhere = is_wide.then(|| self.cells.values());
        // Just one of the two is there. Chaining them gives both cases one type.
        let cells = along
            .into_iter()
            .flatten()
            .chain(everywhere.into_iter().flatten());
        cells.flatten().copied()
    }
}

/// A cell size at which `count` things spread over `bounds` have about a cell each, and no less
/// than `least`.
pub(crate) fn cell_size(bounds: Bounds, count: usize, least: f64) -> f64 {
    let size = bounds.size();
    least.max(size.x.max(size.y) / (count.max(1) as f64).sqrt())
}

/// The cells within `reach` of a segment, column by column, at `scale` cells to a unit.
#[inline]
fn cells_near(scale: f64, a: Point, b: Point, reach: f64) -> impl Iterator<Item = Cell> {
    let (a, b) = if a.x <= b.x {
        (a * scale, b * scale)
    } else {
        (b * scale, a * scale)
    };
    // The extra hundredth of a cell covers rounding.
    let reach = reach * scale + 0.01;
    let span = move |low: f64, high: f64| -> RangeInclusive<i64> {
        floor(low - reach)..=floor(high + reach)
    };
    let slope = (b.y - a.y) / (b.x - a.x);
    span(a.x, b.x).flat_map(move |column| {
        // The heights at which the segment enters and leaves the column, widened by the reach. The
        // slope of an upright segment is never used, since no side lies strictly between its ends.
        let left = column as f64 - reach;
        let right = column as f64 + 1.0 + reach;
        let enter = if left > a.x && left < b.x {
            a.y + slope * (left - a.x)
        } else {
            a.y
        };
        let leave = if right > a.x && right < b.x {
            a.y + slope * (right - a.x)
        } else {
            b.y
        };
        span(enter.min(leave), enter.max(leave)).map(move |row| (column, row))
    })
}

/// `f64::floor` is a library call on baseline x86-64.
#[inline]
fn floor(value: f64) -> i64 {
    let truncated = value as i64;
    truncated - i64::from((truncated as f64) > value)
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::budget::seeded_rng;
    use crate::geometry::curve::Curve;

    #[test]
    fn a_query_misses_nothing_within_its_reach() {
        let mut rng = seeded_rng(1, 0);
        // Whole coordinates put points on the sides of cells, and make some segments upright.
        let mut random_point = || Point::from([(); 2].map(|()| rng.random_range(-9..9).into()));
        let points: Vec<Point> = (0..200).map(|_| random_point()).collect();
        let mut grid = Grid::new(1.5);
        for &point in &points {
            grid.insert(point, point, point);
        }
        for reach in [0.0, 1.0, 2.5, 40.0] {
            for _ in 0..100 {
                let (a, b) = (random_point(), random_point());
                let found: Vec<Point> = grid.near(a, b, reach).collect();
                for point in &points {
                    let is_near = Curve::segment(a, b).distance_to(*point) <= reach;
                    assert!(!is_near || found.contains(point));
                }
            }
        }
    }
}
