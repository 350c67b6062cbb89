//! A rim as one search sees it, with standing robots in the way.

use std::f64::consts::TAU;

use smallvec::SmallVec;

use super::flood::Arrival;
use super::{Crowd, Link};
use crate::free_space::{FreeSpace, Rim};
use crate::geometry::{Capsule, Point, Span};

/// A rim of the map, or the circle round a standing robot.
pub(super) struct Track {
    pub rim: Rim,
    /// The index of the rim in the map; `None` for a robot.
    pub index: Option<usize>,
    /// The places that are taken; `None` until a path gets here.
    pub blocked: Option<Vec<Span>>,
    pub arrivals: SmallVec<[Arrival; 2]>,
    /// For a robot, and each turn, its tangents to the map's rims.
    pub candidates: [Option<Vec<Link>>; 2],
}

impl Track {
    pub fn new(rim: Rim, index: Option<usize>) -> Self {
        Self {
            rim,
            index,
            blocked: None,
            arrivals: SmallVec::new(),
            candidates: [None, None],
        }
    }

    /// Finds the blocked places. Returns the robots that block some, and whether a wall does.
    pub fn survey(&mut self, space: &FreeSpace, crowd: &Crowd) -> (Vec<(usize, Point)>, bool) {
        let (rim, arc, gap) = (self.rim, self.rim.local_arc(), space.contact().robot_gap());
        let mut blocked = if self.index.is_none() {
            rim.blocked_by_walls(space)
        } else {
            Vec::new()
        };
        let meets_wall = !blocked.is_empty();
        let robots: Vec<_> = crowd.blockers(&arc.translated(rim.center)).collect();
        robots
            .iter()
            .for_each(|&(_, point)| rim.block(&arc, &Capsule::disc(point, 0.0), gap, &mut blocked));
        self.blocked = Some(
            blocked
                .into_iter()
                .map(|(begin, end)| (rim.place_at(begin), rim.place_at(end)))
                .collect(),
        );
        (robots, meets_wall)
    }

    /// Whether nothing is in the way from the place `from` through the signed angle `sweep`.
    #[inline]
    pub fn is_open(&self, from: f64, sweep: f64) -> bool {
        let (low, high) = if sweep < 0.0 {
            (from + sweep, from)
        } else {
            (from, from + sweep)
        };
        let meets = |&(begin, end): &Span| {
            [-TAU, 0.0, TAU]
                .iter()
                .any(|lap| begin + lap < high && low < end + lap)
        };
        !self.blocked.iter().flatten().any(meets)
    }

    /// Whether an earlier arrival makes `new` useless.
    #[inline]
    pub fn has_beaten(&self, new: &Arrival, tolerance: f64) -> bool {
        self.arrivals.iter().any(|old| {
            old.beats(new, &self.rim, tolerance)
                && self.is_open(old.place, self.rim.shortest_sweep(old.place, new.place))
        })
    }
}
