//! The GeoJSON route graphs of Nav2's route server: points with an `id`, and one-way lines between
//! two ids.

use std::io::{self, Write};

use serde::Deserialize;
use serde_json::{Value, json};

use super::graph_file::{GraphFile, NameTable, default_length};
use crate::error::{Error, Result};
use crate::formats::json;
use crate::formats::text::quoted;
use crate::geometry::Point;
use crate::graph::{Graph, Vertex};

#[derive(Deserialize)]
struct Collection {
    features: Vec<Feature>,
}

#[derive(Deserialize)]
struct Feature {
    properties: Option<Properties>,
    geometry: Option<Geometry>,
}

/// These may be of any type, since the features that are not part of the graph have their own.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Properties {
    id: Value,
    startid: Value,
    endid: Value,
    frame: Value,
}

#[derive(Deserialize)]
#[serde(tag = "type")]
enum Geometry {
    Point {
        coordinates: Vec<f64>,
    },
    // The route server goes by the ids. It ignores the line that is drawn, and saves none.
    LineString {},
    MultiLineString {},
    #[serde(other)]
    Other,
}

pub(super) fn parse_graph(text: &str) -> Result<GraphFile> {
    let Collection { features } = json::parse(text)?;
    let at = |index: usize| move |cause| Error::invalid(format!("features[{index}]"), cause);
    let none = Properties::default();
    let mut nodes = Nodes::default();
    for (index, feature) in features.iter().enumerate() {
        if let Some(Geometry::Point { coordinates }) = &feature.geometry {
            let properties = feature.properties.as_ref().unwrap_or(&none);
            nodes.add(properties, coordinates).map_err(at(index))?;
        }
    }
    // An edge may come before its nodes.
    let mut edges = Vec::new();
    for (index, feature) in features.iter().enumerate() {
        if let Some(Geometry::LineString {} | Geometry::MultiLineString {}) = feature.geometry {
            let properties = feature.properties.as_ref().unwrap_or(&none);
            edges.push(nodes.edge(properties).map_err(at(index))?);
        }
    }
    let graph = Graph::directed(nodes.names.len(), edges)?;
    GraphFile::named(graph, nodes.names, Some(nodes.positions))
}

#[derive(Default)]
struct Nodes<'a> {
    names: NameTable,
    positions: Vec<Point>,
    /// That of the first node.
    frame: Option<&'a str>,
}

impl<'a> Nodes<'a> {
    fn add(&mut self, properties: &'a Properties, coordinates: &[f64]) -> Result<(), String> {
        let frame = match &properties.frame {
            Value::Null => "map",
            Value::String(frame) => frame,
            _ => return Err("`properties.frame` must be text".into()),
        };
        let first = *self.frame.get_or_insert(frame);
        if frame != first {
            let [frame, first] = [frame, first].map(quoted);
            return Err(format!(
                "the frame is {frame}, but the first node's is {first}; all must share one"
            ));
        }
        let &[x, y, ..] = coordinates else {
            return Err("a point needs two coordinates".into());
        };
        self.names.declare(&id_name(&properties.id, "id")?)?;
        self.positions.push(Point::new(x, y));
        Ok(())
    }

    fn edge(&self, properties: &Properties) -> Result<(Vertex, Vertex, f64), String> {
        let tail = self
            .names
            .resolve(&id_name(&properties.startid, "startid")?)?;
        let head = self.names.resolve(&id_name(&properties.endid, "endid")?)?;
        Ok((
            tail,
            head,
            default_length(Some(&self.positions), tail, head),
        ))
    }
}

/// An id as a vertex's name. A GIS program saves the number 7 as `7`, `7.0` or `"7"`, by the type
/// of its column.
fn id_name(id: &Value, key: &str) -> Result<String, String> {
    /// Up to here a double holds every whole number.
    const MAX_EXACT: f64 = (1u64 << 53) as f64;
    let text = match id {
        Value::Null => return Err(format!("`properties.{key}` is missing")),
        Value::String(text) => text.trim().to_owned(),
        other => other.to_string(),
    };
    match (text.parse::<u64>(), text.parse::<f64>()) {
        (Ok(whole), _) => Ok(whole.to_string()),
        (_, Ok(number)) if number.fract() == 0.0 && (0.0..=MAX_EXACT).contains(&number) => {
            Ok((number as u64).to_string())
        }
        _ => Err(format!(
            "`properties.{key}` must be a whole number from 0 up, but is {}",
            quoted(&text)
        )),
    }
}

/// Writes a Nav2 route graph in the frame `map`. A node's id is its vertex, and the edges' ids
/// follow on.
///
/// # Errors
/// Those of `out`, and [`io::ErrorKind::InvalidInput`] if the graph has no positions.
pub fn write_route_graph(out: &mut dyn Write, graph: &Graph) -> io::Result<()> {
    let unplaced = || {
        io::Error::new(
            io::ErrorKind::InvalidInput,
            "a route graph needs a position for each vertex",
        )
    };
    let positions = graph.positions().ok_or_else(unplaced)?;
    fn feature(properties: Value, geometry: Value) -> Value {
        json!({"type": "Feature", "properties": properties, "geometry": geometry})
    }
    let nodes = positions.iter().enumerate().map(|(id, position)| {
        let properties = json!({"id": id, "frame": "map"});
        feature(
            properties,
            json!({"type": "Point", "coordinates": position}),
        )
    });
    let numbered_edges = graph.edges().zip(positions.len()..);
    let edges = numbered_edges.map(|((tail, head, _), id)| {
        let properties = json!({"id": id, "startid": tail, "endid": head});
        let line = [positions[tail as usize], positions[head as usize]];
        feature(
            properties,
            json!({"type": "LineString", "coordinates": line}),
        )
    });
    // As in Nav2's own files, so that a GIS program takes the coordinates for metres and not for
    // degrees.
    let crs = json!({"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3857"}});
    write!(
        out,
        r#"{{"type": "FeatureCollection", "name": "graph", "crs": {crs}, "features": ["#
    )?;
    for (index, feature) in nodes.chain(edges).enumerate() {
        let comma = if index == 0 { "" } else { "," };
        write!(out, "{comma}\n{feature}")?;
    }
    writeln!(out, "\n]}}")
}
