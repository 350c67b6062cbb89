//! GraphML, as Continuous-CBS and NetworkX write it, and the task files of Continuous-CBS.

use std::io::{self, Write};

use roxmltree::Node;
use rustc_hash::FxHashSet;

use super::map::{Map, Register};
use super::tasks::{Location, Task, Tasks};
use super::xml::{self, at, children, required};
use crate::graph::{Graph, Vertex};
use crate::{Error, Point, Result};

/// One attribute of the nodes or the edges. NetworkX declares a `<key>` for each type that its values have.
struct Key<'a> {
    ids: FxHashSet<&'a str>,
    default: Option<&'a str>,
}

impl<'a> Key<'a> {
    /// The key for `domain` with the first of `names` that the file declares.
    fn find(root: Node<'a, '_>, domain: &str, names: &[&str]) -> Option<Self> {
        let keys = || {
            children(root, "key").filter(|key| {
                key.attribute("for")
                    .is_none_or(|of| of == domain || of == "all")
            })
        };
        let is_called = |key: &Node, name| {
            key.attribute("attr.name")
                .is_some_and(|own| own.eq_ignore_ascii_case(name))
        };
        let name = *names
            .iter()
            .find(|&&name| keys().any(|key| is_called(&key, name)))?;
        let called = || keys().filter(|key| is_called(key, name));
        let default = called().find_map(|key| children(key, "default").next()?.text());
        Some(Self {
            ids: called().filter_map(|key| key.attribute("id")).collect(),
            default,
        })
    }

    fn value(&self, element: Node<'a, '_>) -> Option<&'a str> {
        let data = children(element, "data").find(|data| {
            data.attribute("key")
                .is_some_and(|id| self.ids.contains(id))
        });
        data.map(|data| data.text().unwrap_or("")).or(self.default)
    }
}

fn number(element: Node, text: &str) -> Result<f64> {
    let number = text
        .trim()
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite());
    number.ok_or_else(|| at(element, format!("\"{text:.40}\" is not a finite number")))
}

pub(super) fn parse_graph(text: &str) -> Result<Map> {
    let document = xml::parse(text)?;
    let root = document.root_element();
    let mut graphs = root
        .descendants()
        .filter(|node| matches!(node.tag_name().name(), "graph" | "hyperedge"));
    let graph = graphs
        .next()
        .ok_or_else(|| at(root, "there is no <graph>: expected GraphML"))?;
    if let Some(second) = graphs.next() {
        return Err(at(
            second,
            "only one plain graph is read: no second graph, nested graph or hyperedge",
        ));
    }
    let (register, positions) = parse_nodes(root, graph)?;
    let weight = Key::find(root, "edge", &["length", "weight"]);
    let mut edges = Vec::new();
    for edge in children(graph, "edge") {
        let end = |name| {
            register
                .resolve(required(edge, name)?)
                .map_err(|cause| at(edge, cause))
        };
        let (tail, head) = (end("source")?, end("target")?);
        let weight = weight
            .as_ref()
            .and_then(|key| key.value(edge))
            .map(|text| number(edge, text))
            .transpose()?;
        if weight.is_some_and(|weight| weight < 0.0) {
            return Err(at(edge, "the weight is negative"));
        }
        edges.push((tail, head, weight));
        if !is_directed(graph, edge)? {
            edges.push((head, tail, weight));
        }
    }
    // Continuous-CBS gives every edge the weight 1, and means the distance between its ends.
    let dummy = edges
        .iter()
        .all(|&(.., weight)| weight.is_none_or(|weight| weight == 1.0));
    let span = |a: Vertex, b: Vertex| {
        positions
            .as_ref()
            .map_or(1.0, |at| at[a as usize].distance(at[b as usize]))
    };
    let edges = edges.into_iter().map(|(a, b, weight)| {
        (
            a,
            b,
            weight.filter(|_| !dummy).unwrap_or_else(|| span(a, b)),
        )
    });
    let graph = Graph::directed(register.len(), edges)?;
    Ok(Map::named(
        if let Some(positions) = positions {
            graph.with_positions(positions)?
        } else {
            graph
        },
        register,
    ))
}

fn is_directed(graph: Node, edge: Node) -> Result<bool> {
    match edge
        .attribute("directed")
        .or(graph.attribute("edgedefault"))
        .map(str::trim)
    {
        Some("true" | "1" | "directed") => Ok(true),
        Some("false" | "0" | "undirected") | None => Ok(false),
        Some(other) => Err(at(
            edge,
            format!("\"{other:.40}\" does not say whether the edge is directed"),
        )),
    }
}

fn parse_nodes(root: Node, graph: Node) -> Result<(Register, Option<Vec<Point>>)> {
    let [pair, x, y] = [&["coords"], &["x"], &["y"]].map(|names| Key::find(root, "node", names));
    let (mut register, mut positions, mut unplaced) = (Register::default(), Vec::new(), None);
    for node in children(graph, "node") {
        register
            .declare(required(node, "id")?)
            .map_err(|cause| at(node, cause))?;
        let value = |key: Option<_>| Key::value(key?, node);
        let pair = value(pair.as_ref()).map(|text| {
            text.split_once(',')
                .ok_or_else(|| at(node, "expected coordinates as x,y"))
        });
        match pair
            .transpose()?
            .or(value(x.as_ref()).zip(value(y.as_ref())))
        {
            Some((x, y)) => positions.push(Point::new(number(node, x)?, number(node, y)?)),
            None => unplaced = unplaced.or(Some(node)),
        }
    }
    match unplaced {
        Some(node) if !positions.is_empty() => {
            Err(at(node, "this node has no position, though others do"))
        }
        _ => Ok((register, unplaced.is_none().then_some(positions))),
    }
}

pub(super) fn parse_tasks(text: &str) -> Result<Tasks> {
    let document = xml::parse(text)?;
    if document.root_element().tag_name().name() == "graphml" {
        return Err(Error::invalid(
            "",
            "this is a map, where a scenario was expected",
        ));
    }
    let task = |agent: Node| {
        let end = |name| required(agent, name).map(|id| Location::Name(id.to_owned()));
        Ok(Task {
            start: end("start_id")?,
            goal: end("goal_id")?,
            line: None,
        })
    };
    let agents = document
        .descendants()
        .filter(|node| node.tag_name().name() == "agent");
    Ok(Tasks {
        list: agents.map(task).collect::<Result<_>>()?,
        ..Tasks::default()
    })
}

/// Writes a directed GraphML graph with the nodes `n0`, `n1`, …, their `coords`, and the edges' lengths as `weight`.
///
/// # Errors
/// Those of `out`.
pub fn write_graphml(out: &mut dyn Write, graph: &Graph) -> io::Result<()> {
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(
        out,
        r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#
    )?;
    writeln!(
        out,
        r#"  <key id="key0" for="node" attr.name="coords" attr.type="string"/>"#
    )?;
    writeln!(
        out,
        r#"  <key id="key1" for="edge" attr.name="weight" attr.type="double"/>"#
    )?;
    writeln!(out, r#"  <graph id="G" edgedefault="directed">"#)?;
    for vertex in 0..graph.vertex_count() {
        let data = graph.positions().map(|at| {
            format!(
                r#"<data key="key0">{},{}</data>"#,
                at[vertex].x, at[vertex].y
            )
        });
        writeln!(
            out,
            r#"    <node id="n{vertex}">{}</node>"#,
            data.unwrap_or_default()
        )?;
    }
    for (id, (tail, head, length)) in graph.edges().enumerate() {
        writeln!(
            out,
            r#"    <edge id="e{id}" source="n{tail}" target="n{head}"><data key="key1">{length}</data></edge>"#
        )?;
    }
    writeln!(out, "  </graph>\n</graphml>")
}
