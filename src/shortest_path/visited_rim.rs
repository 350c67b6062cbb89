//! A rim as one search sees it, with standing robots in the way.

use std::f64::consts::TAU;

use smallvec::SmallVec;

use super::crowd::Crowd;
use super::edge::TangentEdge;
use super::label::RimLabel;
use crate::free_space::{FreeSpace, Rim};
use crate::geometry::{Capsule, Point};

/// A rim of the map, the circle round a standing robot, or the start as a circle with no radius.
pub(super) struct VisitedRim {
    pub rim: Rim,
    /// The number of the rim in the map, if it is one of the map's.
    pub map_index: Option<usize>,
    /// The ranges of places that are blocked; `None` until a path gets here.
    blocked: Option<Vec<(f64, f64)>>,
    pub labels: SmallVec<[RimLabel; 2]>,
    /// For a robot's circle, and each turn, its tangents to the map's rims that may be clear.
    pub candidates: [Option<Vec<TangentEdge>>; 2],
}

/// What blocks parts of a rim.
#[derive(Default)]
pub(super) struct Obstructions {
    pub robots: Vec<(usize, Point)>,
    pub has_wall: bool,
}

impl VisitedRim {
    pub fn new(rim: Rim, map_index: Option<usize>) -> Self {
        Self {
            rim,
            map_index,
            blocked: None,
            labels: SmallVec::new(),
            candidates: [None, None],
        }
    }

    /// Finds the blocked places, and returns what blocks them. Later calls find nothing new.
    pub fn find_obstructions(&mut self, space: &FreeSpace, crowd: &Crowd) -> Obstructions {
        if self.blocked.is_some() {
            return Obstructions::default();
        }
        let rim = self.rim;
        // The map's rims are clear of the walls by construction.
        let mut spans = match self.map_index {
            Some(_) => Vec::new(),
            None => space.blocked_spans(&rim),
        };
        let has_wall = !spans.is_empty();

        let arc = rim.local_arc();
        let gap = space.contact().robot_gap();
        let robots: Vec<_> = crowd.blockers(&arc.translated(rim.center)).collect();
        for &(_, point) in &robots {
            rim.block(&arc, &Capsule::disc(point, 0.0), gap, &mut spans);
        }
        let to_places = |(begin, end)| (rim.place_at(begin), rim.place_at(end));
        self.blocked = Some(spans.into_iter().map(to_places).collect());
        Obstructions { robots, has_wall }
    }

    /// Whether nothing is in the way from the place `from` through the signed angle `sweep`.
    #[inline]
    pub fn is_open(&self, from: f64, sweep: f64) -> bool {
        let (low, high) = if sweep < 0.0 {
            (from + sweep, from)
        } else {
            (from, from + sweep)
        };
        // On a whole circle the sweep may pass ±π, and meet a range one lap on.
        let meets = |&(begin, end): &(f64, f64)| {
            [-TAU, 0.0, TAU]
                .iter()
                .any(|lap| begin + lap < high && low < end + lap)
        };
        !self.blocked.iter().flatten().any(meets)
    }

    /// Whether an earlier label makes `new` useless. It must have an open way to that place.
    #[inline]
    pub fn has_dominating_label(&self, new: &RimLabel, tolerance: f64) -> bool {
        self.labels.iter().any(|old| {
            old.dominates(new, &self.rim, tolerance)
                && self.is_open(old.place, self.rim.shortest_sweep(old.place, new.place))
        })
    }
}
