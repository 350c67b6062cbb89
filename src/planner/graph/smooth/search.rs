//! The cheapest safe motion on a course: A* over safe intervals (SIPP; Phillips and Likhachev, 2011) in continuous time.
//!
//! Length and time both count, so a safe interval keeps every arrival that no other beats in both. A stretch is held
//! against the traffic only when it is the most promising one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use smallvec::SmallVec;

use super::Terms;
use super::course::Course;
use super::traffic::Traffic;
use crate::traffic::Interval;
use crate::{Budget, Move, Result};

/// A robot sets out this much after the way is clear, in radii, so that others can still keep their own timing.
const MARGIN: f64 = 1e-6;
/// The search ends after it has tried each stretch this often, on average.
const PATIENCE: usize = 6;
/// Stands for the end of the motion, in place of a stretch.
const FINISH: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Request {
    pub robot: usize,
    /// The motion must cost less than this.
    pub bound: f64,
    pub terms: Terms,
}

pub(super) fn cheapest(
    course: &Course,
    traffic: &mut Traffic,
    request: Request,
    budget: &Budget,
) -> Result<Option<Vec<Move>>> {
    let Request { bound, terms, .. } = request;
    let mut search = Search {
        deadline: terms
            .deadline
            .min((bound - course.remaining[Course::START]) / terms.time_weight),
        course,
        request,
        margin: MARGIN * traffic.radius(),
        traffic,
        occupied: vec![None; course.stops.len()],
        forbidden: vec![None; course.stretches.len()],
        arrivals: Vec::new(),
        at_stop: vec![SmallVec::new(); course.stops.len()],
        open: BinaryHeap::new(),
        goal_clear: 0.0,
    };
    search.goal_clear = search
        .occupied(Course::GOAL)
        .last()
        .map_or(0.0, |last| last.end);
    if course.stops[Course::START] == course.stops[Course::GOAL]
        && search.occupied(Course::GOAL).is_empty()
    {
        return Ok(Some(Vec::new()));
    }
    search.arrive(Course::START, 0.0, 0.0, None);
    for tried in 1..PATIENCE * course.stretches.len() {
        let Some(Reverse((_, Reverse(arrival), stretch))) = search.open.pop() else {
            break;
        };
        if stretch == FINISH {
            return Ok(Some(search.moves_to(arrival as usize)));
        }
        if tried.is_multiple_of(64) {
            budget.check()?;
        }
        search.go_on(arrival as usize, stretch as usize);
    }
    // What has reached the goal by now is still better than the bound.
    let finished = search
        .open
        .iter()
        .filter(|Reverse(entry)| entry.2 == FINISH)
        .max();
    Ok(finished.map(|&Reverse((_, Reverse(arrival), _))| search.moves_to(arrival as usize)))
}

#[derive(Clone, Copy)]
struct Arrival {
    time: f64,
    length: f64,
    /// Until when the robot may stay, which also names the safe interval.
    safe_until: f64,
    is_beaten: bool,
    /// The arrival before, the stretch from there, and when the robot set out on it.
    origin: Option<(usize, usize, f64)>,
}

struct Search<'a> {
    course: &'a Course,
    traffic: &'a mut Traffic,
    request: Request,
    /// No cheaper motion ends later.
    deadline: f64,
    margin: f64,
    /// By stop and by stretch, once they have been needed.
    occupied: Vec<Option<Vec<Interval>>>,
    forbidden: Vec<Option<Vec<Interval>>>,
    arrivals: Vec<Arrival>,
    at_stop: Vec<SmallVec<[u32; 4]>>,
    /// Estimated costs, as bits, of going on from an arrival along a stretch.
    open: BinaryHeap<Reverse<(u64, Reverse<u32>, u32)>>,
    /// When the last other robot has passed the goal.
    goal_clear: f64,
}

impl Search<'_> {
    fn earliest(&self, stop: usize) -> f64 {
        self.course.stops[Course::START].distance(self.course.stops[stop]) - self.margin
    }

    fn occupied(&mut self, stop: usize) -> &[Interval] {
        let (robot, point, earliest) = (
            self.request.robot,
            self.course.stops[stop],
            self.earliest(stop),
        );
        self.occupied[stop].get_or_insert_with(|| self.traffic.occupied(robot, point, earliest))
    }

    fn arrive(&mut self, stop: usize, time: f64, length: f64, origin: Option<(usize, usize, f64)>) {
        let occupied = self.occupied(stop);
        let next = occupied.get(occupied.partition_point(|passing| passing.end <= time));
        let safe_until = next.map_or(f64::INFINITY, |passing| passing.begin.max(time));
        let margin = self.margin;
        for &other in &self.at_stop[stop] {
            let other = &mut self.arrivals[other as usize];
            if other.safe_until == safe_until {
                if other.time <= time + margin && other.length <= length + margin {
                    return;
                }
                other.is_beaten |= time <= other.time && length <= other.length;
            }
        }
        let index = self.arrivals.len() as u32;
        self.arrivals.push(Arrival {
            time,
            length,
            safe_until,
            is_beaten: false,
            origin,
        });
        self.at_stop[stop].push(index);
        if stop == Course::GOAL && safe_until == f64::INFINITY {
            self.queue(index, FINISH, time, length);
        }
        for id in self.course.leaving(stop) {
            let stretch = &self.course.stretches[id];
            let (remaining, covered) = (self.course.remaining[stretch.to], stretch.length());
            self.queue(
                index,
                id as u32,
                time + stretch.duration + remaining,
                length + covered + remaining,
            );
        }
    }

    /// `time` and `length` are the least with which the goal can be reached this way.
    fn queue(&mut self, arrival: u32, stretch: u32, time: f64, length: f64) {
        let estimate = length + self.request.terms.time_weight * time.max(self.goal_clear);
        if estimate < self.request.bound && time <= self.deadline {
            // Rounding to the margin makes equal estimates tie, and then the latest arrival goes on first.
            self.open.push(Reverse((
                (estimate / self.margin).round().to_bits(),
                Reverse(arrival),
                stretch,
            )));
        }
    }

    /// Arrives at the end of a stretch once for each window in which the robot can set out.
    fn go_on(&mut self, index: usize, id: usize) {
        let (from, stretch) = (self.arrivals[index], self.course.stretches[id]);
        if from.is_beaten {
            return;
        }
        let last_chance = self.deadline - stretch.duration - self.course.remaining[stretch.to];
        let (robot, window) = (
            self.request.robot,
            Interval::new(self.earliest(stretch.from), last_chance + self.margin),
        );
        let forbidden = self.forbidden[id].take().unwrap_or_else(|| {
            self.traffic
                .forbidden(robot, stretch.curve(), stretch.duration, window)
        });
        let latest = from.safe_until.min(last_chance);
        let (mut departure, passed) = (
            from.time,
            forbidden.partition_point(|closed| closed.end <= from.time),
        );
        for &Interval { begin, end } in forbidden[passed..]
            .iter()
            .chain(&[Interval::since(f64::INFINITY)])
        {
            if departure > latest {
                break;
            }
            if departure <= begin {
                let length = from.length + stretch.length();
                self.arrive(
                    stretch.to,
                    departure + stretch.duration,
                    length,
                    Some((index, id, departure)),
                );
            }
            departure = end + self.margin;
        }
        self.forbidden[id] = Some(forbidden);
    }

    /// The moves up to an arrival. Stretches of one curve are joined where the robot goes straight on.
    fn moves_to(&self, last: usize) -> Vec<Move> {
        let origins = std::iter::successors(self.arrivals[last].origin, |origin| {
            self.arrivals[origin.0].origin
        });
        let mut runs: Vec<_> = origins
            .map(|(_, id, departure)| (departure, self.course.stretches[id]))
            .collect();
        runs.reverse();
        let goes_on = runs.chunk_by(|(t0, a), (next, b)| {
            a.whole == b.whole
                && a.part.1 == b.part.0
                && a.duration == b.duration
                && t0 + a.duration == *next
        });
        let joined = goes_on.map(|run| {
            let ((t0, first), (departure, last)) = (run[0], run[run.len() - 1]);
            Move::new(
                t0,
                departure + last.duration,
                first.whole.part(first.part.0, last.part.1),
            )
        });
        joined.filter(|step| step.curve.length() > 0.0).collect()
    }
}
