//! Our own roadmaps as JSON: a graph in the plane, its discs' conflicts, and its agents.

use std::io::{self, Write};

use serde::{Deserialize, Serialize};

use super::graph_file::{GraphFile, NameTable};
use super::location::Location;
use super::tasks::{AgentEntry, Scenario};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::formats::json;
use crate::geometry::Point;
use crate::graph::{EdgeId, Graph, Vertex};
use crate::limits;
use crate::mapf::{Action, Conflicts};
use crate::roadmap::Roadmap;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a roadmap")]
struct RoadmapFile {
    version: Option<u32>,
    radius: f64,
    #[serde(default)]
    labeled: bool,
    #[serde(default)]
    starts: Vec<Vertex>,
    #[serde(default)]
    goals: Vec<Vertex>,
    vertices: Vec<Point>,
    edges: Vec<[Vertex; 2]>,
    conflicts: Option<ConflictLists>,
}

/// Each conflict once, by index into the file's vertices and edges.
#[derive(Default, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
struct ConflictLists {
    vertex_vertex: Vec<[u32; 2]>,
    vertex_edge: Vec<[u32; 2]>,
    edge_edge: Vec<[u32; 2]>,
}

fn parse(text: &str) -> Result<RoadmapFile> {
    // Each vertex, edge and conflict is a list, so they can be counted before they take memory.
    let lists = text.bytes().filter(|&byte| byte == b'[').count();
    limits::check(
        "",
        lists,
        limits::ROADMAP_FILE_ITEMS,
        "vertices, edges and conflicts",
    )?;
    let file: RoadmapFile = json::parse(text)?;
    json::ensure_version(file.version)?;
    if file.radius <= 0.0 {
        return Err(Error::invalid(
            "radius",
            format!("must be a positive number, but is {}", file.radius),
        ));
    }
    Ok(file)
}

pub(super) fn parse_graph(text: &str) -> Result<GraphFile> {
    let RoadmapFile {
        radius,
        vertices,
        edges,
        conflicts,
        ..
    } = parse(text)?;
    limits::check(
        "vertices",
        vertices.len(),
        limits::GRAPH_VERTICES,
        "graph vertices",
    )?;
    // The graph itself reports an edge with an unknown end.
    let position = |vertex: Vertex| vertices.get(vertex as usize).copied().unwrap_or_default();
    let arcs = edges
        .iter()
        .map(|&[tail, head]| (tail, head, position(tail).distance(position(head))));
    let graph = Graph::directed(vertices.len(), arcs)?.with_positions(vertices)?;
    let conflicts = match conflicts {
        Some(lists) => lists.resolve(&graph, &edges)?,
        None => Conflicts::for_discs(&graph, radius, &Budget::new())?,
    };
    let mut names = NameTable::default();
    for vertex in 0..graph.vertex_count() {
        names
            .declare(&vertex.to_string())
            .map_err(|cause| Error::invalid("vertices", cause))?;
    }
    Ok(GraphFile {
        conflicts,
        ..GraphFile::named(graph, names, None)?
    })
}

pub(super) fn parse_tasks(text: &str) -> Result<Scenario> {
    let RoadmapFile {
        labeled,
        starts,
        goals,
        ..
    } = parse(text)?;
    if starts.len() != goals.len() {
        return Err(Error::invalid(
            "goals",
            format!("{} goals for {} starts", goals.len(), starts.len()),
        ));
    }
    let at = |vertex: &Vertex| Location::Name(vertex.to_string());
    let list = starts.iter().zip(&goals).map(|(start, goal)| AgentEntry {
        start: at(start),
        goal: at(goal),
        line: None,
    });
    Ok(Scenario {
        list: list.collect(),
        unlabeled: !labeled,
        ..Scenario::default()
    })
}

impl ConflictLists {
    fn of(graph: &Graph, conflicts: &Conflicts) -> Self {
        let waits = (0..graph.vertex_count() as Vertex).map(Action::Wait);
        let mut lists = Self::default();
        for action in waits.chain((0..graph.edge_count() as EdgeId).map(Action::Move)) {
            for other in conflicts.of(action).filter(|&other| action < other) {
                match (action, other) {
                    (Action::Wait(a), Action::Wait(b)) => lists.vertex_vertex.push([a, b]),
                    (Action::Wait(a), Action::Move(b)) => lists.vertex_edge.push([a, b]),
                    (Action::Move(a), Action::Move(b) | Action::Wait(b)) => {
                        lists.edge_edge.push([a, b])
                    }
                }
            }
        }
        lists
    }

    fn resolve(&self, graph: &Graph, edges: &[[Vertex; 2]]) -> Result<Conflicts> {
        type Lookup<'a> = &'a dyn Fn(u32) -> Result<Action, String>;
        let vertex: Lookup = &|index| {
            let count = graph.vertex_count();
            if index as usize >= count {
                return Err(format!("vertex {index} does not exist: there are {count}"));
            }
            Ok(Action::Wait(index))
        };
        let edge: Lookup = &|index| {
            let count = edges.len();
            let Some(&[tail, head]) = edges.get(index as usize) else {
                return Err(format!("edge {index} does not exist: there are {count}"));
            };
            // The graph has dropped loops, which stand for waiting.
            let edge = graph.edge_between(tail, head);
            Ok(edge.map_or(Action::Wait(tail), Action::Move))
        };
        let kinds = [
            ("vertex_vertex", &self.vertex_vertex, vertex, vertex),
            ("vertex_edge", &self.vertex_edge, vertex, edge),
            ("edge_edge", &self.edge_edge, edge, edge),
        ];
        let pairs = kinds.into_iter().flat_map(|(key, list, first, second)| {
            list.iter().enumerate().map(move |(index, &[a, b])| {
                let pair = first(a).and_then(|a| Ok((a, second(b)?)));
                pair.map_err(|cause| Error::invalid(format!("conflicts.{key}[{index}]"), cause))
            })
        });
        // Going through them twice spares a copy of what may be millions.
        pairs.clone().try_for_each(|pair| pair.map(drop))?;
        Conflicts::new(graph, pairs.flatten().filter(|(a, b)| a != b))
    }
}

/// Writes a roadmap as JSON, with the `conflicts` of its [problem](Roadmap::problem). Without them
/// the file is far smaller, and [`read_problem`](super::read_problem) derives them again.
///
/// # Errors
/// Those of `out`.
pub fn write_roadmap(
    out: &mut dyn Write,
    roadmap: &Roadmap,
    conflicts: Option<&Conflicts>,
) -> io::Result<()> {
    let graph = roadmap.graph();
    json::write_opening(out)?;
    json::write_field(out, "radius", roadmap.scene().radius())?;
    json::write_field(out, "labeled", roadmap.scene().is_labeled())?;
    json::write_field(out, "starts", roadmap.starts())?;
    json::write_field(out, "goals", roadmap.goals())?;
    json::write_lines(out, "vertices", graph.positions().unwrap_or_default())?;
    json::write_lines(
        out,
        "edges",
        graph.edges().map(|(tail, head, _)| [tail, head]),
    )?;
    if let Some(conflicts) = conflicts {
        json::write_field(out, "conflicts", ConflictLists::of(graph, conflicts))?;
    }
    json::write_closing(out)
}
