//! What the user calls the vertices and the agents.

use super::Grid;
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
        self.agents.get(agent).map_or_else(
            || format!("agent {agent}"),
            |name| format!("agent {name:?}"),
        )
    }

    pub fn vertex(&self, graph: &Graph, vertex: Vertex) -> String {
        let index = vertex as usize;
        match (
            &self.vertices,
            graph.positions().and_then(|positions| positions.get(index)),
        ) {
            (VertexNames::Listed(names), _) if index < names.len() => {
                format!("vertex {:?}", names[index])
            }
            (VertexNames::Cells(_), Some(cell)) => format!("cell {cell}"),
            (_, Some(position)) => format!("vertex {vertex} at {position:.3}"),
            (_, None) => format!("vertex {vertex}"),
        }
    }
}
