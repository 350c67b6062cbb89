//! The earliest safe timing of one leg: safe-interval planning along a fixed path.
//!
//! The path is cut into strides, and the robot may wait between any two. Its delay is the time less the
//! distance covered, so moving keeps the delay and waiting raises it.

use super::Leg;
use super::clash::{Glide, Interval};
use super::timetable::Timetable;
use crate::geometry::Curve;
use crate::motion::Move;

/// A long path has about this many places to wait.
const STOPS: f64 = 24.0;
/// How far an arc may stray from the chords that stand in for it, in radii.
const PAD: f64 = 0.03;

/// Where a robot spends the time that it must lose. Either may suit the robots after it better.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Waiting {
    /// As early on its path as it can, with the fewest stops.
    Early,
    /// As far along as it can, which frees its start.
    Late,
}

/// A leg, cut into strides.
pub(super) struct Itinerary<'a> {
    pub robot: usize,
    pub length: f64,
    curves: &'a [Curve],
    strides: Vec<Stride>,
}

struct Stride {
    glide: Glide,
    /// The distance covered before it.
    covered: f64,
    curve: usize,
    /// Its part of the curve, as fractions.
    part: (f64, f64),
}

impl<'a> Itinerary<'a> {
    pub fn new(leg: &'a Leg, radius: f64) -> Self {
        let (length, curves) = (leg.path.length(), leg.path.curves());
        let longest = (length / STOPS).max(2.0 * radius);
        let (mut strides, mut covered) = (Vec::new(), 0.0);
        for (index, curve) in curves.iter().enumerate() {
            let count = (curve.length() / longest)
                .max((curve.chord_error() / (PAD * radius)).sqrt())
                .ceil()
                .max(1.0);
            let duration = curve.length() / count;
            for cut in 0..count as usize {
                let part = (cut as f64 / count, (cut + 1) as f64 / count);
                let glide = Glide::along(&curve.part(part.0, part.1));
                // The parts' own lengths are rounded with their ends, and would not add up.
                let velocity = if duration > 0.0 {
                    glide.velocity * (glide.duration / duration)
                } else {
                    glide.velocity
                };
                strides.push(Stride {
                    glide: Glide {
                        duration,
                        velocity,
                        ..glide
                    },
                    covered,
                    curve: index,
                    part,
                });
                covered += duration;
            }
        }
        Self {
            robot: leg.robot,
            length,
            curves,
            strides,
        }
    }

    /// The delay on each stride that arrives soonest, for good.
    pub fn earliest_delays(&self, timetable: &mut Timetable, waiting: Waiting) -> Vec<f64> {
        let gap = timetable.gap();
        // The delays with which each stride can be run, as closed intervals, and where each stride's list ends.
        let (mut runs, mut ends) = (Vec::new(), vec![0]);
        let mut ready = vec![(timetable.arrivals()[self.robot], f64::INFINITY)];
        let (mut forbidden, mut occupied) = (Vec::new(), Vec::new());
        for stride in &self.strides {
            forbidden.clear();
            occupied.clear();
            let (end, covered) = (stride.glide.to(), stride.covered + stride.glide.duration);
            timetable.for_each_near(
                self.robot,
                &stride.glide,
                ready[0].0 + stride.covered,
                |other| {
                    if let Some((least, most)) = stride.glide.forbidden_lags(&other.glide, gap) {
                        forbidden.push((
                            other.begin - stride.covered + least,
                            other.begin - stride.covered + most,
                        ));
                        let passing = other.glide.passes(end, gap);
                        occupied.extend(passing.map(|(first, last)| {
                            (other.begin - covered + first, other.begin - covered + last)
                        }));
                    }
                },
            );
            let first = runs.len();
            subtract(&ready, &mut forbidden, &mut runs);
            prolong(&runs[first..], &mut occupied, &mut ready);
            if waiting == Waiting::Late {
                // Keep only the first way into each wait.
                runs.truncate(first);
                runs.extend(ready.iter().map(|&(begin, _)| (begin, begin)));
            }
            ends.push(runs.len());
        }
        let list = |stride: usize| &runs[ends[stride]..ends[stride + 1]];
        // The robot stays where it ends, so it must come after the last one that passes there.
        let mut delay = ready.last().map_or(0.0, |forever| forever.0);
        let mut delays = vec![0.0; self.strides.len()];
        for stride in (0..self.strides.len()).rev() {
            delay = list(stride)
                .iter()
                .rfind(|run| run.0 <= delay)
                .map_or(delay, |run| run.1.min(delay));
            delays[stride] = delay;
        }
        delays
    }

    pub fn enter(&self, delays: &[f64], timetable: &mut Timetable) {
        for (time, curve) in self.runs(delays, |curve| matches!(curve, Curve::Segment { .. })) {
            timetable.add(self.robot, time, Glide::along(&curve));
        }
    }

    pub fn write_moves(&self, delays: &[f64], speed: f64, moves: &mut Vec<Move>) {
        for (time, curve) in self.runs(delays, |_| true) {
            let earliest = moves.last().map_or(0.0, |last: &Move| last.t1);
            // A difference in the last bits is rounding, not a wait.
            let t0 = if time / speed > earliest * (1.0 + 4.0 * f64::EPSILON) {
                time / speed
            } else {
                earliest
            };
            moves.push(Move::at_speed(t0, speed, curve));
        }
    }

    /// The timed parts of the path. Strides of a curve that `may_join` are joined where there is no wait between them.
    fn runs(
        &self,
        delays: &[f64],
        may_join: fn(&Curve) -> bool,
    ) -> impl Iterator<Item = (f64, Curve)> {
        let mut next = 0;
        std::iter::from_fn(move || {
            let (first, delay) = (self.strides.get(next)?, delays[next]);
            let curve = &self.curves[first.curve];
            let goes_on = |&later: &usize| {
                may_join(curve)
                    && self.strides[later].curve == first.curve
                    && delays[later] == delay
            };
            next += 1 + (next + 1..self.strides.len()).take_while(goes_on).count();
            Some((
                delay + first.covered,
                curve.part(first.part.0, self.strides[next - 1].part.1),
            ))
        })
    }
}

/// Appends what is left of the sorted intervals `allowed` without `forbidden`.
fn subtract(allowed: &[Interval], forbidden: &mut [Interval], left: &mut Vec<Interval>) {
    forbidden.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let (mut forbidden, mut clear_from) = (forbidden.iter().peekable(), f64::NEG_INFINITY);
    for &(begin, end) in allowed {
        clear_from = clear_from.max(begin);
        while let Some(&(first, last)) = forbidden.next_if(|next| next.0 < end) {
            if first >= clear_from {
                left.push((clear_from, first));
            }
            clear_from = clear_from.max(last);
        }
        if clear_from <= end {
            left.push((clear_from, end));
        }
    }
}

/// Sets `ready` to the delays reached by arriving in one of `runs` and waiting until the place is `occupied`.
fn prolong(runs: &[Interval], occupied: &mut [Interval], ready: &mut Vec<Interval>) {
    occupied.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    ready.clear();
    let mut coming = 0;
    for &(begin, end) in runs {
        coming += occupied[coming..]
            .iter()
            .take_while(|passing| passing.1 <= end)
            .count();
        let until = occupied
            .get(coming)
            .map_or(f64::INFINITY, |passing| passing.0.max(end));
        match ready.last_mut() {
            Some(last) if last.1 >= begin => last.1 = last.1.max(until),
            _ => ready.push((begin, until)),
        }
    }
}
