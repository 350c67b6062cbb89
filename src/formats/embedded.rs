//! Scenes and plans as fields of the user's own serde types.
//!
//! They have the form of their files, and are read by the same readers, so a scene is as valid
//! as any other. A binary format need not describe itself, so there they are the file's text.

use std::io::{self, Write};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};
use serde_json::Value;

use super::plan::{parse_plan, write_plan};
use super::scene::{parse_scene, write_scene};
use crate::error::Error;
use crate::motion::Plan;
use crate::scene::Scene;

/// ```
/// let scene = discplan::formats::read_scene("tests/samples/scene-v1.json")?;
/// let jobs = serde_json::to_string(&[("monday", &scene)])?;
/// let [(_, again)]: [(String, discplan::Scene); 1] = serde_json::from_str(&jobs)?;
/// assert_eq!(again, scene);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
impl Serialize for Scene {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serialize_file(serializer, |out| write_scene(out, self))
    }
}

impl<'de> Deserialize<'de> for Scene {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserialize_file(deserializer, parse_scene)
    }
}

impl Serialize for Plan {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serialize_file(serializer, |out| write_plan(out, self))
    }
}

/// As from a file, the plan is not yet verified.
impl<'de> Deserialize<'de> for Plan {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserialize_file(deserializer, parse_plan)
    }
}

fn serialize_file<S: Serializer>(
    serializer: S,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<S::Ok, S::Error> {
    let mut bytes = Vec::new();
    write(&mut bytes).map_err(ser::Error::custom)?;
    if serializer.is_human_readable() {
        let value: Value = serde_json::from_slice(&bytes).map_err(ser::Error::custom)?;
        value.serialize(serializer)
    } else {
        serializer.serialize_str(&String::from_utf8_lossy(&bytes))
    }
}

fn deserialize_file<'de, D: Deserializer<'de>, T>(
    deserializer: D,
    parse: impl FnOnce(&str) -> Result<T, Error>,
) -> Result<T, D::Error> {
    let text = if deserializer.is_human_readable() {
        Value::deserialize(deserializer)?.to_string()
    } else {
        String::deserialize(deserializer)?
    };
    parse(&text).map_err(|mut error| {
        // A line and a column would be those of a text that the user never saw.
        if let Error::Invalid(input) = &mut error
            && let Some(position) = input.place.find("line ")
        {
            input.place = input.place[..position].trim_end_matches([' ', '(']).into();
        }
        de::Error::custom(error)
    })
}
