//! How a paint shows against the page.

use crate::formats::map::drawing::linework::Paint;

/// Paint with less opacity cannot be seen, and paint with no more than this missing hides all.
const FAINTEST: f32 = 0.01;
/// A colour is the page's own if no channel differs by more than this, out of 255.
const SAME_COLOUR: f32 = 4.0;
/// The contrast in luma below which a fill is a tint: lighter than #bfbfbf on white.
const TINT: f32 = 64.0;
/// The contrast above which a fill is ink: darker than #555555 on white.
const INK: f32 = 170.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Colour {
    /// Red, green and blue, from 0 to 255.
    channels: [f32; 3],
    opacity: f32,
}

impl Colour {
    pub const WHITE: Self = Self {
        channels: [255.0; 3],
        opacity: 1.0,
    };
    pub const BLACK: Self = Self {
        channels: [0.0; 3],
        opacity: 1.0,
    };

    /// The colour of `paint`, unless it is transparent. A gradient has that of its darkest stop.
    pub fn of(paint: &usvg::Paint, opacity: f32) -> Option<Self> {
        let new = |colour: usvg::Color, opacity| Self {
            channels: [colour.red, colour.green, colour.blue].map(f32::from),
            opacity,
        };
        let darkest = |stops: &[usvg::Stop]| {
            let colours = stops
                .iter()
                .map(|stop| new(stop.color(), opacity * stop.opacity().get()));
            let darkest = colours.max_by(|a, b| a.darkness().total_cmp(&b.darkness()))?;
            // Part of a gradient may be clear, so it never counts as hiding anything.
            Some(Self {
                opacity: darkest.opacity.min(0.9),
                ..darkest
            })
        };
        let colour = match paint {
            usvg::Paint::Color(colour) => new(*colour, opacity),
            usvg::Paint::LinearGradient(gradient) => darkest(gradient.stops())?,
            usvg::Paint::RadialGradient(gradient) => darkest(gradient.stops())?,
            // A pattern is a hatch, which shows as a middling grey.
            usvg::Paint::Pattern(_) => new(usvg::Color::black(), opacity / 2.0),
        };
        (colour.opacity >= FAINTEST).then_some(colour)
    }

    pub fn is_opaque(&self) -> bool {
        self.opacity >= 1.0 - FAINTEST
    }

    /// Whether it hides what a luminance mask is laid on.
    pub fn is_black(&self) -> bool {
        self.is_opaque() && self.channels.iter().all(|&channel| channel <= SAME_COLOUR)
    }

    /// The luma of ITU-R BT.601.
    fn luma(&self) -> f32 {
        let [red, green, blue] = self.channels;
        0.299 * red + 0.587 * green + 0.114 * blue
    }

    fn darkness(&self) -> f32 {
        (256.0 - self.luma()) * self.opacity
    }

    /// What a fill of this colour is on `paper`.
    pub fn on(&self, paper: &Self) -> Paint {
        let differences =
            [0, 1, 2].map(|index| (self.channels[index] - paper.channels[index]) * self.opacity);
        let contrast = (self.luma() - paper.luma()).abs() * self.opacity;
        if differences
            .iter()
            .all(|difference| difference.abs() <= SAME_COLOUR)
        {
            Paint::Paper
        } else if contrast < TINT {
            Paint::Tint([0, 1, 2].map(|index| (paper.channels[index] + differences[index]) as u8))
        } else if contrast <= INK {
            Paint::Shade
        } else {
            Paint::Ink
        }
    }
}
