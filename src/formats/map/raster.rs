//! The exact outlines of the blocked cells of a grid.
//!
//! Each set of blocked cells that are joined at sides or corners becomes one polygon with holes. Only corners on a
//! straight run are dropped, so no cell changes sides.

use std::collections::VecDeque;

use crate::{Obstacle, Point, Polygon, Result, Workspace, limits};

const BLOCKED: u8 = 1;
const REACHED: u8 = 2;
/// The side at the cell's least y is part of a ring already.
const TRACED: u8 = 4;

type Cell = (i32, i32);

struct Raster {
    size: Cell,
    marks: Vec<u8>,
    corners: usize,
}

/// The workspace of a grid whose `free` cells are listed by rows of `width`, which must fit the limit on pixels.
///
/// Cell (x, y) spans from (x, y) to (x + 1, y + 1), and `place` takes those corners to the workspace.
pub(super) fn trace(
    width: usize,
    free: Vec<bool>,
    place: impl Fn(Point) -> Point,
) -> Result<Workspace> {
    let size = (width as i32, (free.len() / width.max(1)) as i32);
    let mut raster = Raster {
        size,
        marks: free.into_iter().map(|is_free| u8::from(!is_free)).collect(),
        corners: 0,
    };
    let placed = |ring: Vec<Cell>| {
        ring.into_iter()
            .map(|(x, y)| place(Point::new(x.into(), y.into())))
            .collect::<Vec<_>>()
    };
    let mut obstacles = Vec::new();
    for cell in (0..size.1).flat_map(|y| (0..size.0).map(move |x| (x, y))) {
        if raster.marks(cell) == BLOCKED {
            let mut rings = raster.rings_from(cell)?.into_iter().map(placed);
            obstacles.extend(rings.next().map(|outer| {
                Obstacle::from(Polygon {
                    outer,
                    holes: rings.collect(),
                })
            }));
        }
    }
    Workspace::new(
        Some(Polygon::new(placed(vec![
            (0, 0),
            (size.0, 0),
            size,
            (0, size.1),
        ]))),
        obstacles,
    )
}

impl Raster {
    fn index(&self, (x, y): Cell) -> usize {
        y as usize * self.size.0 as usize + x as usize
    }

    /// Nothing is blocked outside the grid.
    fn marks(&self, (x, y): Cell) -> u8 {
        if (0..self.size.0).contains(&x) && (0..self.size.1).contains(&y) {
            self.marks[self.index((x, y))]
        } else {
            0
        }
    }

    fn mark(&mut self, cell: Cell, mark: u8) {
        let index = self.index(cell);
        self.marks[index] |= mark;
    }

    /// The rings of the set whose first cell in row order is `first`; the outer ring runs along that cell.
    fn rings_from(&mut self, first: Cell) -> Result<Vec<Vec<Cell>>> {
        let (mut rings, mut queue) = (Vec::new(), VecDeque::from([first]));
        self.mark(first, REACHED);
        while let Some((x, y)) = queue.pop_front() {
            if self.marks((x, y)) & TRACED == 0 && self.marks((x, y - 1)) == 0 {
                rings.push(self.ring_from((x, y))?);
            }
            for (dx, dy) in [
                (-1, -1),
                (0, -1),
                (1, -1),
                (-1, 0),
                (1, 0),
                (-1, 1),
                (0, 1),
                (1, 1),
            ] {
                let next = (x + dx, y + dy);
                if self.marks(next) & (BLOCKED | REACHED) == BLOCKED {
                    self.mark(next, REACHED);
                    queue.push_back(next);
                }
            }
        }
        Ok(rings)
    }

    /// Walks from the corner `start` towards +x with the blocked cells on the left, and lists the turns.
    fn ring_from(&mut self, start: Cell) -> Result<Vec<Cell>> {
        let (mut ring, mut at, mut heading) = (Vec::new(), start, (1, 0));
        loop {
            if heading == (1, 0) {
                self.mark(at, TRACED);
            }
            let (dx, dy) = heading;
            at = (at.0 + dx, at.1 + dy);
            let is_blocked_ahead = |(sx, sy): Cell| {
                self.marks((at.0 + (dx + sx - 1) / 2, at.1 + (dy + sy - 1) / 2)) != 0
            };
            let (left, right) = ((-dy, dx), (dy, -dx));
            let turn = if is_blocked_ahead(right) {
                Some(right)
            } else {
                (!is_blocked_ahead(left)).then_some(left)
            };
            if let Some(turn) = turn {
                self.corners += 1;
                limits::check(
                    "",
                    self.corners,
                    limits::VERTICES,
                    "corners of blocked cells",
                )?;
                ring.push(at);
                heading = turn;
            }
            if (at, heading) == (start, (1, 0)) {
                return Ok(ring);
            }
        }
    }
}
