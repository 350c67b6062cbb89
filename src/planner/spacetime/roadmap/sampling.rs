//! Where a roadmap's vertices lie.
//!
//! In order of priority: just outside the convex corners, where shortest paths bend; on lanes that
//! follow the walls, so that a passage takes as many robots abreast as fit, at whatever angle it
//! lies; and on a triangular lattice. The lattice is fine near the *sites* where robots stand or
//! meet, and its spacing doubles with the distance from them.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

use rayon::prelude::*;

use crate::free_space::FreeSpace;
use crate::geometry::{Bounds, Grid, Point};

/// A lattice is laid in square blocks of this many rows and columns.
const BLOCK: i64 = 8;
/// An area of no more blocks than these is covered whole, since a robot may need room far away.
const FEW_BLOCKS: i64 = 40;
/// The distance between rows of a triangular lattice, in spacings: √3/2.
const ROW: f64 = 0.866_025_403_784_438_6;

/// The least distances, in spacings, of a corner and of any other vertex from the vertices before
/// it.
const CORNERS_APART: f64 = 0.45;
const POINTS_APART: f64 = 0.7;
/// A lattice point moves up to this many spacings onto a lane. With over a half, every stretch of a
/// lane gets a point.
const SNAPPING: f64 = 0.55;

/// A vertex, with the spacing of its neighbourhood.
#[derive(Debug, Clone, Copy)]
pub(super) struct Sample {
    pub point: Point,
    pub spacing: f64,
}

/// One lattice, and the blocks in which it is laid.
struct Level {
    origin: Point,
    spacing: f64,
    /// Sorted.
    blocks: Vec<(i64, i64)>,
}

impl Level {
    /// The blocks that hold a site or touch one that does, within `area`.
    fn around(sites: &[Point], area: Bounds, spacing: f64) -> Self {
        let mut level = Self {
            origin: area.min,
            spacing,
            blocks: Vec::new(),
        };
        let last = level.block_of(area.max);
        if (last.0 + 1).saturating_mul(last.1 + 1) <= FEW_BLOCKS {
            level.blocks = (0..=last.0)
                .flat_map(|x| (0..=last.1).map(move |y| (x, y)))
                .collect();
            return level;
        }
        let mut centers: Vec<_> = sites.iter().map(|&site| level.block_of(site)).collect();
        centers.sort_unstable();
        centers.dedup();
        for (x, y) in centers {
            for x in (x - 1).max(0)..=(x + 1).min(last.0) {
                level
                    .blocks
                    .extend(((y - 1).max(0)..=(y + 1).min(last.1)).map(|y| (x, y)));
            }
        }
        level.blocks.sort_unstable();
        level.blocks.dedup();
        level
    }

    fn block_of(&self, point: Point) -> (i64, i64) {
        let at = (point - self.origin) / (BLOCK as f64 * self.spacing);
        (at.x as i64, (at.y / ROW) as i64)
    }

    fn covers(&self, point: Point) -> bool {
        self.blocks.binary_search(&self.block_of(point)).is_ok()
    }

    fn covers_all_of(&self, area: Bounds) -> bool {
        let (x, y) = self.block_of(area.max);
        self.blocks.len() as f64 >= (x + 1) as f64 * (y + 1) as f64
    }

    fn points_in(&self, (x, y): (i64, i64)) -> impl Iterator<Item = Point> {
        (0..BLOCK * BLOCK).map(move |index| {
            let row = y * BLOCK + index / BLOCK;
            let column = (x * BLOCK + index % BLOCK) as f64 + (row % 2) as f64 / 2.0;
            self.origin + Point::new(column, row as f64 * ROW) * self.spacing
        })
    }
}

/// The lattices of a roadmap, finest first.
pub(super) struct Lattices(Vec<Level>);

impl Lattices {
    /// Lattices over `area` whose finest `spacing` holds near the `sites`, of which there is one
    /// at least.
    pub fn new(sites: &[Point], area: Bounds, spacing: f64) -> Self {
        let mut levels = vec![Level::around(sites, area, spacing)];
        while let Some(last) = levels.last().filter(|last| !last.covers_all_of(area)) {
            levels.push(Level::around(sites, area, 2.0 * last.spacing));
        }
        Self(levels)
    }

    /// About how many vertices they give, if none is inside an obstacle.
    pub fn size(&self) -> usize {
        self.0[0].blocks.len() * (BLOCK * BLOCK) as usize
    }

    pub fn spacing_at(&self, point: Point) -> f64 {
        let finest = self.0.iter().find(|level| level.covers(point));
        finest.unwrap_or(&self.0[self.0.len() - 1]).spacing
    }

    /// The vertices, all in the free space.
    pub fn samples(&self, space: &FreeSpace) -> Vec<Sample> {
        let radius = space.radius();
        let mut kept = Thinned::new(self.0[0].spacing);
        for sample in self.corners(space) {
            kept.offer(sample, (CORNERS_APART * sample.spacing).min(1.5 * radius));
        }
        for (index, level) in self.0.iter().enumerate() {
            let is_new = |&point: &Point| index == 0 || !self.0[index - 1].covers(point);
            let mut ranked: Vec<(u8, Point)> = level
                .blocks
                .par_iter()
                .flat_map_iter(|&block| level.points_in(block).filter(is_new))
                .filter_map(|point| snapped(space, point, level.spacing))
                .collect();
            ranked.sort_by_key(|&(lane, _)| lane);
            for (lane, point) in ranked {
                // Lanes along opposite walls both stay wherever two robots can pass on them.
                let apart = POINTS_APART * level.spacing;
                let apart = if lane == 0 {
                    apart.min(1.99 * radius)
                } else {
                    apart
                };
                let spacing = level.spacing;
                kept.offer(Sample { point, spacing }, apart);
            }
        }
        kept.samples
    }

    /// The corners of polygons that circumscribe the free arcs, those of the widest arcs first.
    fn corners(&self, space: &FreeSpace) -> Vec<Sample> {
        let mut rims = space.rims();
        rims.sort_by(|a, b| b.half.total_cmp(&a.half));
        let mut corners = Vec::new();
        for rim in rims {
            let spacing = self.spacing_at(rim.center + rim.middle * rim.radius);
            let is_fine = spacing < 2.0 * space.radius();
            let widest_turn =
                (spacing / rim.radius).min(if is_fine { FRAC_PI_4 } else { FRAC_PI_2 });
            // A free arc is a hair wider than its corner's angle, which must not cost a vertex.
            let count = (2.0 * rim.half / widest_turn - 0.01)
                .ceil()
                .clamp(1.0, 256.0);
            let half_turn = rim.half / count;
            for index in 0..count as usize {
                let spoke = rim
                    .middle
                    .rotated((2 * index + 1) as f64 * half_turn - rim.half);
                let on_arc = rim.center + spoke * rim.radius;
                let apex = rim.center + spoke * (rim.radius / half_turn.cos());
                let free = [apex, on_arc]
                    .into_iter()
                    .find(|&point| space.contains(point));
                corners.extend(free.map(|point| Sample { point, spacing }));
            }
        }
        corners
    }
}

/// A lattice point, moved onto the first or second lane beside a wall if one is near, with the
/// number of its lane: 0, 1, or 2 for none. `None` if no free place is near.
fn snapped(space: &FreeSpace, point: Point, spacing: f64) -> Option<(u8, Point)> {
    let radius = space.radius();
    let pull = SNAPPING * spacing;
    let Some((wall, distance)) = space.workspace().nearest_wall(point, 3.0 * radius + pull) else {
        return space
            .workspace()
            .solid_at(point)
            .is_none()
            .then_some((2, point));
    };
    let foot = wall.shape.foot(point);
    let outwards = (point - foot).unit();
    let at = |clearance: f64| foot + outwards * (wall.shape.thickness + clearance);
    if space.workspace().solid_at(point).is_some() {
        // From just inside a solid, the lane on the other side of the wall is the nearest.
        let beyond = foot - outwards * radius;
        return (distance < pull && space.contains(beyond)).then_some((0, beyond));
    }
    if distance < radius + pull {
        let free = [at(radius), point]
            .into_iter()
            .find(|&place| space.contains(place));
        return free.map(|place| (0, place));
    }
    // A hair more than two radii from the first lane, so that rounding never closes the second.
    let second = at(3.002 * radius);
    let is_near = (distance - 3.0 * radius).abs() < pull;
    Some(if is_near && space.contains(second) {
        (1, second)
    } else {
        (2, point)
    })
}

/// Samples that keep their distance from each other.
struct Thinned {
    samples: Vec<Sample>,
    grid: Grid<Point>,
}

impl Thinned {
    fn new(spacing: f64) -> Self {
        Self {
            samples: Vec::new(),
            grid: Grid::new(2.0 * spacing),
        }
    }

    /// Keeps `sample` unless an earlier one is nearer than `apart`.
    fn offer(&mut self, sample: Sample, apart: f64) {
        let point = sample.point;
        let is_crowded = self
            .grid
            .near(point, point, apart)
            .any(|other| other.distance(point) < apart);
        if !is_crowded {
            self.grid.insert(point, point, point);
            self.samples.push(sample);
        }
    }
}
