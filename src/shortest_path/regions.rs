//! Which points are joined by a path.

use super::{TangentGraph, Terminal};
use crate::geometry::{Curve, Turn};
use crate::graph::DisjointSets;
use crate::{Budget, Result};

impl TangentGraph {
    /// For each of `terminals`, the index of the first one that a path joins it to.
    pub(crate) fn regions(&self, terminals: &[&Terminal], budget: &Budget) -> Result<Vec<usize>> {
        let count = terminals.len();
        let mut sets = DisjointSets::new(count + self.rims.len());
        let mut seen = vec![false; self.rims.len()];
        let mut open: Vec<usize> = (0..count).collect();
        while let Some(node) = open.pop() {
            budget.check()?;
            let lists = match node.checked_sub(count) {
                None => [terminals[node].links(self), &[]],
                Some(rim) => Turn::BOTH.map(|turn| self.links(rim, turn)),
            };
            for rim in lists.into_iter().flatten().map(|link| link.rim as usize) {
                sets.join(node, count + rim);
                if !std::mem::replace(&mut seen[rim], true) {
                    open.push(count + rim);
                }
            }
        }
        // Points of one region that share no rim see each other, so one of each set speaks for it.
        let mut leaders: Vec<usize> = Vec::new();
        for index in 0..count {
            if sets.root(index) == index {
                budget.check()?;
                let sees = |&&leader: &&usize| {
                    self.space.clears_walls(&Curve::segment(
                        terminals[leader].point,
                        terminals[index].point,
                    ))
                };
                match leaders.iter().find(sees) {
                    Some(&leader) => _ = sets.join(leader, index),
                    None => leaders.push(index),
                }
            }
        }
        Ok((0..count).map(|index| sets.root(index)).collect())
    }
}
