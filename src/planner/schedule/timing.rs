//! The earliest safe timing of one leg: safe-interval planning along a fixed path.
//!
//! The path is cut into strides, and the robot may wait between any two. Time is measured as
//! distance at full speed. The robot's *delay* is the time less the distance covered, so moving
//! keeps the delay and waiting raises it. A pass forwards finds the delays with which each stride
//! can be run, and a pass backwards picks one for each.

use super::sequence::Leg;
use super::timetable::Timetable;
use crate::geometry::Curve;
use crate::motion::Move;
use crate::traffic::{Interval, Reservation, Sweep};

/// A long path has about this many places to wait.
const STOPS: f64 = 24.0;
/// How far an arc may stray from the chords that stand in for it, in radii.
const CHORD_ERROR: f64 = 0.03;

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
    curves: &'a [Curve],
    strides: Vec<Stride>,
    /// The radius with which the robot keeps clear of others.
    radius: f64,
}

/// A part of a curve that the robot runs without stopping.
struct Stride {
    sweep: Sweep,
    /// The distance covered before it.
    covered: f64,
    curve: usize,
    /// Where on the curve it begins and ends, as fractions.
    part: (f64, f64),
}

impl<'a> Itinerary<'a> {
    /// Cuts `leg` for a robot of `true_radius`, which keeps clear of others as a disc of `radius`.
    pub fn new(leg: &'a Leg, true_radius: f64, radius: f64) -> Self {
        let curves = leg.path.curves();
        let longest = (leg.path.length() / STOPS).max(2.0 * true_radius);
        let mut strides = Vec::new();
        let mut covered = 0.0;
        for (index, curve) in curves.iter().enumerate() {
            let chords = (curve.chord_error() / (CHORD_ERROR * true_radius)).sqrt();
            let count = (curve.length() / longest).max(chords).ceil().max(1.0);
            // The parts' own lengths are rounded with their ends, and would not add up.
            let duration = curve.length() / count;
            for cut in 0..count as usize {
                let part = (cut as f64 / count, (cut + 1) as f64 / count);
                strides.push(Stride {
                    sweep: Sweep::covering(&curve.part(part.0, part.1), duration, radius),
                    covered,
                    curve: index,
                    part,
                });
                covered += duration;
            }
        }
        Self {
            robot: leg.robot,
            curves,
            strides,
            radius,
        }
    }

    /// The delay on each stride with which the robot arrives soonest, and can stay for ever.
    pub fn earliest_delays(&self, timetable: &mut Timetable, waiting: Waiting) -> Vec<f64> {
        // The closed intervals of delays with which the strides can be run, one list after another.
        let mut runs = Vec::new();
        let mut list_ends = vec![0];
        // The delays with which the robot can stand at the beginning of the next stride.
        let mut ready = vec![Interval::since(timetable.arrivals()[self.robot])];
        let mut forbidden = Vec::new();
        let mut occupied = Vec::new();
        for stride in &self.strides {
            forbidden.clear();
            occupied.clear();
            let end = stride.sweep.to();
            let covered_after = stride.covered + stride.sweep.duration;
            let earliest = ready[0].begin + stride.covered;
            timetable.for_each_near(self.robot, &stride.sweep, earliest, |other| {
                // Whoever passes the stride's end also meets the stride.
                if let Some(times) = other.forbids(&stride.sweep) {
                    forbidden.push(times.shifted(-stride.covered));
                    if let Some(times) = other.occupies(end, self.radius) {
                        occupied.push(times.shifted(-covered_after));
                    }
                }
            });
            let first = runs.len();
            subtract(&ready, &mut forbidden, &mut runs);
            prolong(&runs[first..], &mut occupied, &mut ready);
            if waiting == Waiting::Late {
                // Keep only the first way into each wait.
                runs.truncate(first);
                runs.extend(
                    ready
                        .iter()
                        .map(|wait| Interval::new(wait.begin, wait.begin)),
                );
            }
            list_ends.push(runs.len());
        }

        // The robot stays where it ends, so it must come after the last one that passes there.
        let mut delay = ready.last().map_or(0.0, |for_ever| for_ever.begin);
        let mut delays = vec![0.0; self.strides.len()];
        for stride in (0..self.strides.len()).rev() {
            let list = &runs[list_ends[stride]..list_ends[stride + 1]];
            if let Some(run) = list.iter().rfind(|run| run.begin <= delay) {
                delay = run.end.min(delay);
            }
            delays[stride] = delay;
        }
        delays
    }

    /// Enters the leg in `timetable`, with the given delay on each stride.
    pub fn reserve(&self, delays: &[f64], timetable: &mut Timetable) {
        // An arc stays in strides, whose chords are close to it.
        let is_straight = |curve: &Curve| matches!(curve, Curve::Segment { .. });
        for (begin, curve) in self.timed_parts(delays, is_straight) {
            let sweep = Sweep::covering(&curve, curve.length(), self.radius);
            timetable.add(self.robot, self.radius, Reservation { sweep, begin });
        }
    }

    /// Appends the leg to the robot's `moves`, in true time.
    pub fn write_moves(&self, delays: &[f64], speed: f64, moves: &mut Vec<Move>) {
        for (time, curve) in self.timed_parts(delays, |_| true) {
            let earliest = moves.last().map_or(0.0, |last: &Move| last.t1);
            // A difference in the last bits is rounding, not a wait.
            let waits = time / speed > earliest * (1.0 + 4.0 * f64::EPSILON);
            let t0 = if waits { time / speed } else { earliest };
            moves.push(Move::at_speed(t0, speed, curve));
        }
    }

    /// The parts of the path, each with the time at which it begins. The strides of a curve that
    /// `may_join` are joined where there is no wait between them.
    fn timed_parts(
        &self,
        delays: &[f64],
        may_join: fn(&Curve) -> bool,
    ) -> impl Iterator<Item = (f64, Curve)> {
        let mut next = 0;
        std::iter::from_fn(move || {
            let first = self.strides.get(next)?;
            let delay = delays[next];
            let curve = &self.curves[first.curve];
            let goes_on = |&later: &usize| {
                may_join(curve)
                    && self.strides[later].curve == first.curve
                    && delays[later] == delay
            };
            next += 1 + (next + 1..self.strides.len()).take_while(goes_on).count();
            let last = &self.strides[next - 1];
            Some((delay + first.covered, curve.part(first.part.0, last.part.1)))
        })
    }
}

/// Appends to `left` what remains of the sorted intervals `allowed` without `forbidden`.
fn subtract(allowed: &[Interval], forbidden: &mut [Interval], left: &mut Vec<Interval>) {
    forbidden.sort_unstable_by(|a, b| a.begin.total_cmp(&b.begin));
    let mut forbidden = forbidden.iter().peekable();
    let mut clear_from = f64::NEG_INFINITY;
    for window in allowed {
        clear_from = clear_from.max(window.begin);
        while let Some(closed) = forbidden.next_if(|next| next.begin < window.end) {
            if closed.begin >= clear_from {
                left.push(Interval::new(clear_from, closed.begin));
            }
            clear_from = clear_from.max(closed.end);
        }
        if clear_from <= window.end {
            left.push(Interval::new(clear_from, window.end));
        }
    }
}

/// Sets `ready` to the delays that the robot reaches if it arrives in one of `runs` and waits
/// until the place is `occupied`.
fn prolong(runs: &[Interval], occupied: &mut [Interval], ready: &mut Vec<Interval>) {
    occupied.sort_unstable_by(|a, b| a.begin.total_cmp(&b.begin));
    ready.clear();
    let mut coming = occupied.iter().peekable();
    for run in runs {
        while coming.next_if(|passing| passing.end <= run.end).is_some() {}
        let until = coming
            .peek()
            .map_or(f64::INFINITY, |next| next.begin.max(run.end));
        match ready.last_mut() {
            Some(last) if last.end >= run.begin => last.end = last.end.max(until),
            _ => ready.push(Interval::new(run.begin, until)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn intervals<const N: usize>(ends: [[f64; 2]; N]) -> [Interval; N] {
        ends.map(|[begin, end]| Interval::new(begin, end))
    }

    #[test]
    fn touching_forbidden_intervals_leave_an_instant() {
        let mut left = Vec::new();
        let mut forbidden = intervals([[3.0, 5.0], [1.0, 3.0], [8.0, 12.0]]);
        subtract(&intervals([[0.0, 10.0]]), &mut forbidden, &mut left);
        assert_eq!(left, intervals([[0.0, 1.0], [3.0, 3.0], [5.0, 8.0]]));
    }

    #[test]
    fn a_robot_may_wait_until_the_next_one_passes() {
        let mut ready = Vec::new();
        let runs = intervals([[0.0, 1.0], [2.0, 3.0], [7.0, 8.0]]);
        prolong(&runs, &mut intervals([[4.0, 6.0]]), &mut ready);
        assert_eq!(ready, intervals([[0.0, 4.0], [7.0, f64::INFINITY]]));
    }
}
