//! What the DXF and SVG readers deliver, and how its marks are sorted by role.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::erase::Erasers;
use super::floor::{Floor, Part};
use super::flooring;
use super::mark::{Mark, Paint};
use crate::error::{Error, Result};
use crate::formats::map::Map;
use crate::formats::map::drawing::group::{Group, Role};
use crate::formats::map::drawing::nesting::{Region, hosts};
use crate::formats::map::drawing::roles::{self, Assigned};
use crate::formats::map::drawing::shape::Shape;
use crate::formats::map::drawing::{names, report};
use crate::formats::map::format::MapFormat;
use crate::formats::map::options::MapOptions;
use crate::formats::roster::End;
use crate::geometry::{Bounds, Point};
use crate::scene::Legend;

/// Small curves may stray by this share of the drawing's size: 1 mm in 50 m.
pub(in crate::formats::map) const CURVE_TOLERANCE: f64 = 2e-5;

/// The marks of a drawing, in the order of painting.
#[derive(Debug, Default)]
pub(in crate::formats::map) struct Sketch {
    pub groups: Vec<Group>,
    pub marks: Vec<Mark>,
    /// Shapes with no paint, which count only if a name or a flag gives them a role.
    pub unpainted: Vec<Mark>,
    pub unreadable: Vec<Unreadable>,
    /// The boundary, if no shape gives one.
    pub page: Option<Bounds>,
    pub warnings: Vec<String>,
}

/// Something visible whose shape is not known.
#[derive(Debug)]
pub(in crate::formats::map) struct Unreadable {
    pub group: usize,
    pub place: String,
    /// Such as `an image`.
    pub what: String,
    /// A selector that picks it.
    pub selector: String,
}

impl Sketch {
    pub fn into_map(mut self, format: MapFormat, options: &MapOptions) -> Result<Map> {
        let mut assigned = roles::assign(&self.groups, options)?;
        for group in &mut assigned {
            if group.role == Role::Walkable && !group.is_selected && names::is_storey(group.name) {
                group.role = Role::Unknown;
            }
        }
        let only_selected_block = !options.obstacles.is_empty();
        refuse_unreadable(&self.unreadable, &assigned, only_selected_block)?;
        self.unpainted
            .retain(|mark| assigned[mark.group].role != Role::Unknown);
        self.marks.append(&mut self.unpainted);
        coarsen_curves(&mut self.marks);

        let mut sorter = Sorter::new(&self.groups, &assigned, only_selected_block);
        sorter.sort(self.marks);
        if !options.walkable.is_empty() && sorter.floors.is_empty() {
            return Err(Error::invalid(
                "--walkable",
                "what it selects has no closed outline",
            ));
        }
        let mut warnings = sorter.warnings();
        warnings.append(&mut self.warnings);
        let Sorter {
            parts,
            floors,
            starts,
            goals,
            mut legend,
            ..
        } = sorter;
        if parts.is_empty() && floors.is_empty() && self.page.is_none() {
            warnings.insert(0, "there is no area or wall to plan among".into());
            return Err(Error::invalid("", warnings.join("; ")));
        }
        let mut parts = flooring::unite_tints(parts);
        for shape in flooring::remove(&mut parts, &legend.doors)? {
            legend.skipped.extend(shape.edges());
        }
        let floor = Floor::new(parts, &floors, self.page, legend);
        let mut map = Map::bare(format, floor.workspace()?);
        map.warnings.splice(..0, warnings);
        map.floor = Some((map.workspace.clone(), Arc::new(floor)));
        for (end, marks) in [(End::Start, starts), (End::Goal, goals)] {
            map.set_features(
                end,
                marks
                    .into_iter()
                    .map(|(point, group)| (point, &group.tags[..])),
            )?;
        }
        Ok(map)
    }
}

fn refuse_unreadable(
    all: &[Unreadable],
    assigned: &[Assigned],
    only_selected_block: bool,
) -> Result<()> {
    let matters = |item: &&Unreadable| match assigned[item.group].role {
        Role::Skipped | Role::Door => false,
        Role::Unknown => !only_selected_block,
        _ => true,
    };
    let Some(first) = all.iter().find(matters) else {
        return Ok(());
    };
    let selectors: BTreeSet<&str> = all
        .iter()
        .filter(matters)
        .map(|item| &*item.selector)
        .collect();
    let cause = format!(
        "{} cannot be read, and may show a wall; to plan without it, give --ignore '{}'",
        first.what,
        Vec::from_iter(selectors.into_iter().take(10)).join(",")
    );
    Err(Error::invalid(&first.place, cause))
}

fn coarsen_curves(marks: &mut [Mark]) {
    // The middle of the marks gives the size, since a stray one may lie far from all the others.
    let spread = |coordinate: fn(Point) -> f64| {
        let firsts = marks.iter().filter_map(|mark| mark.shape.points().next());
        let mut values: Vec<f64> = firsts.map(coordinate).collect();
        values.sort_unstable_by(f64::total_cmp);
        let middle = &values[values.len() / 10..values.len() - values.len() / 10];
        middle
            .last()
            .zip(middle.first())
            .map_or(0.0, |(last, first)| last - first)
    };
    let tolerance = CURVE_TOLERANCE * spread(|point| point.x).hypot(spread(|point| point.y));
    let shapes = marks.iter_mut().flat_map(|Mark { shape, stroke, .. }| {
        stroke
            .iter_mut()
            .flat_map(|stroke| &mut stroke.band)
            .chain([shape])
    });
    for shape in shapes {
        match shape {
            Shape::Area(rings) => rings.iter_mut().for_each(|ring| ring.coarsen(tolerance)),
            Shape::Line(line) => line.coarsen(tolerance),
            Shape::Circle(..) | Shape::Point(_) => {}
        }
    }
}

/// Marks, sorted by what they stand for.
struct Sorter<'a> {
    groups: &'a [Group],
    assigned: &'a [Assigned<'a>],
    only_selected_block: bool,
    parts: Vec<Part>,
    floors: Vec<Shape>,
    starts: Vec<(Point, &'a Group)>,
    goals: Vec<(Point, &'a Group)>,
    legend: Legend,
    /// The role and the name of each mark.
    read: Vec<(Role, &'a str)>,
}

impl<'a> Sorter<'a> {
    fn new(groups: &'a [Group], assigned: &'a [Assigned<'a>], only_selected_block: bool) -> Self {
        Self {
            groups,
            assigned,
            only_selected_block,
            parts: Vec::new(),
            floors: Vec::new(),
            starts: Vec::new(),
            goals: Vec::new(),
            legend: Legend {
                is_linework: true,
                ..Legend::default()
            },
            read: Vec::new(),
        }
    }

    fn sort(&mut self, marks: Vec<Mark>) {
        let roles = self.roles(&marks);
        // A label's white background may cover a wall, but is no door.
        let erasing = marks.iter().enumerate().filter(|(_, mark)| {
            !matches!(
                self.assigned[mark.group].role,
                Role::Skipped | Role::Start | Role::Goal
            )
        });
        let erasers = Erasers::new(erasing);
        let labels: Vec<Arc<str>> = self
            .assigned
            .iter()
            .map(|group| group.label().into())
            .collect();
        for (order, (mark, role)) in marks.into_iter().zip(roles).enumerate() {
            let group = &self.groups[mark.group];
            let assigned = self.assigned[mark.group];
            let is_named_obstacle = assigned.role == Role::Obstacle;
            // A white patch in a group of walls is a door. It takes a name of its own to block
            // unseen.
            let blocks_unseen = is_named_obstacle && is_own_name(group, assigned.name);
            if mark.paint == Paint::Paper && role == Role::Obstacle && !blocks_unseen {
                continue;
            }
            if !(group.is_hidden && role == Role::Skipped) {
                let is_made_up = names::is_numbered(assigned.name);
                self.read
                    .push((role, if is_made_up { "" } else { assigned.name }));
            }
            match role {
                Role::Start => add_position(&mut self.starts, &mark, group),
                Role::Goal => add_position(&mut self.goals, &mark, group),
                Role::Door => self.legend.doors.extend(mark.shape.edges()),
                Role::Skipped if !group.is_hidden => self.legend.skipped.extend(mark.shape.edges()),
                Role::Walkable => self.floors.push(mark.shape.clone()),
                _ => {}
            }
            // The stroke round a room is its wall, whatever the room is called.
            let is_stroked_floor =
                role == Role::Walkable && mark.stroke.is_some() && !assigned.is_selected;
            let label = &labels[mark.group];
            let blocking = match role {
                Role::Obstacle => vec![mark],
                _ if is_stroked_floor && !self.only_selected_block => mark
                    .band()
                    .iter()
                    .map(|band| Mark::new(band.clone(), Paint::Ink))
                    .collect(),
                _ => continue,
            };
            for mark in blocking
                .into_iter()
                .flat_map(|mark| erasers.apply(order, mark))
            {
                self.parts.push(Part {
                    is_named_floor: assigned.role == Role::Walkable && mark.paint != Paint::Ink,
                    is_named_obstacle,
                    label: label.clone(),
                    mark,
                });
            }
        }
    }

    /// What the role of its group means for each mark.
    fn roles(&self, marks: &[Mark]) -> Vec<Role> {
        let mut roles: Vec<Role> = marks.iter().map(|mark| self.role(mark)).collect();
        // A shape on a larger one of the same floor layer is a hole in it, or a wall.
        let floors: Vec<usize> = (0..marks.len())
            .filter(|&index| roles[index] == Role::Walkable)
            .collect();
        let regions: Vec<Region> = floors
            .iter()
            .map(|&index| Region::of(&marks[index].shape))
            .collect();
        let name = |index: usize| self.assigned[marks[index].group].name;
        for (&index, host) in floors.iter().zip(hosts(&regions)) {
            if host.is_some_and(|host| name(floors[host]) == name(index)) {
                roles[index] = Role::Obstacle;
            }
        }
        if self.only_selected_block {
            // What is not selected does not block, but the outline round it all is still the
            // boundary.
            let has_floor = roles.contains(&Role::Walkable);
            if let Some(enclosure) = enclosure(marks, &roles).filter(|_| !has_floor) {
                roles[enclosure] = Role::Walkable;
            }
        }
        let otherwise = if self.only_selected_block {
            Role::Skipped
        } else {
            Role::Obstacle
        };
        roles
            .into_iter()
            .map(|role| {
                if role == Role::Unknown {
                    otherwise
                } else {
                    role
                }
            })
            .collect()
    }

    fn role(&self, mark: &Mark) -> Role {
        let assigned = &self.assigned[mark.group];
        match (assigned.role, &mark.shape) {
            (Role::Walkable | Role::Unknown, Shape::Point(_))
            | (Role::Start | Role::Goal, Shape::Line(_)) => Role::Skipped,
            (Role::Walkable, Shape::Line(_)) => Role::Unknown,
            // Black shapes in a group called "floor" are its walls.
            (Role::Walkable, _)
                if mark.paint == Paint::Ink
                    && !assigned.is_selected
                    && !is_own_name(&self.groups[mark.group], assigned.name) =>
            {
                Role::Unknown
            }
            (role, _) => role,
        }
    }

    fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        let is_plain = |&(role, name): &(Role, &str)| {
            matches!(
                (role, name),
                (Role::Obstacle, "" | "obstacle") | (Role::Start | Role::Goal, _)
            )
        };
        if !self.read.iter().all(is_plain) {
            warnings.push(report::roles(&self.read));
        }
        let groups = self.groups.iter().zip(self.assigned);
        let hidden =
            groups.filter(|(group, assigned)| group.is_hidden && assigned.role == Role::Skipped);
        let hidden: BTreeSet<&str> = hidden.map(|(group, _)| &*group.tags[0].1).collect();
        if !hidden.is_empty() {
            warnings.push(format!(
                "left out, as frozen or switched off: {}",
                report::list(&hidden)
            ));
        }
        let blocking = self.read.iter().filter(|(role, _)| *role == Role::Obstacle);
        let blocking: BTreeSet<&str> = blocking.map(|&(_, name)| name).collect();
        let overhead = blocking
            .into_iter()
            .filter(|name| names::is_off_the_floor(name));
        let overhead: Vec<String> = overhead.take(12).map(report::selector).collect();
        if !overhead.is_empty() && !self.only_selected_block {
            warnings.push(format!(
                "some lines that block seem to lie above or below the floor, and may close doors; \
                 if so, give --ignore '{}'",
                overhead.join(",").escape_debug()
            ));
        }
        warnings
    }
}

fn is_own_name(group: &Group, name: &str) -> bool {
    group.tags[..group.own_tags]
        .iter()
        .any(|(_, own)| own == name)
}

/// The largest outline with no role, if most of what blocks stands on it.
fn enclosure(marks: &[Mark], roles: &[Role]) -> Option<usize> {
    let with_role = |role| (0..marks.len()).filter(move |&index| roles[index] == role);
    let (largest, region) = with_role(Role::Unknown)
        .map(|index| (index, Region::of(&marks[index].shape)))
        .max_by(|(_, a), (_, b)| a.size.total_cmp(&b.size))?;
    let stands_on_it = |&index: &usize| region.holds(marks[index].shape.bounds().center());
    let standing = with_role(Role::Obstacle).filter(stands_on_it).count();
    let is_larger = |index: usize| Region::of(&marks[index].shape).size > region.size;
    let encloses = 2 * standing > with_role(Role::Obstacle).count();
    (encloses && !with_role(Role::Obstacle).any(is_larger)).then_some(largest)
}

/// Adds the middle of `mark`, unless it is the stroke round the fill that was added last.
fn add_position<'a>(positions: &mut Vec<(Point, &'a Group)>, mark: &Mark, group: &'a Group) {
    let bounds = mark.shape.bounds();
    let is_repeat = positions.last().is_some_and(|&(last, last_group)| {
        std::ptr::eq(group, last_group)
            && last.distance(bounds.center()) < 1e-3 * bounds.size().norm()
    });
    if !is_repeat {
        positions.push((bounds.center(), group));
    }
}
