//! Assignments of robots to goals over shortest disc paths, and the bounds that they prove.
//!
//! No robot can do better than its shortest path with the other robots absent. So the *cheapest*
//! assignment, with the least sum of such lengths, bounds the length and the flowtime of every
//! plan, and the *bottleneck* assignment, with the least longest path, bounds its makespan.

#![allow(dead_code, unused_imports)]

mod assigned;
mod bottleneck;
mod cheapest;
mod cost;
mod estimates;
mod goal_tree;
mod matching;
#[cfg(test)]
mod tests;

pub(crate) use assigned::{AssignedPath, total_length};
pub(crate) use cheapest::{Bounds, CheapestAssignment, quickest_assignment};
pub(crate) use matching::Matching;
