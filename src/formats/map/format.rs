//! The formats of maps, and how each is recognised.

use std::fmt;

use crate::formats::text;
use crate::{Error, Result};

pub(super) const BINARY_DXF: &[u8] = b"AutoCAD Binary DXF";
const UNKNOWN: &str = "this is none of scene JSON, WKT, GeoJSON, ROS map YAML, DXF, SVG, a DiscoPygal scene, \
                       [BORDER] text or a MovingAI map";

/// A format that [`read_map`](super::read_map) knows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum MapFormat {
    /// This crate's scene JSON.
    Scene,
    /// Well-known text.
    Wkt,
    /// GeoJSON.
    GeoJson,
    /// The YAML of a ROS occupancy map. It needs the feature `maps`.
    Ros,
    /// A DXF drawing. It needs the feature `maps`.
    Dxf,
    /// An SVG drawing, whose y runs down the page. It needs the feature `maps`.
    Svg,
    /// A DiscoPygal scene.
    DiscoPygal,
    /// Text with `[BORDER]` and `[OBSTACLE]` sections.
    Sections,
    /// A MovingAI grid, whose y runs down the page.
    MovingAi,
}

impl fmt::Display for MapFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Scene => "scene JSON",
            Self::Wkt => "WKT",
            Self::GeoJson => "GeoJSON",
            Self::Ros => "ROS map",
            Self::Dxf => "DXF",
            Self::Svg => "SVG",
            Self::DiscoPygal => "DiscoPygal scene",
            Self::Sections => "[BORDER] text",
            Self::MovingAi => "MovingAI map",
        })
    }
}

impl MapFormat {
    /// The format that the content looks like.
    pub(super) fn of(bytes: &[u8]) -> Result<Self> {
        let refuse = |cause| Err(Error::invalid("", cause));
        match bytes {
            _ if bytes.starts_with(BINARY_DXF) => return Ok(Self::Dxf),
            [0x89, b'P', b'N', b'G', ..]
            | [b'P', b'1'..=b'6', b'\n' | b'\r' | b' ', ..]
            | [0xFF, 0xD8, ..] => {
                return refuse(
                    "this is an image; give the YAML file of its ROS map, which has the scale",
                );
            }
            [b'A', b'C', b'1', b'0', ..] => return refuse("this is a DWG drawing; save it as DXF"),
            [b'P', b'K', 3, 4, ..] | [0x1F, 0x8B, ..] => {
                return refuse("this file is compressed; unpack it first");
            }
            _ => {}
        }
        let text = text::decode_any(bytes);
        let lines = || {
            text::lines(&text)
                .map(|(_, line)| line)
                .filter(|line| !line.starts_with('#'))
        };
        let Some(first) = lines().next() else {
            return refuse("the file is empty");
        };
        let opening = first
            .trim_start_matches('"')
            .chars()
            .take(20)
            .collect::<String>()
            .to_ascii_uppercase();
        let opens_with = |words: &str| words.split(' ').any(|word| opening.starts_with(word));
        let has_key = |key: &str| {
            lines().take(200).any(|line| {
                line.split(':')
                    .next()
                    .is_some_and(|name| name.trim().trim_matches(['"', '\'']) == key)
            })
        };
        Ok(if opens_with("{") {
            Self::of_json(&text)
        } else if opens_with("<") {
            Self::Svg
        } else if opens_with("[SCALE] [BORDER] [OBSTACLE]") {
            Self::Sections
        } else if first == "999" || (first == "0" && lines().nth(1) == Some("SECTION")) {
            Self::Dxf
        } else if has_key("image") || has_key("resolution") {
            Self::Ros
        } else if opens_with(
            "SRID= POINT LINESTRING LINEARRING POLYGON MULTI GEOMETRYCOLLECTION CURVEPOLYGON",
        ) {
            Self::Wkt
        } else if opens_with("TYPE HEIGHT WIDTH") {
            Self::MovingAi
        } else if opens_with("[") {
            Self::Scene
        } else {
            return Err(text::at_line(
                text::lines(&text).next().map_or(1, |(line, _)| line),
                UNKNOWN,
            ));
        })
    }

    fn of_json(text: &str) -> Self {
        let has = |key: &str| text.contains(key);
        if has("\"__class__\"") {
            Self::DiscoPygal
        } else if has("\"coordinates\"") || has("\"features\"") || has("\"geometry\"") {
            Self::GeoJson
        } else if has("free_thresh") {
            Self::Ros
        } else {
            Self::Scene
        }
    }
}
