//! Local search for cheap plans: cancel the meetings of a few robots, route them afresh, and anneal.
//!
//! A robot is routed by A* in which a risky arc costs its supported price plus the smallest detour that a teammate
//! would have to make, if that beats the full price.

use std::ops::RangeInclusive;

use ordered_float::OrderedFloat;
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use rustc_hash::FxHashMap;

use super::Shared;
use crate::Result;
use crate::budget::Rng;
use crate::graph::{EdgeId, Vertex};
use crate::team::meeting::{Agenda, Meeting};
use crate::team::paths::Paths;

/// The starting temperature, as a share of what a support saves on average.
const HEAT: f64 = 0.1;
/// Rounds for each robot in the first cooling. Each later cooling is twice as long.
const FIRST_COOLING: u64 = 16;

/// A robot's walk between two of its stops.
#[derive(Clone)]
struct Walk {
    robot: u32,
    from: Vertex,
    to: Vertex,
    length: f64,
    /// The places in the list of meetings where a new one would fall within this walk.
    slots: RangeInclusive<usize>,
}

impl Walk {
    /// The first slot that both walks have, if they are different robots'.
    fn shared_slot(&self, other: &Self) -> Option<usize> {
        let slot = *self.slots.start().max(other.slots.start());
        (self.robot != other.robot && slot <= *self.slots.end().min(other.slots.end()))
            .then_some(slot)
    }
}

pub(super) struct Improve {
    current: Agenda,
    rng: Rng,
    /// Distances between stops, which outlast the rows that they came from.
    lengths: FxHashMap<(Vertex, Vertex), f64>,
    heat: f64,
    cooling: u64,
    rounds_left: u64,
}

impl Improve {
    pub fn new(shared: &Shared) -> Self {
        let (problem, arcs) = (shared.paths.problem, shared.paths.problem.risky_arcs());
        let mean_saving =
            arcs.iter().map(|&arc| problem.saving(arc)).sum::<f64>() / arcs.len().max(1) as f64;
        Self {
            current: Agenda::default(),
            rng: shared.paths.meter.budget().rng(0),
            lengths: FxHashMap::default(),
            heat: HEAT * mean_saving,
            cooling: FIRST_COOLING * problem.robots() as u64 / 2,
            rounds_left: 0,
        }
    }

    /// Tries one change.
    pub fn advance(&mut self, shared: &mut Shared) -> Result<()> {
        if self.rounds_left == 0 {
            self.cooling *= 2;
            self.rounds_left = self.cooling;
            self.current = shared.best.clone();
        }
        self.rounds_left -= 1;
        let paths = &mut shared.paths;
        let mut meetings = self.reordered(paths.problem.robots());
        // Taking detours as cheaper than they are opens posts that pay off only when several robots use them.
        let discount = if self.rng.random_bool(0.5) {
            1.0
        } else {
            self.rng.random_range(0.2..1.0)
        };
        for robot in self.cancel_some(paths.problem.robots() as u32, &mut meetings) {
            self.route(paths, &mut meetings, robot, discount)?;
        }
        let crossings: f64 = meetings
            .iter()
            .map(|meeting| paths.problem.optimistic_cost(meeting.arc))
            .sum();
        let cost = crossings
            + self
                .walks(paths, &meetings)?
                .iter()
                .map(|walk| walk.length)
                .sum::<f64>();
        shared.offer(cost, || meetings.clone());
        let temperature = self.heat * self.rounds_left as f64 / self.cooling as f64;
        if cost <= self.current.cost + temperature * self.rng.random::<f64>() {
            self.current = Agenda { meetings, cost };
        }
        Ok(())
    }

    /// The current meetings in a random order that keeps each robot's own.
    fn reordered(&mut self, robots: usize) -> Vec<Meeting> {
        let backwards = self.rng.random_bool(0.5);
        let mut timed: Vec<_> = self
            .current
            .meetings
            .iter()
            .map(|&meeting| (0_i64, meeting))
            .collect();
        let mut clocks = vec![0; robots];
        for step in 0..timed.len() {
            let index = if backwards {
                timed.len() - 1 - step
            } else {
                step
            };
            let [first, second] = timed[index].1.robots();
            let time = clocks[first].max(clocks[second]) + (1 << self.rng.random_range(0..8));
            (clocks[first], clocks[second]) = (time, time);
            timed[index].0 = if backwards { -time } else { time };
        }
        timed.sort_by_key(|&(time, _)| time);
        timed.into_iter().map(|(_, meeting)| meeting).collect()
    }

    /// Cancels a few related meetings, and returns the robots to route again, in random order.
    fn cancel_some(&mut self, robots: u32, meetings: &mut Vec<Meeting>) -> Vec<u32> {
        let mut affected: Vec<u32> = (0..self.rng.random_range(1..=2))
            .map(|_| self.rng.random_range(0..robots))
            .collect();
        let post = meetings.choose(&mut self.rng).map(|meeting| meeting.post);
        let kind = self.rng.random_range(0..3);
        let is_cancelled = |meeting: &mut Meeting| match kind {
            0 => Some(meeting.post) == post,
            1 => affected.contains(&meeting.receiver),
            _ => affected.contains(&meeting.receiver) || affected.contains(&meeting.supporter),
        };
        let cancelled: Vec<_> = meetings.extract_if(.., is_cancelled).collect();
        affected.extend(cancelled.iter().map(|meeting| meeting.receiver));
        affected.sort_unstable();
        affected.dedup();
        affected.shuffle(&mut self.rng);
        affected
    }

    /// Adds the meetings that shorten the robot's walks, from its last walk to its first so that slots stay valid.
    fn route(
        &mut self,
        paths: &mut Paths,
        meetings: &mut Vec<Meeting>,
        robot: u32,
        discount: f64,
    ) -> Result<()> {
        let mut walks = self.walks(paths, meetings)?;
        let own: Vec<Walk> = walks
            .iter()
            .filter(|walk| walk.robot == robot)
            .cloned()
            .collect();
        for mut walk in own.into_iter().rev().filter(|walk| walk.from != walk.to) {
            for arc in supported_arcs(paths, &walks, &walk, discount)? {
                let Some((_, slot, meeting)) = cheapest_support(paths, &walks, &walk, arc)? else {
                    continue;
                };
                meetings.insert(slot, meeting);
                walk.slots = slot + 1..=walk.slots.end() + 1;
                walks = self.walks(paths, meetings)?;
            }
        }
        Ok(())
    }

    fn walks(&mut self, paths: &mut Paths, meetings: &[Meeting]) -> Result<Vec<Walk>> {
        const ENTRY_BYTES: usize = 40;
        if self.lengths.len() * ENTRY_BYTES > paths.meter.table_limit() / 4 {
            self.lengths.clear();
        }
        let problem = paths.problem;
        let count = problem.robots() + 2 * meetings.len();
        paths.meter.spend(4 * count)?;
        let mut last: Vec<(Vertex, usize)> =
            problem.starts().iter().map(|&start| (start, 0)).collect();
        let stops = meetings
            .iter()
            .enumerate()
            .flat_map(|(slot, meeting)| meeting.stops(problem).map(|stop| (slot, stop)));
        let goals = problem
            .goals()
            .iter()
            .enumerate()
            .map(|(robot, &goal)| (meetings.len(), (robot, goal, goal)));
        let mut walks = Vec::with_capacity(count);
        for (slot, (robot, to, departure)) in stops.chain(goals) {
            let (from, first_slot) = std::mem::replace(&mut last[robot], (departure, slot + 1));
            let length = match self.lengths.get(&(from, to)) {
                Some(&length) => length,
                None => *self
                    .lengths
                    .entry((from, to))
                    .or_insert(paths.alone(to)?[from as usize]),
            };
            walks.push(Walk {
                robot: robot as u32,
                from,
                to,
                length,
                slots: first_slot..=slot,
            });
        }
        Ok(walks)
    }
}

/// The arcs to cross with support on the cheapest way to make `walk`, given the teammates' walks.
fn supported_arcs(
    paths: &mut Paths,
    walks: &[Walk],
    walk: &Walk,
    discount: f64,
) -> Result<Vec<EdgeId>> {
    let problem = paths.problem;
    let estimates = paths.optimistic_to(walk.to, &[])?;
    if estimates[walk.from as usize] >= walk.length {
        return Ok(Vec::new());
    }
    let mut supported = Vec::new();
    let (_, mut arcs) = Paths::new(problem, paths.meter).path(
        walk.from,
        walk.to,
        |arc| {
            if problem.saving(arc) > 0.0
                && let Some((detour, ..)) = cheapest_support(paths, walks, walk, arc)?
                && discount * detour < problem.saving(arc)
            {
                supported.push(arc);
                return Ok(problem.optimistic_cost(arc) + discount * detour);
            }
            Ok(problem.graph().length(arc))
        },
        |node| estimates[node as usize],
    )?;
    arcs.retain(|arc| supported.contains(arc));
    Ok(arcs)
}

/// The smallest detour by which a teammate supports `arc` during `walk`, with the slot and the meeting.
fn cheapest_support(
    paths: &mut Paths,
    walks: &[Walk],
    walk: &Walk,
    arc: EdgeId,
) -> Result<Option<(f64, usize, Meeting)>> {
    let mut cheapest: Option<(f64, usize, Meeting)> = None;
    for &post in paths.problem.posts(arc) {
        paths.meter.spend(walks.len())?;
        let row = paths.alone(post)?;
        let offers = walks.iter().filter_map(|other| {
            let slot = walk.shared_slot(other)?;
            let detour =
                (row[other.from as usize] + row[other.to as usize] - other.length).max(0.0);
            Some((
                detour,
                slot,
                Meeting {
                    receiver: walk.robot,
                    supporter: other.robot,
                    arc,
                    post,
                },
            ))
        });
        cheapest = offers
            .chain(cheapest)
            .min_by_key(|&(detour, slot, _)| (OrderedFloat(detour), slot));
    }
    Ok(cheapest.filter(|(detour, ..)| detour.is_finite()))
}
