//! The state of one search for an augmenting path: Dijkstra's search over columns.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// In place of a row or a column: none.
pub(super) const NONE: u32 = u32::MAX;
/// In place of a row: the pool of spare columns.
pub(super) const POOL: u32 = u32::MAX - 1;

/// The best way to a column that the search knows.
#[derive(Debug, Clone, Copy)]
pub(super) struct ColumnLabel {
    pub distance: f64,
    /// The row that reaches the column, and the cost of that pair.
    pub row: u32,
    pub cost: f64,
}

const UNREACHED: ColumnLabel = ColumnLabel {
    distance: f64::INFINITY,
    row: NONE,
    cost: 0.0,
};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Event {
    /// The distance of this matched column is final, so its row is scanned.
    Settle(u32),
    /// The columns that are not on this row's shortlist could be as near as the search now is.
    ListRunsOut(u32),
}

/// It is kept between searches, so that a short one costs little.
#[derive(Debug, Clone)]
pub(super) struct Frontier {
    pub labels: Vec<ColumnLabel>,
    pub is_settled: Vec<bool>,
    /// The columns that have labels.
    pub reached: Vec<u32>,
    /// The distance of the last event.
    pub now: f64,
    /// The nearest free column so far.
    pub end: Option<u32>,
    /// The distance of `end`. Nothing further away matters.
    pub bound: f64,
    /// The column by which the search reached the pool, if it has.
    pub pool_entry: u32,
    /// A distance is kept as its bits, which for numbers that are not negative sort as they do.
    events: BinaryHeap<Reverse<(u64, Event)>>,
    /// Columns at the present distance, which need no place in the heap. Ties make them common.
    ready: Vec<u32>,
}

impl Frontier {
    pub fn new(columns: usize) -> Self {
        Self {
            labels: vec![UNREACHED; columns],
            is_settled: vec![false; columns],
            reached: Vec::new(),
            now: 0.0,
            end: None,
            bound: f64::INFINITY,
            pool_entry: NONE,
            events: BinaryHeap::new(),
            ready: Vec::new(),
        }
    }

    /// Makes ready for the next search.
    pub fn clear(&mut self) {
        for column in self.reached.drain(..) {
            self.labels[column as usize] = UNREACHED;
            self.is_settled[column as usize] = false;
        }
        self.now = 0.0;
        self.end = None;
        self.bound = f64::INFINITY;
        self.events.clear();
        self.ready.clear();
    }

    /// Rounding, or an auction's last step, can put a pair just behind the search. It then counts
    /// as level with it, so a settled column is never reached again.
    #[inline]
    pub fn not_behind(&self, distance: f64) -> f64 {
        if distance > self.now {
            distance
        } else {
            self.now
        }
    }

    /// Whether a way to `column` of this `distance` is worth having.
    #[inline]
    pub fn is_improved_by(&self, column: u32, distance: f64) -> bool {
        (distance < self.labels[column as usize].distance) & (distance < self.bound)
    }

    #[inline]
    pub fn reach(&mut self, column: u32, label: ColumnLabel, is_free: bool) {
        if self.labels[column as usize].row == NONE {
            self.reached.push(column);
        }
        self.labels[column as usize] = label;
        if is_free {
            self.end = Some(column);
            self.bound = label.distance;
        } else if label.distance == self.now {
            self.ready.push(column);
        } else {
            self.schedule(label.distance, Event::Settle(column));
        }
    }

    /// Settles `column` at the present distance, with no event.
    pub fn settle_now(&mut self, column: u32) {
        let label = &mut self.labels[column as usize];
        if label.row == NONE {
            label.row = POOL;
            self.reached.push(column);
        }
        label.distance = self.now;
        self.is_settled[column as usize] = true;
    }

    #[inline]
    pub fn schedule(&mut self, distance: f64, event: Event) {
        if distance < self.bound {
            self.events.push(Reverse((distance.to_bits(), event)));
        }
    }

    /// The next event that is nearer than the best free column.
    #[inline]
    pub fn next_event(&mut self) -> Option<Event> {
        loop {
            let event = if let Some(column) = self.ready.pop() {
                Event::Settle(column)
            } else {
                let Reverse((bits, event)) = self.events.pop()?;
                self.now = f64::from_bits(bits);
                event
            };
            if self.now >= self.bound {
                return None;
            }
            if let Event::Settle(column) = event {
                // A column is queued again each time that its label improves.
                if self.is_settled[column as usize] {
                    continue;
                }
                self.is_settled[column as usize] = true;
            }
            return Some(event);
        }
    }
}
