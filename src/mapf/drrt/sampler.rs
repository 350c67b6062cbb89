//! Samples within Δ of the agents' shortest paths.

use rand::RngExt;
use rand::seq::IteratorRandom;

use crate::budget::Rng;
use crate::graph::{UNREACHABLE, Vertex};
use crate::mapf::Problem;
use crate::mapf::hop_cache::HopCache;
use crate::{Budget, Result};

pub(super) struct Sampler {
    /// For each agent, the vertices q as `(dist(s, q) + dist(q, t) − dist(s, t), q)`, ascending.
    detours: Vec<Vec<(u32, Vertex)>>,
    delta: Option<u32>,
    rng: Rng,
}

impl Sampler {
    pub fn new(
        problem: &Problem,
        delta: Option<u32>,
        hops: &mut HopCache,
        budget: &Budget,
    ) -> Result<Self> {
        let kept =
            (budget.memory_limit() / 8 / size_of::<(u32, Vertex)>() / problem.starts().len())
                .max(1);
        let of_agent = |(&start, &goal): (&Vertex, &Vertex)| {
            budget.check()?;
            let (outward, onward) = (problem.graph().hops_from(start), hops.to(goal));
            let usable = outward
                .iter()
                .zip(onward)
                .zip(0..)
                .filter(|&((&a, &b), _)| a.max(b) != UNREACHABLE);
            let mut detours: Vec<_> = usable
                .map(|((a, b), vertex)| (a + b - onward[start as usize], vertex))
                .collect();
            detours.sort_unstable();
            detours.truncate(kept);
            detours.shrink_to_fit();
            Ok(detours)
        };
        let detours = problem
            .starts()
            .iter()
            .zip(problem.goals())
            .map(of_agent)
            .collect::<Result<_>>()?;
        Ok(Self {
            detours,
            delta,
            rng: budget.rng(2),
        })
    }

    pub fn sample(&mut self) -> Vec<Vertex> {
        let delta = self.delta.unwrap_or_else(|| self.heavy_tailed());
        let pick = |detours: &Vec<(u32, Vertex)>| {
            let within = detours.partition_point(|&(detour, _)| detour <= delta);
            detours[self.rng.random_range(0..within)].1
        };
        self.detours.iter().map(pick).collect()
    }

    /// The goals, except for the agents whose goals lie round that of one who is not home in `closest`.
    pub fn sample_round_straggler(
        &mut self,
        closest: &[Vertex],
        goals: &[Vertex],
        hops: &mut HopCache,
    ) -> Vec<Vertex> {
        let mut sample = self.sample();
        let stragglers = (0..goals.len()).filter(|&agent| closest[agent] != goals[agent]);
        if let Some(straggler) = stragglers.choose(&mut self.rng) {
            let (hops, reach) = (hops.to(goals[straggler]), self.heavy_tailed());
            let far = sample
                .iter_mut()
                .zip(goals)
                .enumerate()
                .filter(|(agent, (_, goal))| {
                    hops[**goal as usize].min(hops[closest[*agent] as usize]) > reach
                });
            far.for_each(|(_, (vertex, &goal))| *vertex = goal);
        }
        sample
    }

    /// 2 half the time, 4 a quarter of the time, and so on: nothing is ruled out for good.
    fn heavy_tailed(&mut self) -> u32 {
        2 << self.rng.random::<u32>().trailing_zeros().min(30)
    }
}
