//! The YAML of libMultiRobotPlanning: `agents`, with a grid under `map` or a graph under `roadmap`.

mod agents;
mod write;
mod yaml;

use std::collections::BTreeMap;

pub(super) use agents::parse_tasks;
use serde::Deserialize;
pub use write::write_problem_yaml;

use super::graph_file::{GraphFile, NameTable, default_length};
use crate::error::{Error, Result};
use crate::geometry::Point;
use crate::graph::{Graph, Vertex};
use crate::limits;
use crate::mapf::{Action, Conflicts};

#[derive(Deserialize)]
struct MapDocument {
    map: Option<GridSection>,
    roadmap: Option<RoadmapSection>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct GridSection {
    dimensions: [usize; 2],
    obstacles: Option<Vec<[i64; 2]>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RoadmapSection {
    undirected: bool,
    allow_wait_actions: Option<bool>,
    vertices: Option<BTreeMap<String, Point>>,
    edges: Vec<[String; 2]>,
    /// For each of `edges`, the indices of those that conflict with it.
    conflicts: Option<Vec<Vec<usize>>>,
}

pub(super) fn parse_map(text: &str) -> Result<GraphFile> {
    if !text.contains("map") {
        let known = "a MovingAI map, GraphML, a Nav2 route graph, a roadmap, \
                     or YAML with `map` or `roadmap`";
        return Err(Error::invalid(
            "",
            format!("this is not a graph: expected {known}"),
        ));
    }
    match yaml::parse(text)? {
        MapDocument {
            map: Some(grid),
            roadmap: None,
        } => grid.build(),
        MapDocument {
            map: None,
            roadmap: Some(roadmap),
        } => roadmap.build(),
        _ => Err(Error::invalid(
            "",
            "expected either `map` or `roadmap` (reading libMultiRobotPlanning YAML)",
        )),
    }
}

impl GridSection {
    fn build(self) -> Result<GraphFile> {
        let [width, height] = self.dimensions;
        limits::check(
            "map.dimensions",
            width.max(1).saturating_mul(height.max(1)),
            limits::GRAPH_VERTICES,
            "cells",
        )?;
        let mut free = vec![true; width * height];
        for (index, [x, y]) in self.obstacles.into_iter().flatten().enumerate() {
            if !((0..width as i64).contains(&x) && (0..height as i64).contains(&y)) {
                let cause = format!("({x}, {y}) is outside the {width}×{height} map");
                return Err(Error::invalid(format!("map.obstacles[{index}]"), cause));
            }
            free[y as usize * width + x as usize] = false;
        }
        GraphFile::grid(width, height, &free)
    }
}

impl RoadmapSection {
    fn build(self) -> Result<GraphFile> {
        let mut names = NameTable::default();
        for name in self.vertices.iter().flat_map(BTreeMap::keys) {
            names
                .declare(name)
                .map_err(|cause| Error::invalid("roadmap.vertices", cause))?;
        }
        let positions: Option<Vec<Point>> = self
            .vertices
            .as_ref()
            .map(|placed| placed.values().copied().collect());
        let mut ends = Vec::new();
        for (index, [tail, head]) in self.edges.iter().enumerate() {
            // Without `vertices`, the edges declare them.
            let mut vertex = |name: &str| {
                let undeclared = positions.is_none() && names.get(name).is_none();
                let vertex = if undeclared {
                    names.declare(name)
                } else {
                    names.resolve(name)
                };
                vertex.map_err(|cause| Error::invalid(format!("roadmap.edges[{index}]"), cause))
            };
            ends.push((vertex(tail)?, vertex(head)?));
        }
        self.check_waiting(names.len(), &ends)?;
        for (name, position) in self.vertices.iter().flatten() {
            if !position.is_finite() {
                let place = format!("roadmap.vertices.{name}");
                return Err(Error::invalid(place, "a coordinate is not a finite number"));
            }
        }
        let edges = ends
            .iter()
            .map(|&(tail, head)| (tail, head, default_length(positions.as_deref(), tail, head)));
        let graph = if self.undirected {
            Graph::undirected(names.len(), edges)?
        } else {
            Graph::directed(names.len(), edges)?
        };
        Ok(GraphFile {
            conflicts: self.conflicts(&graph, &ends)?,
            ..GraphFile::named(graph, names, positions)?
        })
    }

    /// An annotated roadmap turns waiting off, and spells it out as a loop on every vertex.
    fn check_waiting(&self, vertices: usize, ends: &[(Vertex, Vertex)]) -> Result<()> {
        let mut may_wait = vec![self.allow_wait_actions.unwrap_or(true); vertices];
        for &(tail, head) in ends {
            if tail == head {
                may_wait[tail as usize] = true;
            }
        }
        if may_wait.contains(&false) {
            let cause = "the planners need to be able to wait on every vertex";
            return Err(Error::invalid("roadmap.allow_wait_actions", cause));
        }
        Ok(())
    }

    fn conflicts(&self, graph: &Graph, ends: &[(Vertex, Vertex)]) -> Result<Conflicts> {
        let Some(rows) = &self.conflicts else {
            return Ok(Conflicts::default());
        };
        if self.undirected
            || rows.len() != ends.len()
            || rows.iter().flatten().any(|&other| other >= ends.len())
        {
            let cause = "expected a directed roadmap, and for each of its edges \
                         a list of indices into `edges`";
            return Err(Error::invalid("roadmap.conflicts", cause));
        }
        let action = |index: usize| {
            let (tail, head) = ends[index];
            graph
                .edge_between(tail, head)
                .map_or(Action::Wait(tail), Action::Move)
        };
        let pairs = rows
            .iter()
            .enumerate()
            .flat_map(|(edge, row)| row.iter().map(move |&other| (edge, other)));
        Conflicts::new(
            graph,
            pairs.map(|(edge, other)| (action(edge), action(other))),
        )
    }
}
