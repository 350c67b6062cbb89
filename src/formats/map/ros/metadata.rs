//! The YAML file of a ROS map.

use serde::Deserialize;

use super::occupancy::{Mode, Thresholds};
use crate::error::{Error, Result};
use crate::formats::text::{self, quoted};
use crate::geometry::Point;

/// Every value is taken as text, since yaml-cpp reads more spellings than YAML has.
#[derive(Deserialize)]
struct Keys {
    image: Option<String>,
    resolution: Option<String>,
    origin: Option<Vec<String>>,
    negate: Option<String>,
    occupied_thresh: Option<String>,
    free_thresh: Option<String>,
    mode: Option<String>,
}

pub(super) struct Metadata {
    /// The image's path, as the file gives it.
    pub image: String,
    pub frame: Frame,
    pub thresholds: Thresholds,
}

/// Where an image lies in the map frame.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Frame {
    /// The image's lower left corner.
    origin: Point,
    yaw: f64,
    /// The side of a pixel in metres.
    resolution: f64,
}

impl Frame {
    /// The point that is so many pixels right of and above the image's lower left corner.
    pub fn place(&self, pixels: Point) -> Point {
        self.origin + (pixels * self.resolution).rotated(self.yaw)
    }
}

impl Metadata {
    pub fn parse(text: &str, warnings: &mut Vec<String>) -> Result<Self> {
        let keys: Keys = serde_saphyr::from_str(text).map_err(|error| unreadable(text, &error))?;
        Ok(Self {
            image: required("image", &keys.image)?.clone(),
            frame: keys.frame(warnings)?,
            thresholds: keys.thresholds(warnings)?,
        })
    }
}

impl Keys {
    fn frame(&self, warnings: &mut Vec<String>) -> Result<Frame> {
        let resolution = required_number("resolution", &self.resolution)?;
        if resolution <= 0.0 {
            let cause = format!("must be positive, but is {resolution}");
            return Err(Error::invalid("resolution", cause));
        }
        let origin = required("origin", &self.origin)?;
        let [x, y, yaw] = &origin[..] else {
            let cause = format!("expected x, y and yaw, but found {} values", origin.len());
            return Err(Error::invalid("origin", cause));
        };
        let origin = Point::new(number("origin[0]", x)?, number("origin[1]", y)?);
        // map_saver writes this for a map whose orientation was never set.
        let is_unset = yaw
            .trim_start_matches(['-', '+', '.'])
            .eq_ignore_ascii_case("nan");
        let yaw = if is_unset {
            warnings.push(format!("origin[2]: the yaw {yaw} is read as 0"));
            0.0
        } else {
            number("origin[2]", yaw)?
        };
        Ok(Frame {
            origin,
            yaw,
            resolution,
        })
    }

    fn thresholds(&self, warnings: &mut Vec<String>) -> Result<Thresholds> {
        let negate = match required("negate", &self.negate)?.to_lowercase().as_str() {
            "true" | "yes" | "y" | "on" => true,
            "false" | "no" | "n" | "off" => false,
            other => number("negate", other)? != 0.0,
        };
        let free = required_number("free_thresh", &self.free_thresh)? as f32;
        let occupied = required_number("occupied_thresh", &self.occupied_thresh)? as f32;
        if !(0.0..1.0).contains(&free) {
            let cause = format!("must be at least 0 and under 1, but is {free}");
            return Err(Error::invalid("free_thresh", cause));
        }
        if occupied <= free {
            let note = "occupied_thresh is not above free_thresh; \
                        pixels that pass both are read as occupied";
            warnings.push(note.into());
        }
        let mode = match self.mode.as_deref().map(str::to_lowercase).as_deref() {
            None | Some("trinary") => Mode::Trinary,
            Some("scale") => Mode::Scale,
            Some("raw") => Mode::Raw,
            Some(other) => {
                let cause = format!("expected trinary, scale or raw, not {}", quoted(other));
                return Err(Error::invalid("mode", cause));
            }
        };
        Ok(Thresholds {
            mode,
            negate,
            free,
            occupied,
        })
    }
}

fn required<'a, T>(key: &str, value: &'a Option<T>) -> Result<&'a T> {
    let cause = "missing; a ROS map has image, resolution, origin, negate, occupied_thresh and \
                 free_thresh";
    value.as_ref().ok_or_else(|| Error::invalid(key, cause))
}

fn required_number(key: &str, value: &Option<String>) -> Result<f64> {
    number(key, required(key, value)?)
}

fn number(key: &str, word: &str) -> Result<f64> {
    text::number(word.trim()).map_err(|cause| Error::invalid(key, cause))
}

/// The parser's complaint in terms of the file, since its own words are those of its grammar.
fn unreadable(text: &str, error: &serde_saphyr::Error) -> Error {
    const FORM: &str = "a ROS map has each key once, on a line such as `resolution: 0.05` or \
                        `origin: [0, 0, 0]`";
    let number = error.location().map(|location| location.line() as usize);
    match text::lines(text).find(|&(line, _)| Some(line) == number) {
        Some((line, content)) => {
            text::at_line(line, format!("{} cannot be read; {FORM}", quoted(content)))
        }
        None => Error::invalid("", format!("this is not valid YAML; {FORM}")),
    }
}
