//! GraphML, as Continuous-CBS, NetworkX, OSMnx, igraph and yEd write it, and the task files of
//! Continuous-CBS.

use std::io::{self, Write};
use std::ops::RangeInclusive;

use roxmltree::Node;
use rustc_hash::FxHashSet;

use super::graph_file::{GraphFile, NameTable, default_length};
use super::location::Location;
use super::tasks::{AgentEntry, Scenario};
use super::xml::{self, at, children, required};
use crate::error::{Error, Result};
use crate::formats::projection::Projection;
use crate::geometry::Point;
use crate::graph::{Graph, Vertex};

/// Stated lengths show that coordinates are degrees if they add up to this many times the metres
/// between the edges' ends. Roads bend, and a degree is about 100,000 times off.
const LENGTH_PER_METRE: RangeInclusive<f64> = 0.9..=3.0;

/// One attribute of the graph, the nodes or the edges. NetworkX declares a `<key>` for each type
/// that its values have.
struct Attribute<'a> {
    ids: FxHashSet<&'a str>,
    default: Option<&'a str>,
}

impl<'a> Attribute<'a> {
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

/// An edge in one direction, with the length that the file states.
struct StatedEdge {
    tail: Vertex,
    head: Vertex,
    length: Option<f64>,
}

pub(super) fn parse_graph(text: &str) -> Result<GraphFile> {
    let text = xml::without_doctype(text);
    let document = xml::parse(&text)?;
    let root = document.root_element();
    let graph = only_graph(root)?;
    let names = parse_names(root, graph)?;
    let mut positions = parse_positions(root, graph)?;
    let edges = parse_edges(root, graph, &names)?;
    if let Some(points) = &positions {
        let metres = projected(points);
        if declares_degrees(root, graph)
            || metres.as_ref().is_some_and(|at| lengths_fit(&edges, at))
        {
            // A graph that is too wide for one plane is left without positions.
            positions = metres;
        }
    }
    // Continuous-CBS gives every edge the weight 1, and means the distance between its ends.
    let has_lengths = edges
        .iter()
        .any(|edge| edge.length.is_some_and(|length| length != 1.0));
    let edges = edges
        .into_iter()
        .map(|StatedEdge { tail, head, length }| match length {
            Some(length) if has_lengths => (tail, head, length),
            _ => (tail, head, default_length(positions.as_deref(), tail, head)),
        });
    GraphFile::named(Graph::directed(names.len(), edges)?, names, positions)
}

fn only_graph<'a, 'text>(root: Node<'a, 'text>) -> Result<Node<'a, 'text>> {
    let mut graphs = root
        .descendants()
        .filter(|node| matches!(node.tag_name().name(), "graph" | "hyperedge"));
    let Some(graph) = graphs.next() else {
        return Err(at(root, "there is no <graph>: expected GraphML"));
    };
    if let Some(second) = graphs.next() {
        let cause = "only one plain graph is read: no second graph, nested graph or hyperedge";
        return Err(at(second, cause));
    }
    Ok(graph)
}

/// The first element called `name` within `element`, where yEd keeps what it draws.
fn drawn<'a, 'text>(element: Node<'a, 'text>, name: &str) -> Option<Node<'a, 'text>> {
    element
        .descendants()
        .find(|node| node.tag_name().name() == name)
}

fn parse_names(root: Node, graph: Node) -> Result<NameTable> {
    let key = Attribute::find(root, "node", &["label", "name"]);
    let mut names = NameTable::default();
    for node in children(graph, "node") {
        let id = required(node, "id")?;
        let vertex = names.declare(id).map_err(|cause| at(node, cause))?;
        let shown = drawn(node, "NodeLabel").and_then(|label| label.text());
        let stated = key.as_ref().and_then(|key| key.value(node));
        let mut labels = [shown, stated].into_iter().flatten().map(str::trim);
        if let Some(label) = labels.find(|label| !label.is_empty()) {
            names.add_label(vertex, label);
        }
    }
    Ok(names)
}

/// The nodes' positions, which all or none must have.
fn parse_positions(root: Node, graph: Node) -> Result<Option<Vec<Point>>> {
    let [pair, x, y] =
        [&["coords"], &["x"], &["y"]].map(|names| Attribute::find(root, "node", names));
    let mut positions = Vec::new();
    let mut first_unplaced = None;
    for node in children(graph, "node") {
        let value = |key: Option<_>| Attribute::value(key?, node);
        let coordinates = match value(pair.as_ref()) {
            Some(text) => {
                let malformed = || at(node, "expected coordinates as x,y");
                Some(text.split_once(',').ok_or_else(malformed)?)
            }
            None => value(x.as_ref()).zip(value(y.as_ref())),
        };
        match coordinates {
            Some((x, y)) => positions.push(Point::new(number(node, x)?, number(node, y)?)),
            None => first_unplaced = first_unplaced.or(Some(node)),
        }
    }
    match first_unplaced {
        None => Ok(Some(positions)),
        Some(_) if positions.is_empty() => Ok(None),
        Some(node) => Err(at(node, "this node has no position, though others do")),
    }
}

fn parse_edges(root: Node, graph: Node, names: &NameTable) -> Result<Vec<StatedEdge>> {
    let key = Attribute::find(root, "edge", &["length", "weight"]);
    let mut edges = Vec::new();
    for edge in children(graph, "edge") {
        let end = |name| {
            names
                .resolve(required(edge, name)?)
                .map_err(|cause| at(edge, cause))
        };
        let source = end("source")?;
        let target = end("target")?;
        let stated = key.as_ref().and_then(|key| key.value(edge));
        let length = stated.map(|text| number(edge, text)).transpose()?;
        if length.is_some_and(|length| length < 0.0) {
            return Err(at(edge, "the weight is negative"));
        }
        let direction = direction(graph, edge)?;
        if direction != Direction::Backward {
            edges.push(StatedEdge {
                tail: source,
                head: target,
                length,
            });
        }
        if direction != Direction::Forward {
            edges.push(StatedEdge {
                tail: target,
                head: source,
                length,
            });
        }
    }
    Ok(edges)
}

#[derive(PartialEq)]
enum Direction {
    Forward,
    Backward,
    Both,
}

fn direction(graph: Node, edge: Node) -> Result<Direction> {
    // yEd calls every graph directed, and shows what is meant by the arrowheads.
    if let Some(arrows) = drawn(edge, "Arrows") {
        let has_head = |end| arrows.attribute(end).is_some_and(|shape| shape != "none");
        return Ok(match (has_head("source"), has_head("target")) {
            (false, true) => Direction::Forward,
            (true, false) => Direction::Backward,
            _ => Direction::Both,
        });
    }
    let stated = edge
        .attribute("directed")
        .or(graph.attribute("edgedefault"));
    match stated.map(str::trim) {
        Some("true" | "1" | "directed") => Ok(Direction::Forward),
        Some("false" | "0" | "undirected") | None => Ok(Direction::Both),
        Some(other) => {
            let cause = format!("\"{other:.40}\" does not say whether the edge is directed");
            Err(at(edge, cause))
        }
    }
}

/// Whether the graph's `crs`, as OSMnx writes it, is one of longitudes and latitudes.
fn declares_degrees(root: Node, graph: Node) -> bool {
    let crs = Attribute::find(root, "graph", &["crs"]).and_then(|key| key.value(graph));
    let crs = crs.unwrap_or_default().to_ascii_lowercase();
    let mut words = crs.split(|c: char| !c.is_ascii_alphanumeric());
    // A projected system's full definition names the geographic one that it is based on.
    let is_projected = crs.trim_start().starts_with("proj");
    !is_projected && words.any(|word| matches!(word, "4326" | "crs84" | "longlat" | "latlong"))
}

/// Metres east and north of the first point, if all are longitudes and latitudes near enough to it.
fn projected(degrees: &[Point]) -> Option<Vec<Point>> {
    let projection = Projection::new(*degrees.first()?).ok()?;
    let metres = degrees
        .iter()
        .map(|&point| projection.to_metres(point).ok());
    metres.collect()
}

/// Whether the edges state lengths, and those fit `positions`.
fn lengths_fit(edges: &[StatedEdge], positions: &[Point]) -> bool {
    let mut lengths = 0.0;
    let mut distances = 0.0;
    for edge in edges {
        if let Some(length) = edge.length {
            lengths += length;
            distances += default_length(Some(positions), edge.tail, edge.head);
        }
    }
    LENGTH_PER_METRE.contains(&(lengths / distances))
}

pub(super) fn parse_tasks(text: &str) -> Result<Scenario> {
    let text = xml::without_doctype(text);
    let document = xml::parse(&text)?;
    if document.root_element().tag_name().name() == "graphml" {
        return Err(Error::invalid(
            "",
            "this is a map, where a scenario was expected",
        ));
    }
    let task = |agent: Node| {
        let end = |name| required(agent, name).map(|id| Location::Name(id.to_owned()));
        Ok(AgentEntry {
            start: end("start_id")?,
            goal: end("goal_id")?,
            line: None,
        })
    };
    let agents = document
        .descendants()
        .filter(|node| node.tag_name().name() == "agent");
    Ok(Scenario {
        list: agents.map(task).collect::<Result<_>>()?,
        ..Scenario::default()
    })
}

/// Writes a directed GraphML graph with the nodes `n0`, `n1`, …, their `coords`, and the edges'
/// lengths as `weight`.
///
/// ```
/// let graph = discplan::graph::Graph::directed(2, [(0, 1, 2.5)])?;
/// let mut text = Vec::new();
/// discplan::formats::graph::write_graphml(&mut text, &graph)?;
/// assert!(String::from_utf8(text)?.contains(r#"source="n0" target="n1""#));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Those of `out`.
pub fn write_graphml(out: &mut dyn Write, graph: &Graph) -> io::Result<()> {
    const OPENING: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="key0" for="node" attr.name="coords" attr.type="string"/>
  <key id="key1" for="edge" attr.name="weight" attr.type="double"/>
  <graph id="G" edgedefault="directed">"#;
    writeln!(out, "{OPENING}")?;
    for vertex in 0..graph.vertex_count() {
        write!(out, r#"    <node id="n{vertex}">"#)?;
        if let Some(positions) = graph.positions() {
            let Point { x, y } = positions[vertex];
            write!(out, r#"<data key="key0">{x},{y}</data>"#)?;
        }
        writeln!(out, "</node>")?;
    }
    for (id, (tail, head, length)) in graph.edges().enumerate() {
        write!(
            out,
            r#"    <edge id="e{id}" source="n{tail}" target="n{head}">"#
        )?;
        writeln!(out, r#"<data key="key1">{length}</data></edge>"#)?;
    }
    writeln!(out, "  </graph>\n</graphml>")
}
