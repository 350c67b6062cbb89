//! The levels of a building, as the properties `level` and `repeat_on` list them.

use std::collections::BTreeSet;
use std::fmt;

use ordered_float::OrderedFloat;

use super::feature::tag;
use crate::error::{Error, Result};
use crate::formats::map::drawing::{Drawing, Group};
use crate::formats::text::{self, listed, quoted};

/// One level. Most are numbered, with halves for mezzanines; some maps name them.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Number(OrderedFloat<f64>),
    Name(String),
}

impl Level {
    pub const GROUND: Self = Self::Number(OrderedFloat(0.0));

    fn parse(word: &str) -> Self {
        match text::number(word.trim()) {
            Ok(number) => Self::Number(number.into()),
            Err(_) => Self::Name(word.trim().to_uppercase()),
        }
    }
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Name(name) => f.write_str(&quoted(name)),
        }
    }
}

/// The levels that a feature is on, as ranges from the lowest to the highest.
pub(super) struct Levels(Vec<[Level; 2]>);

impl Levels {
    pub fn of(group: &Group) -> Self {
        let values = ["level", "repeat_on"].map(|key| tag(group, key));
        Self(values.into_iter().flatten().flat_map(ranges).collect())
    }

    /// Whether the feature does not say.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn contains(&self, level: &Level) -> bool {
        self.0
            .iter()
            .any(|[low, high]| low <= level && level <= high)
    }

    /// The levels that are named, which for a range are its ends.
    pub fn named(self) -> impl Iterator<Item = Level> {
        self.0.into_iter().flatten()
    }
}

/// The items of a list such as `-1;0` or `-2--1;3`.
fn ranges(value: &str) -> impl Iterator<Item = [Level; 2]> {
    let range = |item: &str| {
        // A dash that has a number on each side is no minus sign.
        let ends = item.match_indices('-').take(2).find_map(|(at, _)| {
            let from = text::number(item[..at].trim()).ok()?;
            let to = text::number(item[at + 1..].trim()).ok()?;
            Some([from.min(to), from.max(to)].map(|end| Level::Number(end.into())))
        });
        ends.unwrap_or_else(|| [Level::parse(item), Level::parse(item)])
    };
    let items = value.split([';', ',']);
    items.filter(|item| !item.trim().is_empty()).map(range)
}

/// The level that the user wants, or else the only one, given the levels of a building's floors.
pub(super) fn choose(floors: Vec<Levels>, wanted: Option<&str>) -> Result<Level> {
    let wanted = wanted.map(Level::parse);
    let exists = |level: &Level| floors.iter().any(|levels| levels.contains(level));
    if let Some(level) = wanted.clone().filter(exists) {
        return Ok(level);
    }
    let mut present: BTreeSet<Level> = floors.into_iter().flat_map(Levels::named).collect();
    let names = listing(&present);
    let cause = match (wanted, present.len()) {
        (None, 0 | 1) => return Ok(present.pop_first().unwrap_or(Level::GROUND)),
        (None, _) => format!("the building has the levels {names}; choose one with --level"),
        (Some(_), 0) => "no feature has a `level` for --level to choose by".into(),
        (Some(level), _) => format!("there is no level {level}; --level can be {names}"),
    };
    Err(Error::invalid("", cause))
}

/// The levels of a floor in OpenStreetMap, where one that does not say is on the ground.
pub(super) fn of_floor(group: &Group) -> Levels {
    let levels = Levels::of(group);
    if levels.is_empty() {
        Levels(vec![[Level::GROUND, Level::GROUND]])
    } else {
        levels
    }
}

/// Keeps the features of the `wanted` level and those that have none, in a file that is not from
/// OpenStreetMap. There a `level` need not be a storey, so by default all are kept.
pub(super) fn select(drawing: &mut Drawing, wanted: Option<&str>) -> Result<()> {
    let all = drawing.groups.iter().map(Levels::of);
    if wanted.is_none() {
        let present: BTreeSet<Level> = all.flat_map(Levels::named).collect();
        if present.len() > 1 {
            drawing.warnings.push(format!(
                "the levels {} are read as one; --level chooses",
                listing(&present)
            ));
        }
        return Ok(());
    }
    let level = choose(all.collect(), wanted)?;
    drawing.groups.retain(|group| {
        let levels = Levels::of(group);
        levels.is_empty() || levels.contains(&level)
    });
    Ok(())
}

fn listing(levels: &BTreeSet<Level>) -> String {
    listed(&levels.iter().map(Level::to_string).collect::<Vec<_>>())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_and_ranges_hold_their_levels() {
        for (value, on, off) in [
            ("-1;0", "-1", "1"),
            ("-3--1", "-2", "0"),
            ("-1-2", "0.5", "3"),
            ("2 - 0", "1", "-1"),
            ("1.0", "1", "0"),
            ("-0", "0", "1"),
            ("eg;og", "EG", "0"),
        ] {
            let levels = Levels(ranges(value).collect());
            assert!(levels.contains(&Level::parse(on)), "{value}");
            assert!(!levels.contains(&Level::parse(off)), "{value}");
        }
    }
}
