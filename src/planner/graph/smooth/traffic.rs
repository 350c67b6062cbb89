//! Every robot's timed motion, indexed by place, and the times at which it is in another's way.

use smallvec::SmallVec;

use crate::geometry::Grid;
use crate::geometry::predicates::{curve_near_point, points_near};
use crate::planner::schedule::clash::{Glide, Interval};
use crate::{Budget, Curve, Move, Point, Result, Scene, Trajectory};

/// How far an arc may stray from the chords that stand in for it, in radii.
const PAD: f64 = 0.02;

/// Part of a move, or a stand, which may have no beginning or no end.
#[derive(Clone, Copy)]
struct Entry {
    glide: Glide,
    curve: Curve,
    begin: f64,
    end: f64,
}

impl Entry {
    fn stand(point: Point, begin: f64, end: f64) -> Self {
        Self {
            glide: Glide::standing(point, 0.0),
            curve: Curve::segment(point, point),
            begin,
            end,
        }
    }

    fn is_stand(&self) -> bool {
        self.glide.duration == 0.0
    }
}

pub(super) struct Traffic {
    entries: Vec<Entry>,
    /// For each entry, the last query that reported it.
    seen: Vec<u32>,
    unused: Vec<u32>,
    by_robot: Vec<Vec<u32>>,
    /// Each entry with its robot.
    grid: Grid<(u32, u32)>,
    radius: f64,
    gap: f64,
    queries: u32,
    work: usize,
}

impl Traffic {
    pub fn new(scene: &Scene, robots: &[Trajectory], budget: &Budget) -> Result<Self> {
        let total: f64 = robots.iter().map(Trajectory::length).sum();
        let makespan = robots.iter().map(Trajectory::arrival).fold(0.0, f64::max);
        let mut traffic = Self {
            entries: Vec::new(),
            seen: Vec::new(),
            unused: Vec::new(),
            by_robot: vec![Vec::new(); robots.len()],
            grid: Grid::new((total / (32 * robots.len().max(1)) as f64).max(3.0 * scene.radius())),
            radius: scene.radius(),
            // Half of the contact rule's slack lets robots slide past each other; the rest is for rounded times.
            gap: 2.0 * scene.radius() - scene.tolerance() + 64.0 * f64::EPSILON * makespan,
            queries: 0,
            work: 0,
        };
        for (index, robot) in robots.iter().enumerate() {
            budget.check()?;
            traffic.enter(index, scene.starts()[robot.start], &robot.moves);
        }
        Ok(traffic)
    }

    pub fn radius(&self) -> f64 {
        self.radius
    }

    /// A measure of the effort so far, which is the same on every machine.
    pub fn work(&self) -> usize {
        self.work
    }

    /// Replaces the motion of `robot`.
    pub fn enter(&mut self, robot: usize, start: Point, moves: &[Move]) {
        for index in std::mem::take(&mut self.by_robot[robot]) {
            let curve = self.entries[index as usize].curve;
            self.grid
                .remove(curve.from(), curve.to(), |filed| filed.0 == index);
            self.unused.push(index);
        }
        let (mut here, mut since) = (start, f64::NEG_INFINITY);
        for step in moves {
            if step.t0 > since {
                self.add(robot, Entry::stand(here, since, step.t0));
            }
            self.parts(step)
                .into_iter()
                .for_each(|part| self.add(robot, part));
            (here, since) = (step.curve.to(), step.t1);
        }
        self.add(robot, Entry::stand(here, since, f64::INFINITY));
    }

    /// The times from `earliest` on at which `robot` may not stand at `point`, as sorted, disjoint intervals.
    pub fn occupied(&mut self, robot: usize, point: Point, earliest: f64) -> Vec<Interval> {
        let (gap, mut times) = (self.gap, Vec::new());
        self.for_each_near(
            robot,
            &Curve::segment(point, point),
            (earliest, f64::INFINITY),
            |other| {
                if other.is_stand() {
                    times.extend(
                        points_near(point, other.glide.from, gap)
                            .then_some((other.begin, other.end)),
                    );
                } else if let Some((first, last)) = other.glide.passes(point, gap)
                    && curve_near_point(&other.curve, point, gap)
                {
                    times.push((other.begin + first, other.begin + last));
                }
            },
        );
        merged(times)
    }

    /// The times in `window` at which `robot` may not set out along `curve`, if that takes `duration`.
    pub fn forbidden(
        &mut self,
        robot: usize,
        curve: Curve,
        duration: f64,
        window: Interval,
    ) -> Vec<Interval> {
        let (gap, mut times) = (self.gap, Vec::new());
        for own in self.parts(&Move::new(0.0, duration, curve)) {
            self.for_each_near(
                robot,
                &own.curve,
                (window.0 + own.begin, window.1 + own.end),
                |other| {
                    if !other.is_stand() {
                        let (lags, base) = (
                            own.glide.forbidden_lags(&other.glide, gap),
                            other.begin - own.begin,
                        );
                        times.extend(lags.map(|(least, most)| (base + least, base + most)));
                    } else if let Some((first, last)) = own.glide.passes(other.glide.from, gap)
                        && curve_near_point(&own.curve, other.glide.from, gap)
                    {
                        times.push((
                            other.begin - own.begin - last,
                            other.end - own.begin - first,
                        ));
                    }
                },
            );
        }
        merged(times)
    }

    /// A move as straight motions, each close to its part of the curve.
    fn parts(&self, step: &Move) -> SmallVec<[Entry; 1]> {
        let count = (step.curve.chord_error() / (PAD * self.radius))
            .sqrt()
            .ceil()
            .max(1.0);
        let duration = (step.t1 - step.t0) / count;
        let part = |index: usize| {
            let curve = step
                .curve
                .part(index as f64 / count, (index + 1) as f64 / count);
            let velocity = if duration > 0.0 {
                (curve.to() - curve.from()) / duration
            } else {
                Point::default()
            };
            let (glide, begin) = (
                Glide {
                    from: curve.from(),
                    velocity,
                    duration,
                    pad: curve.chord_error(),
                },
                index as f64 * duration,
            );
            Entry {
                glide,
                curve,
                begin: step.t0 + begin,
                end: step.t0 + begin + duration,
            }
        };
        (0..count as usize).map(part).collect()
    }

    fn add(&mut self, robot: usize, entry: Entry) {
        let index = self.unused.pop().unwrap_or_else(|| {
            self.entries.push(entry);
            self.seen.push(0);
            self.entries.len() as u32 - 1
        });
        self.entries[index as usize] = entry;
        self.grid
            .insert(entry.curve.from(), entry.curve.to(), (index, robot as u32));
        self.by_robot[robot].push(index);
    }

    /// Visits, once each, the other robots' entries that may come near `curve` during `times`.
    #[inline]
    fn for_each_near(
        &mut self,
        robot: usize,
        curve: &Curve,
        times: Interval,
        mut visit: impl FnMut(&Entry),
    ) {
        self.queries += 1;
        self.work += 8;
        self.grid
            .near(curve.from(), curve.to(), self.gap + 2.0 * PAD * self.radius)
            .for_each(|(index, owner)| {
                if owner != robot as u32
                    && std::mem::replace(&mut self.seen[index as usize], self.queries)
                        != self.queries
                {
                    let entry = &self.entries[index as usize];
                    self.work += 1;
                    if entry.end >= times.0 && entry.begin <= times.1 {
                        visit(entry);
                    }
                }
            });
    }
}

fn merged(mut intervals: Vec<Interval>) -> Vec<Interval> {
    intervals.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    intervals.dedup_by(|next, last| {
        let overlaps = next.0 <= last.1;
        if overlaps {
            last.1 = last.1.max(next.1);
        }
        overlaps
    });
    intervals
}
