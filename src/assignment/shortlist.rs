//! The few columns of a row that are worth a look.

/// The columns with the least net cost (cost less price) when the list was made.
///
/// Prices only fall and costs only rise, so `floor` stays a lower bound on the net cost of all the others.
#[derive(Debug, Clone)]
pub(crate) struct Shortlist {
    /// Columns with their costs.
    pub entries: Vec<(u32, f64)>,
    pub floor: f64,
}

impl Shortlist {
    /// A list that knows nothing yet.
    pub const UNKNOWN: Self = Self {
        entries: Vec::new(),
        floor: f64::NEG_INFINITY,
    };
}

/// Up to this capacity, keeping the offers sorted is quicker than trimming them now and then.
const SORTED_CAPACITY: usize = 64;

/// Picks the cheapest of the columns that it is offered.
#[derive(Debug, Clone, Default)]
pub(crate) struct Picker {
    /// Net costs, with their columns and costs.
    offers: Vec<(f64, (u32, f64))>,
    floor: f64,
    capacity: usize,
}

impl Picker {
    pub fn begin(&mut self, capacity: usize) {
        self.offers.clear();
        (self.floor, self.capacity) = (f64::INFINITY, capacity);
    }

    pub fn capacity(&self) -> usize {
        self.capacity
    }

    /// The least net cost that has been turned away. A column that is no cheaper need not be offered.
    #[inline]
    pub fn floor(&self) -> f64 {
        self.floor
    }

    #[inline]
    pub fn offer(&mut self, column: u32, cost: f64, price: f64) {
        if cost - price < self.floor {
            self.keep((cost - price, (column, cost)));
        }
    }

    fn keep(&mut self, offer: (f64, (u32, f64))) {
        let mut place = self.offers.len();
        self.offers.push(offer);
        if self.capacity > SORTED_CAPACITY {
            if place >= 2 * self.capacity {
                self.trim();
            }
            return;
        }
        while place > 0 && self.offers[place - 1].0 > offer.0 {
            self.offers[place] = self.offers[place - 1];
            place -= 1;
        }
        self.offers[place] = offer;
        if let Some(&(net, _)) = self.offers.get(self.capacity) {
            self.floor = net;
            self.offers.pop();
        }
    }

    /// Drops all but the cheapest offers, which makes the floor final.
    pub fn trim(&mut self) {
        if self.offers.len() > self.capacity {
            self.floor = self
                .offers
                .select_nth_unstable_by(self.capacity, |a, b| a.0.total_cmp(&b.0))
                .1
                .0;
            self.offers.truncate(self.capacity);
        }
    }

    pub fn finish(&mut self, list: &mut Shortlist) {
        self.trim();
        list.entries.clear();
        list.entries.extend(self.offers.iter().map(|offer| offer.1));
        list.floor = self.floor;
    }
}
