//! A priority queue for small whole-number keys.

/// Pops the lowest key, and among equals the newest item, which makes A* run straight across a plateau.
#[derive(Clone)]
pub(super) struct Buckets<T> {
    buckets: Vec<Vec<T>>,
    /// All items have keys in this range.
    lowest: usize,
    end: usize,
}

impl<T> Default for Buckets<T> {
    fn default() -> Self {
        Self {
            buckets: Vec::new(),
            lowest: usize::MAX,
            end: 0,
        }
    }
}

impl<T> Buckets<T> {
    #[inline]
    pub fn push(&mut self, key: usize, item: T) {
        if key >= self.buckets.len() {
            self.buckets.resize_with(key + 1, Vec::new);
        }
        self.buckets[key].push(item);
        (self.lowest, self.end) = (self.lowest.min(key), self.end.max(key + 1));
    }

    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        while self.lowest < self.end {
            if let Some(item) = self.buckets[self.lowest].pop() {
                return Some(item);
            }
            self.lowest += 1;
        }
        None
    }

    pub fn clear(&mut self) {
        self.buckets[self.lowest.min(self.end)..self.end]
            .iter_mut()
            .for_each(Vec::clear);
        (self.lowest, self.end) = (usize::MAX, 0);
    }
}
