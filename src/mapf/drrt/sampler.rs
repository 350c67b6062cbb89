//! Samples within Δ of the agents' shortest paths.
//!
//! The *detour* of a vertex q, for an agent with start s and goal t, is
//! dist(s, q) + dist(q, t) − dist(s, t), in hops.

use rand::RngExt;
use rand::seq::IteratorRandom;

use crate::budget::{Budget, Rng};
use crate::error::Result;
use crate::graph::{UNREACHABLE, Vertex};
use crate::mapf::hop_cache::HopCache;
use crate::mapf::problem::Problem;

pub(super) struct DetourSampler {
    /// For each agent, the vertices after their detours, ascending.
    detours: Vec<Vec<(u32, Vertex)>>,
    /// The paper's Δ, unless each sample draws its own.
    max_detour: Option<u32>,
    rng: Rng,
}

impl DetourSampler {
    pub fn new(
        problem: &Problem,
        max_detour: Option<u32>,
        hops: &mut HopCache,
        rng: Rng,
        budget: &Budget,
    ) -> Result<Self> {
        // The lists take an eighth of the memory at most.
        let entries = budget.memory_limit() / 8 / size_of::<(u32, Vertex)>();
        let entries_per_agent = (entries / problem.starts().len()).max(1);
        let mut detours = Vec::new();
        for (&start, &goal) in problem.starts().iter().zip(problem.goals()) {
            budget.check()?;
            let from_start = problem.graph().hops_from(start);
            let to_goal = hops.to(goal);
            let mut list = Vec::new();
            for ((&outward, &onward), vertex) in from_start.iter().zip(to_goal).zip(0..) {
                if outward != UNREACHABLE && onward != UNREACHABLE {
                    list.push((outward + onward - to_goal[start as usize], vertex));
                }
            }
            list.sort_unstable();
            list.truncate(entries_per_agent);
            list.shrink_to_fit();
            detours.push(list);
        }
        Ok(Self {
            detours,
            max_detour,
            rng,
        })
    }

    /// For each agent, a vertex drawn uniformly from those within Δ.
    pub fn sample(&mut self) -> Vec<Vertex> {
        let max_detour = self.max_detour.unwrap_or_else(|| self.heavy_tailed());
        let draw = |detours: &Vec<(u32, Vertex)>| {
            let within = detours.partition_point(|&(detour, _)| detour <= max_detour);
            detours[self.rng.random_range(0..within)].1
        };
        self.detours.iter().map(draw).collect()
    }

    /// A sample that disturbs only one place. It draws an agent that is off its goal in `closest`.
    /// Those that stand or end near that goal get ordinary samples, and all others their goals.
    pub fn sample_locally(
        &mut self,
        closest: &[Vertex],
        goals: &[Vertex],
        hops: &mut HopCache,
    ) -> Vec<Vertex> {
        let mut sample = self.sample();
        let away = (0..goals.len()).filter(|&agent| closest[agent] != goals[agent]);
        let Some(chosen) = away.choose(&mut self.rng) else {
            return sample;
        };
        let hops = hops.to(goals[chosen]);
        let radius = self.heavy_tailed();
        for (agent, &goal) in goals.iter().enumerate() {
            if hops[goal as usize].min(hops[closest[agent] as usize]) > radius {
                sample[agent] = goal;
            }
        }
        sample
    }

    /// 2 half the time, 4 a quarter of the time, and so on: nothing is ruled out for good.
    fn heavy_tailed(&mut self) -> u32 {
        2 << self.rng.random::<u32>().trailing_zeros().min(30)
    }
}
