//! A first solution by repair (after MAPF-LNS2; Li et al., AAAI 2022): every agent gets a path that collides as little
//! as it can, and then small groups plan again until no collision is left.
//!
//! It sees whole paths where PIBT sees one step, so it copes with blockers that need many steps to make way. A pair
//! that keeps colliding weighs ever more, and one of the two is sent ever farther away to let the other by.

use std::cmp::Reverse;

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use super::depth::depths;
use super::detour::Terms;
use super::draft::{Draft, Incident};
use super::sweeps::Sweeps;
use super::timetable::{Timetable, Trip};
use crate::budget::Rng;
use crate::graph::Vertex;
use crate::mapf::Solution;
use crate::mapf::lacam::distances::Distances;
use crate::mapf::lacam::network::{Agent, Network};
use crate::{Budget, Result};

/// The price in strides of a step that collides, on an agent's first path.
const FIRST_PRICE: u32 = 8;

/// An agent without a path is taken to stay on its start for this many steps for each step of its depth.
const HOLD: u32 = 8;

/// A repair in progress.
pub(in crate::mapf::lacam) struct Repair<'a> {
    draft: Draft<'a>,
    trips: Vec<Trip>,
    /// The agents that have no path yet, the next one last.
    unplanned: Vec<Agent>,
    /// By agent, and by goal.
    start_depths: Vec<u32>,
    goal_depths: Vec<u32>,
    worst: Option<Incident>,
    labeled: bool,
    rng: Rng,
    pub iterations: u64,
}

impl<'a> Repair<'a> {
    /// Agent `i` sets out for goal `i`. The distances must be revealed in full.
    pub fn new(starts: &[Vertex], labeled: bool, distances: &Distances<'a>, rng: Rng) -> Self {
        let trips: Vec<Trip> = starts
            .iter()
            .zip(0..)
            .map(|(&start, goal)| Trip::new(start, goal, distances))
            .collect();
        let goals: Vec<Vertex> = trips
            .iter()
            .map(|trip| distances.table(trip.goal).goal)
            .collect();
        let (start_depths, goal_depths) = (
            depths(distances.network, starts),
            depths(distances.network, &goals),
        );
        let mut unplanned: Vec<Agent> = (0..starts.len() as Agent).collect();
        unplanned.sort_by_key(|&agent| {
            (
                goal_depths[agent as usize],
                Reverse(trips[agent as usize].distance),
            )
        });
        let draft = Draft::new(distances.network, starts.len());
        Self {
            draft,
            trips,
            unplanned,
            start_depths,
            goal_depths,
            worst: None,
            labeled,
            rng,
            iterations: 0,
        }
    }

    pub fn work(&self) -> u64 {
        self.draft.timetable.work() + self.iterations * (64 + self.trips.len() as u64 / 16)
    }

    /// The agents without a path, and the pairs that collide.
    pub fn faults(&self) -> (usize, usize) {
        (self.unplanned.len(), self.draft.pairs)
    }

    /// The collision of the pair that has been picked most often, which has the lower agent first.
    pub fn worst_incident(&self) -> Option<Incident> {
        self.worst
    }

    /// What a repair takes before it has any path.
    pub fn base_bytes(network: &Network) -> usize {
        Sweeps::base_bytes(network)
    }

    pub fn bytes(&self) -> usize {
        self.draft.timetable.bytes()
    }

    /// Plans one more agent or one group again, and returns the solution once there is one.
    pub fn advance(&mut self, distances: &Distances, budget: &Budget) -> Result<Option<Solution>> {
        if self.iterations == 0 {
            for agent in 0..self.trips.len() as Agent {
                budget.check()?;
                self.hold(agent, HOLD);
            }
        }
        budget.check()?;
        self.iterations += 1;
        if let Some(agent) = self.unplanned.pop() {
            let path = self.route(agent, FIRST_PRICE, distances);
            self.draft.add(
                agent,
                path.unwrap_or_else(|| self.trips[agent as usize].direct_path(distances)),
            );
        } else if let Some(incident) = self.draft.pick_incident(&mut self.rng) {
            if self
                .worst
                .is_none_or(|worst| incident.grudge >= worst.grudge)
            {
                let [a, b] = incident.agents;
                self.worst = Some(Incident {
                    agents: [a.min(b), a.max(b)],
                    ..incident
                });
            }
            self.replan(incident, distances, budget)?;
        }
        if !self.unplanned.is_empty() || self.draft.pairs > 0 {
            return Ok(None);
        }
        self.tidy(distances, budget);
        Ok(Some(Solution::new(self.draft.paths.clone())))
    }

    fn hold(&mut self, agent: Agent, factor: u32) {
        let steps = 1 + (factor * self.start_depths[agent as usize]).min(1 << 12);
        self.draft
            .timetable
            .hold(agent, self.trips[agent as usize].start, steps);
    }

    /// A path for an agent that is held. It is held no longer.
    fn route(&mut self, agent: Agent, strides: u32, distances: &Distances) -> Option<Vec<Vertex>> {
        self.draft.timetable.erase(agent);
        self.search(agent, strides, distances)
    }

    fn search(&mut self, agent: Agent, strides: u32, distances: &Distances) -> Option<Vec<Vertex>> {
        let terms = Terms::Priced(strides * distances.metric.stride);
        self.draft
            .timetable
            .search(self.trips[agent as usize], terms, distances, &mut self.rng)
    }

    /// Gives a group around `incident` new paths, and keeps them unless their collisions weigh more.
    fn replan(&mut self, incident: Incident, distances: &Distances, budget: &Budget) -> Result<()> {
        let size = *[1, 1, 2, 2, 2, 4, 4, 8].choose(&mut self.rng).unwrap_or(&1);
        let mut group = self.draft.group(incident, size, &mut self.rng);
        let banishes = size > 1 && incident.grudge > 4 && self.rng.random_bool(0.3);
        group[usize::from(banishes)..].shuffle(&mut self.rng);
        if !banishes && self.rng.random_bool(0.5) {
            group.sort_by_key(|&agent| {
                Reverse(self.goal_depths[self.trips[agent as usize].goal as usize])
            });
        }
        let (mut allowed, mut old) = (0, Vec::new());
        for &agent in &group {
            allowed += self.draft.burden(agent);
            old.push((self.trips[agent as usize], self.draft.remove(agent)));
        }
        if let (false, &[a, b, ..]) = (self.labeled || self.rng.random_bool(0.5), &group[..])
            && let Some(traded) = self.trips[a as usize].traded(self.trips[b as usize], distances)
        {
            (self.trips[a as usize], self.trips[b as usize]) = traded;
        }
        let (strides, factor) = (
            4 << self.rng.random_range(0..5),
            self.rng.random_range(0..HOLD / 2),
        );
        group[1..]
            .iter()
            .for_each(|&agent| self.hold(agent, factor));
        if banishes {
            let radius = self.rng.random_range(1..=incident.grudge.min(256));
            let begin = incident.step + self.rng.random_range(0..=3 * radius);
            let steps = begin..begin + self.rng.random_range(radius..=3 * radius);
            self.draft
                .timetable
                .fence(group[0], incident.vertex, radius, steps);
        }
        let (mut planned, mut burden) = (0, 0);
        while planned < group.len() && burden <= allowed {
            budget.check()?;
            let agent = group[planned];
            let path = if planned == 0 {
                self.search(agent, strides, distances)
            } else {
                self.route(agent, strides, distances)
            };
            let Some(path) = path else { break };
            self.draft.timetable.erase(agent);
            self.draft.add(agent, path);
            (planned, burden) = (planned + 1, burden + self.draft.burden(agent));
        }
        if planned < group.len() || burden > allowed {
            group
                .iter()
                .for_each(|&agent| drop(self.draft.remove(agent)));
            for (&agent, (trip, path)) in group.iter().zip(old) {
                self.trips[agent as usize] = trip;
                self.draft.add(agent, path);
            }
        }
        Ok(())
    }

    /// Plans each agent with a needless detour or wait once more, now that holds and fences are gone.
    fn tidy(&mut self, distances: &Distances, budget: &Budget) {
        for agent in (0..self.trips.len() as Agent).take_while(|_| budget.check().is_ok()) {
            let (trip, cost) = (
                self.trips[agent as usize],
                distances.cost(&self.draft.paths[agent as usize]),
            );
            if cost <= u64::from(trip.distance) * 9 / 8 {
                continue;
            }
            let old = self.draft.remove(agent);
            let new = self.draft.timetable.search(
                trip,
                Terms::Clear { most: cost - 1 },
                distances,
                &mut self.rng,
            );
            self.draft.add(agent, new.unwrap_or(old));
        }
    }
}
