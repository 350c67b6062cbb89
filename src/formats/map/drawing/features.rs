//! From the features of WKT and GeoJSON to a map: which are the floor, which block, and which are
//! positions.
//!
//! Selectors decide first, then names. If neither gives a floor, the outermost polygons are it.
//! What remains unknown blocks, and every choice is reported.

use std::sync::Arc;

use super::group::{Group, Role};
use super::nesting::{Region, hosts, parents};
use super::roles::{self, Assigned};
use super::shape::Shape;
use super::{parts, report};
use crate::error::{Error, Result};
use crate::formats::map::Map;
use crate::formats::map::format::MapFormat;
use crate::formats::map::options::MapOptions;
use crate::formats::roster::End;
use crate::geometry::Point;
use crate::scene::{Legend, Workspace};

/// The features of a file.
#[derive(Debug, Default)]
pub(in crate::formats::map) struct Drawing {
    pub groups: Vec<Group>,
    pub warnings: Vec<String>,
}

/// One shape of a feature.
struct Item<'a> {
    shape: &'a Shape,
    group: &'a Group,
    assigned: Assigned<'a>,
    role: Role,
    /// Whether only the outline of an area blocks, since the floor goes on inside it.
    is_hollow: bool,
}

impl Drawing {
    pub fn points(&self) -> impl Iterator<Item = Point> {
        let shapes = self.groups.iter().flat_map(|group| &group.shapes);
        shapes.flat_map(Shape::points)
    }

    pub fn into_map(self, format: MapFormat, options: &MapOptions) -> Result<Map> {
        let (mut items, others): (Vec<_>, Vec<_>) = self
            .items(options)?
            .into_iter()
            .partition(|item| matches!(item.role, Role::Walkable | Role::Obstacle | Role::Unknown));
        if !options.walkable.is_empty() && items.iter().all(|item| item.role != Role::Walkable) {
            return Err(Error::invalid(
                "--walkable",
                "what it selects has no closed outline",
            ));
        }
        find_floor(&mut items);
        for item in items.iter_mut().filter(|item| item.role == Role::Unknown) {
            item.role = if options.obstacles.is_empty() {
                Role::Obstacle
            } else {
                Role::Skipped
            };
        }
        let is_empty = items.iter().all(|item| item.role == Role::Skipped);
        items.extend(others);

        let mut warnings = Vec::new();
        if !items.iter().all(Item::is_plain) {
            let shapes: Vec<_> = items
                .iter()
                .map(|item| (item.role, item.assigned.name))
                .collect();
            warnings.push(report::roles(&shapes));
        }
        if is_empty {
            warnings.insert(0, "there is no area or wall to plan among".into());
            warnings.extend(self.warnings);
            return Err(Error::invalid("", warnings.join("; ")));
        }
        let mut map = Map::bare(format, workspace(&items)?);
        let marks = |role| {
            let marks = items.iter().filter(move |item| item.role == role);
            marks.map(|item| (item.shape.bounds().center(), &item.group.tags[..]))
        };
        if map.workspace.boundary().is_none() {
            warnings.push(
                "nothing is walkable, so the whole plane is; --walkable names an area".into(),
            );
        }
        warnings.extend(self.warnings.iter().cloned());
        map.warnings.splice(..0, warnings);
        map.set_features(End::Start, marks(Role::Start))?;
        map.set_features(End::Goal, marks(Role::Goal))?;
        Ok(map)
    }

    fn items(&self, options: &MapOptions) -> Result<Vec<Item<'_>>> {
        let mut items = Vec::new();
        for (group, assigned) in self
            .groups
            .iter()
            .zip(roles::assign(&self.groups, options)?)
        {
            for shape in &group.shapes {
                let role = match (assigned.role, shape) {
                    (Role::Walkable | Role::Unknown, Shape::Point(_))
                    | (Role::Start | Role::Goal, Shape::Line(_) | Shape::Area(_))
                    | (Role::Door, _) => Role::Skipped,
                    (Role::Walkable, Shape::Line(_)) => Role::Unknown,
                    (role, _) => role,
                };
                items.push(Item {
                    shape,
                    group,
                    assigned,
                    role,
                    is_hollow: false,
                });
            }
        }
        Ok(items)
    }
}

impl Item<'_> {
    /// Whether the file itself makes its role evident.
    fn is_plain(&self) -> bool {
        match (self.role, self.assigned.name) {
            (Role::Walkable, "" | "walkable")
            | (Role::Obstacle, "obstacle")
            | (Role::Start | Role::Goal, _) => true,
            (Role::Obstacle, "") => matches!(self.shape, Shape::Line(_)),
            _ => false,
        }
    }
}

/// Finds the floor if none is named, and the areas round it that must not be filled.
fn find_floor(items: &mut [Item]) {
    // Floors come first, so that an area along a floor's own outline encloses it.
    items.sort_by_key(|item| item.role != Role::Walkable);
    let regions: Vec<Region> = items.iter().map(|item| Region::of(item.shape)).collect();
    let parents = parents(&regions);
    let given: Vec<Role> = items.iter().map(|item| item.role).collect();
    let is_floor_named = given.contains(&Role::Walkable);
    let has_obstacles = given.contains(&Role::Obstacle);
    for (index, host) in hosts(&regions).into_iter().enumerate() {
        let item = &mut items[index];
        let is_unnamed = item.assigned.name.is_empty();
        let is_area = matches!(item.shape, Shape::Area(_));
        if item.role != Role::Unknown || !is_area || (has_obstacles && !is_unnamed) {
            continue;
        }
        match host.filter(|&host| given[host] == Role::Unknown) {
            Some(host) if is_unnamed => {
                item.assigned.key = "";
                item.assigned.name = "inner polygon";
                // Whoever gives obstacles as holes means something else by a polygon on the floor,
                // such as an exit.
                if parents[index] == Some(host) && !regions[host].polygon.holes.is_empty() {
                    item.role = Role::Skipped;
                }
            }
            None if !is_floor_named => item.role = Role::Walkable,
            _ => {}
        }
    }
    if items.iter().all(|item| item.role != Role::Walkable)
        && let Some(ground) = common_ground(&regions).filter(|&index| given[index] == Role::Unknown)
    {
        items[ground].role = Role::Walkable;
    }
    for index in 0..items.len() {
        let mut around = parents[index].filter(|_| items[index].role == Role::Walkable);
        while let Some(parent) = around {
            items[parent].is_hollow |= items[parent].role == Role::Unknown;
            around = parents[parent];
        }
    }
}

/// The largest area, if it is alone or most other shapes stand on it.
fn common_ground(regions: &[Region]) -> Option<usize> {
    let largest =
        (0..regions.len()).max_by(|&a, &b| regions[a].size.total_cmp(&regions[b].size))?;
    let stands_on_it =
        |&other: &usize| other != largest && regions[largest].holds(regions[other].bounds.center());
    let standing = (0..regions.len()).filter(stands_on_it).count();
    let is_ground = regions.len() == 1 || 2 * standing >= regions.len();
    (is_ground && regions[largest].size > 0.0).then_some(largest)
}

fn workspace(items: &[Item]) -> Result<Workspace> {
    let mut floors = Vec::new();
    let mut obstacles = Vec::new();
    let mut legend = Legend::default();
    for item in items {
        match item.role {
            Role::Walkable => floors.push(item.shape.inner_polygon()),
            Role::Obstacle => {
                let shape = item.shape;
                obstacles.extend(if item.is_hollow {
                    shape.hollow()
                } else {
                    shape.solid()
                });
                legend
                    .labels
                    .resize(obstacles.len(), Arc::from(item.assigned.label()));
            }
            Role::Skipped => legend.skipped.extend(item.shape.edges()),
            _ => {}
        }
    }
    let (boundary, between) = parts::enclose(floors);
    obstacles.extend(between);
    Workspace::with_legend(boundary, obstacles, legend)
}
