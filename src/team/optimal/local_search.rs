//! Simulated annealing for cheap plans: cancel the meetings of a few robots, and route them afresh.
//! It proves nothing.
//!
//! A robot is routed by A* in which a risky arc costs its supported price plus the smallest detour
//! that a teammate would have to make, if that beats the full price.

use std::ops::{Range, RangeInclusive};

use ordered_float::OrderedFloat;
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use rustc_hash::FxHashMap;

use super::shared::SharedState;
use crate::budget::Rng;
use crate::error::Result;
use crate::graph::{EdgeId, Vertex};
use crate::team::meeting::{Meeting, MeetingPlan, MeetingStop};
use crate::team::paths::ShortestPaths;

/// The starting temperature, as a share of what a support saves on average. Empirical.
const TEMPERATURE_SCALE: f64 = 0.1;
/// Rounds for each robot in the first cooling. Each later cooling is twice as long.
const FIRST_COOLING: u64 = 16;

/// Half of all rounds take detours as cheaper than they are, by a factor from this range. That
/// opens support nodes which pay off only when several robots use them.
const DISCOUNTS: Range<f64> = 0.2..1.0;

/// A teammate's offer to support a crossing.
#[derive(Clone, Copy)]
struct Offer {
    /// What it adds to the teammate's walk.
    detour: f64,
    /// Where the meeting would go in the list.
    slot: usize,
    meeting: Meeting,
}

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

pub(super) struct LocalSearch {
    current: MeetingPlan,
    rng: Rng,
    /// Distances between stops, which outlast the rows that they came from.
    lengths: FxHashMap<(Vertex, Vertex), f64>,
    start_temperature: f64,
    /// The rounds of the present cooling. Each cooling starts from the best plan.
    cooling: u64,
    rounds_left: u64,
}

impl LocalSearch {
    pub fn new(shared: &SharedState) -> Self {
        let problem = shared.paths.problem;
        let arcs = problem.risky_arcs();
        let mean_saving =
            arcs.iter().map(|&arc| problem.saving(arc)).sum::<f64>() / arcs.len().max(1) as f64;
        Self {
            current: MeetingPlan::default(),
            rng: shared.paths.meter.budget().rng(0),
            lengths: FxHashMap::default(),
            start_temperature: TEMPERATURE_SCALE * mean_saving,
            cooling: FIRST_COOLING * problem.robots() as u64 / 2,
            rounds_left: 0,
        }
    }

    /// Tries one change.
    pub fn advance(&mut self, shared: &mut SharedState) -> Result<()> {
        if self.rounds_left == 0 {
            self.cooling *= 2;
            self.rounds_left = self.cooling;
            self.current = shared.best.clone();
        }
        self.rounds_left -= 1;
        let paths = &mut shared.paths;
        let mut meetings = self.reordered(paths.problem.robots());
        let discount = if self.rng.random_bool(0.5) {
            1.0
        } else {
            self.rng.random_range(DISCOUNTS)
        };
        for robot in self.cancel_some(paths.problem.robots() as u32, &mut meetings) {
            self.route(paths, &mut meetings, robot, discount)?;
        }
        let crossings: f64 = meetings
            .iter()
            .map(|meeting| paths.problem.optimistic_cost(meeting.arc))
            .sum();
        let walks = self.walks(paths, &meetings)?;
        let cost = crossings + walks.iter().map(|walk| walk.length).sum::<f64>();
        shared.offer(cost, || meetings.clone());
        let temperature = self.start_temperature * self.rounds_left as f64 / self.cooling as f64;
        if cost <= self.current.cost + temperature * self.rng.random::<f64>() {
            self.current = MeetingPlan { meetings, cost };
        }
        Ok(())
    }

    /// The current meetings in a random order that keeps each robot's own. That changes which walks
    /// overlap, and so who can support whom. Each meeting is timed a random while after the last of
    /// either of its robots, from the front or from the back.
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
            clocks[first] = time;
            clocks[second] = time;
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
        let support_node = meetings
            .choose(&mut self.rng)
            .map(|meeting| meeting.support_node);
        // Those at one support node, those in which the robots receive support, or all of theirs.
        let kind = self.rng.random_range(0..3);
        let is_cancelled = |meeting: &mut Meeting| match kind {
            0 => Some(meeting.support_node) == support_node,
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

    /// Adds the meetings that shorten the robot's walks, from its last walk to its first so that
    /// slots stay valid.
    fn route(
        &mut self,
        paths: &mut ShortestPaths,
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
                let Some(Offer { slot, meeting, .. }) =
                    cheapest_support(paths, &walks, &walk, arc)?
                else {
                    continue;
                };
                meetings.insert(slot, meeting);
                walk.slots = slot + 1..=walk.slots.end() + 1;
                walks = self.walks(paths, meetings)?;
            }
        }
        Ok(())
    }

    /// Every robot's walks between its start, its meetings and its goal.
    fn walks(&mut self, paths: &mut ShortestPaths, meetings: &[Meeting]) -> Result<Vec<Walk>> {
        const ENTRY_BYTES: usize = 40;
        if self.lengths.len() * ENTRY_BYTES > paths.meter.table_limit() / 4 {
            self.lengths.clear();
        }
        let problem = paths.problem;
        let count = problem.robots() + 2 * meetings.len();
        paths.meter.spend(4 * count)?;
        // By robot: where its present walk began, and the first slot of that.
        let mut beginnings: Vec<_> = problem.starts().iter().map(|&start| (start, 0)).collect();
        let at_meetings = meetings
            .iter()
            .enumerate()
            .flat_map(|(slot, meeting)| meeting.stops(problem).map(|stop| (slot, stop)));
        let at_goals = problem.goals().iter().enumerate().map(|(robot, &goal)| {
            let stop = MeetingStop {
                robot,
                before: goal,
                after: goal,
            };
            (meetings.len(), stop)
        });
        let mut walks = Vec::with_capacity(count);
        for (slot, stop) in at_meetings.chain(at_goals) {
            let (from, first_slot) = beginnings[stop.robot];
            beginnings[stop.robot] = (stop.after, slot + 1);
            walks.push(Walk {
                robot: stop.robot as u32,
                from,
                to: stop.before,
                length: self.length(paths, from, stop.before)?,
                slots: first_slot..=slot,
            });
        }
        Ok(walks)
    }

    fn length(&mut self, paths: &mut ShortestPaths, from: Vertex, to: Vertex) -> Result<f64> {
        if let Some(&length) = self.lengths.get(&(from, to)) {
            return Ok(length);
        }
        let length = paths.alone(to)?[from as usize];
        self.lengths.insert((from, to), length);
        Ok(length)
    }
}

/// The arcs to cross with support on the cheapest way to make `walk`, given the teammates' walks.
fn supported_arcs(
    paths: &mut ShortestPaths,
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
    // The costs need the cache of `paths` while the search runs, so that gets an empty one.
    let searcher = ShortestPaths::new(problem, paths.meter);
    let cost = |arc| {
        if problem.saving(arc) > 0.0
            && let Some(offer) = cheapest_support(paths, walks, walk, arc)?
            && discount * offer.detour < problem.saving(arc)
        {
            supported.push(arc);
            return Ok(problem.optimistic_cost(arc) + discount * offer.detour);
        }
        Ok(problem.graph().length(arc))
    };
    let (_, mut arcs) = searcher.path(walk.from, walk.to, cost, |node| estimates[node as usize])?;
    arcs.retain(|arc| supported.contains(arc));
    Ok(arcs)
}

/// The offer with the smallest detour to support `arc` during `walk`, and of those the earliest.
fn cheapest_support(
    paths: &mut ShortestPaths,
    walks: &[Walk],
    walk: &Walk,
    arc: EdgeId,
) -> Result<Option<Offer>> {
    let mut cheapest: Option<Offer> = None;
    for &support_node in paths.problem.support_nodes(arc) {
        paths.meter.spend(walks.len())?;
        let distances = paths.alone(support_node)?;
        let offers = walks.iter().filter_map(|other| {
            let slot = walk.shared_slot(other)?;
            let by_way_of_node = distances[other.from as usize] + distances[other.to as usize];
            let meeting = Meeting {
                receiver: walk.robot,
                supporter: other.robot,
                arc,
                support_node,
            };
            Some(Offer {
                detour: (by_way_of_node - other.length).max(0.0),
                slot,
                meeting,
            })
        });
        cheapest = offers
            .chain(cheapest)
            .min_by_key(|offer| (OrderedFloat(offer.detour), offer.slot));
    }
    Ok(cheapest.filter(|offer| offer.detour.is_finite()))
}
