//! The goals that are cheapest for one start, when each goal has a toll: A* towards many goals.
//!
//! A *toll* is added to the length of every path that ends at its goal. It is minus the goal's
//! price in the assignment, which asks this again and again, with tolls that only rise.
//!
//! The heuristic of a rim is a lower bound on the length from there to a goal plus that goal's
//! toll. One search backwards from all goals at once gives it for every rim. It stays a lower bound
//! as tolls rise, and is renewed when the searches have read twice as many edges as the last
//! renewal did, like the global relabelling of push-relabel.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;
use rayon::prelude::*;
use smallvec::SmallVec;

use super::edge::TangentEdge;
use super::graph::TangentGraph;
use super::label::RimLabel;
use super::terminal::Terminal;
use crate::budget::Budget;
use crate::error::Result;
use crate::free_space::Rim;
use crate::geometry::Turn;

/// The tangent by which a path leaves a rim for a goal.
#[derive(Debug, Clone, Copy)]
struct LastLeg {
    goal: u32,
    place: f64,
    length: f64,
    /// The sum of its length, its goal's toll at the last renewal, and the [`progress`] of its
    /// place. Less the progress of a label, it is a lower bound on what the leg adds to that label.
    key: f64,
}

/// How far `place` is ahead of the middle of `rim`, for a path with `turn`. The arc from one place
/// to another is at least the difference. On a whole circle no place is ahead of another.
#[inline]
fn progress(rim: &Rim, place: f64, turn: Turn) -> f64 {
    if rim.is_circle() {
        0.0
    } else {
        rim.radius * place * turn.sign()
    }
}

/// Finds the paths that bend. The caller deals with the goals that a start sees.
#[derive(Clone)]
pub(crate) struct GuidedSearch<'a> {
    graph: &'a TangentGraph,
    budget: &'a Budget,
    /// For each rim and turn, its tangents to goals, by ascending key.
    last_legs: Vec<[Vec<LastLeg>; 2]>,
    heuristics: Vec<f64>,
    /// The greatest cutoff that a search has ended with. No heuristic needs to be higher.
    horizon: f64,
    /// How many more edges may be read before the heuristics are renewed.
    credit: usize,
    labels: Vec<SmallVec<[RimLabel; 2]>>,
    labeled_rims: Vec<u32>,
    /// Labels that have yet to be expanded: their estimates, rims and lengths.
    open: BinaryHeap<Reverse<(OrderedFloat<f64>, u32, u64)>>,
}

impl<'a> GuidedSearch<'a> {
    pub fn new(graph: &'a TangentGraph, goals: &[Terminal], budget: &'a Budget) -> Result<Self> {
        // Tangents are found on first use, which below would be on one thread.
        goals.par_iter().try_for_each(|goal| {
            goal.edges(graph);
            budget.check()
        })?;
        let mut last_legs = vec![[Vec::new(), Vec::new()]; graph.rims.len()];
        for (goal, terminal) in goals.iter().enumerate() {
            for edge in terminal.edges(graph) {
                // The path runs this edge backwards, and so turns the other way.
                last_legs[edge.rim as usize][edge.turn.opposite() as usize].push(LastLeg {
                    goal: goal as u32,
                    place: edge.arrival,
                    length: edge.tangent.length,
                    key: 0.0,
                });
            }
        }
        (last_legs.par_iter().enumerate())
            .filter(|(_, legs)| legs.iter().any(|legs| !legs.is_empty()))
            .try_for_each(|(rim, _)| {
                for turn in Turn::BOTH {
                    graph.edges(rim, turn);
                }
                budget.check()
            })?;
        Ok(Self {
            graph,
            budget,
            last_legs,
            heuristics: vec![f64::NEG_INFINITY; graph.rims.len()],
            horizon: f64::NEG_INFINITY,
            credit: 0,
            labels: vec![SmallVec::new(); graph.rims.len()],
            labeled_rims: Vec::new(),
            open: BinaryHeap::new(),
        })
    }

    /// Calls `reach` with goals and the lengths of paths to them. `reach` answers with a new
    /// `cutoff`, which must not rise, and the last cutoff is returned. Each goal whose shortest
    /// path bends, and whose length plus toll is below that, is reached by that path, and perhaps
    /// by longer ones too.
    ///
    /// If the budget ends, it stops with goals missing, so the caller must check that afterwards.
    pub fn run(
        &mut self,
        start: &Terminal,
        toll: impl Fn(usize) -> f64,
        mut cutoff: f64,
        mut reach: impl FnMut(usize, f64) -> f64,
    ) -> f64 {
        if self.credit == 0 {
            self.renew_heuristics(&toll);
        }
        let graph = self.graph;
        let slack = graph.space.contact().angle_slack();
        for edge in start.edges(graph) {
            self.relax(edge, 0.0, cutoff);
        }
        let mut expanded = 0;
        while let Some(Reverse((OrderedFloat(estimate), index, length_bits))) = self.open.pop() {
            if estimate >= cutoff || self.is_out_of_time(&mut expanded) {
                break;
            }
            let index = index as usize;
            let rim = &graph.rims[index];
            let due: SmallVec<[RimLabel; 2]> = (self.labels[index].iter().copied())
                .filter(|label| label.length.to_bits() == length_bits)
                .collect();
            for label in due {
                let to_middle = label.length - progress(rim, label.place, label.turn);
                let mut read = 0;
                for leg in &self.last_legs[index][label.turn as usize] {
                    if to_middle + leg.key >= cutoff {
                        break;
                    }
                    read += 1;
                    // A leg behind the label gives a path with a cusp, which is free but too long.
                    let length = label.length_at(leg.place, rim) + leg.length;
                    if length + toll(leg.goal as usize) < cutoff {
                        cutoff = reach(leg.goal as usize, length);
                    }
                }
                let edges = graph.edges(index, label.turn);
                for edge in edges {
                    if let Some(sweep) = rim.sweep(label.place, edge.departure, label.turn, slack) {
                        self.relax(edge, label.length + rim.radius * sweep.abs(), cutoff);
                    }
                }
                self.credit = self.credit.saturating_sub(read + edges.len());
            }
        }
        if cutoff.is_finite() {
            self.horizon = self.horizon.max(cutoff);
        }
        self.open.clear();
        for rim in self.labeled_rims.drain(..) {
            self.labels[rim as usize].clear();
        }
        cutoff
    }

    /// Counts a step, and looks at the clock now and then.
    #[inline]
    fn is_out_of_time(&self, steps: &mut u32) -> bool {
        *steps += 1;
        steps.is_multiple_of(256) && self.budget.check().is_err()
    }

    /// Follows `edge` with a path that has `length` where the edge begins.
    #[inline]
    fn relax(&mut self, edge: &TangentEdge, length: f64, cutoff: f64) {
        let index = edge.rim as usize;
        let new = RimLabel {
            length: length + edge.tangent.length,
            place: edge.arrival,
            turn: edge.turn,
        };
        let estimate = new.length + self.heuristics[index];
        if estimate >= cutoff {
            return;
        }
        let labels = &mut self.labels[index];
        if labels.is_empty() {
            self.labeled_rims.push(edge.rim);
        }
        let tolerance = self.graph.space.contact().tolerance;
        if new.join(labels, &self.graph.rims[index], tolerance) {
            let entry = (OrderedFloat(estimate), edge.rim, new.length.to_bits());
            self.open.push(Reverse(entry));
        }
    }

    /// Dijkstra's search from all goals, in which moving along a rim costs nothing.
    ///
    /// A tangent can be run backwards, and turns are ignored here, so the edges that leave a rim
    /// also serve as those that enter it.
    fn renew_heuristics(&mut self, toll: &impl Fn(usize) -> f64) {
        let mut read = self.heuristics.len();
        let mut open = BinaryHeap::new();
        let mut least_toll = f64::INFINITY;
        for (rim, legs) in self.last_legs.iter_mut().enumerate() {
            let mut least = f64::INFINITY;
            for (turn, legs) in Turn::BOTH.into_iter().zip(legs) {
                for leg in legs.iter_mut() {
                    let toll = toll(leg.goal as usize);
                    least_toll = least_toll.min(toll);
                    least = least.min(leg.length + toll);
                    leg.key = leg.length + toll + progress(&self.graph.rims[rim], leg.place, turn);
                }
                legs.sort_by(|a, b| a.key.total_cmp(&b.key));
                read += legs.len();
            }
            // A rim that the search does not get to is at least at the horizon.
            self.heuristics[rim] = least.min(self.horizon);
            if least < self.horizon {
                open.push(Reverse((OrderedFloat(least), rim)));
            }
        }
        let mut expanded = 0;
        while let Some(Reverse((OrderedFloat(total), rim))) = open.pop() {
            if self.is_out_of_time(&mut expanded) {
                break;
            }
            if total > self.heuristics[rim] {
                continue;
            }
            for turn in Turn::BOTH {
                let edges = self.graph.edges(rim, turn);
                for edge in edges {
                    let onward = total + edge.tangent.length;
                    if onward < self.heuristics[edge.rim as usize] {
                        self.heuristics[edge.rim as usize] = onward;
                        open.push(Reverse((OrderedFloat(onward), edge.rim as usize)));
                    }
                }
                read += edges.len();
            }
        }
        if self.horizon.is_finite() {
            self.credit = 2 * read;
        } else {
            // No search has set a horizon yet. Until one has, any goal could be next to any rim.
            self.heuristics.fill(least_toll);
        }
    }
}
