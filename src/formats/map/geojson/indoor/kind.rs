//! What the tags of an OpenStreetMap feature make it to a robot.

use super::ways::is_area;
use crate::formats::map::drawing::{Group, Shape};
use crate::formats::map::geojson::feature::{has_tag, tag};

/// The keys of what is no obstacle on a floor: the building itself, and ways to travel along.
const BACKGROUND_KEYS: [&str; 6] = [
    "building",
    "building:part",
    "landuse",
    "highway",
    "railway",
    "route",
];

/// What a feature is to a robot.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// A floor with a wall round it.
    Room,
    /// A floor without one.
    OpenArea,
    /// The outline of a whole level.
    Outline,
    Wall,
    Door,
    /// A column or stairs.
    Solid,
    /// It has a `role`, such as `start`, which means what it does in any GeoJSON.
    Stated,
    Background,
    /// Anything else, such as a kiosk or a bench.
    Other,
}

impl Kind {
    pub fn of(group: &Group) -> Self {
        let is_indoor = |values| has_tag(group, "indoor", values);
        let has = |key| tag(group, key).is_some() && !has_tag(group, key, &["no"]);
        let has_area = group.shapes.iter().any(is_area);
        let has_line = group
            .shapes
            .iter()
            .any(|shape| matches!(shape, Shape::Line(_)));
        // `door=no` is a doorway with no leaf. On a room, `door` only tells what its doors are
        // like.
        let is_door = tag(group, "door").is_some() || has("entrance") || is_indoor(&["door"]);
        let is_stairs = has("stairs") || has_tag(group, "room", &["stairs"]);
        if tag(group, "role").is_some() {
            Self::Stated
        } else if is_indoor(&["column"]) || (has_area && is_stairs) {
            Self::Solid
        } else if is_indoor(&["room"]) && has_area && !has_tag(group, "wall", &["no"]) {
            Self::Room
        } else if is_indoor(&["room", "corridor", "area"]) && has_area {
            Self::OpenArea
        } else if is_indoor(&["level"]) && has_area {
            Self::Outline
        } else if is_indoor(&["wall"]) || (is_indoor(&["room"]) && has_line) {
            // A room whose way is not closed has no inside, but what is drawn of it is still a
            // wall.
            Self::Wall
        } else if is_door && !has_area {
            Self::Door
        } else if has("barrier") {
            Self::Wall
        } else if BACKGROUND_KEYS.into_iter().any(has) {
            Self::Background
        } else {
            Self::Other
        }
    }

    pub fn is_floor(self) -> bool {
        matches!(self, Self::Room | Self::OpenArea | Self::Outline)
    }
}

/// Names a feature in reports by the tag that decided its kind, and not by a shop's own name.
pub(super) fn name_by_kind(group: &mut Group, kind: Kind) {
    let keys: &[&str] = match kind {
        Kind::Stated | Kind::Other => return,
        Kind::Solid => &["stairs", "room", "indoor"],
        Kind::Background => &BACKGROUND_KEYS,
        _ => &["indoor", "barrier"],
    };
    let name = keys
        .iter()
        .find_map(|key| Some(format!("{key}={}", tag(group, key)?)));
    if let Some(name) = name {
        group.tags.insert(0, ("kind".into(), name));
        group.names = 1;
    }
}
