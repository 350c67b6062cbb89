//! The columns that are left over when there are fewer rows.
//!
//! Rows of zeros would make the problem square, but they all tie, and would outbid each other one
//! step at a time. So one row of zeros, the *pool*, holds all the spare columns at one price. No
//! other column has a higher price. These are the "similar persons" of Bertsekas and Castañón, "The
//! Auction Algorithm for the Transportation Problem" (1989).

use super::frontier::{ColumnLabel, NONE, POOL};
use super::hungarian::Hungarian;

impl Hungarian {
    /// Gives the pool the columns that it lacks, those with the highest prices, and makes all of
    /// its columns one `step` dearer than the best of the rest. Returns the rows that this frees.
    pub fn fill_pool(&mut self, step: f64) -> Vec<usize> {
        let rows = self.column_of.len();
        if rows == self.prices.len() || rows == 0 {
            return Vec::new();
        }
        let mut others: Vec<usize> = (0..self.prices.len())
            .filter(|&column| self.row_of[column] != POOL)
            .collect();
        let lacking = others.len() - rows;
        if lacking == 0 {
            return Vec::new();
        }
        let is_taken = |column: usize| self.row_of[column] != NONE;
        let (won, &mut next_best, _) = others.select_nth_unstable_by(lacking, |&a, &b| {
            (self.prices[b].total_cmp(&self.prices[a])).then(is_taken(a).cmp(&is_taken(b)))
        });

        let mut outbid = Vec::new();
        for &mut column in won {
            if let Some(row) = self.row_of(column) {
                self.column_of[row] = NONE;
                outbid.push(row);
            }
            self.row_of[column] = POOL;
        }
        let level = self.prices[next_best] - step;
        for (price, &row) in self.prices.iter_mut().zip(&self.row_of) {
            if row == POOL {
                *price = price.min(level);
            }
        }
        outbid
    }

    /// Goes on from the pool, which a search has reached by its column `entry`. The pool can give
    /// that up, and take any other column in its place.
    pub(super) fn scan_pool(&mut self, entry: u32) {
        let frontier = &mut self.frontier;
        frontier.pool_entry = entry;
        let base = frontier.now + self.prices[entry as usize];
        for (column, (&row, &price)) in (0..).zip(self.row_of.iter().zip(&self.prices)) {
            if row == POOL {
                frontier.settle_now(column);
                continue;
            }
            let distance = frontier.not_behind(base - price);
            if frontier.is_improved_by(column, distance) {
                let label = ColumnLabel {
                    distance,
                    row: POOL,
                    cost: 0.0,
                };
                frontier.reach(column, label, row == NONE);
            }
        }
    }
}
