//! Steps 1 and 2 where starts are allowed many goals: Hopcroft and Karp's method.
//!
//! The pairs are never listed. A search takes each goal out of a tree as it reaches it, as in
//! Efrat, Itai and Katz, "Geometry Helps in Bottleneck Matching and Related Problems" (2001).

use super::layers::UNREACHED;
use super::threshold::ThresholdSearch;
use crate::error::Result;

impl ThresholdSearch<'_> {
    /// Frees every pair that is too long, and matches all starts again.
    pub fn match_in_phases(&mut self) -> Result<()> {
        for start in 0..self.goal_of.len() {
            if !self.allows(self.matched_lengths[start]) {
                self.free(start);
            }
        }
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
        self.layers.reset(true);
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
            self.pair(start, goal, self.threshold);
        }
    }
}
