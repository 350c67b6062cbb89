//! GeoJSON (RFC 7946), with the `crs` member that older files and GIS programs write.

use geojson::{Geometry, GeometryValue, Position};
use serde::Deserialize;
use serde_json::Value;

use super::drawing::{Drawing, Group, Shape};
use super::{Map, MapFormat, MapOptions, Units, units};
use crate::formats::json;
use crate::formats::text::quoted;
use crate::{Error, Point, Result};

/// The properties that may say what a feature is, the most telling first.
const NAMING_KEYS: [&str; 10] = [
    "role",
    "type",
    "kind",
    "class",
    "category",
    "feature_type",
    "indoor",
    "layer",
    "label",
    "name",
];

/// The outermost object, with the members that this crate writes beside the standard's.
#[derive(Deserialize)]
struct Root {
    #[serde(rename = "type", default)]
    kind: Value,
    features: Option<Vec<Feature>>,
    #[serde(default)]
    crs: Value,
    units: Option<Value>,
    robot_radius: Option<f64>,
    labeled: Option<bool>,
    speed: Option<f64>,
}

/// Converted as soon as it is parsed, since the JSON tree of a whole collection would fill the memory.
#[derive(Deserialize)]
#[serde(from = "Value")]
struct Feature(Result<Group, String>);

impl From<Value> for Feature {
    fn from(feature: Value) -> Self {
        let geometry = feature.get("geometry").ok_or_else(|| "missing".to_owned());
        Self(geometry.and_then(|geometry| group(geometry, &feature["properties"])))
    }
}

pub(super) fn parse(text: &str, options: &MapOptions) -> Result<Map> {
    json::ensure_small(text)?;
    let root: Root = json::parse(text)?;
    let (mut drawing, mut count) = (Drawing::default(), 0);
    let mut add = |place: &str, group: Result<Group, String>| {
        let group = group.map_err(|cause| Error::invalid(place, cause))?;
        group
            .shapes
            .iter()
            .try_for_each(|shape| shape.check(&mut count))
            .map_err(|cause| Error::invalid(place, cause))?;
        drawing.groups.push(group);
        Ok::<_, Error>(())
    };
    match root.kind.as_str() {
        Some("FeatureCollection") => {
            let features = root
                .features
                .ok_or_else(|| Error::invalid("features", "expected a list"))?;
            for (index, Feature(group)) in features.into_iter().enumerate() {
                add(&format!("features[{index}].geometry"), group)?;
            }
        }
        Some("Feature") => add("geometry", json::parse::<Feature>(text)?.0)?,
        _ => add("", group(&json::parse(text)?, &Value::Null))?,
    }
    let declared = match (
        root.units
            .as_ref()
            .and_then(Value::as_str)
            .and_then(|name| name.parse().ok()),
        &root.crs,
    ) {
        (Some(units), _) => Some(units),
        (None, Value::Null) => None,
        (None, _) if options.units.is_some() => None,
        (None, crs) => Some(crs_units(crs, &mut drawing)?),
    };
    let map = units::into_map(drawing, MapFormat::GeoJson, declared, options)?;
    Ok(Map {
        radius: root.robot_radius,
        labeled: root.labeled.unwrap_or(false),
        speed: root.speed.unwrap_or(1.0),
        ..map
    })
}

fn crs_units(crs: &Value, drawing: &mut Drawing) -> Result<Units> {
    let name = crs["properties"]["name"]
        .as_str()
        .or(crs.as_str())
        .unwrap_or_default()
        .to_ascii_uppercase();
    match name.rsplit([':', '/']).next().unwrap_or_default() {
        "CRS84" | "CRS84H" | "CRS83" | "CRS27" => Ok(Units::Degrees),
        code => code
            .parse()
            .map(|code| units::of_epsg(code, drawing))
            .map_err(|_| {
                Error::invalid(
                    "crs",
                    format!(
                        "{} is not known; give --units planar or --units degrees",
                        quoted(&name)
                    ),
                )
            }),
    }
}

fn group(geometry: &Value, properties: &Value) -> Result<Group, String> {
    let tag = |(key, value): (&String, &Value)| match value {
        Value::String(text) if !text.trim().is_empty() => {
            Some((key.clone(), text.trim().to_owned()))
        }
        Value::Number(_) | Value::Bool(_) => Some((key.clone(), value.to_string())),
        _ => None,
    };
    let mut group = Group {
        tags: properties
            .as_object()
            .into_iter()
            .flatten()
            .filter_map(tag)
            .collect(),
        ..Group::default()
    };
    let rank = |key: &str| {
        NAMING_KEYS
            .iter()
            .position(|known| known.eq_ignore_ascii_case(key))
    };
    group
        .tags
        .sort_by_key(|(key, _)| rank(key).unwrap_or(usize::MAX));
    group.names = usize::from(
        group
            .tags
            .first()
            .is_some_and(|(key, _)| rank(key).is_some()),
    );
    // RFC 7946, 3.1: a geometry with no coordinates may be read as null.
    if !geometry.is_null()
        && !geometry["coordinates"]
            .as_array()
            .is_some_and(Vec::is_empty)
    {
        let geometry = Geometry::deserialize(geometry).map_err(|cause| cause.to_string())?;
        collect(
            &geometry.value,
            properties["radius"].as_f64(),
            &mut group.shapes,
        )?;
    }
    Ok(group)
}

fn collect(
    geometry: &GeometryValue,
    radius: Option<f64>,
    shapes: &mut Vec<Shape>,
) -> Result<(), String> {
    let point = |position: &Position| match *position.as_slice() {
        [x, y, ..] => Ok(Point::new(x, y)),
        _ => Err("a position needs two numbers".to_owned()),
    };
    let spot = |position| {
        point(position)
            .map(|point| radius.map_or(Shape::Point(point), |size| Shape::Circle(point, size)))
    };
    let line =
        |positions: &Vec<Position>| positions.iter().map(point).collect::<Result<Vec<_>, _>>();
    let area = |rings: &Vec<Vec<Position>>| {
        Shape::polygon(rings.iter().map(line).collect::<Result<_, _>>()?)
    };
    let found: Result<Vec<Option<Shape>>, String> = match geometry {
        GeometryValue::Point { coordinates } => Ok(vec![Some(spot(coordinates)?)]),
        GeometryValue::MultiPoint { coordinates } => {
            coordinates.iter().map(|one| spot(one).map(Some)).collect()
        }
        GeometryValue::LineString { coordinates } => Ok(vec![Shape::polyline(line(coordinates)?)]),
        GeometryValue::MultiLineString { coordinates } => coordinates
            .iter()
            .map(|one| line(one).map(Shape::polyline))
            .collect(),
        GeometryValue::Polygon { coordinates } => Ok(vec![area(coordinates)?]),
        GeometryValue::MultiPolygon { coordinates } => coordinates.iter().map(area).collect(),
        GeometryValue::GeometryCollection { geometries } => {
            return geometries
                .iter()
                .try_for_each(|member| collect(&member.value, radius, shapes));
        }
    };
    shapes.extend(found?.into_iter().flatten());
    Ok(())
}
