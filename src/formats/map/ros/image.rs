//! Finding and decoding the image of a ROS map.

use std::io::Cursor;
use std::path::{Path, PathBuf};

use image::{
    DynamicImage, GenericImageView, ImageDecoder, ImageError, ImageFormat, ImageReader, Rgba,
};

use crate::error::{Error, Result};
use crate::formats::file::read_bytes;
use crate::limits;

pub(super) struct MapImage {
    pixels: DynamicImage,
    pub is_jpeg: bool,
}

pub(super) struct Pixel {
    /// From 0 for black to 255 for white.
    pub shade: u8,
    pub is_opaque: bool,
}

impl MapImage {
    pub fn width(&self) -> usize {
        self.pixels.width() as usize
    }

    /// The pixels by rows, from the lower left corner, which is the map's origin.
    pub fn pixels_from_bottom(&self) -> impl Iterator<Item = Pixel> {
        let (width, height) = self.pixels.dimensions();
        (0..height).rev().flat_map(move |row| {
            (0..width).map(move |column| Pixel::from(self.pixels.get_pixel(column, row)))
        })
    }
}

impl From<Rgba<u8>> for Pixel {
    fn from(Rgba([red, green, blue, alpha]): Rgba<u8>) -> Self {
        // The luma of Rec. 601, in thousandths.
        let luma = 299 * u32::from(red) + 587 * u32::from(green) + 114 * u32::from(blue);
        Self {
            shade: ((luma + 500) / 1000) as u8,
            is_opaque: alpha == u8::MAX,
        }
    }
}

/// The image that the file `yaml` calls `name`. A relative name counts from that file's folder.
///
/// map_saver may write an absolute path, which goes stale when the map is copied. A file of the
/// same name beside the YAML is then taken, with a warning.
pub(super) fn locate(yaml: &Path, name: &str, warnings: &mut Vec<String>) -> PathBuf {
    let folder = yaml.parent().unwrap_or(Path::new(""));
    let named = folder.join(name);
    // The path may be from another system, so both separators count.
    let beside = folder.join(name.rsplit(['/', '\\']).next().unwrap_or(name));
    if named.exists() || !beside.is_file() {
        return named;
    }
    warnings.push(format!(
        "image: {name:?} does not exist, so {} is read in its place",
        beside.display()
    ));
    beside
}

pub(super) fn read(file: &Path) -> Result<MapImage> {
    decode(&read_bytes(file)?).map_err(|error| error.in_file(file))
}

fn decode(bytes: &[u8]) -> Result<MapImage> {
    let format = image::guess_format(bytes).map_err(unreadable)?;
    let is_jpeg = format == ImageFormat::Jpeg;
    if is_jpeg && !is_whole_jpeg(bytes) {
        return Err(not_readable("it is cut short"));
    }
    let reader = ImageReader::with_format(Cursor::new(bytes), format);
    let decoder = reader.into_decoder().map_err(unreadable)?;
    let (width, height) = decoder.dimensions();
    let count = (width as usize).saturating_mul(height as usize);
    if count == 0 {
        return Err(not_readable("it has no pixels"));
    }
    limits::check("", count, limits::PIXELS, "pixels")?;
    let pixels = DynamicImage::from_decoder(decoder).map_err(unreadable)?;
    Ok(MapImage { pixels, is_jpeg })
}

/// Whether the last scan is followed by the end of the image. The decoder would make up the rest.
fn is_whole_jpeg(bytes: &[u8]) -> bool {
    const START_OF_SCAN: [u8; 2] = [0xFF, 0xDA];
    const END_OF_IMAGE: [u8; 2] = [0xFF, 0xD9];
    let last = |marker: [u8; 2]| bytes.windows(2).rposition(|pair| pair == marker);
    last(END_OF_IMAGE) > last(START_OF_SCAN)
}

fn unreadable(error: ImageError) -> Error {
    not_readable(match error {
        ImageError::Unsupported(_) => "it is of another kind; save it as one of those",
        ImageError::Limits(_) => "it is too large",
        _ => "it is damaged or cut short",
    })
}

fn not_readable(cause: &str) -> Error {
    let cause = format!("not a readable PGM, PNG, BMP or JPEG image: {cause}");
    Error::invalid("", cause)
}
