//! The ways among which one robot chooses: a small acyclic graph from its start to its goal.

use std::ops::Range;

use crate::free_space::FreeSpace;
use crate::{Curve, Move, Path, Point, Trajectory};

/// A long way has about this many places to wait or to turn off.
const STOPS: f64 = 24.0;

/// A free part of a curve, between two stops.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub from: usize,
    pub to: usize,
    /// The whole curve, and the part of it as fractions.
    pub whole: Curve,
    pub part: (f64, f64),
    pub duration: f64,
}

impl Stretch {
    pub fn curve(&self) -> Curve {
        self.whole.part(self.part.0, self.part.1)
    }

    pub fn length(&self) -> f64 {
        self.whole.length() * (self.part.1 - self.part.0)
    }
}

/// Stop 0 is the start, and stop 1 is the goal.
pub(super) struct Course {
    pub stops: Vec<Point>,
    /// The length of the shortest way from each stop to the goal.
    pub remaining: Vec<f64>,
    /// Sorted by the stop that they leave.
    pub stretches: Vec<Stretch>,
    /// How far along its own way each stop lies, from 0 to 1. Every stretch leads onwards.
    progress: Vec<f64>,
}

impl Course {
    pub const START: usize = 0;
    pub const GOAL: usize = 1;

    /// The `present` way with shortcuts across it, the `others`, and links between the first and each of those.
    pub fn new<'a>(
        space: &FreeSpace,
        present: &Trajectory,
        others: impl Iterator<Item = &'a Path>,
        goal: Point,
    ) -> Self {
        let start = present.moves.first().map_or(goal, |step| step.curve.from());
        let mut course = Self {
            stops: vec![start, goal],
            remaining: Vec::new(),
            stretches: Vec::new(),
            progress: vec![0.0, 1.0],
        };
        let stride = (present.length() / STOPS).max(space.radius() / 2.0);
        let own = course.add_way(&present.moves, stride);
        for (index, &from) in own.iter().enumerate() {
            let skips = std::iter::successors(Some(2usize), |skip| Some(skip + skip.div_ceil(2)));
            let ahead = skips.map_while(|skip| own[..own.len() - 1].get(index + skip));
            ahead
                .chain(own.get(index + 2..).and_then(<[_]>::last))
                .for_each(|&to| course.add_shortcut(space, from, to));
        }
        for path in others {
            let moves: Vec<Move> = path
                .curves()
                .iter()
                .map(|&curve| Move::at_speed(0.0, 1.0, curve))
                .collect();
            let other = course.add_way(&moves, stride.max(space.radius()));
            course.add_crossovers(space, &own, &other);
            course.add_crossovers(space, &other, &own);
        }
        course.stretches.sort_by_key(|stretch| stretch.from);
        course.measure();
        course
    }

    /// The indices of the stretches that leave `stop`.
    pub fn leaving(&self, stop: usize) -> Range<usize> {
        let first = |stop: usize| {
            self.stretches
                .partition_point(|stretch| stretch.from < stop)
        };
        first(stop)..first(stop + 1)
    }

    /// Adds a way from the start to the goal, cut into strides, and returns its stops.
    fn add_way(&mut self, moves: &[Move], stride: f64) -> Vec<usize> {
        let length: f64 = moves.iter().map(|step| step.curve.length()).sum();
        let (mut way, mut covered) = (vec![Self::START], 0.0);
        for (index, step) in moves.iter().enumerate() {
            let count = (step.curve.length() / stride).ceil().max(1.0);
            let (quickest, present) = (step.curve.length() / count, (step.t1 - step.t0) / count);
            for cut in 0..count as usize {
                let part = (cut as f64 / count, (cut + 1) as f64 / count);
                let is_last = index + 1 == moves.len() && part.1 == 1.0;
                let (from, to) = (
                    way[way.len() - 1],
                    if is_last {
                        Self::GOAL
                    } else {
                        self.stops.len()
                    },
                );
                covered += quickest;
                if !is_last {
                    self.stops.push(step.curve.point_at(part.1));
                    self.progress.push((covered / length).min(1f64.next_down()));
                }
                way.push(to);
                // A slow move may be the only one that fits between two others.
                let durations = [quickest]
                    .into_iter()
                    .chain((present > 1.001 * quickest).then_some(present));
                self.stretches.extend(durations.map(|duration| Stretch {
                    from,
                    to,
                    whole: step.curve,
                    part,
                    duration,
                }));
            }
        }
        way
    }

    fn add_crossovers(&mut self, space: &FreeSpace, from: &[usize], to: &[usize]) {
        for &stop in from {
            let level = to.partition_point(|&other| self.progress[other] <= self.progress[stop]);
            to.iter()
                .skip(level + 1)
                .step_by(3)
                .take(2)
                .for_each(|&other| self.add_shortcut(space, stop, other));
        }
    }

    fn add_shortcut(&mut self, space: &FreeSpace, from: usize, to: usize) {
        let whole = Curve::segment(self.stops[from], self.stops[to]);
        if space.clears_walls(&whole) {
            self.stretches.push(Stretch {
                from,
                to,
                whole,
                part: (0.0, 1.0),
                duration: whole.length(),
            });
        }
    }

    fn measure(&mut self) {
        let mut backwards: Vec<usize> = (0..self.stops.len()).collect();
        backwards.sort_by(|&a, &b| {
            self.progress[b]
                .total_cmp(&self.progress[a])
                .then(b.cmp(&a))
        });
        self.remaining = vec![f64::INFINITY; self.stops.len()];
        self.remaining[Self::GOAL] = 0.0;
        for stop in backwards {
            for stretch in &self.stretches[self.leaving(stop)] {
                self.remaining[stop] =
                    self.remaining[stop].min(stretch.length() + self.remaining[stretch.to]);
            }
        }
    }
}
