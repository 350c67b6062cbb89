//! A priority queue for small whole-number keys.

/// Pops the lowest key, and among equals the newest item, which makes A* run straight across a
/// plateau of equal estimates.
#[derive(Clone)]
pub(super) struct BucketQueue<T> {
    buckets: Vec<Vec<T>>,
    /// All items have keys in `lowest..end`.
    lowest: usize,
    end: usize,
}

impl<T> Default for BucketQueue<T> {
    fn default() -> Self {
        Self {
            buckets: Vec::new(),
            lowest: usize::MAX,
            end: 0,
        }
    }
}

impl<T> BucketQueue<T> {
    #[inline]
    pub fn push(&mut self, key: usize, item: T) {
        if key >= self.buckets.len() {
            self.buckets.resize_with(key + 1, Vec::new);
        }
        self.buckets[key].push(item);
        self.lowest = self.lowest.min(key);
        self.end = self.end.max(key + 1);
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

    /// Empties the queue, and keeps its memory for the next search.
    pub fn clear(&mut self) {
        for bucket in &mut self.buckets[self.lowest.min(self.end)..self.end] {
            bucket.clear();
        }
        self.lowest = usize::MAX;
        self.end = 0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pops_the_lowest_key_and_among_equals_the_newest() {
        let mut queue = BucketQueue::default();
        queue.push(3, 'a');
        queue.push(5, 'b');
        queue.push(3, 'c');
        assert_eq!(queue.pop(), Some('c'));
        queue.push(1, 'd');
        assert_eq!(queue.pop(), Some('d'));
        assert_eq!(queue.pop(), Some('a'));
        queue.clear();
        assert_eq!(queue.pop(), None);
    }
}
