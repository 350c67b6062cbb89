//! From a drawing to a map: which shapes are the floor, which block, and which are positions.
//!
//! Selectors decide first, then names, then nesting. What remains unknown blocks, and every choice is reported.

use super::nesting::{Region, parents};
use super::roles::{self, Role, tally};
use super::{Drawing, Group, Outline, Shape, parts};
use crate::formats::{Map, MapFormat, MapOptions};
use crate::geometry::Bounds;
use crate::{Error, Obstacle, Point, Polygon, Result, Workspace};

struct Item<'a> {
    shape: &'a Shape,
    group: &'a Group,
    name: &'a str,
    role: Role,
    /// Whether only the outline of an area blocks, since the floor goes on inside it.
    is_hollow: bool,
}

impl Drawing {
    pub fn into_map(self, format: MapFormat, options: &MapOptions) -> Result<Map> {
        let mut items = Vec::new();
        for (group, (role, name)) in self
            .groups
            .iter()
            .zip(roles::assign(&self.groups, options)?)
        {
            let item = |shape| Item {
                shape,
                group,
                name,
                role: self.role_for(shape, role),
                is_hollow: false,
            };
            items.extend(group.shapes.iter().map(item));
        }
        let (mut items, others): (Vec<_>, Vec<_>) = items
            .into_iter()
            .partition(|item| matches!(item.role, Role::Walkable | Role::Obstacle | Role::Unknown));
        let has_floor = items.iter().any(|item| item.role == Role::Walkable);
        if !has_floor && !options.walkable.is_empty() {
            return Err(Error::invalid(
                "--walkable",
                "what it selects has no closed outline",
            ));
        }
        self.resolve(
            &mut items,
            if options.obstacles.is_empty() {
                Role::Obstacle
            } else {
                Role::Skipped
            },
        );
        items.extend(others);
        let with_role = |role| items.iter().filter(move |item| item.role == role);
        if with_role(Role::Walkable)
            .chain(with_role(Role::Obstacle))
            .next()
            .is_none()
            && self.page.is_none()
        {
            let notes = report(&items)
                .into_iter()
                .chain(self.warnings)
                .map(|note| format!("; {note}"));
            return Err(Error::invalid(
                "",
                format!(
                    "there is no area or wall to plan among{}",
                    notes.collect::<String>()
                ),
            ));
        }
        let floors: Vec<Polygon> = with_role(Role::Walkable)
            .map(|item| polygon(item.shape, false))
            .collect();
        let page = self
            .page
            .filter(|_| floors.is_empty())
            .map(|page| Polygon::rectangle(page.min, page.max));
        let (boundary, between) = parts::enclose(floors);
        let obstacles = with_role(Role::Obstacle)
            .flat_map(Item::obstacles)
            .chain(between);
        let mut map = Map::bare(format, Workspace::new(boundary.or(page), obstacles)?);
        [map.starts, map.goals] = [Role::Start, Role::Goal].map(|role| positions(with_role(role)));
        let unbounded =
            map.workspace.boundary().is_none().then(|| {
                "nothing is walkable, so the whole plane is; --walkable names an area".into()
            });
        map.warnings.splice(
            ..0,
            report(&items)
                .into_iter()
                .chain(unbounded)
                .chain(self.warnings),
        );
        Ok(map)
    }

    /// What a group's role means for one of its shapes.
    fn role_for(&self, shape: &Shape, role: Role) -> Role {
        match (role, shape) {
            (Role::Walkable | Role::Unknown, Shape::Point(_))
            | (Role::Start | Role::Goal, Shape::Line(_)) => Role::Skipped,
            (Role::Start | Role::Goal, Shape::Area(_)) if !self.is_linework => Role::Skipped,
            (Role::Walkable, Shape::Line(_)) => Role::Unknown,
            _ => role,
        }
    }

    /// Finds the floor if none is named, and the outlines that must not be filled. The rest get the role `otherwise`.
    fn resolve(&self, items: &mut [Item], otherwise: Role) {
        // Floors come first, so that a wall drawn along a floor's own outline encloses it.
        items.sort_by_key(|item| item.role != Role::Walkable);
        let regions: Vec<Region> = items.iter().map(|item| region(item.shape)).collect();
        let parents = parents(&regions);
        let is_well_inside =
            |index: usize, parent: usize| regions[index].size < 0.999 * regions[parent].size;
        let is_named = items
            .first()
            .is_some_and(|item| item.role == Role::Walkable);
        let has_obstacles = items.iter().any(|item| item.role == Role::Obstacle);
        let given: Vec<Role> = items.iter().map(|item| item.role).collect();
        for (index, &parent) in parents.iter().enumerate() {
            let (item, parent) = (
                &items[index],
                parent.filter(|&parent| is_well_inside(index, parent)),
            );
            let is_in_own_floor = parent.is_some_and(|parent| {
                given[parent] == Role::Walkable && items[parent].name == item.name
            });
            let is_plain_area =
                matches!(item.shape, Shape::Area(_)) && (item.name.is_empty() || !has_obstacles);
            let is_in_unknown = parent.is_some_and(|parent| given[parent] == Role::Unknown);
            // Whoever gives obstacles as holes means something else by a polygon on the floor, such as an exit.
            let is_zone = parent.is_some_and(|parent| !regions[parent].polygon.holes.is_empty());
            match item.role {
                Role::Unknown
                    if !self.is_linework
                        && is_plain_area
                        && is_in_unknown
                        && item.name.is_empty() =>
                {
                    items[index].name = "inner polygon";
                    items[index].role = if is_zone {
                        Role::Skipped
                    } else {
                        Role::Unknown
                    };
                }
                Role::Walkable if self.is_linework && is_in_own_floor => {
                    items[index].role = Role::Obstacle
                }
                Role::Unknown
                    if !self.is_linework && !is_named && is_plain_area && !is_in_unknown =>
                {
                    items[index].role = Role::Walkable
                }
                _ => {}
            }
        }
        if let Some(floor) = self.enclosing(items, &regions) {
            items[floor].role = Role::Walkable;
        }
        for index in 0..items.len() {
            let is_floor = items[index].role == Role::Walkable;
            let mut around = parents[index].filter(|&parent| {
                is_floor || (self.is_linework && !is_named && is_well_inside(index, parent))
            });
            while let Some(parent) = around {
                let outer = &mut items[parent];
                let may_be_hollow = if is_floor {
                    self.is_linework || outer.role == Role::Unknown
                } else {
                    !outer.group.is_dark
                };
                outer.is_hollow |= may_be_hollow;
                around = parents[parent].filter(|_| is_floor);
            }
        }
        items
            .iter_mut()
            .filter(|item| item.role == Role::Unknown)
            .for_each(|item| item.role = otherwise);
    }

    /// If there is no floor yet, the largest area, provided that most other shapes stand on it.
    fn enclosing(&self, items: &[Item], regions: &[Region]) -> Option<usize> {
        let largest =
            (0..items.len()).max_by(|&a, &b| regions[a].size.total_cmp(&regions[b].size))?;
        let (item, region) = (&items[largest], &regions[largest]);
        let is_open = item.role == Role::Unknown
            || (self.is_linework && !item.group.is_dark && items.len() > 1);
        if !is_open || region.size == 0.0 || items.iter().any(|item| item.role == Role::Walkable) {
            return None;
        }
        let stands_on_it = |other: &&Region| {
            region.holds(Bounds::of(other.polygon.outer.iter().copied()).center())
        };
        let standing = regions[..largest]
            .iter()
            .chain(&regions[largest + 1..])
            .filter(stands_on_it)
            .count();
        (2 * standing >= items.len() || (items.len() == 1 && !item.group.is_dark))
            .then_some(largest)
    }
}

impl Item<'_> {
    fn obstacles(&self) -> Vec<Obstacle> {
        let walls =
            |line: &Outline, closed| line.walls(closed).map(Obstacle::Wall).collect::<Vec<_>>();
        match *self.shape {
            Shape::Area(ref rings) if self.is_hollow => {
                rings.iter().flat_map(|ring| walls(ring, true)).collect()
            }
            Shape::Circle(center, radius) if self.is_hollow => {
                walls(&Outline::circle(center, radius), true)
            }
            Shape::Area(_) => vec![polygon(self.shape, true).into()],
            Shape::Circle(center, radius) => vec![Obstacle::Disc { center, radius }],
            Shape::Line(ref line) => walls(line, false),
            Shape::Point(point) => vec![Obstacle::Wall(vec![point; 2])],
        }
    }
}

/// An area as a polygon that covers it if it is `solid`, and otherwise stays within it.
fn polygon(shape: &Shape, solid: bool) -> Polygon {
    match shape {
        Shape::Area(rings) => Polygon {
            outer: rings[0].ring(solid),
            holes: rings[1..].iter().map(|hole| hole.ring(!solid)).collect(),
        },
        &Shape::Circle(center, radius) => Polygon::new(Outline::circle(center, radius).ring(solid)),
        Shape::Line(_) | Shape::Point(_) => Polygon::new(shape.points()),
    }
}

fn region(shape: &Shape) -> Region {
    match shape {
        Shape::Area(_) | Shape::Circle(..) => Region::area(polygon(shape, false)),
        Shape::Line(_) | Shape::Point(_) => Region::line(shape.points().collect()),
    }
}

/// The middles of the shapes, in the order of their `robot` or `index` if all have one.
fn positions<'a>(items: impl Iterator<Item = &'a Item<'a>>) -> Option<Vec<Point>> {
    let number = |item: &Item| {
        item.group
            .tags
            .iter()
            .find(|(key, _)| key == "robot" || key == "index")?
            .1
            .parse::<i64>()
            .ok()
    };
    let mut points: Vec<_> = items
        .map(|item| (number(item), Bounds::of(item.shape.points()).center()))
        .collect();
    if points.iter().all(|(number, _)| number.is_some()) {
        points.sort_by_key(|&(number, _)| number);
    }
    (!points.is_empty()).then(|| points.into_iter().map(|(_, point)| point).collect())
}

/// How the shapes were read, unless that is plain from the file.
fn report(items: &[Item]) -> Option<String> {
    let is_plain = |item: &Item| match (item.role, item.name) {
        (Role::Walkable, "" | "walkable")
        | (Role::Obstacle, "obstacle")
        | (Role::Start | Role::Goal, _) => true,
        (Role::Obstacle, "") => matches!(item.shape, Shape::Line(_)),
        _ => false,
    };
    let part = |(role, label): (Role, &str)| {
        let names = tally(
            items
                .iter()
                .filter(|item| item.role == role)
                .map(|item| (item.name, 1)),
        );
        (!names.is_empty()).then(|| format!("{label}: {names}"))
    };
    let labels = [
        (Role::Walkable, "walkable"),
        (Role::Obstacle, "obstacles"),
        (Role::Skipped, "skipped"),
    ];
    (!items.iter().all(is_plain)).then(|| {
        labels
            .into_iter()
            .filter_map(part)
            .collect::<Vec<_>>()
            .join("; ")
    })
}
