//! From the lines and fills of DXF and SVG to a map, walls first.
//!
//! Every visible line is a wall, and so is the edge of every fill. No guess is needed to plan among
//! those, since a closed outline keeps robots out, or in, by itself. Which outlines are then
//! filled, and which is the boundary, matters only to scattering, areas and pictures; and where the
//! robots stand overrules it.

mod affine;
mod band;
mod curves;
mod erase;
mod fill;
mod floor;
mod flooring;
mod loops;
mod mark;
mod sketch;

pub(in crate::formats::map) use super::overlay::Keep;
pub(in crate::formats::map) use affine::Affine;
pub(in crate::formats::map) use band::{Stretch, band};
pub(in crate::formats::map) use fill::{FillRule, Mask, filled};
pub(in crate::formats::map) use floor::Floor;
pub(in crate::formats::map) use loops::close_loops;
pub(in crate::formats::map) use mark::{Mark, Paint, Stroke};
pub(in crate::formats::map) use sketch::{CURVE_TOLERANCE, Sketch, Unreadable};
