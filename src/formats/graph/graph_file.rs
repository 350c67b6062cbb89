//! A graph as a file gave it, with the means to find the vertices that a scenario names.

use rustc_hash::FxHashMap;

use super::location::Location;
use crate::error::Result;
use crate::geometry::Point;
use crate::graph::{Graph, Vertex};
use crate::limits;
use crate::mapf::{Conflicts, Grid, VertexNames};

pub(super) struct GraphFile {
    pub graph: Graph,
    pub conflicts: Conflicts,
    pub index: VertexIndex,
}

impl GraphFile {
    /// The four-connected grid on the cells that are `free`, given row by row.
    pub fn grid(width: usize, height: usize, free: &[bool]) -> Result<Self> {
        let (grid, graph) = Grid::new(width, height, free)?;
        Ok(Self {
            graph,
            conflicts: Conflicts::default(),
            index: VertexIndex::Grid(grid),
        })
    }

    /// A graph whose vertices have `names`, and may have `positions`.
    pub fn named(graph: Graph, names: NameTable, positions: Option<Vec<Point>>) -> Result<Self> {
        Ok(Self {
            graph: match positions {
                Some(positions) => graph.with_positions(positions)?,
                None => graph,
            },
            conflicts: Conflicts::default(),
            index: VertexIndex::Named(names),
        })
    }
}

/// The length of an edge that a file gives none: the distance between its ends, or else 1.
pub(super) fn default_length(positions: Option<&[Point]>, tail: Vertex, head: Vertex) -> f64 {
    positions.map_or(1.0, |at| at[tail as usize].distance(at[head as usize]))
}

/// The ids of the vertices, numbered in the order in which they come, and the labels that a graph
/// editor shows in their place.
#[derive(Default)]
pub(super) struct NameTable {
    ids: FxHashMap<String, Vertex>,
    /// `None` for a label that several vertices have.
    labels: FxHashMap<String, Option<Vertex>>,
    has_numeric_labels: bool,
}

impl NameTable {
    pub fn len(&self) -> usize {
        self.ids.len()
    }

    pub fn get(&self, id: &str) -> Option<Vertex> {
        self.ids.get(id).copied()
    }

    /// Adds a new id, or says why it cannot.
    pub fn declare(&mut self, id: &str) -> Result<Vertex, String> {
        let vertex = self.len() as Vertex;
        let limit = limits::GRAPH_VERTICES;
        if self.len() == limit {
            return Err(format!("there are more vertices than the limit of {limit}"));
        }
        match self.ids.insert(id.to_owned(), vertex) {
            None => Ok(vertex),
            Some(_) => Err(format!("vertex {id:?} is declared twice")),
        }
    }

    /// Gives a vertex its one label.
    pub fn add_label(&mut self, vertex: Vertex, label: &str) {
        self.has_numeric_labels |= label.parse::<u64>().is_ok();
        self.labels
            .entry(label.to_owned())
            .and_modify(|owner| *owner = None)
            .or_insert(Some(vertex));
    }

    /// The vertex that an edge names, or why there is none.
    pub fn resolve(&self, id: &str) -> Result<Vertex, String> {
        self.get(id)
            .ok_or_else(|| format!("vertex {id:?} is not declared"))
    }

    /// The vertex that a scenario names: by its id, or else by its label.
    fn find(&self, name: &str) -> Result<Vertex, String> {
        if let Some(vertex) = self.get(name) {
            return Ok(vertex);
        }
        if let Some(owner) = self.labels.get(name) {
            return owner.ok_or_else(|| "is the label of several vertices; give an id".into());
        }
        // Continuous-CBS tasks give the node "n7" as 7. Where labels are numbers, 7 means a label.
        match self.get(&format!("n{name}")) {
            Some(vertex) if !self.has_numeric_labels => Ok(vertex),
            _ if self.labels.is_empty() => Err("is not a vertex of the graph".into()),
            _ => Err("is neither the id nor the label of a vertex".into()),
        }
    }

    fn is_label(&self, name: &str) -> bool {
        !self.ids.contains_key(name) && self.labels.contains_key(name)
    }

    /// By vertex: its id, or if `by_label` a label that names it alone.
    fn into_list(self, by_label: bool) -> Vec<String> {
        let mut names = vec![None; self.len()];
        for (label, owner) in self.labels {
            if let Some(vertex) = owner
                && by_label
                && !self.ids.contains_key(&label)
            {
                names[vertex as usize] = Some(label);
            }
        }
        for (id, vertex) in self.ids {
            names[vertex as usize].get_or_insert(id);
        }
        names.into_iter().flatten().collect()
    }
}

pub(super) enum VertexIndex {
    Grid(Grid),
    Named(NameTable),
}

impl VertexIndex {
    /// The vertex at `location`, or the rest of a sentence that says why there is none.
    pub fn find(&self, location: &Location) -> Result<Vertex, String> {
        match (self, location) {
            (Self::Grid(grid), &Location::Cell(x, y)) => find_cell(grid, x, y),
            (Self::Named(names), Location::Name(name)) => names.find(name),
            (Self::Grid(_), Location::Name(_)) => {
                Err("is not a cell, though the map is a grid".into())
            }
            (Self::Named(_), Location::Cell(..)) => {
                Err("is a cell, though the map is not a grid".into())
            }
        }
    }

    /// The terms for messages and output files. They are labels if the scenario uses any among its
    /// `locations`.
    pub fn into_names<'a>(self, mut locations: impl Iterator<Item = &'a Location>) -> VertexNames {
        match self {
            Self::Grid(grid) => VertexNames::Cells(grid),
            Self::Named(names) => {
                let is_label =
                    |at: &Location| matches!(at, Location::Name(name) if names.is_label(name));
                let by_label = locations.any(is_label);
                VertexNames::Listed(names.into_list(by_label))
            }
        }
    }
}

fn find_cell(grid: &Grid, x: i64, y: i64) -> Result<Vertex, String> {
    if let Some(vertex) = grid.vertex(x, y) {
        return Ok(vertex);
    }
    let mut cause = if grid.contains(x, y) {
        "is an obstacle".to_owned()
    } else {
        format!("is outside the {}×{} map", grid.width, grid.height)
    };
    if grid.vertex(y, x).is_some() {
        cause += &format!("; ({y}, {x}) is free, so x (the column) and y (the row) may be swapped");
    }
    Err(cause)
}
