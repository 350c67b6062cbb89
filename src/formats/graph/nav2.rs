//! The GeoJSON route graphs of Nav2's route server: points with an `id`, and one-way lines between two ids.

use std::io::{self, Write};

use serde::Deserialize;
use serde_json::json;

use super::map::{Map, Register};
use crate::formats::json;
use crate::formats::text::quoted;
use crate::graph::Graph;
use crate::{Error, Point, Result};

#[derive(Deserialize)]
struct Collection {
    features: Vec<Feature>,
}

#[derive(Deserialize)]
struct Feature {
    properties: Properties,
    geometry: Option<Geometry>,
}

#[derive(Deserialize)]
struct Properties {
    id: Option<u64>,
    startid: Option<u64>,
    endid: Option<u64>,
    frame: Option<String>,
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

pub(super) fn parse_graph(text: &str) -> Result<Map> {
    let Collection { features } = json::parse(text)?;
    let at = |index: usize| move |cause| Error::invalid(format!("features[{index}]"), cause);
    let name = |id: Option<u64>, key| {
        id.map(|id| id.to_string())
            .ok_or_else(|| format!("`properties.{key}` is missing"))
    };

    let (mut register, mut positions, mut first_frame) = (Register::default(), Vec::new(), None);
    for (
        index,
        Feature {
            properties,
            geometry,
        },
    ) in features.iter().enumerate()
    {
        let Some(Geometry::Point { coordinates }) = geometry else {
            continue;
        };
        let frame = properties.frame.as_deref().unwrap_or("map");
        let first = *first_frame.get_or_insert(frame);
        if frame != first {
            let cause = format!(
                "the frame is {}, but the first node's is {}; all must share one",
                quoted(frame),
                quoted(first)
            );
            return Err(at(index)(cause));
        }
        let &[x, y, ..] = &coordinates[..] else {
            return Err(at(index)("a point needs two coordinates".to_owned()));
        };
        name(properties.id, "id")
            .and_then(|id| register.declare(&id))
            .map_err(at(index))?;
        positions.push(Point::new(x, y));
    }
    let mut edges = Vec::new();
    for (
        index,
        Feature {
            properties,
            geometry,
        },
    ) in features.iter().enumerate()
    {
        if matches!(
            geometry,
            Some(Geometry::LineString {} | Geometry::MultiLineString {})
        ) {
            let end = |id, key| {
                name(id, key)
                    .and_then(|id| register.resolve(&id))
                    .map_err(at(index))
            };
            let (tail, head) = (
                end(properties.startid, "startid")?,
                end(properties.endid, "endid")?,
            );
            edges.push((
                tail,
                head,
                positions[tail as usize].distance(positions[head as usize]),
            ));
        }
    }
    Ok(Map::named(
        Graph::directed(register.len(), edges)?.with_positions(positions)?,
        register,
    ))
}

/// Writes a Nav2 route graph in the frame `map`. A node's id is its vertex, and the edges' ids follow on.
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
    let nodes = positions.iter().enumerate().map(|(id, position)| {
        (
            json!({"id": id, "frame": "map"}),
            json!({"type": "Point", "coordinates": position}),
        )
    });
    let edges = graph
        .edges()
        .zip(positions.len()..)
        .map(|((tail, head, _), id)| {
            let line = [positions[tail as usize], positions[head as usize]];
            (
                json!({"id": id, "startid": tail, "endid": head}),
                json!({"type": "LineString", "coordinates": line}),
            )
        });
    // As in Nav2's own files, so that a GIS program takes the coordinates for metres and not for degrees.
    let crs = json!({"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3857"}});
    write!(
        out,
        r#"{{"type": "FeatureCollection", "name": "graph", "crs": {crs}, "features": ["#
    )?;
    for (index, (properties, geometry)) in nodes.chain(edges).enumerate() {
        let comma = if index == 0 { "" } else { "," };
        write!(
            out,
            "{comma}\n{}",
            json!({"type": "Feature", "properties": properties, "geometry": geometry})
        )?;
    }
    writeln!(out, "\n]}}")
}
