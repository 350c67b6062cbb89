//! One step of time for all robots: who may touch what in it, and the forces that result.
//!
//! Every force is the depth of a violation: a spring of stiffness 1. Within a step each robot moves
//! uniformly, so the constraints hold at every moment of it and not only at its ends. A force at a
//! share s of the step is split between the two knots as 1 − s and s.

use super::walls::WallGrid;
use crate::geometry::{Capsule, Point};

/// One robot's size and speed, with their margins.
#[derive(Debug, Clone, Copy)]
pub(super) struct Limits {
    /// The radius that it keeps clear of other robots, and of walls.
    pub radius: f64,
    pub wall_radius: f64,
    /// The distance that it can drive in a step.
    pub stride: f64,
}

/// The deepest violations of one kind each: lengths, but a share of the stride for the speed.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Strain {
    pub speed: f64,
    pub robots: f64,
    pub walls: f64,
}

impl Strain {
    pub fn max(self, other: Self) -> Self {
        Self {
            speed: self.speed.max(other.speed),
            robots: self.robots.max(other.robots),
            walls: self.walls.max(other.walls),
        }
    }
}

#[derive(Default)]
pub(super) struct Step {
    /// The robots that have not arrived when the step begins.
    pub moving: Vec<u32>,
    /// What is near enough to touch before the lists are next made.
    pub pairs: Vec<(u32, u32)>,
    sides: Vec<(u32, Capsule)>,
    corners: Vec<(u32, Point, f64)>,
    /// All robots, sorted by their least x in this step. The order changes little between lists.
    by_x: Vec<(f64, u32)>,
    /// For each robot, the force on its knots at the beginning and at the end of the step.
    pub forces: Vec<[Point; 2]>,
    pub strain: Strain,
    /// The share by which the step lasts longer than a tick.
    pub dilation: f64,
}

/// Every robot's knots at both ends of a step.
#[derive(Clone, Copy)]
pub(super) struct Ends<'a> {
    pub from: &'a [Point],
    pub to: &'a [Point],
}

impl<'a> Ends<'a> {
    pub fn of(knots: &'a [Vec<Point>], step: usize) -> Self {
        Self {
            from: &knots[step],
            to: &knots[step + 1],
        }
    }

    /// The share of the step at which two robots are nearest, and the offset of `a` from `b` then.
    #[inline]
    pub fn nearest(&self, a: usize, b: usize) -> (f64, Point) {
        nearest_to_origin(self.from[a] - self.from[b], self.to[a] - self.to[b])
    }
}

impl Step {
    /// Lists what is within `skin` of touching. `is_moving` tells which robots have not arrived.
    pub fn list_contacts(
        &mut self,
        ends: Ends,
        limits: &[Limits],
        is_moving: impl Fn(usize) -> bool,
        walls: &WallGrid,
        skin: f64,
    ) {
        let count = limits.len();
        self.moving.clear();
        self.moving
            .extend((0..count as u32).filter(|&robot| is_moving(robot as usize)));
        self.forces.clear();
        self.forces.resize(count, Default::default());
        self.list_pairs(ends, limits, is_moving, skin);

        self.sides.clear();
        self.corners.clear();
        for &robot in &self.moving {
            let (from, to) = (ends.from[robot as usize], ends.to[robot as usize]);
            let reach = limits[robot as usize].wall_radius + skin / 2.0;
            let near = walls.near(from.lerp(to, 0.5));
            for side in &near.sides {
                let (_, offset) = nearest_to_origin(side.a - to, side.b - to);
                if offset.norm_squared() < (reach + side.thickness).powi(2) {
                    self.sides.push((robot, *side));
                }
            }
            for &(center, thickness) in &near.corners {
                let (_, offset) = nearest_to_origin(from - center, to - center);
                if offset.norm_squared() < (reach + thickness).powi(2) {
                    self.corners.push((robot, center, thickness));
                }
            }
        }
    }

    /// Sweep and prune along x.
    fn list_pairs(
        &mut self,
        ends: Ends,
        limits: &[Limits],
        is_moving: impl Fn(usize) -> bool,
        skin: f64,
    ) {
        if self.by_x.is_empty() {
            self.by_x
                .extend((0..limits.len() as u32).map(|robot| (0.0, robot)));
        }
        for (least, robot) in &mut self.by_x {
            let robot = *robot as usize;
            *least = ends.from[robot].x.min(ends.to[robot].x) - limits[robot].radius;
        }
        self.by_x.sort_by(|a, b| a.0.total_cmp(&b.0));
        // For each robot in that order: its greatest x, and the middle and half of its span in y.
        let boxes: Vec<[f64; 3]> = self
            .by_x
            .iter()
            .map(|&(_, robot)| {
                let (from, to) = (ends.from[robot as usize], ends.to[robot as usize]);
                let radius = limits[robot as usize].radius;
                [
                    from.x.max(to.x) + radius + skin,
                    (from.y + to.y) / 2.0,
                    (from.y - to.y).abs() / 2.0 + radius + skin / 2.0,
                ]
            })
            .collect();
        self.pairs.clear();
        for (place, (&(_, a), &[most_x, y, half])) in self.by_x.iter().zip(&boxes).enumerate() {
            for (&(least_x, b), other) in self.by_x[place + 1..].iter().zip(&boxes[place + 1..]) {
                if least_x > most_x {
                    break;
                }
                if (y - other[1]).abs() < half + other[2]
                    && (is_moving(a as usize) || is_moving(b as usize))
                {
                    let reach = limits[a as usize].radius + limits[b as usize].radius + skin;
                    if ends.nearest(a as usize, b as usize).1.norm_squared() < reach * reach {
                        self.pairs.push((a, b));
                    }
                }
            }
        }
    }

    /// The effort of [`find_forces`](Self::find_forces).
    pub fn work(&self) -> usize {
        self.moving.len() + self.pairs.len() + self.sides.len() + self.corners.len()
    }

    /// `smoothing` is the stiffness of a weak spring of no length along every step, which makes a
    /// robot with time to spare go straight at an even speed.
    pub fn find_forces(&mut self, ends: Ends, limits: &[Limits], smoothing: f64) {
        let mut strain = Strain::default();
        for &robot in &self.moving {
            let robot = robot as usize;
            let along = ends.to[robot] - ends.from[robot];
            let excess = greater(
                1.0 - limits[robot].stride * (1.0 + self.dilation) / along.norm(),
                0.0,
            );
            strain.speed = greater(strain.speed, excess);
            let tension = along * (excess + smoothing);
            self.forces[robot] = [tension, -tension];
        }
        let mut push = |robot: u32, share: f64, force: Point| {
            let [first, last] = &mut self.forces[robot as usize];
            *first = *first + force * (1.0 - share);
            *last = *last + force * share;
        };
        for &(a, b) in &self.pairs {
            let gap = limits[a as usize].radius + limits[b as usize].radius;
            let (share, mut offset) = ends.nearest(a as usize, b as usize);
            if offset.norm_squared() < gap * gap {
                if offset.norm_squared() < 1e-6 * gap * gap {
                    // Robots that meet head on both keep to the same side.
                    let closing = ends.to[a as usize] - ends.from[a as usize] - ends.to[b as usize]
                        + ends.from[b as usize];
                    offset = closing.unit().perp() * (1e-3 * gap);
                }
                let distance = offset.norm();
                strain.robots = greater(strain.robots, gap - distance);
                let force = offset * (gap / distance - 1.0);
                push(a, share, force);
                push(b, share, -force);
            }
        }
        let mut repel = |robot: u32, share: f64, offset: Point, thickness: f64| {
            let gap = limits[robot as usize].wall_radius + thickness;
            if offset.norm_squared() < gap * gap {
                let depth = gap - offset.norm();
                strain.walls = greater(strain.walls, depth);
                push(robot, share, offset.unit() * depth);
            }
        };
        for &(robot, side) in &self.sides {
            let to = ends.to[robot as usize];
            let (along, offset) = nearest_to_origin(to - side.a, to - side.b);
            // Beyond the ends of a side, its corners take over.
            if along > 0.0 && along < 1.0 {
                repel(robot, 1.0, offset, side.thickness);
            }
        }
        for &(robot, center, thickness) in &self.corners {
            let (share, offset) = nearest_to_origin(
                ends.from[robot as usize] - center,
                ends.to[robot as usize] - center,
            );
            repel(robot, share, offset, thickness);
        }
        self.strain = strain;
    }
}

/// The share of the way from `from` to `to` that is nearest to the origin, and the point there.
#[inline]
fn nearest_to_origin(from: Point, to: Point) -> (f64, Point) {
    let along = to - from;
    // With no way to go, the quotient is not a number, and `greater` then picks 0.
    let share = greater(-from.dot(along) / along.norm_squared(), 0.0);
    let share = if share < 1.0 { share } else { 1.0 };
    (share, from + along * share)
}

/// The greater, or `b` if `a` is not a number. It is one instruction, which `f64::max` is not.
#[inline]
fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
