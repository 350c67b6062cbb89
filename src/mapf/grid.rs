//! Four-connected grids.

use crate::error::Result;
use crate::geometry::Point;
use crate::graph::{Graph, Vertex};

const BLOCKED: Vertex = Vertex::MAX;

/// The vertex of each free cell. `x` is the column and `y` the row.
#[derive(Debug, Clone)]
pub(crate) struct Grid {
    pub width: usize,
    pub height: usize,
    vertices: Vec<Vertex>,
}

impl Grid {
    /// The grid on the cells that are `free`, given row by row, and its graph, in which a position
    /// is a cell.
    pub fn new(width: usize, height: usize, free: &[bool]) -> Result<(Self, Graph)> {
        let mut positions = Vec::with_capacity(free.len());
        let mut vertices = vec![BLOCKED; free.len()];
        for cell in (0..free.len()).filter(|&cell| free[cell]) {
            vertices[cell] = positions.len() as Vertex;
            positions.push(Point::new((cell % width) as f64, (cell / width) as f64));
        }
        let grid = Self {
            width,
            height,
            vertices,
        };
        let mut edges = Vec::with_capacity(4 * positions.len());
        for (position, tail) in positions.iter().zip(0..) {
            let x = position.x as i64;
            let y = position.y as i64;
            // In this order the edges need no sorting.
            for (x, y) in [(x, y - 1), (x - 1, y), (x + 1, y), (x, y + 1)] {
                edges.extend(grid.vertex(x, y).map(|head| (tail, head, 1.0)));
            }
        }
        let graph = Graph::directed(positions.len(), edges)?.with_positions(positions)?;
        Ok((grid, graph))
    }

    pub fn contains(&self, x: i64, y: i64) -> bool {
        (0..self.width as i64).contains(&x) && (0..self.height as i64).contains(&y)
    }

    /// `None` on an obstacle, or outside.
    #[inline]
    pub fn vertex(&self, x: i64, y: i64) -> Option<Vertex> {
        if !self.contains(x, y) {
            return None;
        }
        let vertex = self.vertices[y as usize * self.width + x as usize];
        (vertex != BLOCKED).then_some(vertex)
    }
}
