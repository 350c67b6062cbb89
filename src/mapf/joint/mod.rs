//! What the planners that grow a tree in the joint space of all agents have in common.
//!
//! A configuration is a slice with one vertex for each agent.

mod plane;
mod step;
mod tree;

pub(super) use plane::Plane;
pub(super) use step::Step;
pub(super) use tree::{Branch, Node, Tree};

use crate::Budget;

/// The samples to draw if the budget sets neither a deadline nor a number.
const DEFAULT_SAMPLES: u64 = 20_000;

/// How many samples the budget allows.
pub(super) fn sample_limit(budget: &Budget) -> u64 {
    budget
        .iterations()
        .unwrap_or(if budget.time_left().is_some() {
            u64::MAX
        } else {
            DEFAULT_SAMPLES
        })
}
