//! The motions that have been timed so far, indexed by place.

use super::clash::Glide;
use super::timing::Itinerary;
use crate::geometry::Grid;
use crate::scene::Scene;

/// A robot's motion or wait, and when it begins.
#[derive(Debug, Clone, Copy)]
pub(super) struct Entry {
    pub glide: Glide,
    pub begin: f64,
    robot: u32,
    /// The last query that reported this entry.
    seen: u32,
}

/// A robot that stands until further notice has no entry: every later leg keeps clear of it anyway.
pub(super) struct Timetable {
    entries: Vec<Entry>,
    grid: Grid<u32>,
    arrivals: Vec<f64>,
    gap: f64,
    largest_pad: f64,
    queries: u32,
    work: usize,
}

impl Timetable {
    pub fn new(scene: &Scene, itineraries: &[Itinerary]) -> Self {
        let total: f64 = itineraries.iter().map(|itinerary| itinerary.length).sum();
        let cell = (total / (16 * itineraries.len()) as f64).max(6.0 * scene.radius());
        // Half of the contact rule's slack lets robots slide past each other; the rest is for rounded times.
        let gap = 2.0 * scene.radius() - scene.tolerance() + 16.0 * f64::EPSILON * total;
        let arrivals = vec![0.0; scene.starts().len()];
        Self {
            entries: Vec::new(),
            grid: Grid::new(cell),
            arrivals,
            gap,
            largest_pad: 0.0,
            queries: 0,
            work: 0,
        }
    }

    /// The distance that robots keep.
    pub fn gap(&self) -> f64 {
        self.gap
    }

    /// When each robot's last entry ends.
    pub fn arrivals(&self) -> &[f64] {
        &self.arrivals
    }

    /// A measure of the effort so far, which is the same on every machine.
    pub fn work(&self) -> usize {
        self.work
    }

    /// Enters a motion of `robot`, and its wait since the last one.
    pub fn add(&mut self, robot: usize, begin: f64, glide: Glide) {
        let since = std::mem::replace(&mut self.arrivals[robot], begin + glide.duration);
        let wait = (begin > since).then(|| (since, Glide::standing(glide.from, begin - since)));
        for (begin, glide) in wait.into_iter().chain([(begin, glide)]) {
            self.grid
                .insert(glide.from, glide.to(), self.entries.len() as u32);
            self.entries.push(Entry {
                glide,
                begin,
                robot: robot as u32,
                seen: 0,
            });
        }
        self.largest_pad = self.largest_pad.max(glide.pad);
    }

    /// Visits, once each, the other robots' entries that may come near `glide` and end after `time`.
    #[inline]
    pub fn for_each_near(
        &mut self,
        robot: usize,
        glide: &Glide,
        time: f64,
        mut visit: impl FnMut(&Entry),
    ) {
        self.queries += 1;
        self.work += 4;
        self.grid
            .near(
                glide.from,
                glide.to(),
                self.gap + glide.pad + self.largest_pad,
            )
            .for_each(|index| {
                let entry = &mut self.entries[index as usize];
                let is_new = std::mem::replace(&mut entry.seen, self.queries) != self.queries;
                if is_new
                    && entry.robot != robot as u32
                    && entry.begin + entry.glide.duration >= time
                {
                    self.work += 1;
                    visit(entry);
                }
            });
    }
}
