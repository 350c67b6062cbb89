//! Shapes that a swarm can fill.

use rand::seq::index;

use crate::budget::Rng;
use crate::geometry::Point;

/// By this factor a shape is enlarged until it has room for all robots.
const GROWTH: f64 = 1.01;

/// A shape inside the square from (−1, −1) to (1, 1).
#[derive(Debug, Clone, Copy)]
pub(super) enum Shape {
    Square,
    Ring,
    Cross,
    Triangle,
    Bars,
}

impl Shape {
    pub const ALL: [Self; 5] = [
        Self::Square,
        Self::Ring,
        Self::Cross,
        Self::Triangle,
        Self::Bars,
    ];

    /// `count` points of a square lattice that fill the shape, at the least size that holds them.
    pub fn filled(self, count: usize, spacing: f64, rng: &mut Rng) -> Vec<Point> {
        // No shape holds more than the square, which needs about this many cells to each side.
        let mut size = ((count as f64).sqrt() / 2.0).max(1.0);
        loop {
            let cells = self.cells(size);
            if cells.len() >= count {
                let mut kept = index::sample(rng, cells.len(), count).into_vec();
                kept.sort_unstable();
                return kept.into_iter().map(|cell| cells[cell] * spacing).collect();
            }
            size *= GROWTH;
        }
    }

    /// The points with whole coordinates in the shape, when it is scaled by `size`.
    fn cells(self, size: f64) -> Vec<Point> {
        let range = -(size as i32)..=size as i32;
        let row = |y| {
            range
                .clone()
                .map(move |x| Point::new(x.into(), f64::from(y)))
        };
        let cells = range.clone().flat_map(row);
        cells.filter(|&cell| self.contains(cell / size)).collect()
    }

    fn contains(self, point: Point) -> bool {
        let Point { x, y } = point;
        match self {
            Self::Square => true,
            Self::Ring => (0.65..=1.0).contains(&point.norm()),
            Self::Cross => x.abs().min(y.abs()) <= 0.25,
            Self::Triangle => y <= 1.0 - 2.0 * x.abs(),
            Self::Bars => !(0.2..0.6).contains(&y.abs()),
        }
    }
}
