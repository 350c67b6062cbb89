//! What the planners that grow a tree in the joint space of all agents have in common.
//!
//! A configuration is a slice with one vertex for each agent.

mod embedding;
mod step;
mod tree;

pub(super) use embedding::Embedding;
pub(super) use step::JointStep;
pub(super) use tree::{Branch, NodeId, ROOT, Tree};

use crate::budget::Budget;

/// The samples to draw if the budget sets neither a deadline nor a number.
const DEFAULT_SAMPLES: u64 = 20_000;

/// How many samples the budget allows.
pub(super) fn sample_limit(budget: &Budget) -> u64 {
    match (budget.iterations(), budget.time_left()) {
        (Some(limit), _) => limit,
        (None, Some(_)) => u64::MAX,
        (None, None) => DEFAULT_SAMPLES,
    }
}
