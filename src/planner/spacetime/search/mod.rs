//! One robot's cheapest route among the others: safe-interval path planning in continuous time.
//!
//! This is the A* of Phillips and Likhachev, "SIPP: Safe Interval Path Planning for Dynamic
//! Environments" (2011): a state is a vertex and an interval in which the robot can stand there,
//! and the robot reaches each state as early as it can. It differs in two ways.
//!
//! - **It is lazy.** No safe interval is known beforehand. An edge is held against the traffic only
//!   when it is the most promising one, and if it is blocked it returns to the queue with the time
//!   at which it clears.
//! - **Collisions may have a price,** as in the SIPPS of Li et al., "MAPF-LNS2: Fast Repairing for
//!   Multi-Agent Path Finding via Large Neighborhood Search" (2022). A route pays once for each
//!   robot that it runs into, its *victim*, and ignores that robot from then on.
//!
//! A route that is returned is clear of all robots but its victims. It need not be the cheapest:
//! the heuristic is inflated, and a state keeps no arrival that is only slightly better.
//!
//! [`agile`] is the search for robots that change their velocity at once, and [`driving`] the one
//! for robots with limits on their acceleration or turn rate.

mod agile;
mod driving;
mod maneuver;
mod memory;
mod request;
#[cfg(test)]
mod tests;
mod victims;
mod visitors;

use memory::Memory;
pub(super) use request::Request;

use super::network::Network;
use super::view::View;
use crate::motion::Move;

/// What beginning a search costs, in the units of `Effort`.
const SETUP_WORK: u64 = 200;

/// The memory of a search, which is kept for the next.
#[derive(Default)]
pub(super) struct Searcher {
    agile: Memory<agile::Label, agile::Candidate>,
    driving: Memory<driving::Label, driving::Candidate>,
    /// The effort of all searches so far, which is the same on every machine.
    pub work: u64,
}

impl Searcher {
    pub fn search(
        &mut self,
        network: &impl Network,
        traffic: &View,
        request: Request,
    ) -> Option<Vec<Move>> {
        let vertices = network.vertex_count();
        let (moves, work) = if request.agent.robot.is_agile() {
            let memory = self.agile.cleared(vertices);
            (
                agile::search(memory, network, traffic, request),
                memory.work,
            )
        } else {
            let memory = self.driving.cleared(vertices);
            let moves = driving::search(memory, network, traffic, request);
            (moves, memory.work)
        };
        self.work += SETUP_WORK + work;
        moves
    }
}
