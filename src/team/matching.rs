//! Who supports whom within one step.
//!
//! What a support saves depends on the receiver's edge and not on the supporter, so the sets of
//! receivers that can be served together form a matroid. Serving them greedily along augmenting
//! paths is therefore optimal, and needs no weighted assignment.

use smallvec::{SmallVec, smallvec};

use super::problem::Problem;
use crate::graph::{EdgeId, Vertex};

type List<T> = SmallVec<[T; 8]>;

/// For each of `crossings`, the index in `standing` of its supporter, if it gets one.
///
/// A crossing is left out only if it cannot be served together with the earlier ones that are.
pub(super) fn match_supporters(
    problem: &Problem,
    crossings: &[EdgeId],
    standing: &[Vertex],
) -> List<Option<usize>> {
    let mut supporter_of: List<Option<usize>> = smallvec![None; crossings.len()];
    let mut crossing_of: List<Option<usize>> = smallvec![None; standing.len()];
    // A search that fails reaches only supporters that lead nowhere, so its marks stay until one
    // succeeds.
    let mut wanted_by: List<Option<usize>> = smallvec![None; standing.len()];
    for newcomer in 0..crossings.len() {
        // Search for a free supporter, through those whose crossings could take another.
        let mut open: List<usize> = smallvec![newcomer];
        let mut free = None;
        while free.is_none()
            && let Some(crossing) = open.pop()
        {
            let support_nodes = problem.support_nodes(crossings[crossing]);
            for (supporter, node) in standing.iter().enumerate() {
                if wanted_by[supporter].is_none() && support_nodes.binary_search(node).is_ok() {
                    wanted_by[supporter] = Some(crossing);
                    match crossing_of[supporter] {
                        Some(served) => open.push(served),
                        None => free = free.or(Some(supporter)),
                    }
                }
            }
        }
        if free.is_none() {
            continue;
        }
        // Augment: each crossing on the path takes the supporter that it wanted, and frees its own.
        while let Some(supporter) = free
            && let Some(crossing) = wanted_by[supporter]
        {
            crossing_of[supporter] = Some(crossing);
            free = supporter_of[crossing].replace(supporter);
        }
        wanted_by.fill(None);
    }
    supporter_of
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::team::problem::Edge;

    #[test]
    fn an_earlier_crossing_changes_supporter_but_is_never_dropped() {
        let risky = |to, support_nodes: &[Vertex]| {
            Edge::new(0, to, 9.0).with_support(1.0, support_nodes.to_vec())
        };
        let edges = vec![risky(1, &[4, 5]), risky(2, &[4]), risky(3, &[4, 5])];
        let problem = Problem::new(6, edges, 0.0, vec![0, 0], vec![0, 0]).unwrap();
        assert_eq!(
            match_supporters(&problem, &[0, 1, 2], &[4, 5])[..],
            [Some(1), Some(0), None]
        );
    }
}
