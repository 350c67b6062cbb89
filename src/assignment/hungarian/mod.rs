//! Shortest augmenting paths over shortlists.
//!
//! Each column has a price, and each matched row holds a column of least net cost (cost less price).
//! That makes the matching optimal, and stays true when a row and a column leave or a cost outside
//! the matching rises. A free row is matched by Dijkstra's search for a free column. A row offers only
//! its shortlist, and is asked for a new one when the search gets as far as its floor.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Picker, Shortlist};

mod auction;

const FREE: u32 = u32::MAX;
const FIRST_CAPACITY: usize = 14;
const USUAL_MOST_CAPACITY: usize = 48;

/// A square table of costs, which need not be stored.
pub(crate) trait Costs {
    /// Offers `picker` every column of `row` whose net cost may be below its floor. An infinite cost forbids
    /// a pair, and a column that has left has a price of minus infinity.
    fn offer(&mut self, row: usize, prices: &[f64], picker: &mut Picker);
}

/// A row that cannot be matched: it and the rows that it competes with have too few columns between them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Stuck(pub usize);

/// A column as the present search has reached it.
#[derive(Debug, Clone, Copy)]
struct Reached {
    /// Negated once it is final, so that one comparison turns away any later offer.
    distance: f64,
    /// The row that reaches it, and the cost of that pair.
    row: u32,
    cost: f64,
}

const UNREACHED: Reached = Reached {
    distance: f64::INFINITY,
    row: FREE,
    cost: 0.0,
};

/// An optimal matching of some rows, with the prices that prove it.
#[derive(Debug, Clone)]
pub(crate) struct Hungarian {
    column_of: Vec<u32>,
    row_of: Vec<u32>,
    /// The cost of each matched row's pair.
    paid: Vec<f64>,
    prices: Vec<f64>,
    lists: Vec<Shortlist>,
    picker: Picker,
    search: Search,
}

/// Scratch space, kept so that a short search costs little.
#[derive(Debug, Clone, Default)]
struct Search {
    reached: Vec<Reached>,
    touched: Vec<u32>,
    /// Distances, as bits, of columns and of rows whose shortlists run out there.
    open: BinaryHeap<Reverse<(u64, Event)>>,
    /// Columns at the present distance, which need no place in the heap.
    ready: Vec<u32>,
    /// The nearest free column so far, and its distance.
    best: Option<u32>,
    bound: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    Column(u32),
    Relist(u32),
}

impl Hungarian {
    /// No row is matched yet. Any `prices` will do, but good ones shorten the searches.
    pub fn new(prices: Vec<f64>) -> Self {
        let size = prices.len();
        Self {
            column_of: vec![FREE; size],
            row_of: vec![FREE; size],
            paid: vec![0.0; size],
            prices,
            lists: vec![Shortlist::UNKNOWN; size],
            picker: Picker::default(),
            search: Search {
                reached: vec![UNREACHED; size],
                ..Search::default()
            },
        }
    }

    pub fn column_of(&self, row: usize) -> Option<usize> {
        Some(self.column_of[row])
            .filter(|&column| column != FREE)
            .map(|column| column as usize)
    }

    pub fn row_of(&self, column: usize) -> Option<usize> {
        Some(self.row_of[column])
            .filter(|&row| row != FREE)
            .map(|row| row as usize)
    }

    /// The cost at which `row` is matched.
    pub fn paid(&self, row: usize) -> f64 {
        self.paid[row]
    }

    pub fn prices(&self) -> &[f64] {
        &self.prices
    }

    /// The least net cost of a matched row: its dual.
    pub fn potential(&self, row: usize) -> f64 {
        self.paid[row] - self.prices[self.column_of[row] as usize]
    }

    /// Frees `row` and forgets its shortlist, so that its costs may change in any way.
    pub fn release(&mut self, row: usize) {
        if let Some(column) = self.column_of(row) {
            (self.column_of[row], self.row_of[column]) = (FREE, FREE);
        }
        self.relist(row);
    }

    /// Forgets the shortlist of `row`, some of whose costs have risen.
    pub fn relist(&mut self, row: usize) {
        self.lists[row].entries.clear();
        self.lists[row].floor = f64::NEG_INFINITY;
    }

    /// Takes `column` out, and returns the row that this frees.
    pub fn remove_column(&mut self, column: usize) -> Option<usize> {
        self.prices[column] = f64::NEG_INFINITY;
        self.row_of(column).inspect(|&row| self.release(row))
    }

    /// Gives a free column a new price, which must leave it no cheaper for any matched row than its own.
    pub fn reprice(&mut self, column: usize, price: f64) {
        self.prices[column] = price;
        (0..self.lists.len()).for_each(|row| self.relist(row));
    }

    /// Matches the free `row`, and reports each row whose column this changes.
    pub fn augment(
        &mut self,
        row: usize,
        costs: &mut impl Costs,
        mut moved: impl FnMut(usize),
    ) -> Result<(), Stuck> {
        let found = self.find_free_column(row, costs);
        let mut column = found.unwrap_or(FREE);
        while column != FREE {
            let Reached { row, cost, .. } = self.search.reached[column as usize];
            (self.row_of[column as usize], self.paid[row as usize]) = (row, cost);
            column = std::mem::replace(&mut self.column_of[row as usize], column);
            moved(row as usize);
        }
        for column in self.search.touched.drain(..) {
            let distance =
                std::mem::replace(&mut self.search.reached[column as usize], UNREACHED).distance;
            if found.is_some() && distance.is_sign_negative() {
                self.prices[column as usize] -= self.search.bound + distance;
            }
        }
        found.map(drop).ok_or(Stuck(row))
    }

    fn find_free_column(&mut self, root: usize, costs: &mut impl Costs) -> Option<u32> {
        self.search.begin();
        self.make_list(
            root,
            FIRST_CAPACITY.max(self.lists[root].entries.len()),
            costs,
        );
        let net = |&(column, cost): &(u32, f64)| cost - self.prices[column as usize];
        let root_base = -self.lists[root].entries.iter().map(net).reduce(f64::min)?;
        let mut now = 0.0;
        self.scan(root, root_base, now);
        while let Some(event) = self.search.next(&mut now) {
            match event {
                Event::Column(column) if self.search.settle(column) => {
                    let row = self.row_of[column as usize] as usize;
                    self.scan(row, now - self.potential(row), now);
                }
                Event::Column(_) => {}
                Event::Relist(row) => {
                    let row = row as usize;
                    let settled_at = |column: usize| -self.search.reached[column].distance;
                    let base = self
                        .column_of(row)
                        .map_or(root_base, |column| settled_at(column) - self.potential(row));
                    self.extend(row, costs);
                    self.scan(row, base, now);
                }
            }
        }
        self.search.best
    }

    /// Gives a row that the search has outrun a shortlist with a higher floor.
    fn extend(&mut self, row: usize, costs: &mut impl Costs) {
        let (old_floor, old_capacity) = (self.lists[row].floor, self.lists[row].entries.len());
        let mut capacity = (old_capacity + old_capacity / 4)
            .clamp(FIRST_CAPACITY, USUAL_MOST_CAPACITY.max(old_capacity));
        loop {
            self.make_list(row, capacity, costs);
            if self.lists[row].floor > old_floor {
                break;
            }
            capacity *= 2;
        }
    }

    fn make_list(&mut self, row: usize, capacity: usize, costs: &mut impl Costs) {
        self.picker.begin(capacity);
        costs.offer(row, &self.prices, &mut self.picker);
        self.picker.finish(&mut self.lists[row]);
    }

    /// Reaches the columns on the shortlist of `row`, each at `base` plus its net cost.
    #[inline]
    fn scan(&mut self, row: usize, base: f64, now: f64) {
        let (list, search) = (&self.lists[row], &mut self.search);
        // Rounding may put a tight pair just behind the search.
        let not_behind = |distance: f64| if distance > now { distance } else { now };
        for &(column, cost) in &list.entries {
            let distance = not_behind(base + (cost - self.prices[column as usize]));
            let reached = &mut search.reached[column as usize];
            if (distance < reached.distance) & (distance < search.bound) {
                if reached.row == FREE {
                    search.touched.push(column);
                }
                *reached = Reached {
                    distance,
                    row: row as u32,
                    cost,
                };
                if self.row_of[column as usize] == FREE {
                    (search.best, search.bound) = (Some(column), distance);
                } else if distance == now {
                    search.ready.push(column);
                } else {
                    search
                        .open
                        .push(Reverse((distance.to_bits(), Event::Column(column))));
                }
            }
        }
        let runs_out = not_behind(base + list.floor);
        if runs_out < search.bound {
            search
                .open
                .push(Reverse((runs_out.to_bits(), Event::Relist(row as u32))));
        }
    }
}

impl Search {
    fn begin(&mut self) {
        self.open.clear();
        self.ready.clear();
        (self.best, self.bound) = (None, f64::INFINITY);
    }

    /// The next event that is nearer than the best free column; `now` becomes its distance.
    #[inline]
    fn next(&mut self, now: &mut f64) -> Option<Event> {
        let event = self.ready.pop().map(Event::Column).or_else(|| {
            let Reverse((bits, event)) = self.open.pop()?;
            *now = f64::from_bits(bits);
            Some(event)
        });
        event.filter(|_| *now < self.bound)
    }

    /// Makes the distance of `column` final, unless it already is.
    #[inline]
    fn settle(&mut self, column: u32) -> bool {
        let distance = &mut self.reached[column as usize].distance;
        let is_new = distance.is_sign_positive();
        *distance = -distance.abs();
        is_new
    }
}
