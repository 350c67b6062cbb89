//! One attempt of the large-neighbourhood search: choose a few agents, and plan them again one after another.

use std::sync::Arc;

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use smallvec::SmallVec;

use super::timetable::{Timetable, Trip};
use crate::Budget;
use crate::budget::Rng;
use crate::graph::Vertex;
use crate::mapf::lacam::distances::Distances;
use crate::mapf::lacam::network::Agent;

/// An agent's task and its path.
#[derive(Clone)]
pub(super) struct Route {
    pub trip: Trip,
    pub path: Arc<[Vertex]>,
}

impl Route {
    pub fn cost(&self) -> u32 {
        self.path.len() as u32 - 1
    }

    pub fn delay(&self) -> u32 {
        self.cost() - self.trip.distance
    }
}

/// Which agents join a delayed one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Choice {
    /// Those on one quicker way for it. It plans first.
    Blockers,
    /// Those on quicker ways for it and for each other.
    Tangle,
    /// Those that pass one spot of its path at about the same time.
    Bystanders,
}

/// The state that an attempt starts from, and leaves as it was.
pub(super) struct Attempt<'a, T> {
    pub timetable: &'a mut T,
    pub routes: &'a [Route],
    pub distances: &'a Distances<'a>,
    /// Present if any agent may take any goal: the makespan not to exceed.
    pub unlabeled_makespan: Option<u32>,
    pub budget: &'a Budget,
    pub rng: Rng,
}

impl<T: Timetable> Attempt<'_, T> {
    /// Up to `size` agents around `seed`, in the order in which they should plan.
    pub fn choose(&mut self, seed: Agent, choice: Choice, size: usize) -> Vec<Agent> {
        let mut group = vec![seed];
        match choice {
            Choice::Blockers => self.add_blockers(seed, &mut group),
            Choice::Tangle => {
                for _ in 0..2 * size {
                    let member = group[self.rng.random_range(0..group.len())];
                    self.add_blockers(member, &mut group);
                    if group.len() >= size {
                        break;
                    }
                }
            }
            Choice::Bystanders => self.add_bystanders(seed, size, &mut group),
        }
        group.truncate(size);
        match self.rng.random_bool(0.5) {
            _ if choice == Choice::Blockers => group[1..].shuffle(&mut self.rng),
            true => group.shuffle(&mut self.rng),
            false => group.sort_by_cached_key(|&agent| {
                self.routes[agent as usize]
                    .trip
                    .distance
                    .saturating_mul(self.rng.random_range(64..128))
            }),
        }
        group
    }

    /// Walks from some point of the agent's path to its goal, sooner than the path, and adds those that it meets.
    fn add_blockers(&mut self, agent: Agent, group: &mut Vec<Agent>) {
        let route = &self.routes[agent as usize];
        let (graph, table) = (
            self.distances.network.graph,
            self.distances.table(route.trip.goal),
        );
        let fork = if self.rng.random_bool(0.5) {
            0
        } else {
            self.rng.random_range(0..route.path.len())
        };
        let (mut step, mut slack) = (0, i64::from(route.delay()) - 1);
        while step < fork && slack > table.slope(route.path[step], route.path[step + 1]) {
            slack -= 1 + table.slope(route.path[step], route.path[step + 1]);
            step += 1;
        }
        let (mut here, mut step) = (route.path[step], step as u32);
        let mut slack = self.rng.random_range(0..=slack.max(0));
        let mut met = SmallVec::<[Agent; 16]>::new();
        while here != table.goal {
            let mut best = (u32::MAX, here);
            for &to in graph.neighbors(here).iter().chain([&here]) {
                let waste = 1 + table.slope(here, to);
                if waste <= slack {
                    let mut strangers = 0;
                    self.timetable.rivals(here, to, step, |other| {
                        strangers += u32::from(!group.contains(&other) && !met.contains(&other))
                    });
                    best = best.min((
                        (3 * strangers + waste as u32) << 8 | self.rng.random_range(0..256),
                        to,
                    ));
                }
            }
            self.timetable
                .rivals(here, best.1, step, |other| met.push(other));
            slack -= 1 + table.slope(here, best.1);
            (here, step) = (best.1, step + 1);
        }
        // An agent cannot settle before the last visitor has left its goal, so those come first.
        let mut visitors = SmallVec::<[Agent; 16]>::new();
        self.timetable
            .visitors(here, step + slack as u32, |other| visitors.push(other));
        for other in visitors.into_iter().rev().chain(met) {
            if !group.contains(&other) {
                group.push(other);
            }
        }
    }

    fn add_bystanders(&mut self, agent: Agent, size: usize, group: &mut Vec<Agent>) {
        let path = &self.routes[agent as usize].path;
        let moment = self.rng.random_range(0..path.len());
        let mut here = path[moment];
        for round in 0..16 * size as u32 {
            let reach = 2 + round / 8;
            let step = (moment as u32 + self.rng.random_range(0..=2 * reach)).saturating_sub(reach);
            self.timetable.rivals(here, here, step, |other| {
                if !group.contains(&other) {
                    group.push(other);
                }
            });
            if group.len() >= size {
                break;
            }
            let next = self
                .distances
                .network
                .graph
                .neighbors(here)
                .choose(&mut self.rng);
            here = *next.filter(|_| round % 8 != 7).unwrap_or(&path[moment]);
        }
    }

    /// New routes for the group, if they cost at most `tolerance` more than the old ones.
    pub fn replan(&mut self, group: &[Agent], tolerance: u32) -> Option<Vec<Route>> {
        let old = || {
            group
                .iter()
                .map(|&agent| (agent, &self.routes[agent as usize]))
        };
        let mut trips: Vec<Trip> = old().map(|(_, route)| route.trip).collect();
        if let Some(makespan) = self.unlabeled_makespan {
            trade_goals(&mut trips, makespan, self.distances, &mut self.rng);
        }
        let allowance = old().map(|(_, route)| route.cost()).sum::<u32>() + tolerance;
        let mut spare = allowance.checked_sub(trips.iter().map(|trip| trip.distance).sum())?;
        old().for_each(|(agent, route)| self.timetable.remove(agent, &route.path));
        let mut routes = Vec::new();
        for (&agent, &trip) in group.iter().zip(&trips) {
            let latest = (trip.distance + spare).min(self.unlabeled_makespan.unwrap_or(u32::MAX));
            let before = self.timetable.work();
            let Some(path) = self
                .timetable
                .route(trip, latest, self.distances, &mut self.rng)
            else {
                break;
            };
            let route = Route {
                trip,
                path: path.into(),
            };
            spare -= route.delay();
            self.timetable.add(agent, &route.path);
            routes.push(route);
            if self.timetable.work() - before > 10_000 && self.budget.check().is_err() {
                break;
            }
        }
        group
            .iter()
            .zip(&routes)
            .for_each(|(&agent, route)| self.timetable.remove(agent, &route.path));
        old().for_each(|(agent, route)| self.timetable.add(agent, &route.path));
        (routes.len() == group.len()).then_some(routes)
    }
}

/// Swaps the goals of random pairs, where that adds little or no distance.
fn trade_goals(trips: &mut [Trip], makespan: u32, distances: &Distances, rng: &mut Rng) {
    for _ in 0..rng.random_range(0..=2 * trips.len()) {
        let (a, b) = (
            rng.random_range(0..trips.len()),
            rng.random_range(0..trips.len()),
        );
        let Some((new_a, new_b)) = trips[a].traded(trips[b], distances) else {
            continue;
        };
        let allowed =
            trips[a].distance + trips[b].distance + if rng.random_bool(0.1) { 2 } else { 0 };
        if new_a.distance + new_b.distance <= allowed
            && new_a.distance.max(new_b.distance) <= makespan
        {
            (trips[a], trips[b]) = (new_a, new_b);
        }
    }
}
