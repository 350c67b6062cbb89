//! The YAML of libMultiRobotPlanning: `agents`, with a grid under `map` or a graph under `roadmap`.

mod agents;
mod write;

use std::collections::BTreeMap;

pub(super) use agents::parse_tasks;
use serde::Deserialize;
use serde::de::DeserializeOwned;
pub use write::write_problem_yaml;

use super::map::{Map, Register};
use crate::graph::{Graph, Vertex};
use crate::mapf::{Action, Conflicts};
use crate::{Error, Point, Result, limits};

#[derive(Deserialize)]
struct Document {
    map: Option<Grid>,
    roadmap: Option<Roadmap>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Grid {
    dimensions: [usize; 2],
    obstacles: Option<Vec<[i64; 2]>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Roadmap {
    undirected: bool,
    allow_wait_actions: Option<bool>,
    vertices: Option<BTreeMap<String, Point>>,
    edges: Vec<[String; 2]>,
    /// For each of `edges`, the indices of those that conflict with it.
    conflicts: Option<Vec<Vec<usize>>>,
}

fn parse<T: DeserializeOwned>(text: &str) -> Result<T> {
    let options = serde_saphyr::options! {
        budget: serde_saphyr::budget! {
            max_nodes: limits::GRAPH_FILE_ITEMS,
            max_events: 2 * limits::GRAPH_FILE_ITEMS,
        },
    };
    serde_saphyr::from_str_with_options(text, options)
        .map_err(|error| Error::invalid("", error.without_snippet()))
}

pub(super) fn parse_map(text: &str) -> Result<Map> {
    if !text.contains("map") {
        let known = "a MovingAI map, GraphML, a Nav2 route graph, a roadmap, or YAML with `map` or `roadmap`";
        return Err(Error::invalid(
            "",
            format!("this is not a graph: expected {known}"),
        ));
    }
    match parse(text)? {
        Document {
            map: Some(grid),
            roadmap: None,
        } => grid.build(),
        Document {
            map: None,
            roadmap: Some(roadmap),
        } => roadmap.build(),
        _ => Err(Error::invalid(
            "",
            "expected either `map` or `roadmap` (reading libMultiRobotPlanning YAML)",
        )),
    }
}

impl Grid {
    fn build(self) -> Result<Map> {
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
        Map::grid(width, height, &free)
    }
}

impl Roadmap {
    fn build(self) -> Result<Map> {
        let mut register = Register::default();
        for name in self.vertices.iter().flat_map(BTreeMap::keys) {
            register
                .declare(name)
                .map_err(|cause| Error::invalid("roadmap.vertices", cause))?;
        }
        let positions: Option<Vec<Point>> = self
            .vertices
            .as_ref()
            .map(|placed| placed.values().copied().collect());
        let mut ends = Vec::new();
        for (index, [tail, head]) in self.edges.iter().enumerate() {
            let mut vertex = |name: &str| {
                let undeclared = positions.is_none() && register.get(name).is_none();
                let vertex = if undeclared {
                    register.declare(name)
                } else {
                    register.resolve(name)
                };
                vertex.map_err(|cause| Error::invalid(format!("roadmap.edges[{index}]"), cause))
            };
            ends.push((vertex(tail)?, vertex(head)?));
        }
        self.check_waiting(register.len(), &ends)?;
        if let Some((name, _)) = self
            .vertices
            .iter()
            .flatten()
            .find(|(_, position)| !position.is_finite())
        {
            return Err(Error::invalid(
                format!("roadmap.vertices.{name}"),
                "a coordinate is not a finite number",
            ));
        }
        let span = |a: Vertex, b: Vertex| {
            positions
                .as_ref()
                .map_or(1.0, |at| at[a as usize].distance(at[b as usize]))
        };
        let edges = ends
            .iter()
            .map(|&(tail, head)| (tail, head, span(tail, head)));
        let graph = if self.undirected {
            Graph::undirected(register.len(), edges)
        } else {
            Graph::directed(register.len(), edges)
        }?;
        let conflicts = self.conflicts(&graph, &ends)?;
        let graph = if let Some(positions) = positions {
            graph.with_positions(positions)?
        } else {
            graph
        };
        Ok(Map {
            conflicts,
            ..Map::named(graph, register)
        })
    }

    /// An annotated roadmap turns waiting off, and spells it out as a loop on every vertex.
    fn check_waiting(&self, vertices: usize, ends: &[(Vertex, Vertex)]) -> Result<()> {
        let mut may_wait = vec![self.allow_wait_actions.unwrap_or(true); vertices];
        ends.iter()
            .filter(|(tail, head)| tail == head)
            .for_each(|&(vertex, _)| may_wait[vertex as usize] = true);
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
            let cause = "expected a directed roadmap, and for each of its edges a list of indices into `edges`";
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
