//! Paths that may still collide, and who collides with whom.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rustc_hash::FxHashMap;

use super::sweeps::Sweeps;
use super::timetable::Timetable;
use crate::budget::Rng;
use crate::graph::Vertex;
use crate::mapf::lacam::network::{Agent, Network};

/// One collision.
#[derive(Debug, Clone, Copy)]
pub(in crate::mapf::lacam) struct Incident {
    pub agents: [Agent; 2],
    /// Where one of the two is, and when.
    pub vertex: Vertex,
    pub step: u32,
    /// How often this pair has been picked.
    pub grudge: u32,
}

/// The state of a repair. An agent without a path has an empty one.
pub(super) struct Draft<'a> {
    network: &'a Network<'a>,
    pub timetable: Sweeps<'a>,
    pub paths: Vec<Vec<Vertex>>,
    /// By agent: those that it collides with.
    rivals: Vec<Vec<Agent>>,
    /// The number of pairs that collide.
    pub pairs: usize,
    grudges: FxHashMap<(Agent, Agent), u32>,
}

impl<'a> Draft<'a> {
    pub fn new(network: &'a Network<'a>, agents: usize) -> Self {
        Self {
            network,
            timetable: Sweeps::new(network, agents),
            paths: vec![Vec::new(); agents],
            rivals: vec![Vec::new(); agents],
            pairs: 0,
            grudges: FxHashMap::default(),
        }
    }

    pub fn add(&mut self, agent: Agent, path: Vec<Vertex>) {
        let mut rivals = Vec::new();
        self.timetable.collisions(&path, |other| rivals.push(other));
        rivals.sort_unstable();
        rivals.dedup();
        rivals.retain(|&other| !self.paths[other as usize].is_empty());
        rivals
            .iter()
            .for_each(|&other| self.rivals[other as usize].push(agent));
        self.pairs += rivals.len();
        self.rivals[agent as usize] = rivals;
        self.timetable.add(agent, &path);
        self.paths[agent as usize] = path;
    }

    pub fn remove(&mut self, agent: Agent) -> Vec<Vertex> {
        for other in std::mem::take(&mut self.rivals[agent as usize]) {
            self.rivals[other as usize].retain(|&rival| rival != agent);
            self.pairs -= 1;
        }
        let path = std::mem::take(&mut self.paths[agent as usize]);
        self.timetable.remove(agent, &path);
        path
    }

    /// The weight of an agent's collisions. That of a pair grows each time it is picked, until others are preferred.
    pub fn burden(&self, agent: Agent) -> u64 {
        let grudge = |&other: &Agent| {
            self.grudges
                .get(&(agent.min(other), agent.max(other)))
                .copied()
                .unwrap_or(0)
        };
        self.rivals[agent as usize]
            .iter()
            .map(|other| 1 + u64::from(grudge(other)) / 2)
            .sum()
    }

    /// A collision by lot, if there is any.
    pub fn pick_incident(&mut self, rng: &mut Rng) -> Option<Incident> {
        let colliding: Vec<Agent> = (0..self.paths.len() as Agent)
            .filter(|&agent| !self.rivals[agent as usize].is_empty())
            .collect();
        let agent = *colliding.choose(rng)?;
        let rival = *self.rivals[agent as usize].choose(rng)?;
        let (path, mut steps) = (&self.paths[agent as usize], Vec::new());
        for (pair, step) in path.windows(2).zip(0..) {
            self.timetable.rivals(pair[0], pair[1], step, |other| {
                steps.extend((other == rival).then_some(step))
            });
        }
        let step = steps.choose(rng).copied().unwrap_or(path.len() as u32 - 1);
        let grudge = self
            .grudges
            .entry((agent.min(rival), agent.max(rival)))
            .or_default();
        *grudge = grudge.saturating_add(1);
        Some(Incident {
            agents: [agent, rival],
            vertex: path[step as usize],
            step,
            grudge: *grudge,
        })
    }

    /// Up to `size` agents: those of `incident` first, then some that are near it or collide with one of the group.
    pub fn group(&self, incident: Incident, size: usize, rng: &mut Rng) -> Vec<Agent> {
        let mut group = incident.agents[..size.min(2)].to_vec();
        for round in 0..8 * size as u32 {
            if group.len() >= size {
                break;
            }
            let mut candidates = Vec::new();
            if rng.random_bool(0.7) {
                let mut vertex = incident.vertex;
                for _ in 0..=round / (2 * size as u32) {
                    let neighbors = self.network.graph.neighbors(vertex).iter().copied();
                    let around: Vec<Vertex> =
                        self.network.covered_by(vertex).chain(neighbors).collect();
                    vertex = around.choose(rng).copied().unwrap_or(vertex);
                }
                let steps = incident.step.saturating_sub(2 + round)..incident.step + 2 + round;
                self.timetable
                    .passers(vertex, steps, |agent| candidates.push(agent));
            } else {
                candidates
                    .clone_from(&self.rivals[group[rng.random_range(0..group.len())] as usize]);
            }
            candidates.retain(|agent| !group.contains(agent));
            group.extend(candidates.choose(rng));
        }
        group
    }
}
