//! The graph problems on which the papers tried their planners. The same arguments always give the
//! same problem.

mod swap_tree;

use std::sync::Arc;

use rand::seq::SliceRandom;
pub use swap_tree::swap_tree;

use crate::budget::seeded_rng;
use crate::error::{Error, Result};
use crate::graph::{DisjointSets, Graph, Vertex};
use crate::limits;
use crate::mapf::{Grid, Names, Problem, VertexNames};

/// The steps in which [`spanning_grid`] goes from a tree to the whole grid.
pub const SPANNING_STEPS: usize = 9;

/// A random spanning tree of a `side` × `side` grid, with `step` ninths of the other edges put back
/// (Hvězda et al.). For one seed, the agents are the same at every step and each step has the edges
/// of the one before.
///
/// ```
/// use discplan::generate::graphs::spanning_grid;
/// // Each edge runs both ways. A tree on 16 vertices has 15, and the whole grid 24.
/// assert_eq!(spanning_grid(4, 0, 3, 7)?.graph().edge_count(), 2 * 15);
/// assert_eq!(spanning_grid(4, 9, 3, 7)?.graph().edge_count(), 2 * 24);
/// # Ok::<(), discplan::Error>(())
/// ```
///
/// # Errors
/// If `step` is over 9, the grid is over the size limit, or it has too few cells for the agents.
pub fn spanning_grid(side: usize, step: usize, agents: usize, seed: u64) -> Result<Problem> {
    check_side(side)?;
    limits::check("step", step, SPANNING_STEPS, "steps")?;
    let (_, grid) = Grid::new(side, side, &vec![true; side * side])?;
    let mut edges: Vec<_> = grid
        .edges()
        .filter(|&(tail, head, _)| tail < head)
        .collect();
    edges.shuffle(&mut seeded_rng(seed, 0));
    // Kruskal's algorithm, with the shuffled order for weights.
    let mut sets = DisjointSets::new(side * side);
    let (tree, spare): (Vec<_>, Vec<_>) = edges
        .into_iter()
        .partition(|&(tail, head, _)| sets.join(tail as usize, head as usize));
    let restored = &spare[..spare.len() * step / SPANNING_STEPS];
    let graph = Graph::undirected(side * side, tree.iter().chain(restored).copied())?;
    place_agents(
        graph.with_positions(grid.positions().unwrap_or_default().to_vec())?,
        Names::default(),
        agents,
        seed,
    )
}

/// A `side` × `side` grid in which the share `blocked` of the cells are obstacles (Jiang and Wu
/// have 0.25). The starts and goals lie in its largest component.
///
/// ```
/// let problem = discplan::generate::graphs::obstacle_grid(10, 0.25, 3, 7)?;
/// assert_eq!(problem.graph().vertex_count(), 75);
/// # Ok::<(), discplan::Error>(())
/// ```
///
/// # Errors
/// If the share is not between 0 and 1, the grid is over the size limit, or the component is too
/// small for the agents.
pub fn obstacle_grid(side: usize, blocked: f64, agents: usize, seed: u64) -> Result<Problem> {
    check_side(side)?;
    if !(0.0..=1.0).contains(&blocked) {
        return Err(Error::invalid(
            "blocked",
            format!("the share must lie between 0 and 1, but is {blocked}"),
        ));
    }
    let obstacles = (blocked * (side * side) as f64).round() as usize;
    let mut free: Vec<bool> = (0..side * side).map(|cell| cell >= obstacles).collect();
    free.shuffle(&mut seeded_rng(seed, 0));
    let (grid, graph) = Grid::new(side, side, &free)?;
    let names = Names {
        vertices: VertexNames::Cells(grid),
        agents: Vec::new(),
    };
    place_agents(graph, names, agents, seed)
}

/// New random agents in the largest component of the graph of `map`, whichever way its edges run.
/// The agents and the conflicts of `map` are dropped.
///
/// ```
/// use discplan::generate::graphs::{random_agents, swap_tree};
/// assert_eq!(random_agents(&swap_tree(2, 0)?, 3, 7)?.starts().len(), 3);
/// # Ok::<(), discplan::Error>(())
/// ```
///
/// # Errors
/// If that component has fewer vertices than there are agents.
pub fn random_agents(map: &Problem, agents: usize, seed: u64) -> Result<Problem> {
    let names = Names {
        vertices: map.names().vertices.clone(),
        agents: Vec::new(),
    };
    place_agents(map.graph().clone(), names, agents, seed)
}

fn check_side(side: usize) -> Result<()> {
    let cells = side.saturating_mul(side);
    limits::check("side", cells, limits::GRAPH_VERTICES, "cells")
}

fn place_agents(graph: Graph, names: Names, agents: usize, seed: u64) -> Result<Problem> {
    let mut vertices = largest_component(&graph);
    if agents > vertices.len() {
        let cause = format!(
            "{agents} do not fit on the {} vertices of the largest component",
            vertices.len()
        );
        return Err(Error::invalid("agents", cause));
    }
    let mut rng = seeded_rng(seed, 1);
    let mut draw = || {
        vertices.shuffle(&mut rng);
        vertices[..agents].to_vec()
    };
    let starts = draw();
    let goals = draw();
    Problem::named(Arc::new(graph), starts, goals, names)
}

fn largest_component(graph: &Graph) -> Vec<Vertex> {
    let mut sets = DisjointSets::new(graph.vertex_count());
    for (tail, head, _) in graph.edges() {
        sets.join(tail as usize, head as usize);
    }
    let mut sizes = vec![0u32; graph.vertex_count()];
    for vertex in 0..sizes.len() {
        sizes[sets.root(vertex)] += 1;
    }
    let largest = (0..sizes.len()).max_by_key(|&root| sizes[root]);
    (0..sizes.len() as Vertex)
        .filter(|&vertex| Some(sets.root(vertex as usize)) == largest)
        .collect()
}
