//! Random team problems, on the sparse, moderate and dense graphs of Limbu et al.
//!
//! The paper gives no recipe, so this is ours. A random tree keeps the graph connected, and random
//! edges bring it to its density. A plain edge costs 1 to 10. A risky edge costs 20 to 40, or 1 to
//! 4 with support from a random node, and the supporter pays 1.

use rand::RngExt;
use rand::seq::{SliceRandom, index};
use rustc_hash::FxHashSet;

use crate::budget::{Rng, seeded_rng};
use crate::error::{Error, Result};
use crate::graph::Vertex;
use crate::limits;
use crate::team::{Edge, Problem};

/// How many edges a graph has, unless it is complete with fewer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Density {
    /// 1.25 edges for each node.
    Sparse,
    /// 2 edges for each node.
    Moderate,
    /// 3 edges for each node.
    Dense,
}

/// The settings of a random problem.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Family {
    /// The number of nodes.
    pub nodes: usize,
    /// The number of robots. Their starts and goals are drawn independently.
    pub robots: usize,
    /// The number of edges for each node.
    pub density: Density,
    /// The number of risky edges; `None` for a third of all edges.
    pub risky_edges: Option<usize>,
    /// The number of support nodes of each risky edge; 2 by default.
    pub support_nodes: usize,
}

impl Family {
    /// A family with the default risk.
    pub fn new(nodes: usize, robots: usize, density: Density) -> Self {
        Self {
            nodes,
            robots,
            density,
            risky_edges: None,
            support_nodes: 2,
        }
    }

    /// The problem for `seed`. With more robots, the graph and the first robots stay the same.
    ///
    /// ```
    /// use discplan::generate::team::{Density, Family};
    /// let problem = Family::new(20, 3, Density::Moderate).generate(7)?;
    /// assert_eq!((problem.edges().len(), problem.robots()), (40, 3));
    /// # Ok::<(), discplan::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there are fewer than 2 nodes, more risky edges than edges, more support nodes than nodes,
    /// or too many of anything.
    pub fn generate(&self, seed: u64) -> Result<Problem> {
        let Self {
            nodes,
            robots,
            support_nodes,
            ..
        } = *self;
        limits::check("nodes", nodes, limits::GENERATED_TEAM_NODES, "nodes")?;
        limits::check("robots", robots, limits::ROBOTS, "robots")?;
        if nodes < 2 {
            return Err(Error::invalid("nodes", "there must be at least 2"));
        }
        if !(1..=nodes).contains(&support_nodes) {
            return Err(Error::invalid(
                "support nodes",
                format!("there must be from 1 to {nodes}"),
            ));
        }
        let edge_count = self.edge_count();
        let risky = self.risky_edges.unwrap_or(edge_count / 3);
        if risky > edge_count {
            return Err(Error::invalid(
                "risky edges",
                format!("the graph has only {edge_count} edges"),
            ));
        }
        let pairs = risky.saturating_mul(support_nodes);
        limits::check(
            "support nodes",
            pairs,
            limits::GENERATED_SUPPORT_PAIRS,
            "pairs of an edge and a support node",
        )?;

        let mut rng = seeded_rng(seed, 0);
        let mut edges = Vec::with_capacity(edge_count);
        for (from, to) in connected_pairs(nodes as Vertex, edge_count, &mut rng) {
            if edges.len() < risky {
                let support = index::sample(&mut rng, nodes, support_nodes)
                    .into_iter()
                    .map(|node| node as Vertex);
                let cost = rng.random_range(20..=40).into();
                let supported_cost = rng.random_range(1..=4).into();
                edges.push(Edge::new(from, to, cost).with_support(supported_cost, support));
            } else {
                edges.push(Edge::new(from, to, rng.random_range(1..=10).into()));
            }
        }
        edges.sort_by_key(|edge| (edge.from, edge.to));
        let mut node = || rng.random_range(0..nodes as Vertex);
        let (starts, goals) = (0..robots).map(|_| (node(), node())).unzip();
        Problem::new(nodes, edges, 1.0, starts, goals)
    }

    fn edge_count(&self) -> usize {
        let wanted = match self.density {
            Density::Sparse => self.nodes * 5 / 4,
            Density::Moderate => self.nodes * 2,
            Density::Dense => self.nodes * 3,
        };
        wanted.min(self.nodes.saturating_mul(self.nodes - 1) / 2)
    }
}

/// The ends of `count` different edges that connect all nodes, in random order.
fn connected_pairs(nodes: Vertex, count: usize, rng: &mut Rng) -> Vec<(Vertex, Vertex)> {
    let mut pairs: Vec<_> = (1..nodes)
        .map(|node| (rng.random_range(0..node), node))
        .collect();
    let mut taken: FxHashSet<_> = pairs.iter().copied().collect();
    while pairs.len() < count {
        let pair = (rng.random_range(0..nodes), rng.random_range(0..nodes));
        if pair.0 < pair.1 && taken.insert(pair) {
            pairs.push(pair);
        }
    }
    pairs.shuffle(rng);
    pairs
}
