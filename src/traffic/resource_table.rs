//! When each of a fixed set of resources, such as a graph's vertices and edges, is closed.

use super::interval::Interval;

/// The number of a resource.
pub(crate) type Resource = u32;

/// The closed intervals of each resource. The gaps between them are its safe intervals, or free
/// time windows.
#[derive(Debug, Clone)]
pub(crate) struct ResourceTable {
    /// Each resource's index in `lists`. List 0 stays empty, and serves every resource that was
    /// never closed.
    slots: Vec<u32>,
    lists: Vec<Vec<Interval>>,
    /// The resources of lists 1, 2, …; later lists are kept for their capacity.
    owners: Vec<Resource>,
    intervals: usize,
}

impl ResourceTable {
    pub fn new(resources: usize) -> Self {
        let slots = vec![0; resources];
        Self {
            slots,
            lists: vec![Vec::new()],
            owners: Vec::new(),
            intervals: 0,
        }
    }

    /// Disjoint and ascending. Two may touch, which leaves a window of one instant.
    #[inline]
    pub fn closed(&self, resource: Resource) -> &[Interval] {
        &self.lists[self.slots[resource as usize] as usize]
    }

    /// The first instant from `time` on at which `resource` is free.
    #[inline]
    pub fn next_free(&self, resource: Resource, time: f64) -> f64 {
        let closed = self.closed(resource);
        closed[..closed.partition_point(|interval| interval.begin < time)]
            .last()
            .map_or(time, |interval| interval.end.max(time))
    }

    /// Closes `resource` for `interval` too, joined with the closed intervals that it overlaps.
    pub fn close(&mut self, resource: Resource, mut interval: Interval) {
        if interval.begin >= interval.end {
            return;
        }
        let slot = &mut self.slots[resource as usize];
        if *slot == 0 {
            self.owners.push(resource);
            *slot = self.owners.len() as u32;
            self.lists
                .resize_with(self.lists.len().max(self.owners.len() + 1), Vec::new);
        }
        let list = &mut self.lists[*slot as usize];
        let first = list.partition_point(|other| other.end <= interval.begin);
        let overlapping = list[first..]
            .iter()
            .take_while(|other| other.begin < interval.end)
            .count();
        if overlapping == 0 {
            self.intervals += 1;
            return list.insert(first, interval);
        }
        interval.begin = interval.begin.min(list[first].begin);
        interval.end = interval.end.max(list[first + overlapping - 1].end);
        list[first] = interval;
        list.drain(first + 1..first + overlapping);
    }

    /// Frees one resource for all time.
    pub fn reopen(&mut self, resource: Resource) {
        self.lists[self.slots[resource as usize] as usize].clear();
    }

    pub fn clear(&mut self) {
        while let Some(resource) = self.owners.pop() {
            self.reopen(resource);
            self.slots[resource as usize] = 0;
        }
        self.intervals = 0;
    }

    /// An estimate that allows for the lists' spare capacity.
    pub fn bytes(&self) -> usize {
        2 * self.intervals * size_of::<Interval>()
            + 4 * self.owners.len() * size_of::<Vec<Interval>>()
    }
}
