//! The robots that a route runs into, and those that are in the way of a move.

use smallvec::SmallVec;

use crate::planner::spacetime::view::View;
use crate::traffic::Reservation;

/// Linked lists of robots, which labels share. A list goes by the index of its first entry.
#[derive(Default)]
pub(super) struct Victims {
    /// A robot, and the index of the next entry.
    entries: Vec<(u32, u32)>,
}

impl Victims {
    pub fn clear(&mut self) {
        self.entries.clear();
    }

    /// The list of `robots` and those of `list`.
    pub fn with(&mut self, robots: impl Iterator<Item = usize>, list: u32) -> u32 {
        robots.fold(list, |list, robot| {
            self.entries.push((robot as u32, list));
            self.entries.len() as u32 - 1
        })
    }

    #[inline]
    pub fn has(&self, robot: usize, mut list: u32) -> bool {
        while let Some(&(victim, next)) = self.entries.get(list as usize) {
            if victim as usize == robot {
                return true;
            }
            list = next;
        }
        false
    }
}

/// The robots that some reservations collide with, each with the delay that would avoid it.
#[derive(Default)]
pub(super) struct Blockers {
    delays: SmallVec<[(usize, f64); 4]>,
}

impl Blockers {
    /// Adds the robots that `own` collides with, but for those that are `ignored`. Returns the
    /// number of collisions.
    #[inline]
    pub fn add(
        &mut self,
        own: &Reservation,
        traffic: &View,
        ignored: impl Fn(usize) -> bool,
    ) -> u64 {
        let mut collisions = 0;
        traffic.for_each_near(&own.sweep, own.during(), |robot, other| {
            if !own.collides(other) || ignored(robot) {
                return;
            }
            collisions += 1;
            let forbidden = other.forbids(&own.sweep);
            let delay = forbidden.map_or(0.0, |times| times.end - own.begin);
            match self.delays.iter_mut().find(|known| known.0 == robot) {
                Some(known) => known.1 = known.1.max(delay),
                None => self.delays.push((robot, delay)),
            }
        });
        collisions
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.delays.is_empty()
    }

    pub fn robots(&self) -> impl Iterator<Item = usize> {
        self.delays.iter().map(|&(robot, _)| robot)
    }

    /// The delay that avoids all who can be waited for. `None` if that is none of them, or if one
    /// of the others may not be run into at any `price`.
    #[inline]
    pub fn delay(&self, price: &dyn Fn(usize) -> f64) -> Option<f64> {
        let mut longest = None;
        for &(robot, delay) in &self.delays {
            if delay.is_finite() {
                longest = Some(delay.max(longest.unwrap_or(0.0)));
            } else if price(robot).is_infinite() {
                return None;
            }
        }
        longest
    }
}
