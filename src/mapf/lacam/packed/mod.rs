//! A solution for labeled points on a two-way graph that is too full for any search, in polynomial
//! time. It is long, and so only a last resort.
//!
//! Two agents on neighbouring vertices can be exchanged so that all others end where they were
//! (`board`). That turns the problem into token swapping, in which any two neighbours may change
//! places. The rule for that is from Miltzow, Narins, Okamoto, Rote, Thomas and Uno, "Approximation
//! and Hardness of Token Swapping". Start at an agent that is off its goal, and follow the vertices
//! that each agent wants next. The chain ends in one of three ways:
//!
//! - At a free vertex, and its agents move up.
//! - In a cycle, which is turned by exchanges, so that each of its agents gets a step nearer.
//! - At an agent on its goal, which is exchanged with the one that wants to pass.
//!
//! The first two lower the sum of the distances. The third keeps it, and takes one more agent off
//! its goal, so it cannot happen more often than agents arrive. Hence the process ends.
//!
//! It fails if two agents cannot be exchanged, as on a ring or in a tree with few free vertices.
//! That proves nothing: completeness is left to LaCAM*.

mod board;

use self::board::Board;
use super::distances::Distances;
use super::network::{Agent, NONE};
use crate::budget::Budget;
use crate::graph::Vertex;
use crate::mapf::solution::Solution;

/// A solution that begins with the paths of `beginning`, unless the method fails, the budget ends
/// or the paths would take more than `memory` bytes. The distances must be complete.
pub(super) fn complete(
    beginning: &Solution,
    distances: &Distances,
    memory: usize,
    budget: &Budget,
) -> Option<Solution> {
    let config: Vec<Vertex> = beginning.configuration(usize::MAX).collect();
    let mut swapper = TokenSwapper {
        board: Board::new(distances.network.graph, &config),
        distances,
        rank_in_chain: vec![NONE; distances.network.graph.vertex_count()],
    };
    // The agents take turns, so that moves that follow each other are mostly far apart, and can
    // be made in the same step.
    let agents = 0..config.len() as Agent;
    while !agents.clone().all(|agent| swapper.is_on_goal(agent)) {
        for agent in agents.clone() {
            if budget.check().is_err() || swapper.board.bytes() > memory {
                return None;
            }
            if !swapper.is_on_goal(agent) && !swapper.advance(agent, budget) {
                return None;
            }
        }
    }
    swapper.board.schedule(beginning, memory)
}

struct TokenSwapper<'a> {
    board: Board<'a>,
    distances: &'a Distances<'a>,
    /// By vertex: its place in the chain that is being followed, or `NONE`.
    rank_in_chain: Vec<u32>,
}

impl TokenSwapper<'_> {
    fn is_on_goal(&self, agent: Agent) -> bool {
        self.board.position(agent) == self.distances.goal_vertex(agent)
    }

    /// Follows the chain from `agent` and acts on its end. Returns `false` if an exchange fails.
    fn advance(&mut self, agent: Agent, budget: &Budget) -> bool {
        let mut chain = Vec::new();
        let mut end = self.board.position(agent);
        while self.rank_in_chain[end as usize] == NONE
            && let Some(wanted) = self.wanted_from(end)
        {
            self.rank_in_chain[end as usize] = chain.len() as u32;
            chain.push(end);
            end = wanted;
        }
        let cycle_begins = self.rank_in_chain[end as usize];
        for &vertex in &chain {
            self.rank_in_chain[vertex as usize] = NONE;
        }
        if cycle_begins != NONE {
            // The last agent is handed back along the cycle, to the vertex that it wants.
            let mut pairs = chain[cycle_begins as usize..].windows(2).rev();
            pairs.all(|pair| self.board.exchange(pair[0], pair[1], budget))
        } else if self.board.occupant(end).is_some() {
            self.board.exchange(chain[chain.len() - 1], end, budget)
        } else {
            chain.push(end);
            self.board.shift_along(&chain);
            true
        }
    }

    /// The next vertex on a shortest path of the agent on `vertex`, if one is there and off its
    /// goal. Of several it takes the one that is likely to need the fewest exchanges.
    fn wanted_from(&self, vertex: Vertex) -> Option<Vertex> {
        let graph = self.distances.network.graph;
        let agent = self.board.occupant(vertex)?;
        let edges = self.distances.shortest_edges(agent, vertex);
        edges
            .map(|edge| graph.head(edge))
            .min_by_key(|&next| match self.board.occupant(next) {
                None => 0,
                Some(other) if self.distances.table(other).delta(next, vertex) < 0 => 1,
                Some(other) if !self.is_on_goal(other) => 2,
                Some(_) => 3,
            })
    }
}

#[cfg(test)]
mod tests {
    use rand::seq::SliceRandom;

    use super::*;
    use crate::budget::seeded_rng;
    use crate::graph::Graph;
    use crate::mapf::grid::Grid;
    use crate::mapf::lacam::metric::Metric;
    use crate::mapf::lacam::network::Network;
    use crate::mapf::problem::Problem;
    use crate::mapf::validate::validate;

    /// Whether random agents are solved. A solution that is returned must be valid.
    fn solves(graph: &Graph, agents: usize, seed: u64) -> bool {
        let mut rng = seeded_rng(seed, 0);
        let mut vertices: Vec<Vertex> = (0..graph.vertex_count() as Vertex).collect();
        let mut draw = || {
            vertices.shuffle(&mut rng);
            vertices[..agents].to_vec()
        };
        let problem = Problem::new(graph.clone(), draw(), draw()).unwrap();
        let network = Network::new(&problem);
        let budget = Budget::new();
        let mut distances =
            Distances::new(&network, Metric::STEPS, problem.goals(), &budget).unwrap();
        distances.complete(&budget).unwrap();
        let beginning = Solution::new(problem.starts().iter().map(|&start| vec![start]).collect());
        let solution = complete(&beginning, &distances, usize::MAX, &budget);
        if let Some(solution) = &solution {
            assert_eq!(validate(&problem, solution), Ok(()), "seed {seed}");
        }
        solution.is_some()
    }

    #[test]
    fn a_grid_with_two_free_cells_is_solved() {
        let (_, grid) = Grid::new(5, 5, &[true; 25]).unwrap();
        assert!((0..20).all(|seed| solves(&grid, 23, seed)));
    }

    #[test]
    fn a_comb_of_dead_ends_is_solved_if_its_teeth_can_be_emptied() {
        let is_free: Vec<bool> = (0..15 * 6)
            .map(|cell| cell < 30 || cell % 15 % 2 == 0)
            .collect();
        let (_, comb) = Grid::new(15, 6, &is_free).unwrap();
        assert!((0..20).all(|seed| solves(&comb, 50, seed)));
    }

    #[test]
    fn it_ends_on_a_ring_where_nobody_can_pass() {
        let ring = Graph::undirected(12, (0..12).map(|v| (v, (v + 1) % 12, 1.0))).unwrap();
        assert!(!solves(&ring, 9, 0));
    }
}
