//! The auction of Bertsekas, "The Auction Algorithm: A Distributed Relaxation Method for the
//! Assignment Problem" (1988).
//!
//! A free row takes its cheapest column from whoever has it, and makes that column dearer until it
//! is one *step* (Bertsekas's ε) worse than its second choice. A bid may miss the cheapest column
//! by `SLACK` = 1.5 steps, so in the end each row is within 1 + 1.5 = 2.5 steps of its cheapest
//! (ε-complementary slackness), and m rows are within 2.5·m steps of the optimum. Unlike a search
//! for an augmenting path, a bid is not slowed by ties.

use super::frontier::NONE;
use super::hungarian::{Costs, FIRST_CAPACITY, Hungarian};
use crate::budget::Budget;
use crate::error::Result;

/// An auction that needs more bids for each row than this, plus the square root of their number, is
/// a price war: either the step is too small for the prices that it began with, or there is no
/// complete matching.
const MOST_BIDS: usize = 300;
/// A row may bid for a column that is this many steps dearer than its cheapest. Where many columns
/// nearly tie, finding the very cheapest takes most of the time. Tuned on open rooms and transfers.
const SLACK: f64 = 1.5;
/// The bids that a row of a rough auction makes from a list that may be out of date, before it makes
/// a new one. Where a whole region gets dearer, the list's floor fails although its columns are still
/// the best. A bid costs about a thirtieth of a list.
const STALE_BIDS: u8 = 20;

/// How one auction is run.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Auction {
    pub step: f64,
    /// Whether it only prepares the prices for a later auction. It is then quicker, and promises
    /// nothing of its matching but that it is complete.
    pub is_rough: bool,
}

struct Bid {
    column: usize,
    cost: f64,
    /// By how much the column is known to beat the row's second choice. It can be negative.
    margin: f64,
}

impl Hungarian {
    /// Matches the `free` rows by bidding. Returns false if it gives up.
    ///
    /// The matching is then optimal only to within a few steps for each row, and augmenting paths
    /// keep it so. For an exact one, [`release_all`](Self::release_all) first.
    pub fn auction(
        &mut self,
        mut free: Vec<usize>,
        Auction { step, is_rough }: Auction,
        costs: &mut impl Costs,
        budget: &Budget,
    ) -> Result<bool> {
        let rows = self.column_of.len();
        let allowance = if is_rough { STALE_BIDS } else { 0 };
        // Each row checks its list at its first bid, since the last auction may have been rough.
        let mut stale_bids_left = vec![0; rows];
        for bids in 0..=(MOST_BIDS + rows.isqrt()) * rows {
            if free.is_empty() {
                free = self.fill_pool(step);
            }
            let Some(row) = free.pop() else {
                return Ok(true);
            };
            if bids.is_multiple_of(256) {
                budget.check()?;
            }
            let bid = match self.best_on_list(row) {
                Some(bid) if bid.margin >= -SLACK * step => Some(bid),
                Some(bid) if stale_bids_left[row] > 0 => {
                    stale_bids_left[row] -= 1;
                    Some(bid)
                }
                _ => {
                    stale_bids_left[row] = allowance;
                    self.make_list(row, FIRST_CAPACITY, SLACK * step, costs);
                    self.best_on_list(row)
                }
            };
            let Some(bid) = bid else { return Ok(false) };
            let cost = costs.confirm(row, bid.column, bid.cost);
            if cost > bid.cost {
                self.lists[row].raise(bid.column, cost);
                free.push(row);
                continue;
            }
            self.prices[bid.column] -= bid.margin.max(0.0) + step;
            if let Some(outbid) = self.row_of(bid.column) {
                self.column_of[outbid] = NONE;
                free.push(outbid);
            }
            self.pair(row, bid.column, bid.cost);
        }
        Ok(false)
    }

    /// Frees every row, and keeps the prices and the shortlists.
    pub fn release_all(&mut self) {
        self.column_of.fill(NONE);
        self.row_of.fill(NONE);
    }

    /// `None` if the list has no column that the row is allowed.
    fn best_on_list(&self, row: usize) -> Option<Bid> {
        let list = &self.lists[row];
        let mut best = None;
        let mut least = f64::INFINITY;
        let mut second = f64::INFINITY;
        for &(column, cost) in &list.entries {
            let net = cost - self.prices[column as usize];
            if net < least {
                best = Some((column as usize, cost));
                second = least;
                least = net;
            } else if net < second {
                second = net;
            }
        }
        let (column, cost) = best?;
        let margin = second.min(list.floor) - least;
        Some(Bid {
            column,
            cost,
            // A row with no second choice would bid without limit.
            margin: if margin == f64::INFINITY { 0.0 } else { margin },
        })
    }
}
