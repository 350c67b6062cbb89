//! The formats of maps, and how each is recognised.

use std::fmt;

use crate::error::{Error, Result};
use crate::formats::text;

/// How a binary DXF file begins.
pub(super) const BINARY_DXF: &[u8] = b"AutoCAD Binary DXF";
const UNKNOWN: &str = "this is none of scene JSON, WKT, GeoJSON, ROS map YAML, DXF, SVG, a \
                       DiscoPygal scene, [BORDER] text or a MovingAI map";
const WKT_OPENINGS: [&str; 8] = [
    "SRID=",
    "POINT",
    "LINESTRING",
    "LINEARRING",
    "POLYGON",
    "MULTI",
    "GEOMETRYCOLLECTION",
    "CURVEPOLYGON",
];
/// The keys of a ROS map are looked for in this many lines; such a file has fewer than ten.
const YAML_LINES: usize = 200;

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
        if bytes.starts_with(BINARY_DXF) {
            return Ok(Self::Dxf);
        }
        if let Some(advice) = advice_for_binary(bytes) {
            return Err(Error::invalid("", advice));
        }
        let text = text::decode_any(bytes);
        let lines = || text::lines(&text).filter(|(_, line)| !line.starts_with('#'));
        let Some((first_number, first)) = lines().next() else {
            return Err(Error::invalid("", "the file is empty"));
        };
        let opening = first.trim_start_matches('"');
        let opens_with = |words: &[&str]| {
            let mut words = words.iter();
            words.any(|word| text::strip_keyword(opening, word).is_some())
        };
        let is_ros_key = |(_, line): (usize, &str)| {
            let key = line.split(':').next().unwrap_or_default();
            ["image", "resolution"].contains(&key.trim().trim_matches(['"', '\'']))
        };
        // A DXF file begins with the group code of a comment, or with that of its first section.
        let second = lines().nth(1).map(|(_, line)| line);
        let is_dxf = first == "999" || (first == "0" && second == Some("SECTION"));

        if opens_with(&["{"]) {
            Ok(Self::of_json(&text))
        } else if opens_with(&["<"]) {
            Self::of_xml(&text)
        } else if opens_with(&["[SCALE]", "[BORDER]", "[OBSTACLE]"]) {
            Ok(Self::Sections)
        } else if is_dxf {
            Ok(Self::Dxf)
        } else if lines().take(YAML_LINES).any(is_ros_key) {
            Ok(Self::Ros)
        } else if opens_with(&WKT_OPENINGS) {
            Ok(Self::Wkt)
        } else if opens_with(&["TYPE", "HEIGHT", "WIDTH"]) {
            Ok(Self::MovingAi)
        } else if opens_with(&["["]) {
            // The scene's reader explains that a list is no scene.
            Ok(Self::Scene)
        } else {
            Err(text::at_line(first_number, UNKNOWN))
        }
    }

    fn of_json(text: &str) -> Self {
        let has = |key: &str| text.contains(key);
        // A robot's name may be any of the words below, but only a scene lists starts.
        if has("\"starts\"") && has("\"goals\"") && !has("\"type\"") {
            Self::Scene
        } else if has("\"__class__\"") {
            Self::DiscoPygal
        } else if has("\"coordinates\"") || has("\"features\"") || has("\"geometry\"") {
            Self::GeoJson
        } else if has("free_thresh") {
            Self::Ros
        } else {
            Self::Scene
        }
    }

    fn of_xml(text: &str) -> Result<Self> {
        if text.contains("<osm") && !text.contains("<svg") {
            let cause = "this is OpenStreetMap XML; export it as GeoJSON, as osmtogeojson does";
            return Err(Error::invalid("", cause));
        }
        Ok(Self::Svg)
    }
}

/// What to do with a file whose first bytes show it to be of a kind that is often given by mistake.
fn advice_for_binary(bytes: &[u8]) -> Option<&'static str> {
    match bytes {
        // PNG, the Netpbm family with PGM, and JPEG.
        [0x89, b'P', b'N', b'G', ..]
        | [b'P', b'1'..=b'6', b'\n' | b'\r' | b' ', ..]
        | [0xFF, 0xD8, ..] => {
            Some("this is an image; give the YAML file of its ROS map, which has the scale")
        }
        [b'A', b'C', b'1', b'0', ..] => Some("this is a DWG drawing; save it as DXF"),
        // Zip and gzip.
        [b'P', b'K', 3, 4, ..] | [0x1F, 0x8B, ..] => {
            Some("this file is compressed; unpack it first")
        }
        _ => None,
    }
}
