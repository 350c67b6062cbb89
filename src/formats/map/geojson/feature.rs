//! One GeoJSON feature as a group of shapes, with its properties as tags.

use serde_json::Value;

use crate::formats::map::drawing::{Group, Shape};
use crate::formats::text::{self, quoted};
use crate::geometry::Point;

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

/// The value of a feature's property, whose key may be in any case.
pub(super) fn tag<'a>(group: &'a Group, key: &str) -> Option<&'a str> {
    let mut tags = group.tags.iter();
    let (_, value) = tags.find(|(known, _)| known.eq_ignore_ascii_case(key))?;
    Some(value)
}

/// Whether the property `key` is one of `values`, in any case.
pub(super) fn has_tag(group: &Group, key: &str, values: &[&str]) -> bool {
    tag(group, key).is_some_and(|own| values.iter().any(|value| value.eq_ignore_ascii_case(own)))
}

/// A number, which may be written as text.
pub(super) fn number(value: &Value) -> Option<f64> {
    match value {
        Value::String(digits) => text::number(digits.trim()).ok(),
        _ => value.as_f64(),
    }
}

/// What is wrong with a feature.
pub(super) struct Fault {
    /// The member of the feature that is at fault.
    pub member: &'static str,
    pub cause: String,
}

pub(super) fn parse(geometry: &Value, properties: &Value) -> Result<Group, Fault> {
    let rank = |key: &str| {
        NAMING_KEYS
            .iter()
            .position(|known| known.eq_ignore_ascii_case(key))
    };
    let mut tags = tags_of(properties);
    tags.sort_by_key(|(key, _)| rank(key).unwrap_or(usize::MAX));
    let is_named = tags.first().is_some_and(|(key, _)| rank(key).is_some());
    let mut group = Group {
        tags,
        names: usize::from(is_named),
        ..Group::default()
    };
    collect(geometry, &mut group.shapes).map_err(|cause| Fault {
        member: "geometry",
        cause,
    })?;
    widen_points(&mut group).map_err(|cause| Fault {
        member: "properties",
        cause,
    })?;
    Ok(group)
}

/// The properties that have a plain value, as text.
fn tags_of(properties: &Value) -> Vec<(String, String)> {
    // Converters from OpenStreetMap may put its tags in an object of their own.
    let members = [properties, &properties["tags"]]
        .into_iter()
        .filter_map(Value::as_object)
        .flatten();
    let mut tags = Vec::new();
    for (key, value) in members {
        let value = match value {
            Value::String(text) if !text.trim().is_empty() => text.trim().to_owned(),
            Value::Number(_) | Value::Bool(_) => value.to_string(),
            _ => continue,
        };
        tags.push((key.trim().to_owned(), value));
    }
    tags
}

/// Makes discs of the points of a feature that has a `radius` or a `diameter`.
fn widen_points(group: &mut Group) -> Result<(), String> {
    let size = [("radius", 1.0), ("diameter", 2.0)]
        .into_iter()
        .find_map(|(key, radii)| Some((key, tag(group, key)?.to_owned(), radii)));
    let Some((key, value, radii)) = size else {
        return Ok(());
    };
    for shape in &mut group.shapes {
        let Shape::Point(center) = *shape else {
            continue;
        };
        let length = text::length(&value).map_err(|cause| format!("the {key} {cause}"))?;
        if length < 0.0 {
            return Err(format!("the {key} {} is negative", quoted(&value)));
        }
        // Tables that have the column for some features fill it with 0 for the others.
        if length > 0.0 {
            *shape = Shape::Circle(center, length / radii);
        }
    }
    Ok(())
}

/// Adds the shapes of a geometry. The JSON parser has limited how deep collections are nested.
fn collect(geometry: &Value, shapes: &mut Vec<Shape>) -> Result<(), String> {
    let coordinates = &geometry["coordinates"];
    // RFC 7946, 3.1: a geometry with no coordinates may be read as null.
    if geometry.is_null() || coordinates.as_array().is_some_and(Vec::is_empty) {
        return Ok(());
    }
    let kind = geometry["type"]
        .as_str()
        .ok_or("expected an object with a `type`")?;
    let lowercase = kind.to_ascii_lowercase();
    if lowercase == "geometrycollection" {
        let members = list(&geometry["geometries"], "geometries")?;
        return members.iter().try_for_each(|one| collect(one, shapes));
    }
    let single = lowercase.strip_prefix("multi");
    let read: fn(&Value) -> Result<Option<Shape>, String> = match single.unwrap_or(&lowercase) {
        "point" => |part| Ok(Some(Shape::Point(position(part)?))),
        "linestring" => |part| Ok(Shape::polyline(positions(part)?)),
        "polygon" => |part| {
            let rings = list(part, "rings")?.iter().map(positions);
            Shape::polygon(rings.collect::<Result<_, _>>()?)
        },
        _ => {
            return Err(format!(
                "{} is not a point, line string, polygon or collection of those",
                quoted(kind)
            ));
        }
    };
    let parts = match single {
        Some(_) => list(coordinates, "parts")?,
        None => std::slice::from_ref(coordinates),
    };
    for part in parts {
        shapes.extend(read(part)?);
    }
    Ok(())
}

fn positions(value: &Value) -> Result<Vec<Point>, String> {
    list(value, "positions")?.iter().map(position).collect()
}

/// The first two numbers of a position; a height may follow.
fn position(value: &Value) -> Result<Point, String> {
    match (number(&value[0]), number(&value[1])) {
        (Some(x), Some(y)) => Ok(Point::new(x, y)),
        _ => Err(format!(
            "a position needs two numbers, but is {}",
            shown(value)
        )),
    }
}

fn list<'a>(value: &'a Value, items: &str) -> Result<&'a [Value], String> {
    let found = value.as_array().map(Vec::as_slice);
    found.ok_or_else(|| format!("expected a list of {items}, but found {}", shown(value)))
}

fn shown(value: &Value) -> String {
    match value {
        Value::Null => "nothing".into(),
        Value::String(text) => quoted(text),
        _ => quoted(&value.to_string()),
    }
}
