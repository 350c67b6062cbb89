//! The exact outlines of the blocked cells of a grid, in time linear in the number of cells.
//!
//! Each set of blocked cells that are joined at sides or corners becomes one polygon with holes.
//! Its rings are found by crack following: walking along the sides between blocked and free cells.
//! Only corners on a straight run are dropped, so no cell changes sides.

use std::collections::VecDeque;

use crate::error::Result;
use crate::geometry::Point;
use crate::limits;
use crate::scene::{Legend, Obstacle, Polygon, Workspace};

const BLOCKED: u8 = 1;
/// The search for connected cells has found the cell.
const REACHED: u8 = 2;
/// The side at the cell's least y is part of a ring already.
const TRACED: u8 = 4;

/// A column and a row. Cell (x, y) spans from the corner (x, y) to the corner (x + 1, y + 1).
type Cell = (i32, i32);

#[rustfmt::skip]
const NEIGHBORS: [Cell; 8] = [(-1, -1), (0, -1), (1, -1), (-1, 0), (1, 0), (-1, 1), (0, 1), (1, 1)];
const EAST: Cell = (1, 0);

/// The workspace of a grid of unit cells, whose `free` cells are listed by rows of `width`.
pub(super) fn trace(width: usize, free: Vec<bool>) -> Result<Workspace> {
    let raster = Raster::new(width, free.into_iter().map(|is_free| !is_free));
    let boundary = raster.boundary(|corner| corner);
    Workspace::with_legend(
        Some(boundary),
        raster.obstacles(|corner| corner)?,
        Legend::default(),
    )
}

/// A grid of blocked and free cells.
pub(super) struct Raster {
    width: i32,
    height: i32,
    marks: Vec<u8>,
    /// How many corners have been traced.
    corners: usize,
}

impl Raster {
    /// The cells are listed by rows of `width`, and must be within the limit on pixels.
    pub fn new(width: usize, blocked: impl Iterator<Item = bool>) -> Self {
        let marks: Vec<u8> = blocked
            .map(|is_blocked| if is_blocked { BLOCKED } else { 0 })
            .collect();
        Self {
            width: width as i32,
            height: (marks.len() / width.max(1)) as i32,
            marks,
            corners: 0,
        }
    }

    /// The rectangle round all cells. `place` takes a corner of the grid to the workspace.
    pub fn boundary(&self, place: impl Fn(Point) -> Point) -> Polygon {
        let (width, height) = self.size();
        let corners = vec![(0, 0), (width, 0), (width, height), (0, height)];
        Polygon::new(placed(corners, &place))
    }

    /// A polygon for each connected set of blocked cells.
    pub fn obstacles(mut self, place: impl Fn(Point) -> Point) -> Result<Vec<Obstacle>> {
        let mut obstacles = Vec::new();
        for cell in self.cells() {
            if self.marks(cell) != BLOCKED {
                continue;
            }
            let rings = self.rings_from(cell)?;
            let mut rings = rings.into_iter().map(|ring| placed(ring, &place));
            if let Some(outer) = rings.next() {
                let holes = rings.collect();
                obstacles.push(Polygon { outer, holes }.into());
            }
        }
        Ok(obstacles)
    }

    /// The numbers of columns and rows.
    pub fn size(&self) -> (i32, i32) {
        (self.width, self.height)
    }

    /// Blocks each cell that is blocked in `other`, which has the same size.
    #[cfg(feature = "maps")]
    pub fn block(&mut self, other: &Self) {
        for (mark, other) in self.marks.iter_mut().zip(&other.marks) {
            *mark |= other;
        }
    }

    /// Frees each connected set of at most `largest` blocked cells, and tells how many there were.
    #[cfg(feature = "maps")]
    pub fn despeckle(&mut self, largest: usize) -> usize {
        let mut removed = 0;
        for first in self.cells() {
            if self.marks(first) != BLOCKED {
                continue;
            }
            let mut speck = Vec::new();
            let mut search = self.search_from(first);
            while let Some(cell) = self.next_connected(&mut search) {
                // One cell too many is enough to tell that the set is no speck.
                if speck.len() <= largest {
                    speck.push(self.index(cell));
                }
            }
            if speck.len() <= largest {
                removed += 1;
                for index in speck {
                    self.marks[index] = 0;
                }
            }
        }
        for mark in &mut self.marks {
            *mark &= BLOCKED;
        }
        removed
    }

    fn cells(&self) -> impl Iterator<Item = Cell> + use<> {
        let (width, height) = self.size();
        (0..height).flat_map(move |y| (0..width).map(move |x| (x, y)))
    }

    fn index(&self, (x, y): Cell) -> usize {
        y as usize * self.width as usize + x as usize
    }

    /// Nothing is blocked outside the grid.
    fn marks(&self, (x, y): Cell) -> u8 {
        if (0..self.width).contains(&x) && (0..self.height).contains(&y) {
            self.marks[self.index((x, y))]
        } else {
            0
        }
    }

    fn is_blocked(&self, cell: Cell) -> bool {
        self.marks(cell) & BLOCKED != 0
    }

    fn mark(&mut self, cell: Cell, mark: u8) {
        let index = self.index(cell);
        self.marks[index] |= mark;
    }

    /// Begins a breadth-first search over the blocked cells that are connected to `first`.
    fn search_from(&mut self, first: Cell) -> VecDeque<Cell> {
        self.mark(first, REACHED);
        VecDeque::from([first])
    }

    fn next_connected(&mut self, queue: &mut VecDeque<Cell>) -> Option<Cell> {
        let (x, y) = queue.pop_front()?;
        for (dx, dy) in NEIGHBORS {
            let next = (x + dx, y + dy);
            if self.marks(next) & (BLOCKED | REACHED) == BLOCKED {
                self.mark(next, REACHED);
                queue.push_back(next);
            }
        }
        Some((x, y))
    }

    /// The rings of the set whose first cell in row order is `first`. The outer ring runs along
    /// that cell, and so comes first.
    fn rings_from(&mut self, first: Cell) -> Result<Vec<Vec<Cell>>> {
        let mut rings = Vec::new();
        let mut search = self.search_from(first);
        while let Some((x, y)) = self.next_connected(&mut search) {
            if self.marks((x, y)) & TRACED == 0 && !self.is_blocked((x, y - 1)) {
                rings.push(self.ring_from((x, y))?);
            }
        }
        Ok(rings)
    }

    /// Walks east from the corner `start` with the blocked cells on the left, and lists the turns.
    fn ring_from(&mut self, start: Cell) -> Result<Vec<Cell>> {
        let mut ring = Vec::new();
        let mut at = start;
        let mut heading = EAST;
        loop {
            if heading == EAST {
                self.mark(at, TRACED);
            }
            at = (at.0 + heading.0, at.1 + heading.1);
            let next_heading = self.heading_after(at, heading);
            if next_heading != heading {
                self.corners += 1;
                let things = "corners of blocked cells";
                limits::check("", self.corners, limits::VERTICES, things)?;
                ring.push(at);
                heading = next_heading;
            }
            if at == start && heading == EAST {
                return Ok(ring);
            }
        }
    }

    /// The way on from a corner. Trying the right turn first joins cells that meet only there.
    fn heading_after(&self, (x, y): Cell, (dx, dy): Cell) -> Cell {
        // The cell ahead on a side has its middle at corner + (heading + side) / 2.
        let is_blocked_ahead = |(side_x, side_y): Cell| {
            self.is_blocked((x + (dx + side_x - 1) / 2, y + (dy + side_y - 1) / 2))
        };
        let left = (-dy, dx);
        let right = (dy, -dx);
        if is_blocked_ahead(right) {
            right
        } else if is_blocked_ahead(left) {
            (dx, dy)
        } else {
            left
        }
    }
}

fn placed(ring: Vec<Cell>, place: impl Fn(Point) -> Point) -> Vec<Point> {
    ring.into_iter()
        .map(|(x, y)| place(Point::new(x.into(), y.into())))
        .collect()
}
