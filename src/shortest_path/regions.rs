//! Which points are joined by a path.
//!
//! The answer comes from the tangent graph itself, and not from the traced outline of the free
//! space, so that it always agrees with the searches.

use super::graph::TangentGraph;
use super::terminal::Terminal;
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::{Curve, Turn};
use crate::graph::DisjointSets;

impl TangentGraph {
    /// For each of `terminals`, the index of the first one that a path joins it to.
    pub(crate) fn regions(&self, terminals: &[&Terminal], budget: &Budget) -> Result<Vec<usize>> {
        // The terminals are numbered first, and the rims after them.
        let count = terminals.len();
        let mut sets = DisjointSets::new(count + self.rims.len());
        let mut is_seen = vec![false; self.rims.len()];
        let mut open: Vec<usize> = (0..count).collect();
        while let Some(node) = open.pop() {
            budget.check()?;
            let edges = if node < count {
                [terminals[node].edges(self), &[]]
            } else {
                Turn::BOTH.map(|turn| self.edges(node - count, turn))
            };
            for edge in edges.into_iter().flatten() {
                let rim = edge.rim as usize;
                sets.join(node, count + rim);
                if !is_seen[rim] {
                    is_seen[rim] = true;
                    open.push(count + rim);
                }
            }
        }

        // Two points of one region that no chain of tangents joins have a shortest path with no
        // bend. So they see each other, and one point of each set can stand for all of it.
        let mut representatives: Vec<usize> = Vec::new();
        for index in 0..count {
            if sets.root(index) != index {
                continue;
            }
            budget.check()?;
            let is_in_sight = |&other: &usize| {
                let line = Curve::segment(terminals[other].point, terminals[index].point);
                self.space.clears_walls(&line)
            };
            if let Some(other) = representatives.iter().copied().find(is_in_sight) {
                sets.join(other, index);
            } else {
                representatives.push(index);
            }
        }
        Ok((0..count).map(|index| sets.root(index)).collect())
    }
}
