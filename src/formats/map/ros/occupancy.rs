//! From a pixel's shade to what is known of its cell, by the rules of Nav2's `map_io.cpp`.

use super::image::MapImage;

/// The shade that map_saver gives to unknown cells. Its occupancy is 0.196, so the usual
/// `free_thresh` of 0.25 reads it as free.
const UNKNOWN_GREY: u8 = 205;
/// How far JPEG is allowed to have moved that shade: a quarter of the way to the white of free
/// cells.
const JPEG_NOISE: u8 = 12;
/// In raw mode a shade is the cell's value. This one is occupied, and greater ones are unknown.
const RAW_OCCUPIED: u8 = 100;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Occupancy {
    Free,
    /// Free by the thresholds, but in the grey that was saved for unknown space.
    FreeGrey,
    Unknown,
    /// A value from 1 to 99, which only the modes `scale` and `raw` give.
    Costly,
    Occupied,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    Trinary,
    Scale,
    Raw,
}

/// The thresholds have single precision, as in Nav2, so that a shade on one falls on the same side.
pub(super) struct Thresholds {
    pub mode: Mode,
    /// Whether white is occupied, and black is free.
    pub negate: bool,
    pub free: f32,
    pub occupied: f32,
}

impl Thresholds {
    /// The occupancy of each pixel, by rows from the bottom.
    pub fn classify(&self, image: &MapImage) -> Vec<Occupancy> {
        let noise = if image.is_jpeg { JPEG_NOISE } else { 0 };
        let by_shade: Vec<_> = (0..=u8::MAX).map(|shade| self.of(shade, noise)).collect();
        image
            .pixels_from_bottom()
            .map(|pixel| {
                if pixel.is_opaque || self.mode == Mode::Raw {
                    by_shade[usize::from(pixel.shade)]
                } else {
                    Occupancy::Unknown
                }
            })
            .collect()
    }

    fn of(&self, shade: u8, noise: u8) -> Occupancy {
        let most_free = match self.mode {
            Mode::Trinary => self.free,
            // Between the thresholds a cell gets a whole number up to 100, which may round to 0.
            Mode::Scale => self.free + (self.occupied - self.free).max(0.0) / 200.0,
            Mode::Raw => return of_raw(shade),
        };
        let brightness = f32::from(shade) / 255.0;
        let (probability, saved_shade) = if self.negate {
            (brightness, u8::MAX - shade)
        } else {
            (1.0 - brightness, shade)
        };
        let is_free = probability <= most_free;
        let is_grey = saved_shade.abs_diff(UNKNOWN_GREY) <= noise;
        if probability >= self.occupied {
            Occupancy::Occupied
        } else if is_free && is_grey {
            Occupancy::FreeGrey
        } else if is_free {
            Occupancy::Free
        } else if is_grey || self.mode == Mode::Trinary {
            Occupancy::Unknown
        } else {
            Occupancy::Costly
        }
    }
}

fn of_raw(value: u8) -> Occupancy {
    match value {
        0 => Occupancy::Free,
        1..RAW_OCCUPIED => Occupancy::Costly,
        RAW_OCCUPIED => Occupancy::Occupied,
        _ => Occupancy::Unknown,
    }
}
