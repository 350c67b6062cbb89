//! A graph as a file gave it, with the means to find the vertices that a scenario names.

use rustc_hash::FxHashMap;

use super::tasks::Location;
use crate::graph::{Graph, Vertex};
use crate::mapf::{Conflicts, Grid, VertexNames};
use crate::{Result, limits};

pub(super) struct Map {
    pub graph: Graph,
    pub conflicts: Conflicts,
    pub index: Index,
}

pub(super) enum Index {
    Grid(Grid),
    Named(Register),
}

/// Vertex names, numbered in the order in which they come.
#[derive(Default)]
pub(super) struct Register(FxHashMap<String, Vertex>);

impl Register {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn get(&self, name: &str) -> Option<Vertex> {
        self.0.get(name).copied()
    }

    /// Adds a new name, or says why it cannot.
    pub fn declare(&mut self, name: &str) -> Result<Vertex, String> {
        let vertex = self.len() as Vertex;
        if self.len() == limits::GRAPH_VERTICES {
            return Err(format!(
                "there are more vertices than the limit of {}",
                limits::GRAPH_VERTICES
            ));
        }
        match self.0.insert(name.to_owned(), vertex) {
            None => Ok(vertex),
            Some(_) => Err(format!("vertex {name:?} is declared twice")),
        }
    }

    /// The vertex that an edge names, or why there is none.
    pub fn resolve(&self, name: &str) -> Result<Vertex, String> {
        self.get(name)
            .ok_or_else(|| format!("vertex {name:?} is not declared"))
    }
}

impl Map {
    /// The four-connected grid on the cells that are `free`, given row by row.
    pub fn grid(width: usize, height: usize, free: &[bool]) -> Result<Self> {
        let (grid, graph) = Grid::new(width, height, free)?;
        Ok(Self {
            graph,
            conflicts: Conflicts::default(),
            index: Index::Grid(grid),
        })
    }

    pub fn named(graph: Graph, register: Register) -> Self {
        Self {
            graph,
            conflicts: Conflicts::default(),
            index: Index::Named(register),
        }
    }
}

impl Index {
    /// The vertex at `location`, or the rest of a sentence that says why there is none.
    pub fn find(&self, location: &Location) -> Result<Vertex, String> {
        match (self, location) {
            (Self::Grid(grid), &Location::Cell(x, y)) => grid.vertex(x, y).ok_or_else(|| {
                let outside = format!("is outside the {}×{} map", grid.width, grid.height);
                let cause = if grid.contains(x, y) { "is an obstacle" } else { &outside };
                match grid.vertex(y, x) {
                    Some(_) => format!("{cause}; ({y}, {x}) is free, so x (the column) and y (the row) may be swapped"),
                    None => cause.to_owned(),
                }
            }),
            (Self::Grid(_), Location::Name(_)) => Err("is not a cell, though the map is a grid".into()),
            (Self::Named(_), Location::Cell(..)) => Err("is a cell, though the map is not a grid".into()),
            (Self::Named(register), Location::Name(name)) => {
                // Continuous-CBS tasks give the node "n7" as 7.
                let found = register.get(name).or_else(|| register.get(&format!("n{name}")));
                found.ok_or_else(|| "is not a vertex of the graph".into())
            }
        }
    }

    pub fn into_names(self) -> VertexNames {
        match self {
            Self::Grid(grid) => VertexNames::Cells(grid),
            Self::Named(register) => {
                let mut names = vec![String::new(); register.len()];
                register
                    .0
                    .into_iter()
                    .for_each(|(name, vertex)| names[vertex as usize] = name);
                VertexNames::Listed(names)
            }
        }
    }
}
