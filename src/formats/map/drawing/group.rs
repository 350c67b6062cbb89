//! Shapes that share their names, and so their role.

use super::shape::Shape;

/// What a group of shapes stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::formats::map) enum Role {
    Walkable,
    Obstacle,
    /// Skipped like any other, but known to be a way through a wall.
    Door,
    Start,
    Goal,
    Skipped,
    /// Nothing says.
    Unknown,
}

/// A feature, a layer or an element.
#[derive(Debug, Default)]
pub(in crate::formats::map) struct Group {
    /// What selectors match, as keys and values, the most specific first.
    pub tags: Vec<(String, String)>,
    /// How many of the first tags are names that may tell the group's role.
    pub names: usize,
    /// How many of the first tags are an SVG element's own, not those of a group round it.
    #[cfg_attr(not(feature = "maps"), allow(dead_code))]
    pub own_tags: usize,
    /// The role that the reader knows it to have. Flags override it, and names do not.
    pub role: Option<Role>,
    /// Whether the file hides it, so that only a flag that spells out its name brings it back.
    pub is_hidden: bool,
    /// A feature's shapes. Linework keeps them apart, in the order of painting.
    pub shapes: Vec<Shape>,
}
