//! From named shapes to a workspace. `docs/drawings.md` gives the rules as users see them.
//!
//! WKT and GeoJSON hold *features*, whose polygons are meant as areas. DXF and SVG hold *linework*,
//! in which every visible line is a wall. Both give their shapes roles by flags and by names.

mod features;
mod group;
#[cfg(feature = "maps")]
pub(super) mod linework;
mod names;
mod nesting;
mod outline;
mod overlay;
mod parts;
mod report;
mod roles;
mod selectors;
mod shape;

pub(super) use features::Drawing;
pub(super) use group::{Group, Role};
pub(super) use shape::Shape;
#[cfg(feature = "maps")]
pub(super) use {
    names::{is_numbered, role_of},
    outline::Outline,
};
