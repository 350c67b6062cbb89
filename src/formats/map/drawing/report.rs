//! The warning that tells how a drawing was read.

#[cfg(feature = "maps")]
use std::collections::BTreeSet;

use super::group::Role;
use super::names::without_xref;
use crate::formats::text::quoted;

/// A warning lists this many names for each role.
const LISTED: usize = 6;

/// How many shapes of each name got each role.
pub(super) fn roles(shapes: &[(Role, &str)]) -> String {
    let headings = [
        (Role::Walkable, "walkable"),
        (Role::Obstacle, "obstacles"),
        (Role::Door, "open doors"),
        (Role::Skipped, "skipped"),
    ];
    let mut parts = Vec::new();
    for (wanted, heading) in headings {
        let names = shapes.iter().filter(|(role, _)| *role == wanted);
        let names = tally(names.map(|&(_, name)| (name, 1)), LISTED);
        if !names.is_empty() {
            parts.push(format!("{heading}: {names}"));
        }
    }
    parts.join("; ")
}

/// Up to `listed` names with the sums of their counts, in the order in which they first appear.
pub(super) fn tally<'a>(
    counts: impl IntoIterator<Item = (&'a str, usize)>,
    listed: usize,
) -> String {
    let mut sums: Vec<(&str, usize)> = Vec::new();
    let mut others = 0;
    for (name, count) in counts {
        match sums.iter().position(|&(known, _)| known == name) {
            Some(index) => sums[index].1 += count,
            None if sums.len() < listed => sums.push((name, count)),
            None => others += count,
        }
    }
    let mut entries = Vec::new();
    for (name, count) in sums {
        entries.push(match name {
            "" => format!("{count} with no name"),
            _ => format!("{} ({count})", quoted(&selector(name))),
        });
    }
    if others > 0 {
        entries.push(format!("{others} more"));
    }
    entries.join(", ")
}

/// The first few of `names`.
#[cfg(feature = "maps")]
pub(super) fn list(names: &BTreeSet<&str>) -> String {
    let mut entries: Vec<String> = names
        .iter()
        .take(LISTED)
        .map(|name| quoted(&selector(name)))
        .collect();
    if names.len() > LISTED {
        entries.push(format!("{} more", names.len() - LISTED));
    }
    entries.join(", ")
}

/// A short selector for a name: `*A-WALL` for `House$0$A-WALL`.
pub(super) fn selector(name: &str) -> String {
    match without_xref(name) {
        short if short.len() < name.len() => format!("*{short}"),
        _ => name.into(),
    }
}
