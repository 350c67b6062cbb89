//! Pictures of problems and their solutions: SVG, PNG and an interactive page.
//!
//! A scene or a graph problem first becomes a `Drawing`, which every format is written from.
//! `docs/pictures.md` shows each format.

mod agents;
mod animation;
mod caption;
mod drawing;
mod gates;
mod headings;
mod html;
mod layout;
mod palette;
mod picture;
mod png;
mod robots;
mod roles;
mod scene;
mod shapes;
mod still;
mod svg;
mod team;

pub use picture::{Format, Picture};
pub use team::team_svg;
