//! The occupancy maps of ROS's map_server: a YAML file that names an image.
//!
//! A pixel is free just where Nav2's `map_io.cpp` gives its cell the value 0. Occupied and unknown pixels block.

use std::io::Cursor;
use std::path::{Path, PathBuf};

use image::{DynamicImage, GenericImageView, ImageDecoder, ImageReader, Rgba};
use serde::Deserialize;

use super::{Map, MapFormat, raster};
use crate::formats::read_bytes;
use crate::formats::text::{self, quoted};
use crate::{Error, Point, Result, limits};

/// Every value is taken as text, since yaml-cpp reads more spellings than YAML has.
#[derive(Deserialize)]
#[serde(expecting = "the keys of a ROS map")]
struct Description {
    image: String,
    resolution: String,
    origin: Vec<String>,
    negate: String,
    occupied_thresh: String,
    free_thresh: String,
    mode: Option<String>,
}

pub(super) fn parse(text: &str, file: Option<&Path>) -> Result<Map> {
    let description: Description = serde_saphyr::from_str(text)
        .map_err(|error| Error::invalid("", error.without_snippet()))?;
    let mut warnings = Vec::new();
    let resolution = number("resolution", &description.resolution)?;
    if resolution <= 0.0 {
        return Err(Error::invalid(
            "resolution",
            format!("must be positive, but is {resolution}"),
        ));
    }
    let [x, y, yaw] = &description.origin[..] else {
        return Err(Error::invalid(
            "origin",
            format!(
                "expected x, y and yaw, but found {} values",
                description.origin.len()
            ),
        ));
    };
    let origin = Point::new(number("origin[0]", x)?, number("origin[1]", y)?);
    // map_saver writes this for a map whose orientation was never set.
    let yaw = if yaw
        .trim_start_matches(['-', '+', '.'])
        .eq_ignore_ascii_case("nan")
    {
        warnings.push(format!("origin[2]: the yaw {yaw} is read as 0"));
        0.0
    } else {
        number("origin[2]", yaw)?
    };
    let is_free = description.free_shades(&mut warnings)?;
    let file = file.ok_or_else(|| {
        Error::invalid(
            "image",
            "a ROS map must be read from its file, so that its image is found",
        )
    })?;
    let image_file = image_path(file, &description.image);
    let image = read_image(&image_file).map_err(|cause| Error::invalid("image", cause))?;
    let (width, height) = image.dimensions();
    let is_raw = description.mode() == "raw";
    let pixel_is_free = |Rgba([red, green, blue, alpha]): Rgba<u8>| {
        let shade =
            (299 * usize::from(red) + 587 * usize::from(green) + 114 * usize::from(blue) + 500)
                / 1000;
        is_free[shade] && (alpha == u8::MAX || is_raw)
    };
    // The origin is the image's lower left corner.
    let pixels = (0..height)
        .rev()
        .flat_map(|row| (0..width).map(move |column| (column, row)));
    let free: Vec<bool> = pixels
        .map(|(column, row)| pixel_is_free(image.get_pixel(column, row)))
        .collect();
    drop(image);
    if !free.contains(&true) {
        return Err(Error::invalid(
            "image",
            "no pixel is free; look at `negate`, `mode` and `free_thresh`",
        ));
    }
    let workspace = raster::trace(width as usize, free, |corner| {
        origin + (corner * resolution).rotated(yaw)
    })?;
    let mut map = Map::bare(MapFormat::Ros, workspace);
    map.warnings.extend(warnings);
    map.files.push(image_file);
    Ok(map)
}

impl Description {
    fn mode(&self) -> String {
        self.mode
            .as_deref()
            .unwrap_or("trinary")
            .to_ascii_lowercase()
    }

    /// Whether each shade of grey is free, in the single precision that Nav2 uses.
    fn free_shades(&self, warnings: &mut Vec<String>) -> Result<[bool; 256]> {
        let negate = match self.negate.to_ascii_lowercase().as_str() {
            "true" | "yes" | "y" | "on" => true,
            "false" | "no" | "n" | "off" => false,
            other => number("negate", other)? != 0.0,
        };
        let free = number("free_thresh", &self.free_thresh)? as f32;
        let occupied = number("occupied_thresh", &self.occupied_thresh)? as f32;
        if !(0.0..1.0).contains(&free) {
            return Err(Error::invalid(
                "free_thresh",
                format!("must be at least 0 and under 1, but is {free}"),
            ));
        }
        if occupied <= free {
            warnings
                .push("occupied_thresh is not above free_thresh; pixels that pass both are read as occupied".into());
        }
        let occupancy = |shade: usize| {
            if negate {
                shade as f32 / 255.0
            } else {
                1.0 - shade as f32 / 255.0
            }
        };
        let most = match self.mode().as_str() {
            "trinary" => free,
            // Between the thresholds a cell gets a whole number up to 100, which may round to 0.
            "scale" => free + (occupied - free).max(0.0) / 200.0,
            "raw" => return Ok(std::array::from_fn(|shade| shade == 0)),
            other => {
                return Err(Error::invalid(
                    "mode",
                    format!("expected trinary, scale or raw, not {}", quoted(other)),
                ));
            }
        };
        Ok(std::array::from_fn(|shade| {
            occupancy(shade) <= most && occupancy(shade) < occupied
        }))
    }
}

fn number(key: &str, word: &str) -> Result<f64> {
    text::number(word.trim()).map_err(|cause| Error::invalid(key, cause))
}

/// A relative name is found from the YAML file's folder.
fn image_path(file: &Path, name: &str) -> PathBuf {
    file.parent().unwrap_or(Path::new("")).join(name)
}

fn read_image(file: &Path) -> Result<DynamicImage> {
    let bytes = read_bytes(file)?;
    let unreadable =
        |cause| Error::invalid("", format!("not a readable PGM, PNG or BMP image: {cause}"));
    let decode = || {
        let reader = ImageReader::new(Cursor::new(&bytes))
            .with_guessed_format()
            .map_err(|cause| Error::io(file, cause))?;
        let decoder = reader.into_decoder().map_err(unreadable)?;
        let (width, height) = decoder.dimensions();
        limits::check(
            "",
            (width as usize).saturating_mul(height as usize),
            limits::PIXELS,
            "pixels",
        )?;
        DynamicImage::from_decoder(decoder).map_err(unreadable)
    };
    decode().map_err(|error| error.in_file(file))
}
