//! Bertsekas's auction, used only to find good prices: from those, augmenting paths are short.

use super::{Costs, FIRST_CAPACITY, FREE, Hungarian};
use crate::{Budget, Result};

/// A round that needs more bids for each row than this is a price war, and no help.
const MOST_BIDS: usize = 300;

impl Hungarian {
    /// Matches the `free` rows by bidding, so that each row is within `step` of its cheapest column.
    /// Returns false if it gives up. Either way, call [`release_all`](Self::release_all) before augmenting.
    pub fn auction(
        &mut self,
        mut free: Vec<usize>,
        step: f64,
        costs: &mut impl Costs,
        budget: &Budget,
    ) -> Result<bool> {
        for bids in 0..MOST_BIDS * self.prices.len() {
            let Some(row) = free.pop() else { break };
            if bids.is_multiple_of(256) {
                budget.check()?;
            }
            let Some((column, cost, margin)) = self.favorite(row, step, costs) else {
                return Ok(false);
            };
            self.prices[column as usize] -= margin + step;
            let outbid = std::mem::replace(&mut self.row_of[column as usize], row as u32);
            (self.column_of[row], self.paid[row]) = (column, cost);
            if outbid != FREE {
                self.column_of[outbid as usize] = FREE;
                free.push(outbid as usize);
            }
        }
        Ok(free.is_empty())
    }

    /// Frees every row, and keeps the prices and the shortlists.
    pub fn release_all(&mut self) {
        self.column_of.fill(FREE);
        self.row_of.fill(FREE);
    }

    /// A column within `step` of the cheapest for `row`, its cost, and by how much it beats the next.
    fn favorite(
        &mut self,
        row: usize,
        step: f64,
        costs: &mut impl Costs,
    ) -> Option<(u32, f64, f64)> {
        loop {
            let list = &self.lists[row];
            let (mut best, mut least, mut next) = (None, f64::INFINITY, f64::INFINITY);
            for &(column, cost) in &list.entries {
                let net = cost - self.prices[column as usize];
                if net < least {
                    (best, least, next) = (Some((column, cost)), net, least);
                } else if net < next {
                    next = net;
                }
            }
            if least <= list.floor + step / 2.0 {
                let margin = next.min(list.floor) - least;
                return best.map(|(column, cost)| {
                    (column, cost, if margin.is_finite() { margin } else { 0.0 })
                });
            }
            self.make_list(row, FIRST_CAPACITY, costs);
        }
    }
}
