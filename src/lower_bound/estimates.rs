//! Lower bounds on the lengths of paths from starts to goals, made exact where the assignment asks.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::cost::PathCost;
use super::goal_tree::GoalTree;
use crate::assignment::{Costs, Picker, Shortlist};
use crate::scene::Scene;
use crate::shortest_path::{SingleSourceSearch, TangentGraph, Terminal};
use crate::{Budget, Result};

/// The entries that all surveys hold together: a whole matrix only up to 2,000 robots.
const SURVEY_ENTRIES: usize = 4_000_000;

/// An estimate begins as the straight-line distance. Where walls make that a poor guide, a start is
/// surveyed: one flood finds its true distances up to a horizon, and it keeps those of its cheapest goals.
#[derive(Clone)]
pub(super) struct Estimates<'a> {
    pub graph: &'a TangentGraph,
    pub starts: Vec<Terminal>,
    pub goals: Vec<Terminal>,
    pub cost: PathCost,
    budget: &'a Budget,
    tree: GoalTree,
    /// For each start, the lengths that have been found one by one.
    raised: Vec<FxHashMap<u32, f64>>,
    surveys: Vec<Option<Shortlist>>,
    horizons: Vec<f64>,
}

impl<'a> Estimates<'a> {
    pub fn new(scene: &Scene, graph: &'a TangentGraph, cost: PathCost, budget: &'a Budget) -> Self {
        let [starts, goals] = [scene.starts(), scene.goals()].map(|points| {
            points
                .iter()
                .copied()
                .map(Terminal::new)
                .collect::<Vec<_>>()
        });
        let count = starts.len();
        Self {
            graph,
            starts,
            goals,
            cost,
            budget,
            tree: GoalTree::new(scene.goals(), cost),
            raised: vec![FxHashMap::default(); count],
            surveys: vec![None; count],
            horizons: vec![0.0; count],
        }
    }

    /// Whether the `estimate` of a pair takes the walls into account.
    pub fn knows(&self, start: usize, goal: usize, estimate: f64) -> bool {
        self.cost.length_at(estimate) < self.horizons[start]
            || self.raised[start].contains_key(&(goal as u32))
    }

    pub fn raise(&mut self, start: usize, goal: usize, length: f64) {
        let cost = self.cost.of(length);
        self.raised[start].insert(goal as u32, cost);
        let entries = self.surveys[start]
            .iter_mut()
            .flat_map(|survey| &mut survey.entries);
        entries
            .filter(|entry| entry.0 == goal as u32)
            .for_each(|entry| entry.1 = cost);
    }

    /// Surveys each of some starts, at least as far as a horizon.
    pub fn survey(&mut self, starts: &[(usize, f64)], prices: &[f64]) -> Result<()> {
        starts.iter().for_each(|&(start, horizon)| {
            self.horizons[start] = horizon
                .max(1.5 * self.horizons[start])
                .min(self.cost.limit().next_up())
        });
        let surveys: Result<Vec<_>> = starts
            .par_iter()
            .map(|&(start, _)| self.measure(start, prices, 0))
            .collect();
        starts
            .iter()
            .zip(surveys?)
            .for_each(|(&(start, _), survey)| self.surveys[start] = Some(survey));
        Ok(())
    }

    fn measure(&self, start: usize, prices: &[f64], least_capacity: usize) -> Result<Shortlist> {
        self.budget.check()?;
        let (from, mut survey) = (&self.starts[start], Picker::default());
        let horizon = self.horizons[start];
        let flood = SingleSourceSearch::new(self.graph, from, horizon, self.budget)?;
        survey.begin(least_capacity.max(SURVEY_ENTRIES / prices.len()));
        for (goal, to) in self.goals.iter().enumerate() {
            let distance = from.point.distance(to.point);
            if self.cost.of(distance) - prices[goal] < survey.floor() {
                let measured = || {
                    if distance < horizon {
                        self.cost.of(flood.distance_to(to))
                    } else {
                        self.cost.of(distance)
                    }
                };
                let length = self.raised[start]
                    .get(&(goal as u32))
                    .copied()
                    .unwrap_or_else(measured);
                survey.offer(goal as u32, length, prices[goal]);
            }
        }
        let mut kept = Shortlist::UNKNOWN;
        survey.finish(&mut kept);
        Ok(kept)
    }
}

impl Costs for Estimates<'_> {
    fn offer(&mut self, start: usize, prices: &[f64], picker: &mut Picker) {
        let Some(survey) = &self.surveys[start] else {
            let raised = &self.raised[start];
            let cost = |goal: usize, distance: f64| {
                raised.get(&(goal as u32)).copied().unwrap_or(distance)
            };
            return self
                .tree
                .offer(self.starts[start].point, prices, picker, &cost);
        };
        survey
            .entries
            .iter()
            .for_each(|&(goal, length)| picker.offer(goal, length, prices[goal as usize]));
        picker.trim();
        if survey.floor < picker.floor() {
            // The kept goals have grown dear. Out of time, the straight lines serve until the caller notices.
            self.surveys[start] = self.measure(start, prices, 2 * picker.capacity()).ok();
            picker.begin(picker.capacity());
            self.offer(start, prices, picker);
        }
    }
}
