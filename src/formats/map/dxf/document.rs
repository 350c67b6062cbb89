//! The parts of a DXF that matter to a floor plan: entities, blocks, layers and clip boundaries.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::encoding::unescaped;
use super::records::{self, Record};
use super::shapes::{self, Content};
use crate::error::{Error, Result};
use crate::formats::text::{at_line, quoted};
use crate::geometry::Point;
use crate::limits;

#[derive(Default)]
pub(super) struct Document<'a> {
    /// The value of `$INSUNITS`.
    pub units: i16,
    pub entities: Vec<Entity<'a>>,
    /// By their names in upper case, as are the layers.
    pub blocks: FxHashMap<String, Block<'a>>,
    pub layers: FxHashMap<String, Layer>,
    /// Dictionaries and spatial filters, by handle.
    objects: FxHashMap<&'a str, Record<'a>>,
}

pub(super) struct Block<'a> {
    pub name: String,
    pub base: Point,
    /// Whether its entities are in another file.
    pub is_external: bool,
    pub entities: Vec<Entity<'a>>,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Layer {
    /// Hides the entities on it.
    pub is_off: bool,
    /// Hides the entities on it, and all of the blocks that are inserted on it.
    pub is_frozen: bool,
}

pub(super) struct Entity<'a> {
    pub record: Record<'a>,
    pub layer: String,
    /// The `VERTEX` records of a `POLYLINE`.
    vertices: Vec<Record<'a>>,
    content: OnceCell<Content>,
}

impl Entity<'_> {
    /// What it draws. That is worked out once, however often its block is inserted.
    pub fn content(&self) -> Result<&Content> {
        if let Some(content) = self.content.get() {
            return Ok(content);
        }
        let content = shapes::content(&self.record, &self.vertices)?;
        Ok(self.content.get_or_init(|| content))
    }
}

impl<'a> Document<'a> {
    pub fn parse(text: &'a str) -> Result<Self> {
        let mut document = Self::default();
        let mut section = None;
        let mut open_block = None;
        let mut count = 0;
        let last_line = records::for_each(text, |record| {
            match (section, record.kind) {
                (None, "SECTION") => {
                    section = Some(record.text(2).unwrap_or_default());
                    if let Some(units) = record.entry(9, "$INSUNITS") {
                        document.units = units.parse().unwrap_or(0);
                    }
                }
                (Some(_), "ENDSEC") if open_block.is_none() => section = None,
                (Some("TABLES"), "LAYER") => document.add_layer(&record),
                (Some("OBJECTS"), "DICTIONARY" | "SPATIAL_FILTER") => {
                    document
                        .objects
                        .extend(record.text(5).map(|handle| (handle, record)));
                }
                (Some("BLOCKS"), "BLOCK") if open_block.is_none() => {
                    open_block = Some(Block::new(&record)?)
                }
                (Some("BLOCKS"), "ENDBLK") => {
                    let block = open_block.take();
                    document
                        .blocks
                        .extend(block.map(|block| (block.name.to_uppercase(), block)));
                }
                (Some("BLOCKS" | "ENTITIES"), _) => {
                    count += 1;
                    limits::check("", count, limits::DRAWING_ITEMS, "entities")?;
                    let entities = match &mut open_block {
                        Some(block) => &mut block.entities,
                        None if section == Some("ENTITIES") => &mut document.entities,
                        None => return Err(out_of_place(&record)),
                    };
                    add_entity(entities, record)?;
                }
                (None, _) => return Err(out_of_place(&record)),
                _ => {}
            }
            Ok(())
        })?;
        match section {
            Some(name) => {
                let cause = format!("the file ends too early, in the section {}", quoted(name));
                Err(at_line(last_line, cause))
            }
            None => Ok(document),
        }
    }

    fn add_layer(&mut self, record: &Record) {
        let number = |code| {
            record
                .text(code)
                .and_then(|value| value.parse::<i32>().ok())
                .unwrap_or(0)
        };
        let layer = Layer {
            is_off: number(62) < 0,
            is_frozen: number(70) & 1 != 0,
        };
        let name = unescaped(record.text(2).unwrap_or_default());
        self.layers.insert(name.to_uppercase(), layer);
    }

    /// The `SPATIAL_FILTER` with which `XCLIP` has clipped an `INSERT`.
    pub fn spatial_filter(&self, insert: &Record) -> Option<&Record<'a>> {
        let extension = self.objects.get(insert.entry(102, "{ACAD_XDICTIONARY")?)?;
        let filters = self.objects.get(extension.entry(3, "ACAD_FILTER")?)?;
        self.objects.get(filters.entry(3, "SPATIAL")?)
    }
}

impl Block<'_> {
    fn new(record: &Record) -> Result<Self> {
        const EXTERNAL: i64 = 4 | 8;
        let numbers = record.numbers()?;
        Ok(Self {
            name: unescaped(record.text(2).unwrap_or_default()),
            base: numbers.point(10),
            is_external: numbers.has_flag(70, EXTERNAL),
            entities: Vec::new(),
        })
    }
}

fn add_entity<'a>(entities: &mut Vec<Entity<'a>>, record: Record<'a>) -> Result<()> {
    match (record.kind, entities.last_mut()) {
        ("VERTEX", Some(line)) if line.record.kind == "POLYLINE" => line.vertices.push(record),
        ("VERTEX" | "BLOCK" | "ENDBLK" | "SECTION" | "ENDSEC", _) => {
            return Err(out_of_place(&record));
        }
        ("SEQEND" | "ATTRIB" | "ATTDEF" | "VIEWPORT", _) => {}
        _ => entities.push(Entity {
            record,
            layer: unescaped(record.text(8).unwrap_or("0")),
            vertices: Vec::new(),
            content: OnceCell::new(),
        }),
    }
    Ok(())
}

fn out_of_place(record: &Record) -> Error {
    at_line(
        record.line,
        format!("this group is out of place: {}", quoted(record.kind)),
    )
}
