//! The marks of the model space, with its blocks expanded.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::document::{Block, Document, Entity, Layer};
use super::records::{Numbers, Record};
use super::shapes::{Content, object_axes};
use crate::error::{Error, Result};
use crate::formats::map::drawing::linework::{Affine, Mark, Mask, Sketch, Unreadable, close_loops};
use crate::formats::map::drawing::{Group, Outline, Role, Shape, role_of};
use crate::formats::text::quoted;
use crate::geometry::Point;
use crate::limits;
use crate::scene::Polygon;

pub(super) fn sketch(document: &Document) -> Result<Sketch> {
    let mut walk = Walk {
        document,
        sketch: Sketch::default(),
        group_indices: FxHashMap::default(),
        inserts: Vec::new(),
        annotations: BTreeMap::new(),
        visits: 0,
        points: 0,
    };
    for entity in &document.entities {
        walk.entity(entity, &Affine::IDENTITY)?;
    }
    let Walk {
        mut sketch,
        annotations,
        ..
    } = walk;
    let mut by_group = vec![Vec::new(); sketch.groups.len()];
    for mark in std::mem::take(&mut sketch.marks) {
        by_group[mark.group].push(mark);
    }
    sketch.marks = by_group.into_iter().flat_map(close_loops).collect();
    if !annotations.is_empty() {
        let kinds: Vec<String> = annotations
            .iter()
            .map(|(kind, count)| format!("{kind} ({count})"))
            .collect();
        sketch
            .warnings
            .push(format!("skipped {}", kinds.join(", ")));
    }
    Ok(sketch)
}

/// An `INSERT` that is being expanded.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Insert<'a> {
    layer: &'a str,
    block: &'a str,
}

/// What the entities of one group share.
#[derive(PartialEq, Eq, Hash)]
struct GroupKey<'a> {
    layer: &'a str,
    inserts: Vec<Insert<'a>>,
    /// Empty for lines and curves, which may join into loops.
    kind: &'a str,
}

struct Walk<'a> {
    document: &'a Document<'a>,
    sketch: Sketch,
    group_indices: FxHashMap<GroupKey<'a>, usize>,
    /// The outermost first.
    inserts: Vec<Insert<'a>>,
    annotations: BTreeMap<&'a str, usize>,
    visits: usize,
    points: usize,
}

impl<'a> Walk<'a> {
    fn count_visit(&mut self) -> Result<()> {
        self.visits += 1;
        limits::check(
            "",
            self.visits,
            limits::DRAWING_ITEMS,
            "entities, with blocks expanded,",
        )
    }

    fn entity(&mut self, entity: &'a Entity<'a>, to_world: &Affine) -> Result<()> {
        self.count_visit()?;
        // In a block, layer 0 stands for the layer that the block is inserted on.
        let layer = match self.inserts.last() {
            Some(insert) if entity.layer == "0" => insert.layer,
            _ => &entity.layer,
        };
        let record = &entity.record;
        match entity.content()? {
            Content::Hidden => {}
            Content::Annotation => *self.annotations.entry(record.kind).or_default() += 1,
            Content::Unreadable(what) => self.add_unreadable(record, layer, what.clone(), None),
            Content::Insert { block, placement } => {
                match self.document.blocks.get(&block.to_uppercase()) {
                    Some(block) if !block.is_external || !block.entities.is_empty() => {
                        self.inserts.push(Insert {
                            layer,
                            block: &block.name,
                        });
                        self.insert(record, block, placement, to_world)?;
                        self.inserts.pop();
                    }
                    _ => {
                        let what =
                            format!("the block {}, which is not in this file,", quoted(block));
                        self.add_unreadable(record, layer, what, Some(block));
                    }
                }
            }
            Content::Marks(marks) => {
                let group = self.group(layer, if record.kind == "HATCH" { "HATCH" } else { "" });
                for mark in marks {
                    let mark = Mark {
                        group,
                        ..mark.clone().placed(to_world)
                    };
                    mark.check(&mut self.points)
                        .map_err(|cause| Error::invalid(place(record, layer), cause))?;
                    self.sketch.marks.push(mark);
                }
            }
        }
        Ok(())
    }

    fn add_unreadable(
        &mut self,
        record: &Record<'a>,
        layer: &'a str,
        what: String,
        block: Option<&'a str>,
    ) {
        let selector = block.map_or_else(
            || format!("type={}", record.kind),
            |name| format!("block={name}"),
        );
        self.inserts
            .extend(block.map(|block| Insert { layer, block }));
        let known = self.sketch.groups.len();
        let group = self.group(layer, record.kind);
        self.inserts
            .truncate(self.inserts.len() - usize::from(block.is_some()));
        if group == known
            || self
                .sketch
                .unreadable
                .iter()
                .all(|other| other.group != group)
        {
            self.sketch.unreadable.push(Unreadable {
                group,
                place: place(record, layer),
                what,
                selector,
            });
        }
    }

    fn insert(
        &mut self,
        record: &Record,
        block: &'a Block<'a>,
        numbers: &Numbers,
        to_world: &Affine,
    ) -> Result<()> {
        let at_block = |cause| Error::invalid(format!("block {}", quoted(&block.name)), cause);
        if self.inserts.len() > limits::NESTING {
            let limit = limits::NESTING;
            return Err(at_block(format!(
                "it holds itself, or blocks nest over the limit of {limit} levels"
            )));
        }
        let to_world = to_world.after(&object_axes(numbers, 0.0));
        let along = Point::from_angle(numbers.get(50).to_radians());
        let [x_scale, y_scale] = [41, 42].map(|code| numbers.find(code).unwrap_or(1.0));
        let axes = [along * x_scale, along.perp() * y_scale];
        let [columns, rows] = [70, 71].map(|code| (numbers.get(code) as u32).max(1));
        let boundary = match self.document.spatial_filter(record) {
            Some(filter) => clip_boundary(filter)?,
            None => None,
        };
        for row in 0..rows {
            for column in 0..columns {
                self.count_visit()?;
                let step = along * (f64::from(column) * numbers.get(44))
                    + along.perp() * (f64::from(row) * numbers.get(45));
                let placed = Affine {
                    axes,
                    shift: numbers.point(10) + step,
                };
                let placed = to_world
                    .after(&placed)
                    .after(&Affine::translation(-block.base));
                let first = self.sketch.marks.len();
                block
                    .entities
                    .iter()
                    .try_for_each(|entity| self.entity(entity, &placed))?;
                if let Some(boundary) = &boundary {
                    let boundary = placed.place(boundary.clone());
                    boundary
                        .check(&mut self.points)
                        .map_err(|cause| at_block(cause.to_string()))?;
                    let mut mask = Mask::default();
                    mask.add(&boundary);
                    let shown = mask.clip(self.sketch.marks.split_off(first));
                    self.sketch.marks.extend(shown);
                }
            }
        }
        Ok(())
    }

    /// The index of the group for an entity on `layer`, within the present inserts.
    fn group(&mut self, layer: &'a str, kind: &'a str) -> usize {
        let key = GroupKey {
            layer,
            inserts: self.inserts.clone(),
            kind,
        };
        let groups = &mut self.sketch.groups;
        *self.group_indices.entry(key).or_insert_with_key(|key| {
            groups.push(new_group(self.document, key));
            groups.len() - 1
        })
    }
}

fn place(record: &Record, layer: &str) -> String {
    format!("line {}, on layer {}", record.line, quoted(layer))
}

fn new_group(document: &Document, key: &GroupKey) -> Group {
    let state = |name: &str| -> Layer {
        document
            .layers
            .get(&name.to_uppercase())
            .copied()
            .unwrap_or_default()
    };
    let own = state(key.layer);
    let is_hidden = own.is_off
        || own.is_frozen
        || key
            .inserts
            .iter()
            .any(|insert| state(insert.layer).is_frozen);
    let mut tags = vec![("layer", key.layer)];
    for insert in key.inserts.iter().rev() {
        tags.extend([("block", insert.block), ("layer", insert.layer)]);
    }
    let names = tags.len();
    // A whole plan may be inserted as a block called "floor", or on a layer for annotation. So an
    // insert's names make nothing a floor, and only its block's name has anything skipped.
    let inherited = tags[1..]
        .iter()
        .find_map(|&(key, name)| match role_of(name)? {
            Role::Walkable => None,
            Role::Skipped if key == "layer" => None,
            role => Some(role),
        });
    let role = match (role_of(key.layer), inherited) {
        // Windows often share a layer with the doors.
        (Some(Role::Door), Some(Role::Obstacle)) if key.inserts.iter().any(is_obstacle_block) => {
            Role::Obstacle
        }
        (own, inherited) => own.or(inherited).unwrap_or(Role::Unknown),
    };
    tags.extend((!key.kind.is_empty()).then_some(("type", key.kind)));
    Group {
        tags: tags
            .into_iter()
            .map(|(key, name)| (key.into(), name.into()))
            .collect(),
        names,
        role: Some(role),
        is_hidden,
        ..Group::default()
    }
}

fn is_obstacle_block(insert: &Insert) -> bool {
    role_of(insert.block) == Some(Role::Obstacle)
}

/// The area that a `SPATIAL_FILTER` shows, in the block's coordinates; `None` if it shows all.
fn clip_boundary(filter: &Record) -> Result<Option<Shape>> {
    let numbers = filter.numbers()?;
    // An inverted clip keeps its true boundary in a dictionary. Showing all of it can only block
    // more.
    if numbers.find(71) == Some(0.0) || filter.text(360).is_some() {
        return Ok(None);
    }
    let area = match numbers.points(10)[..] {
        [] | [_] => return Ok(None),
        [corner, opposite] => Polygon::rectangle(corner, opposite).into(),
        ref corners => Shape::Area(vec![Outline::through(corners.iter().copied())]),
    };
    // Two matrices of three rows end the record. The first undoes the insert as it was when
    // clipped.
    let values: Vec<f64> = numbers.all(40).collect();
    let Some(&[xx, xy, _, x, yx, yy, _, y, ..]) = values.last_chunk::<24>() else {
        return Ok(None);
    };
    let to_block = Affine {
        axes: [Point::new(xx, yx), Point::new(xy, yy)],
        shift: Point::new(x, y),
    };
    Ok(Some(to_block.place(area)))
}
