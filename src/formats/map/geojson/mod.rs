//! GeoJSON (RFC 7946), with the `crs` member that older files and GIS programs write.

mod feature;
mod indoor;
mod levels;

use serde::Deserialize;
use serde_json::Value;

use self::feature::Fault;
use super::drawing::{Drawing, Group};
use super::format::MapFormat;
use super::options::{MapOptions, Units};
use super::{Map, units};
use crate::error::{Error, Result};
use crate::formats::json;
use crate::formats::text::quoted;

/// The outermost object, with the members that this crate writes beside the standard's.
#[derive(Deserialize)]
#[serde(expecting = "a GeoJSON object")]
struct Root {
    #[serde(rename = "type", default)]
    kind: Value,
    features: Option<Vec<Feature>>,
    #[serde(default)]
    crs: Value,
    #[serde(default)]
    units: Value,
    #[serde(default)]
    robot_radius: Value,
    labeled: Option<bool>,
    #[serde(default)]
    speed: Value,
    #[serde(default)]
    acceleration: Value,
    #[serde(default)]
    turn_rate: Value,
    #[serde(default)]
    margin: Value,
}

/// Converted as soon as it is parsed, since the JSON tree of a collection would fill the memory.
#[derive(Deserialize)]
#[serde(from = "Value")]
struct Feature(Result<Group, Fault>);

impl From<Value> for Feature {
    fn from(feature: Value) -> Self {
        Self(match feature.get("geometry") {
            Some(geometry) => feature::parse(geometry, &feature["properties"]),
            None => Err(Fault {
                member: "geometry",
                cause: "missing".into(),
            }),
        })
    }
}

pub(super) fn parse(text: &str, options: &MapOptions) -> Result<Map> {
    json::ensure_small(text)?;
    let mut root: Root = json::parse(text)?;
    let mut drawing = Drawing {
        groups: root.take_groups(text)?,
        ..Drawing::default()
    };
    let declared = match options.units {
        Some(_) => None,
        None => root.units(&mut drawing)?,
    };
    // The whole building is projected, so that its levels have one origin.
    let projection = units::project(&mut drawing, MapFormat::GeoJson, declared, options)?;
    let level = options.level.as_deref();
    if indoor::is_tagged(&drawing.groups) {
        indoor::interpret(&mut drawing, level)?;
    } else {
        levels::select(&mut drawing, level)?;
    }
    let mut map = drawing.into_map(MapFormat::GeoJson, options)?;
    map.projection = projection;
    map.radius = optional_number("robot_radius", &root.robot_radius)?;
    map.labeled = root.labeled.unwrap_or(false);
    map.speed = optional_number("speed", &root.speed)?.unwrap_or(1.0);
    map.acceleration = optional_number("acceleration", &root.acceleration)?;
    map.turn_rate = optional_number("turn_rate", &root.turn_rate)?;
    map.margin = optional_number("margin", &root.margin)?.unwrap_or(0.0);
    Ok(map)
}

impl Root {
    /// A group for each feature. A lone feature or geometry is parsed from the file's `text` again.
    fn take_groups(&mut self, text: &str) -> Result<Vec<Group>> {
        let kind = self.kind.as_str().unwrap_or_default().to_ascii_lowercase();
        let features = match kind.as_str() {
            "featurecollection" => self
                .features
                .take()
                .ok_or_else(|| Error::invalid("features", "expected a list"))?,
            "feature" => vec![json::parse(text)?],
            _ => vec![Feature(feature::parse(&json::parse(text)?, &Value::Null))],
        };
        let mut groups = Vec::new();
        let mut points = 0;
        for (index, Feature(parsed)) in features.into_iter().enumerate() {
            let place = |member: &str| match kind.as_str() {
                "featurecollection" => format!("features[{index}].{member}"),
                "feature" => member.to_owned(),
                _ => String::new(),
            };
            let group = parsed.map_err(|fault| Error::invalid(place(fault.member), fault.cause))?;
            for shape in &group.shapes {
                shape
                    .check(&mut points)
                    .map_err(|cause| Error::invalid(place("geometry"), cause))?;
            }
            groups.push(group);
        }
        Ok(groups)
    }

    /// The units that the file declares, if it does.
    fn units(&self, drawing: &mut Drawing) -> Result<Option<Units>> {
        let stated = self.units.as_str().and_then(|name| name.parse().ok());
        if stated.is_some() || self.crs.is_null() {
            return Ok(stated);
        }
        // GeoJSON of 2008 has a name such as `urn:ogc:def:crs:EPSG::25832`, and its drafts a code.
        let properties = &self.crs["properties"];
        let name = properties["name"]
            .as_str()
            .or(self.crs.as_str())
            .map(str::to_ascii_uppercase)
            .or(feature::number(&properties["code"]).map(|code| code.to_string()))
            .unwrap_or_default();
        let code = name.rsplit([':', '/']).next().unwrap_or_default();
        if ["CRS84", "CRS84H", "CRS83", "CRS27"].contains(&code) {
            return Ok(Some(Units::Degrees));
        }
        let code = code.parse().map_err(|_| {
            let advice = "give --units planar or --units degrees";
            let cause = match name.as_str() {
                "" => format!("it names no coordinate system; {advice}"),
                name => format!("{} is not known; {advice}", quoted(name)),
            };
            Error::invalid("crs", cause)
        })?;
        Ok(Some(units::of_epsg(code, drawing)))
    }
}

fn optional_number(key: &str, value: &Value) -> Result<Option<f64>> {
    match feature::number(value) {
        None if !value.is_null() => Err(Error::invalid(key, "expected a number")),
        number => Ok(number),
    }
}
