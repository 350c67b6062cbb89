//! The timetable of robots with a body: for each action, the steps at which some path rules it out.

use std::ops::Range;

use super::detour::{Detour, Terms};
use super::timetable::{FOREVER, Timetable, Trip};
use crate::budget::Rng;
use crate::graph::Vertex;
use crate::mapf::Solution;
use crate::mapf::lacam::distances::Distances;
use crate::mapf::lacam::network::{ActionId, Agent, Network};

/// An agent rules an action out from step `begin` until before step `end`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Span {
    pub begin: u32,
    pub end: u32,
    pub agent: Agent,
}

/// The spans of every action, in order. Unlike [`Visits`](super::visits::Visits), it may hold paths that collide.
#[derive(Clone)]
pub(super) struct Sweeps<'a> {
    network: &'a Network<'a>,
    spans: Vec<Vec<Span>>,
    span_count: usize,
    /// By agent: the actions that hold its spans.
    footprints: Vec<Vec<ActionId>>,
    /// By action: the span that `add` is extending, or an empty one.
    growing: Vec<Range<u32>>,
    detour: Detour,
    work: u64,
}

impl<'a> Sweeps<'a> {
    pub fn new(network: &'a Network<'a>, agents: usize) -> Self {
        Self {
            network,
            spans: vec![Vec::new(); network.action_count()],
            span_count: 0,
            footprints: vec![Vec::new(); agents],
            growing: vec![0..0; network.action_count()],
            detour: Detour::new(network),
            work: 0,
        }
    }

    /// What an empty timetable takes.
    pub fn base_bytes(network: &Network) -> usize {
        network.action_count() * 48
    }

    /// About what the timetable of `solution` takes: each move brings a part of its conflicts newly into reach.
    pub fn bytes_for(network: &Network, solution: &Solution) -> usize {
        let moves = solution
            .paths()
            .iter()
            .flat_map(|path| path.chunk_by(|a, b| a == b));
        let spans = moves.map(|stay| {
            network.conflicts.row(stay[0]).len() / 2 + network.edges_into(stay[0]).len() + 2
        });
        Self::base_bytes(network) + spans.sum::<usize>() * 32
    }

    pub fn bytes(&self) -> usize {
        Self::base_bytes(self.network) + self.span_count * 32
    }

    /// The cheapest path on the given terms.
    pub fn search(
        &mut self,
        trip: Trip,
        terms: Terms,
        distances: &Distances,
        rng: &mut Rng,
    ) -> Option<Vec<Vertex>> {
        self.detour.search(&self.spans, trip, terms, distances, rng)
    }

    /// Enters an agent without a path as standing on `vertex` for the first `steps`, which must be at least one.
    pub fn hold(&mut self, agent: Agent, vertex: Vertex, steps: u32) {
        self.sweep(agent, vertex, vertex, 0..steps);
        self.finish(agent);
    }

    /// Closes all within `radius` hops of `center` during `steps`, in the name of an agent that has no other entry.
    pub fn fence(&mut self, agent: Agent, center: Vertex, radius: u32, steps: Range<u32>) {
        let (graph, mut ring) = (self.network.graph, vec![center]);
        for _ in 0..=radius {
            for vertex in std::mem::take(&mut ring) {
                if self.growing[vertex as usize].is_empty() {
                    self.close(agent, vertex, &steps);
                    ring.extend(graph.neighbors(vertex));
                    self.work += 4;
                }
            }
        }
        self.finish(agent);
    }

    /// Reports the agents that come close to `vertex` during `steps`.
    pub fn passers(&self, vertex: Vertex, steps: Range<u32>, mut report: impl FnMut(Agent)) {
        let begun = self.spans[vertex as usize]
            .iter()
            .take_while(|span| span.begin < steps.end);
        begun
            .filter(|span| span.end > steps.start)
            .for_each(|span| report(span.agent));
    }

    /// Takes out the path, hold or fence of an agent.
    pub fn erase(&mut self, agent: Agent) {
        for action in self.footprints[agent as usize].drain(..) {
            let spans = &mut self.spans[action as usize];
            self.span_count -= spans.len();
            spans.retain(|span| span.agent != agent);
            self.span_count += spans.len();
        }
    }

    fn finish(&mut self, agent: Agent) {
        for &action in &self.footprints[agent as usize] {
            let Range { start: begin, end } = std::mem::take(&mut self.growing[action as usize]);
            insert(&mut self.spans[action as usize], Span { begin, end, agent });
            self.span_count += 1;
        }
    }

    /// Rules out, during `steps`, all that collides with going from `from` to `to`.
    fn sweep(&mut self, agent: Agent, from: Vertex, to: Vertex, steps: Range<u32>) {
        let network = self.network;
        let row = network.conflicts.row(network.action(from, to));
        row.iter()
            .for_each(|&action| self.rule_out(agent, action, &steps));
        self.rule_out(agent, network.action(to, from), &steps);
        network
            .covered_by(to)
            .chain([to])
            .for_each(|vertex| self.close(agent, vertex, &steps));
        self.work += row.len() as u64 / 8 + 2;
    }

    /// Rules out ending any of `steps` on `vertex`.
    #[inline]
    fn close(&mut self, agent: Agent, vertex: Vertex, steps: &Range<u32>) {
        let network = self.network;
        self.rule_out(agent, vertex, steps);
        network
            .edges_into(vertex)
            .iter()
            .for_each(|&edge| self.rule_out(agent, network.move_along(edge), steps));
    }

    #[inline]
    fn rule_out(&mut self, agent: Agent, action: ActionId, steps: &Range<u32>) {
        let span = &mut self.growing[action as usize];
        if span.end == 0 {
            self.footprints[agent as usize].push(action);
            span.start = steps.start;
        } else if span.end < steps.start {
            insert(
                &mut self.spans[action as usize],
                Span {
                    begin: span.start,
                    end: span.end,
                    agent,
                },
            );
            self.span_count += 1;
            span.start = steps.start;
        }
        span.end = steps.end;
    }
}

fn insert(spans: &mut Vec<Span>, span: Span) {
    spans.insert(spans.partition_point(|other| *other < span), span);
}

impl Timetable for Sweeps<'_> {
    fn add(&mut self, agent: Agent, path: &[Vertex]) {
        let mut step = 0;
        for stay in path.chunk_by(|a, b| a == b) {
            let (leaves, next) = (
                step + stay.len() as u32 - 1,
                path.get(step as usize + stay.len()),
            );
            if next.is_none() || leaves > step {
                self.sweep(
                    agent,
                    stay[0],
                    stay[0],
                    step..next.map_or(FOREVER, |_| leaves),
                );
            }
            if let Some(&next) = next {
                self.sweep(agent, stay[0], next, leaves..leaves + 1);
            }
            step = leaves + 1;
        }
        self.finish(agent);
    }

    fn remove(&mut self, agent: Agent, _: &[Vertex]) {
        self.erase(agent);
    }

    fn rivals(&self, from: Vertex, to: Vertex, step: u32, mut report: impl FnMut(Agent)) {
        let begun = self.spans[self.network.action(from, to) as usize]
            .iter()
            .take_while(|span| span.begin <= step);
        begun
            .filter(|span| span.end > step)
            .for_each(|span| report(span.agent));
    }

    fn visitors(&self, vertex: Vertex, step: u32, mut report: impl FnMut(Agent)) {
        self.spans[vertex as usize]
            .iter()
            .filter(|span| span.end > step)
            .for_each(|span| report(span.agent));
    }

    fn route(
        &mut self,
        trip: Trip,
        latest: u32,
        distances: &Distances,
        rng: &mut Rng,
    ) -> Option<Vec<Vertex>> {
        self.search(
            trip,
            Terms::Clear {
                most: latest.into(),
            },
            distances,
            rng,
        )
    }

    fn work(&self) -> u64 {
        self.work + self.detour.work
    }
}
