//! What the user calls the vertices and the agents.

use super::grid::Grid;
use crate::graph::{Graph, Vertex};

/// The terms for messages and output files.
#[derive(Debug, Clone, Default)]
pub(crate) struct Names {
    pub vertices: VertexNames,
    /// Empty if the agents go by their numbers.
    pub agents: Vec<String>,
}

#[derive(Debug, Clone, Default)]
pub(crate) enum VertexNames {
    #[default]
    Numbers,
    /// The graph's positions are the column and row of a grid's cells.
    Cells(Grid),
    Listed(Vec<String>),
}

impl Names {
    pub fn agent(&self, agent: usize) -> String {
        match self.agents.get(agent) {
            Some(name) => format!("agent {name:?}"),
            None => format!("agent {agent}"),
        }
    }

    pub fn vertex(&self, graph: &Graph, vertex: Vertex) -> String {
        // A message may be about a vertex that does not exist.
        let index = vertex as usize;
        let position = graph.positions().and_then(|positions| positions.get(index));
        match (&self.vertices, position) {
            (VertexNames::Listed(names), _) if index < names.len() => {
                format!("vertex {:?}", names[index])
            }
            (VertexNames::Cells(_), Some(cell)) => format!("cell {cell}"),
            (_, Some(position)) => format!("vertex {vertex} at {position:.3}"),
            (_, None) => format!("vertex {vertex}"),
        }
    }
}
