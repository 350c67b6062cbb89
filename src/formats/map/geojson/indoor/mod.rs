//! One level of a building in OpenStreetMap's Simple Indoor Tagging.
//!
//! Rooms, corridors and areas are the floor. A room has a wall all round it, which corridors and
//! areas have not. Doors are points on the walls. All lengths here are in metres.

mod doors;
mod kind;
mod ways;

use self::doors::{Door, Polyline};
use self::kind::{Kind, name_by_kind};
use self::ways::{area, close_rings, polylines};
use super::feature::{has_tag, tag};
use super::levels::{self, Level, Levels};
use crate::error::{Error, Result};
use crate::formats::map::drawing::{Drawing, Group, Role, Shape};
use crate::formats::text::{self, quoted};
use crate::geometry::{Bounds, BoxTree};
use crate::wording::counted;

/// The width of a door that states none: that of a usual single door.
const DOOR_WIDTH: f64 = 0.9;
/// The keys of a door's width, the most exact first.
const WIDTH_KEYS: [&str; 4] = ["maxwidth:physical", "door:width", "width", "est_width"];

/// Whether the features are tagged as the inside of a building is in OpenStreetMap.
pub(super) fn is_tagged(groups: &[Group]) -> bool {
    groups.iter().any(|group| Kind::of(group).is_floor())
}

/// Replaces the features by the floors and walls of the `wanted` level, or of the only one.
pub(super) fn interpret(drawing: &mut Drawing, wanted: Option<&str>) -> Result<()> {
    let features = features_of_level(std::mem::take(&mut drawing.groups), wanted)?;
    let floor_plan = FloorPlan::new(features, &mut drawing.warnings)?;
    drawing.groups = floor_plan.into_groups(&mut drawing.warnings)?;
    Ok(())
}

fn features_of_level(groups: Vec<Group>, wanted: Option<&str>) -> Result<Vec<(Kind, Group)>> {
    let features = groups.into_iter().map(|group| (Kind::of(&group), group));
    let mut features: Vec<(Kind, Group)> = features.collect();
    let floors = || features.iter().filter(|(kind, _)| kind.is_floor());
    let floor_levels = floors().map(|(_, floor)| levels::of_floor(floor));
    let level = levels::choose(floor_levels.collect(), wanted)?;
    let has_levels = floors().any(|(_, floor)| !Levels::of(floor).is_empty());
    let is_only_level = floors().all(|(_, floor)| levels::of_floor(floor).contains(&level));
    features.retain(|(kind, group)| {
        let levels = Levels::of(group);
        if !levels.is_empty() {
            return levels.contains(&level);
        }
        match kind {
            Kind::Room | Kind::OpenArea | Kind::Outline => level == Level::GROUND,
            Kind::Door => level == Level::GROUND || is_only_level,
            // A fence outdoors is on the ground, but a wall indoors may be on any level.
            Kind::Wall => level == Level::GROUND || tag(group, "indoor").is_some(),
            Kind::Solid | Kind::Stated => true,
            // Where the floors have levels, what has none is outdoors.
            Kind::Background | Kind::Other => !has_levels,
        }
    });
    Ok(features)
}

/// A level whose doors are not yet cut out of its walls.
#[derive(Default)]
struct FloorPlan {
    /// What is ready: floors, solids and all that is skipped.
    groups: Vec<Group>,
    /// The walls and the outlines of floors.
    lines: Vec<Polyline>,
    /// What each of the `lines` is.
    sources: Vec<LineSource>,
    doors: Vec<Door>,
}

enum LineSource {
    /// The outer ring of a room.
    Room,
    /// A hole in a room.
    Courtyard,
    /// The edge of a floor that has no wall. It only tells how thick the wall is at a door.
    Edge,
    /// The wall that has this index in the groups.
    Wall(usize),
}

impl FloorPlan {
    fn new(features: Vec<(Kind, Group)>, warnings: &mut Vec<String>) -> Result<Self> {
        // Without corridors, the space between the rooms is all that could join them.
        let needs_outline = !features.iter().any(|(kind, _)| *kind == Kind::OpenArea);
        let floors = features.iter().filter(|(kind, _)| kind.is_floor());
        let floors = BoxTree::new(floors.map(|(_, floor)| bounds(floor)), 4, |&bounds| bounds);
        let mut plan = Self::default();
        let mut unmeasured_doors = 0;
        for (kind, mut group) in features {
            group.role = match kind {
                Kind::Outline if !needs_outline => Some(Role::Skipped),
                Kind::Room | Kind::OpenArea | Kind::Outline => {
                    plan.add_floor(&mut group, kind);
                    Some(Role::Walkable)
                }
                Kind::Wall => {
                    plan.add_wall(&mut group);
                    Some(Role::Obstacle)
                }
                Kind::Door => {
                    unmeasured_doors += plan.add_door(&group)?;
                    continue;
                }
                Kind::Solid => {
                    close_rings(&mut group);
                    Some(Role::Obstacle)
                }
                Kind::Stated => None,
                Kind::Other if stands_on(&group, &floors) => Some(Role::Obstacle),
                Kind::Background | Kind::Other => Some(Role::Skipped),
            };
            name_by_kind(&mut group, kind);
            plan.groups.push(group);
        }
        if unmeasured_doors > 0 {
            warnings.push(format!(
                "a width of {DOOR_WIDTH} m is assumed for {} without a `width`",
                counted(unmeasured_doors, "door")
            ));
        }
        Ok(plan)
    }

    fn add_floor(&mut self, floor: &mut Group, kind: Kind) {
        close_rings(floor);
        for shape in &floor.shapes {
            for (index, ring) in polylines(shape).into_iter().enumerate() {
                self.lines.push(Polyline::new(ring));
                self.sources.push(match (kind, index) {
                    (Kind::Room, 0) => LineSource::Room,
                    (Kind::Room, _) => LineSource::Courtyard,
                    _ => LineSource::Edge,
                });
            }
        }
    }

    /// Takes the lines out of `wall`, which must be the next group, until the doors are cut.
    ///
    /// Converters make a polygon of any closed way, so a polygon too is only a wall round its
    /// inside.
    fn add_wall(&mut self, wall: &mut Group) {
        for points in wall.shapes.iter().flat_map(polylines) {
            self.lines.push(Polyline::new(points));
            self.sources.push(LineSource::Wall(self.groups.len()));
        }
        wall.shapes
            .retain(|shape| matches!(shape, Shape::Point(_) | Shape::Circle(..)));
    }

    /// Adds the doors of a feature, and tells how many of them have no width.
    fn add_door(&mut self, door: &Group) -> Result<usize> {
        if has_tag(door, "access", &["no"]) || has_tag(door, "locked", &["yes"]) {
            return Ok(0);
        }
        let stated = WIDTH_KEYS.into_iter().find_map(|key| tag(door, key));
        let stated = stated.map(|value| door_width(door, value)).transpose()?;
        let mut unmeasured = 0;
        for shape in &door.shapes {
            // A door that is drawn as a line reaches from one post to the other.
            let posts = Bounds::of(shape.points());
            let drawn = Some(posts.size().norm()).filter(|&length| length > 0.0);
            let width = stated.or(drawn);
            unmeasured += usize::from(width.is_none());
            self.doors.push(Door {
                center: posts.center(),
                width: width.unwrap_or(DOOR_WIDTH),
            });
        }
        Ok(unmeasured)
    }

    fn into_groups(mut self, warnings: &mut Vec<String>) -> Result<Vec<Group>> {
        let mut thresholds = named_group("doorway", Role::Walkable);
        let mut stray_doors = 0;
        for opening in doors::cut(&mut self.lines, &self.doors)? {
            match opening {
                Some(opening) => thresholds.shapes.extend(opening.threshold.and_then(area)),
                None => stray_doors += 1,
            }
        }
        let mut room_walls = named_group("room wall", Role::Obstacle);
        let mut closed_rooms = 0;
        for (line, source) in self.lines.into_iter().zip(self.sources) {
            if matches!(source, LineSource::Room) && !line.has_door() {
                closed_rooms += 1;
            }
            let owner = match source {
                LineSource::Room | LineSource::Courtyard => &mut room_walls,
                LineSource::Wall(group) => &mut self.groups[group],
                LineSource::Edge => continue,
            };
            let pieces = line.into_pieces().into_iter();
            owner.shapes.extend(pieces.filter_map(Shape::polyline));
        }
        if closed_rooms > 0 {
            let rooms = counted(closed_rooms, "room");
            warnings.push(format!(
                "no door is mapped for {rooms}, which robots cannot enter or leave"
            ));
        }
        if stray_doors > 0 {
            let doors = counted(stray_doors, "door");
            warnings.push(format!(
                "no wall is near {doors}, which therefore open nothing"
            ));
        }
        self.groups.extend([thresholds, room_walls]);
        Ok(self.groups)
    }
}

fn door_width(door: &Group, value: &str) -> Result<f64> {
    let width = text::length(value).ok().filter(|&width| width > 0.0);
    width.ok_or_else(|| {
        let id = ["id", "@id", "ref", "name"]
            .into_iter()
            .find_map(|key| tag(door, key));
        let place = id.map_or("a door".into(), |id| format!("the door {}", quoted(id)));
        let cause = format!(
            "the width {} is not a positive length in metres",
            quoted(value)
        );
        Error::invalid(place, cause)
    })
}

/// Whether a feature has a size, and lies on a floor that is clearly larger. A shop that covers
/// its whole room, or a car park round the rooms, only describes them.
fn stands_on(group: &Group, floors: &BoxTree<Bounds>) -> bool {
    let own = bounds(group);
    let size = |bounds: &Bounds| bounds.size().x * bounds.size().y;
    let is_point = |shape: &Shape| matches!(shape, Shape::Point(_));
    let is_under = |floor: &Bounds| floor.overlaps(&own) && size(&own) < 0.9 * size(floor);
    let is_same = |floor: &Bounds| floor.min == own.min && floor.max == own.max;
    let is_on = |test: &dyn Fn(&Bounds) -> bool| floors.any(|node| node.overlaps(&own), test);
    !group.shapes.iter().all(is_point) && is_on(&is_under) && !is_on(&is_same)
}

fn named_group(name: &str, role: Role) -> Group {
    Group {
        tags: vec![("kind".into(), name.into())],
        names: 1,
        role: Some(role),
        ..Group::default()
    }
}

fn bounds(group: &Group) -> Bounds {
    Bounds::of(group.shapes.iter().flat_map(Shape::points))
}
