//! The bottleneck assignment: the least length that the longest path of an assignment can have.
//!
//! This is the threshold method. A pair is *allowed* if its length is at most the threshold, which
//! begins below the answer and only rises:
//!
//! 1. Find a maximum matching of allowed pairs, by Hopcroft and Karp's method. The pairs are never
//!    listed: a search takes each goal out of a tree as it reaches it, as in Efrat, Itai and Katz,
//!    "Geometry Helps in Bottleneck Matching and Related Problems" (2001).
//! 2. If k starts are left over, the starts that the last search reached have k goals too few
//!    (Hall's theorem). Raise the threshold until they have k more, and go back to 1.
//! 3. Pairs are judged by lower bounds on their lengths. So once every start is matched, find the
//!    true lengths of the matched pairs, free those that are too long, and go back to 1.
//!
//! The threshold never passes the answer, so when step 3 frees no pair it is the answer.

mod layers;
mod lengths;

use rayon::prelude::*;

use super::matching::Matching;
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::BoxTree;
use crate::motion::Path;
use layers::{Layers, UNREACHED};
use lengths::PairLengths;

/// The bottleneck length of an instance, given its `cheapest` assignment with nobody parked.
pub(super) fn least_longest_path(cheapest: &Matching) -> Result<f64> {
    if cheapest.instance().starts.is_empty() {
        return Ok(0.0);
    }
    let mut search = ThresholdSearch::new(cheapest);
    loop {
        search.match_every_start()?;
        if let Some(longest) = search.free_pairs_that_are_too_long()? {
            return Ok(longest);
        }
    }
}

/// A quick lower bound on the answer. No assignment has a smaller mean than the cheapest, and every
/// start or goal is at least as far from its partner as from the nearest candidate.
fn first_threshold(cheapest: &Matching) -> f64 {
    let instance = cheapest.instance();
    let paths = || cheapest.robots().map(|robot| cheapest.path(robot));
    let mut threshold = paths().map(Path::length).sum::<f64>() / instance.starts.len() as f64;
    let starts = BoxTree::of_points(instance.starts.iter().copied(), 16);
    let goals = BoxTree::of_points(instance.goals.iter().copied(), 16);
    for path in paths() {
        if path.length() <= threshold {
            continue;
        }
        // Where goals are spare, none of them has to be taken.
        let ends = [(path.from(), &goals), (path.to(), &starts)];
        for &(end, partners) in &ends[..1 + usize::from(instance.is_square())] {
            let nearest = partners.nearest(end, path.length(), |item| item.0.distance(end));
            threshold = threshold.max(nearest.map_or(path.length(), |(_, distance)| distance));
        }
    }
    threshold
}

struct ThresholdSearch<'a> {
    lengths: PairLengths<'a>,
    layers: Layers,
    budget: &'a Budget,
    threshold: f64,
    goal_of: Vec<Option<usize>>,
    start_of: Vec<Option<usize>>,
}

impl<'a> ThresholdSearch<'a> {
    /// Begins with those pairs of the cheapest assignment that the first threshold allows.
    fn new(cheapest: &'a Matching) -> Self {
        let instance = cheapest.instance();
        let count = instance.starts.len();
        let length_of = |start: usize| cheapest.path(start).length();
        let lengths = PairLengths::new(cheapest);
        let mut search = Self {
            layers: Layers::new(lengths.tree()),
            lengths,
            budget: instance.budget,
            threshold: first_threshold(cheapest),
            goal_of: vec![None; count],
            start_of: vec![None; instance.goals.len()],
        };
        for start in 0..count {
            if length_of(start) <= search.threshold {
                search.pair(start, cheapest.goal_of(start));
            }
        }
        search
    }

    fn pair(&mut self, start: usize, goal: usize) {
        self.goal_of[start] = Some(goal);
        self.start_of[goal] = Some(start);
    }

    /// Steps 1 and 2.
    fn match_every_start(&mut self) -> Result<()> {
        loop {
            let free: Vec<usize> = (0..self.goal_of.len())
                .filter(|&start| self.goal_of[start].is_none())
                .collect();
            if free.is_empty() {
                return Ok(());
            }
            match self.sort_goals_into_layers(&free)? {
                Some(short_of_goals) => self.raise_threshold(&short_of_goals, free.len())?,
                None => {
                    for start in free {
                        self.budget.check()?;
                        self.augment(start);
                    }
                }
            }
        }
    }

    /// Searches breadth first from the `free` starts, along allowed pairs to goals and along
    /// matched pairs back. If that reaches no free goal, returns the starts that it does reach.
    fn sort_goals_into_layers(&mut self, free: &[usize]) -> Result<Option<Vec<usize>>> {
        let has_short_lists = self.lengths.list_near_goals(self.threshold);
        self.layers.reset(!has_short_lists);
        let mut reached = free.to_vec();
        let mut free_goals = 0;
        let mut found = Vec::new();
        let mut next = 0;
        while next < reached.len() && free_goals < free.len() {
            if next.is_multiple_of(256) {
                self.budget.check()?;
            }
            let start = reached[next];
            next += 1;
            let layer = self.layer_after(start);
            let collect = |goal, _| {
                found.push(goal);
                false
            };
            (self.lengths).find(start, self.threshold, &self.layers, UNREACHED, collect);
            for goal in found.drain(..) {
                self.layers.place(goal, layer);
                match self.start_of[goal] {
                    Some(owner) => reached.push(owner),
                    None => free_goals += 1,
                }
            }
        }
        Ok((free_goals == 0).then_some(reached))
    }

    /// The layer of the goals that the breadth-first search first reaches from `start`.
    fn layer_after(&self, start: usize) -> u32 {
        self.goal_of[start].map_or(UNREACHED, |goal| self.layers.of(goal)) + 1
    }

    /// Searches depth first through successive layers for a free goal, and shifts the matching
    /// along the way there. A goal is tried once in a phase.
    fn augment(&mut self, root: usize) {
        // Each start on the way, with the goal that it would take.
        let mut way: Vec<(usize, usize)> = Vec::new();
        let mut start = root;
        loop {
            let layer = UNREACHED + 1 + way.len() as u32;
            let any = |_, _| true;
            match (self.lengths).find(start, self.threshold, &self.layers, layer, any) {
                Some(goal) => {
                    self.layers.remove(goal);
                    way.push((start, goal));
                    match self.start_of[goal] {
                        Some(owner) => start = owner,
                        None => break,
                    }
                }
                None => match way.pop() {
                    Some((previous, _)) => start = previous,
                    None => return,
                },
            }
        }
        for (start, goal) in way {
            self.pair(start, goal);
        }
    }

    /// Raises the threshold to the least at which `starts` are allowed `missing` unreached goals.
    fn raise_threshold(&mut self, starts: &[usize], missing: usize) -> Result<()> {
        let ceiling = self.lengths.ceiling();
        let mut nearest = vec![f64::INFINITY; self.start_of.len()];
        // A wide look would list most pairs, so it begins narrow.
        let mut margin = (ceiling - self.threshold) / 256.0;
        loop {
            self.budget.check()?;
            let reach = ceiling.min((self.threshold + margin).next_up());
            for &start in starts {
                let note = |goal: usize, length: f64| {
                    nearest[goal] = nearest[goal].min(length);
                    false
                };
                (self.lengths).find(start, reach, &self.layers, UNREACHED, note);
            }
            let mut found: Vec<f64> = nearest.iter().copied().filter(|n| n.is_finite()).collect();
            if found.len() >= missing {
                self.threshold = *found.select_nth_unstable_by(missing - 1, f64::total_cmp).1;
                return Ok(());
            }
            assert!(reach < ceiling, "the cheapest assignment is allowed");
            margin *= 4.0;
        }
    }

    /// Step 3. Returns the longest of the lengths if no pair is too long.
    fn free_pairs_that_are_too_long(&mut self) -> Result<Option<f64>> {
        let pairs: Vec<(usize, usize)> = (self.goal_of.iter().flatten().copied())
            .enumerate()
            .collect();
        let lengths: Vec<f64> = (pairs.par_iter().with_min_len(32))
            .map(|&(start, goal)| self.lengths.true_length(start, goal))
            .collect::<Result<_>>()?;

        let mut freed = Vec::new();
        for (&(start, goal), &length) in pairs.iter().zip(&lengths) {
            self.lengths.record(start, goal, length);
            if length > self.threshold + 2.0 * self.lengths.rounding() {
                self.goal_of[start] = None;
                self.start_of[goal] = None;
                freed.push(start);
            }
        }
        self.lengths.note_misled(&freed, self.threshold)?;
        Ok(freed
            .is_empty()
            .then(|| lengths.into_iter().fold(0.0, f64::max)))
    }
}
