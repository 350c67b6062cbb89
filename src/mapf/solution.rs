//! What a graph planner returns.

use crate::graph::{Graph, Vertex};

/// One path for each agent: its vertex at steps 0, 1, 2, … After its path ends an agent stays where
/// it is.
///
/// ```
/// let solution = discplan::mapf::Solution::new(vec![vec![0, 0, 1, 2], vec![5, 4, 4, 4]]);
/// assert_eq!(solution.paths()[1], [5, 4]);
/// assert_eq!(solution.sum_of_costs(), 4);
/// assert_eq!(solution.makespan(), 3);
/// assert!(solution.configuration(2).eq([1, 4]));
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Solution {
    paths: Vec<Vec<Vertex>>,
}

impl Solution {
    /// From each agent's vertex at each step. Waits at the end of a path are dropped.
    pub fn new(mut paths: Vec<Vec<Vertex>>) -> Self {
        for path in &mut paths {
            while matches!(path[..], [.., a, b] if a == b) {
                path.pop();
            }
        }
        Self { paths }
    }

    /// The agents' paths, each ending on its final arrival.
    pub fn paths(&self) -> &[Vec<Vertex>] {
        &self.paths
    }

    /// The sum of the agents' final arrival steps.
    pub fn sum_of_costs(&self) -> usize {
        self.arrivals().sum()
    }

    /// The last arrival step.
    pub fn makespan(&self) -> usize {
        self.arrivals().max().unwrap_or(0)
    }

    /// The length of all the edges that the agents cross.
    ///
    /// # Panics
    /// If a path leaves a vertex that `graph` lacks.
    pub fn distance(&self, graph: &Graph) -> f64 {
        let moves = self
            .paths
            .iter()
            .flat_map(|path| path.windows(2))
            .filter(|pair| pair[0] != pair[1]);
        moves
            .filter_map(|pair| graph.edge_between(pair[0], pair[1]))
            .fold(0.0, |sum, edge| sum + graph.length(edge))
    }

    /// Where every agent is after `step` steps.
    pub fn configuration(&self, step: usize) -> impl Iterator<Item = Vertex> + '_ {
        self.paths
            .iter()
            .filter_map(move |path| path.get(step).or(path.last()).copied())
    }

    fn arrivals(&self) -> impl Iterator<Item = usize> + '_ {
        self.paths.iter().map(|path| path.len().saturating_sub(1))
    }
}
