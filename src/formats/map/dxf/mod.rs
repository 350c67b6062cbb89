//! DXF drawings: the model space seen from above, in the drawing's own units, with its blocks expanded.

mod binary;
mod shapes;
mod survey;

use std::collections::BTreeMap;

use dxf::entities::{Entity, EntityType, Insert};
use dxf::{Block, DxfError};
use rustc_hash::FxHashMap;

use self::shapes::{Affine, flat};
use self::survey::Survey;
use super::drawing::{Drawing, Group, Shape, close_loops};
use super::format::BINARY_DXF;
use super::{Map, MapFormat, MapOptions};
use crate::formats::text::{self, quoted};
use crate::{Error, Point, Result, limits};

/// The values of `$INSUNITS` that a floor plan may have, apart from metres.
const UNITS: [(i16, &str); 8] = [
    (1, "inches"),
    (2, "feet"),
    (4, "millimetres"),
    (5, "centimetres"),
    (7, "kilometres"),
    (10, "yards"),
    (14, "decimetres"),
    (21, "US survey feet"),
];

pub(super) fn parse(bytes: &[u8], options: &MapOptions) -> Result<Map> {
    let mut warnings = Vec::new();
    let Survey {
        text,
        entities,
        units,
        skipped,
    } = if bytes.starts_with(BINARY_DXF) {
        survey::survey(&binary::to_text(bytes)?)?
    } else {
        survey::survey(&text::decode_any(bytes))?
    };
    let file = dxf::Drawing::load(&mut text.as_bytes()).map_err(located)?;
    drop(text);
    let is_whole = |entity: &&Entity| {
        !matches!(
            entity.specific,
            EntityType::Seqend(_) | EntityType::Vertex(_)
        )
    };
    let read = file
        .entities()
        .chain(file.blocks().flat_map(|block| &block.entities))
        .filter(is_whole)
        .count();
    if read < entities {
        let cause =
            format!("the DXF is damaged: only {read} of its {entities} entities can be read");
        return Err(Error::invalid("", cause));
    }
    let blocks = file
        .blocks()
        .map(|block| (block.name.to_uppercase(), block))
        .collect();
    let mut walk = Walk {
        blocks,
        skipped,
        ..Walk::default()
    };
    for entity in file
        .entities()
        .filter(|entity| !entity.common.is_in_paper_space)
    {
        walk.entity(entity, &Affine::IDENTITY, ("0", ""), 0)?;
    }
    if !walk.skipped.is_empty() {
        let kinds: Vec<String> = walk
            .skipped
            .iter()
            .take(20)
            .map(|(kind, count)| format!("{kind} ({count})"))
            .collect();
        warnings.push(format!("skipped {}", kinds.join(", ")));
    }
    warnings.extend((walk.widest > 0.0).then(|| {
        format!(
            "polylines, up to {} wide, are read as their centre lines",
            walk.widest
        )
    }));
    let unit = UNITS.into_iter().find(|&(code, _)| code == units);
    warnings.extend(unit.map(|(_, name)| {
        format!("the drawing is in {name}, and so are the radius and the positions")
    }));
    let group = |((layer, block), shapes): ((&str, &str), Vec<Shape>)| {
        let tags = [("layer", layer), ("block", block)]
            .into_iter()
            .filter(|(_, name)| !name.is_empty());
        let tags: Vec<_> = tags.map(|(key, name)| (key.into(), name.into())).collect();
        Group {
            names: tags.len(),
            tags,
            role: None,
            is_dark: false,
            shapes: close_loops(shapes),
        }
    };
    let groups = walk.shapes.into_iter().map(group).collect();
    Drawing {
        groups,
        is_linework: true,
        page: None,
        warnings,
    }
    .into_map(MapFormat::Dxf, options)
}

fn located(error: DxfError) -> Error {
    let (line, cause) = match error {
        DxfError::ParseFloatError(_, line) => (line, "expected a number"),
        DxfError::ParseIntError(_, line) => (line, "expected a whole number"),
        DxfError::ParseError(line)
        | DxfError::UnexpectedEnumValue(line)
        | DxfError::WrongValueType(line) => (line, "the value does not suit its group code"),
        DxfError::UnexpectedCode(_, line) => (line, "this group code is out of place"),
        DxfError::UnexpectedCodePair(pair, _) => (pair.offset, "this group is out of place"),
        other => return Error::invalid("", format!("the DXF is damaged: {other}")),
    };
    text::at_line(survey::line_in_file(line), cause)
}

#[derive(Default)]
struct Walk<'a> {
    blocks: FxHashMap<String, &'a Block>,
    /// By layer and outermost block.
    shapes: BTreeMap<(&'a str, &'a str), Vec<Shape>>,
    skipped: BTreeMap<String, usize>,
    visits: usize,
    points: usize,
    widest: f64,
}

impl<'a> Walk<'a> {
    fn visit(&mut self) -> Result<()> {
        self.visits += 1;
        limits::check(
            "",
            self.visits,
            limits::DRAWING_ITEMS,
            "entities, with blocks expanded,",
        )
    }

    fn skip(&mut self, kind: &str) -> Result<()> {
        *self.skipped.entry(kind.into()).or_default() += 1;
        Ok(())
    }

    fn entity(
        &mut self,
        entity: &'a Entity,
        to_world: &Affine,
        (layer, block): (&'a str, &'a str),
        depth: usize,
    ) -> Result<()> {
        self.visit()?;
        // In a block, layer 0 stands for the layer that the block is inserted on.
        let layer = if entity.common.layer == "0" {
            layer
        } else {
            &entity.common.layer
        };
        let shape = match &entity.specific {
            _ if !entity.common.is_visible => return self.skip("invisible entities"),
            EntityType::Seqend(_) => return Ok(()),
            EntityType::Insert(insert) => {
                return self.insert(
                    insert,
                    to_world,
                    (layer, if depth == 0 { &insert.name } else { block }),
                    depth + 1,
                );
            }
            other => match shapes::shape(other) {
                Ok(shape) => to_world.place(shape),
                Err(kind) => return self.skip(kind),
            },
        };
        shape
            .check(&mut self.points)
            .map_err(|cause| Error::invalid(format!("layer {}", quoted(layer)), cause))?;
        self.widest = self.widest.max(shapes::width(&entity.specific));
        self.shapes.entry((layer, block)).or_default().push(shape);
        Ok(())
    }

    fn insert(
        &mut self,
        insert: &'a Insert,
        to_world: &Affine,
        owner: (&'a str, &'a str),
        depth: usize,
    ) -> Result<()> {
        if depth > limits::NESTING {
            let cause = format!(
                "it holds itself, or blocks nest over the limit of {} levels",
                limits::NESTING
            );
            return Err(Error::invalid(
                format!("block {}", quoted(&insert.name)),
                cause,
            ));
        }
        let Some(&block) = self
            .blocks
            .get(&insert.name.to_uppercase())
            .filter(|block| !block.entities.is_empty())
        else {
            return self.skip("inserts of empty or external blocks");
        };
        let to_world = match Affine::of_extrusion(&insert.extrusion_direction) {
            Ok(extrusion) => to_world.after(&extrusion),
            Err(kind) => return self.skip(kind),
        };
        let along = Point::from_angle(insert.rotation.to_radians());
        let axes = [
            along * insert.x_scale_factor,
            along.perp() * insert.y_scale_factor,
        ];
        let from_base = Affine {
            shift: -flat(&block.base_point),
            ..Affine::IDENTITY
        };
        for row in 0..insert.row_count.max(1) {
            for column in 0..insert.column_count.max(1) {
                let step = along * (f64::from(column) * insert.column_spacing)
                    + along.perp() * (f64::from(row) * insert.row_spacing);
                let placed = to_world
                    .after(&Affine {
                        axes,
                        shift: flat(&insert.location) + step,
                    })
                    .after(&from_base);
                block
                    .entities
                    .iter()
                    .try_for_each(|entity| self.entity(entity, &placed, owner, depth))?;
            }
        }
        Ok(())
    }
}
