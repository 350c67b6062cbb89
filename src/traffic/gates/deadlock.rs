//! Shortens stretches until no robots wait for each other.
//!
//! A stretch that was given the least length can wait for a later event of the plan. That is
//! harmless unless it closes a cycle. Going on never blocks a robot that could otherwise move, so
//! if the robots all get through in one order, they do in every order, and one run decides.

use super::overlaps::Route;
use super::stretches::{Stretch, piece_at};
use crate::budget::Budget;
use crate::error::Result;

/// No stretch shorter than this, in radii, is halved. No robot could tell its gates apart.
const FINEST_RADII: f64 = 1.0 / 512.0;

/// Runs the robots through their `stretches`, and halves those at which a cycle of robots stands.
/// Returns whether all get through.
pub(super) fn resolve(
    routes: &[Route],
    stretches: &mut [Vec<Stretch>],
    budget: &Budget,
) -> Result<bool> {
    let mut run = Run {
        stretches,
        entered: vec![0; routes.len()],
        waiters: vec![Vec::new(); routes.len()],
    };
    run.advance((0..routes.len()).collect());
    for robot in 0..routes.len() {
        while let Some(cycle) = run.cycle_ahead_of(robot) {
            budget.check()?;
            let mut is_hopeless = true;
            for &member in &cycle {
                is_hopeless &= !run.halve_next_stretch(member, &routes[member]);
            }
            if is_hopeless {
                return Ok(false);
            }
            run.advance(cycle);
        }
    }
    Ok(true)
}

struct Run<'a> {
    stretches: &'a mut [Vec<Stretch>],
    /// How many of its stretches each robot has entered. It stands before the next.
    entered: Vec<usize>,
    /// The robots to look at again when each one moves.
    waiters: Vec<Vec<usize>>,
}

impl Run<'_> {
    fn next_stretch(&self, robot: usize) -> Option<&Stretch> {
        self.stretches[robot].get(self.entered[robot])
    }

    /// A robot that `robot` is waiting for.
    fn blocker(&self, robot: usize) -> Option<usize> {
        let mut conditions = self.next_stretch(robot)?.conditions.iter();
        let unmet = conditions.find(|condition| {
            let stands_at = self.next_stretch(condition.robot);
            stands_at.is_some_and(|stretch| stretch.begin < condition.passes)
        });
        unmet.map(|condition| condition.robot)
    }

    /// Moves the `ready` robots, and those that they let go, as far as they may.
    fn advance(&mut self, mut ready: Vec<usize>) {
        while let Some(robot) = ready.pop() {
            while self.next_stretch(robot).is_some() {
                if let Some(blocker) = self.blocker(robot) {
                    self.waiters[blocker].push(robot);
                    break;
                }
                self.entered[robot] += 1;
                ready.append(&mut self.waiters[robot]);
            }
        }
    }

    /// The cycle of waiting robots behind which `robot` is stuck, unless it has got through.
    fn cycle_ahead_of(&self, robot: usize) -> Option<Vec<usize>> {
        let mut chain = vec![robot];
        loop {
            let blocker = self.blocker(chain[chain.len() - 1])?;
            if let Some(first) = chain.iter().position(|&member| member == blocker) {
                return Some(chain.split_off(first));
            }
            chain.push(blocker);
        }
    }

    /// Returns whether the stretch was long enough to be halved.
    fn halve_next_stretch(&mut self, robot: usize, route: &Route) -> bool {
        let index = self.entered[robot];
        let Stretch { begin, end, .. } = self.stretches[robot][index];
        if end - begin < FINEST_RADII * route.pieces[piece_at(route, begin)].radius {
            return false;
        }
        let middle = begin.midpoint(end);
        let halves = [(begin, middle), (middle, end)];
        let halves = halves.map(|(begin, end)| Stretch::new(route, begin, end));
        self.stretches[robot].splice(index..=index, halves);
        true
    }
}
