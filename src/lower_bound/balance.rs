//! The proof that an unlabeled scene has no solution.

use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::shortest_path::{TangentGraph, Terminal};
use crate::wording::counted;

/// Returns [`Error::NoSolution`] if a region of the free space has more starts than goals.
pub(super) fn check_balance(
    graph: &TangentGraph,
    starts: &[Terminal],
    goals: &[Terminal],
    budget: &Budget,
) -> Result<()> {
    let terminals: Vec<&Terminal> = starts.iter().chain(goals).collect();
    // A region goes by the number of its first terminal, which is a start if it has any.
    let regions = graph.regions(&terminals, budget)?;
    let (start_regions, goal_regions) = regions.split_at(starts.len());
    let [starts_in, goals_in] = [start_regions, goal_regions].map(|regions| {
        let mut counts = vec![0; terminals.len()];
        for &region in regions {
            counts[region] += 1;
        }
        counts
    });
    let Some(first) = (0..starts.len()).find(|&region| starts_in[region] > goals_in[region]) else {
        return Ok(());
    };
    Err(Error::NoSolution(format!(
        "the region of free space round starts[{first}] at {} holds {} and {}",
        starts[first].point,
        counted(starts_in[first], "start"),
        counted(goals_in[first], "goal"),
    )))
}
