//! The costs that the assignment runs on: lower bounds, made exact where that matters.
//!
//! Costs begin as those of straight lines, and single pairs are raised as their true paths are
//! found. That is cheapest where few walls matter. If the walls mislead too often, the costs change
//! to true distances round the walls. Parked robots are always left to the single pairs.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::cost::PathCost;
use super::goal_tree::{GoalTree, HiddenNodes};
use super::instance::Instance;
use super::true_lengths::TrueLengths;
use crate::assignment::{Costs, Picker, Shortlist};
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::Point;
use crate::shortest_path::{Crowd, SingleSourceSearch, TangentGraph, Terminal};

/// The entries that all stored rows hold together: a whole matrix only up to 2,000 robots.
const STORED_ENTRIES: usize = 4_000_000;

/// The misses that are put up with, for each start and for each rim of the map, before all costs
/// change to true lengths. [`miss`] weighs them. The change takes a visibility
/// sweep from every start, goal and rim. Tuned on rooms with triangles, which do best without, and
/// on city maps and floor plans, which do best with it.
const MISSES_FOR_A_START: f64 = 4.0;
const MISSES_FOR_A_RIM: f64 = 0.05;
/// A miss that is found before a bid frees no robot, and counts only this much.
const MISS_BEFORE_A_BID: f64 = 0.25;
/// With other costs than length, a start gets a stored row when its misses add up to this.
const MISSES_BEFORE_STORING: f64 = 5.0;

#[derive(Clone)]
pub(super) struct Estimates<'a> {
    pub graph: &'a TangentGraph,
    pub starts: Vec<Terminal>,
    pub goals: Vec<Terminal>,
    pub cost: PathCost,
    /// Whether the true length of a pair is found before a bid for it. The cost must be the length.
    pub confirms_bids: bool,
    budget: &'a Budget,
    tree: GoalTree,
    /// For each start, the costs that have been found one by one, by goal.
    raised: Vec<FxHashMap<u32, f64>>,
    /// For each start, how much the walls have misled it.
    misses: Vec<f64>,
    all_misses: f64,
    /// The true costs of all starts, if the cost is the length.
    true_lengths: Option<TrueLengths<'a>>,
    /// The true costs of single starts, if it is another. Such costs do not add up along a path, so
    /// they cannot guide a search, and each row takes a single-source search as far as the limit.
    stored_rows: Vec<Option<Shortlist>>,
}

impl<'a> Estimates<'a> {
    pub fn new(instance: Instance<'a>, cost: PathCost) -> Self {
        let count = instance.starts.len();
        Self {
            graph: instance.graph,
            starts: instance.starts.iter().copied().map(Terminal::new).collect(),
            goals: instance.goals.iter().copied().map(Terminal::new).collect(),
            cost,
            confirms_bids: false,
            budget: instance.budget,
            tree: GoalTree::new(instance.goals, cost, |_| Point::default()),
            raised: vec![FxHashMap::default(); count],
            misses: vec![0.0; count],
            all_misses: 0.0,
            true_lengths: None,
            stored_rows: vec![None; count],
        }
    }

    /// Shapes the tree of goals to suit `trips`, the vector to each goal from its likely start.
    pub fn align_with(&mut self, trips: &[Point]) {
        // True lengths remember nodes of the tree.
        if self.true_lengths.is_some() {
            return;
        }
        let goals: Vec<Point> = self.goals.iter().map(|goal| goal.point).collect();
        self.tree = GoalTree::new(&goals, self.cost, |goal| trips[goal]);
    }

    /// Whether the cost of a pair takes the walls into account.
    pub fn knows_walls(&self, start: usize, goal: usize) -> bool {
        self.true_lengths.is_some()
            || self.stored_rows[start].is_some()
            || self.raised[start].contains_key(&(goal as u32))
    }

    /// Records that a pair's path has this `length`.
    pub fn raise(&mut self, start: usize, goal: usize, length: f64) {
        let cost = self.cost.of(length);
        self.raised[start].insert(goal as u32, cost);
        if let Some(list) = &mut self.stored_rows[start] {
            list.raise(goal, cost);
        }
    }

    /// Notes that the walls made a path of `start` this `length`, in place of its `estimate`.
    pub fn note_miss(&mut self, start: usize, estimate: f64, length: f64) {
        let miss = miss(estimate, length);
        self.misses[start] += miss;
        self.all_misses += miss;
    }

    /// Whether straight lines have misled so much that [`use_true_lengths`](Self::use_true_lengths)
    /// would be quicker.
    pub fn are_misleading(&self) -> bool {
        let patience = MISSES_FOR_A_START * self.starts.len() as f64
            + MISSES_FOR_A_RIM * self.graph.rim_count() as f64;
        self.cost == PathCost::Length && self.true_lengths.is_none() && self.all_misses > patience
    }

    /// Changes all costs to true lengths round the walls. None falls by this.
    pub fn use_true_lengths(&mut self) -> Result<()> {
        let lengths = TrueLengths::new(self.graph, &self.starts, &self.goals, self.budget)?;
        self.true_lengths = Some(lengths);
        Ok(())
    }

    /// With other costs than length, stores the true costs of the starts that have been misled too much.
    pub fn store_rows(&mut self, prices: &[f64]) -> Result<()> {
        if self.cost == PathCost::Length {
            return Ok(());
        }
        let due: Vec<usize> = (0..self.starts.len())
            .filter(|&start| self.misses[start] >= MISSES_BEFORE_STORING)
            .filter(|&start| self.stored_rows[start].is_none())
            .collect();
        let rows: Vec<Shortlist> = (due.par_iter())
            .map(|&start| self.row_to_store(start, prices))
            .collect::<Result<_>>()?;
        for (start, row) in due.into_iter().zip(rows) {
            self.stored_rows[start] = Some(row);
        }
        Ok(())
    }

    fn offer_straight_lines(&mut self, start: usize, prices: &[f64], picker: &mut Picker) {
        let raised = &self.raised[start];
        let offer = |goal: usize, straight: f64, picker: &mut Picker| {
            let cost = raised.get(&(goal as u32)).copied().unwrap_or(straight);
            picker.offer(goal as u32, cost, prices[goal]);
            false
        };
        let from = self.starts[start].point;
        (self.tree).search(from, prices, picker, &mut HiddenNodes::default(), offer);
    }

    fn row_to_store(&self, start: usize, prices: &[f64]) -> Result<Shortlist> {
        let mut picker = Picker::default();
        picker.begin(STORED_ENTRIES / prices.len());
        self.offer_whole_row(start, prices, &mut picker)?;
        let mut list = Shortlist::UNKNOWN;
        picker.finish(&mut list);
        Ok(list)
    }

    /// Offers true costs, by one search to every goal within the limit.
    fn offer_whole_row(&self, start: usize, prices: &[f64], picker: &mut Picker) -> Result<()> {
        self.budget.check()?;
        let from = &self.starts[start];
        let horizon = self.cost.limit().next_up();
        let search = SingleSourceSearch::new(self.graph, from, horizon, self.budget)?;
        for (goal, to) in self.goals.iter().enumerate() {
            if self.cost.of(from.point.distance(to.point)) - prices[goal] < picker.floor() {
                let raised = self.raised[start].get(&(goal as u32)).copied();
                let cost = raised.unwrap_or_else(|| self.cost.of(search.distance_to(to)));
                picker.offer(goal as u32, cost, prices[goal]);
            }
        }
        Ok(())
    }

    /// Offers the stored row of `start`, and renews it if prices have fallen so far that goals
    /// which are not in it may be cheaper.
    fn offer_stored(&mut self, start: usize, prices: &[f64], picker: &mut Picker) -> Result<()> {
        if let Some(list) = &self.stored_rows[start]
            && offer_list(list, prices, picker)
        {
            return Ok(());
        }
        let list = self.row_to_store(start, prices)?;
        let is_enough = offer_list(&list, prices, picker);
        self.stored_rows[start] = Some(list);
        if is_enough {
            return Ok(());
        }
        self.offer_whole_row(start, prices, picker)
    }
}

/// A miss counts from 1, if the `estimate` was nearly right, to 11, if it was far too low.
fn miss(estimate: f64, length: f64) -> f64 {
    1.0 + 10.0 * (1.0 - estimate / length)
}

/// Offers `list`, unless the picker would want goals that are not on it.
fn offer_list(list: &Shortlist, prices: &[f64], picker: &mut Picker) -> bool {
    for &(goal, cost) in &list.entries {
        picker.offer(goal, cost, prices[goal as usize]);
    }
    picker.trim();
    let is_enough = list.floor >= picker.floor();
    if !is_enough {
        picker.restart();
    }
    is_enough
}

impl Costs for Estimates<'_> {
    fn confirm(&mut self, start: usize, goal: usize, estimate: f64) -> f64 {
        if !self.confirms_bids || self.are_misleading() || self.knows_walls(start, goal) {
            return estimate;
        }
        let contact = self.graph.space().contact();
        let nobody = Crowd::at(contact, &[]);
        let (from, to) = (&self.starts[start], self.goals[goal].point);
        // A search that fails is made again when the pair is proved, which then reports why.
        let Ok(path) = (self.graph).route(from, to, &nobody, f64::INFINITY, self.budget) else {
            return estimate;
        };
        let mut length = path.map_or(f64::INFINITY, |path| path.length());
        if length <= estimate + contact.tolerance / 8.0 {
            length = estimate;
        } else {
            self.all_misses += MISS_BEFORE_A_BID * miss(estimate, length);
        }
        self.raise(start, goal, length);
        length
    }

    fn offer(&mut self, start: usize, prices: &[f64], picker: &mut Picker) {
        if let Some(lengths) = &mut self.true_lengths {
            let from = (start, &self.starts[start]);
            lengths.offer(from, &self.raised[start], &mut self.tree, prices, picker);
            return;
        }
        // Out of time, the straight lines serve until the caller checks its budget.
        if self.stored_rows[start].is_none() || self.offer_stored(start, prices, picker).is_err() {
            self.offer_straight_lines(start, prices, picker);
        }
    }
}
