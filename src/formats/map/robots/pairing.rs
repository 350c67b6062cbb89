//! Which goal belongs to which start, by the names that their files give them.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::formats::roster::{End, Entry, NameKind};
use crate::formats::text::quoted;

/// What the names say.
#[derive(Debug, PartialEq)]
pub(super) enum Pairing {
    /// Neither the starts nor the goals have names, or the names are those of places.
    Unnamed,
    /// They have no name in common.
    Unrelated,
    /// For each start, the index of the goal that has its name.
    Matched(Vec<usize>),
    /// The names agree only in part, as the text explains.
    Conflict(String),
}

/// Pairs by the most telling kinds of name that the two lists have any value of in common.
pub(super) fn by_name(starts: &[Entry], goals: &[Entry]) -> Pairing {
    let start_columns = columns(starts, End::Start);
    let goal_columns = columns(goals, End::Goal);
    if start_columns.is_empty() && goal_columns.is_empty() {
        return Pairing::Unnamed;
    }
    // Kinds that agree come first: two `id` columns say more than an `id` and a `name` do.
    let mut pairs: Vec<_> = start_columns
        .iter()
        .flat_map(|start| goal_columns.iter().map(move |goal| (start, goal)))
        .collect();
    pairs.sort_by_key(|(start, goal)| (start.kind.max(goal.kind), start.kind != goal.kind));
    for (start_column, goal_column) in pairs {
        let known: FxHashSet<&String> = start_column.keys.iter().flatten().collect();
        if goal_column
            .keys
            .iter()
            .flatten()
            .any(|key| known.contains(key))
        {
            return pair(start_column, goal_column);
        }
    }
    Pairing::Unrelated
}

/// One kind of name for all the starts, or for all the goals.
struct NameColumn<'a> {
    kind: NameKind,
    entries: &'a [Entry],
    /// The form in which each entry's name is compared.
    keys: Vec<Option<String>>,
}

impl NameColumn<'_> {
    /// The name of an entry as its file spells it.
    fn spelled(&self, index: usize) -> String {
        quoted(self.entries[index].name_of_kind(self.kind).unwrap_or(""))
    }
}

fn columns(entries: &[Entry], end: End) -> Vec<NameColumn<'_>> {
    let column = |kind| NameColumn {
        kind,
        entries,
        keys: entries
            .iter()
            .map(|entry| key(entry.name_of_kind(kind)?, end))
            .collect(),
    };
    let has_names = |column: &NameColumn| column.keys.iter().any(Option::is_some);
    NameKind::ALL
        .map(column)
        .into_iter()
        .filter(has_names)
        .collect()
}

/// A name without what spreadsheets and GIS programs change: its case, and the spelling of a
/// number. `Start 3` and `goal_3` both become `3`, and a bare `start` is no name.
fn key(name: &str, end: End) -> Option<String> {
    let name = name.to_lowercase();
    let end_word = end.noun();
    let bare = name
        .strip_prefix(end_word)
        .or(name.strip_suffix(end_word))
        .unwrap_or(&name)
        .trim_matches([' ', '_', '-']);
    // The digits are compared as text, since a serial number may have more than a float holds.
    let whole = match bare.split_once(['.', ',']) {
        Some((whole, zeros)) if zeros.bytes().all(|digit| digit == b'0') => whole,
        _ => bare,
    };
    if !whole.is_empty() && whole.bytes().all(|byte| byte.is_ascii_digit()) {
        return Some(format!("#{}", whole.trim_start_matches('0')));
    }
    (!bare.is_empty()).then(|| bare.to_owned())
}

fn pair(starts: &NameColumn, goals: &NameColumn) -> Pairing {
    if starts.keys == goals.keys {
        return Pairing::Matched((0..starts.keys.len()).collect());
    }
    let mut goal_of = FxHashMap::default();
    let mut repeated = None;
    for (goal, key) in goals.keys.iter().enumerate() {
        if key.is_some() && goal_of.insert(key, goal).is_some() {
            repeated.get_or_insert(goal);
        }
    }
    // Where each shared name has one position, as a dock has, it names a place and not a robot.
    let stays = |(key, start): (&Option<String>, &Entry)| {
        goal_of
            .get(key)
            .is_none_or(|&goal| goals.entries[goal].point == start.point)
    };
    if starts.kind != NameKind::Robot && starts.keys.iter().zip(starts.entries).all(stays) {
        return Pairing::Unnamed;
    }
    if let Some(goal) = repeated {
        return Pairing::Conflict(format!("two goals are called {}", goals.spelled(goal)));
    }
    let mut order = Vec::new();
    let mut is_taken = vec![false; goals.keys.len()];
    for (start, key) in starts.keys.iter().enumerate() {
        let name = || starts.spelled(start);
        let Some(&goal) = goal_of.get(key) else {
            return Pairing::Conflict(match key {
                Some(_) => format!("no goal is called {}, as a start is", name()),
                None => format!("starts[{start}] has no name, though others have"),
            });
        };
        if std::mem::replace(&mut is_taken[goal], true) {
            return Pairing::Conflict(format!("two starts are called {}", name()));
        }
        order.push(goal);
    }
    match is_taken.iter().position(|is_taken| !is_taken) {
        Some(goal) => Pairing::Conflict(format!(
            "no start is called {}, as a goal is",
            goals.spelled(goal)
        )),
        None => Pairing::Matched(order),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_name_have_one_key() {
        let start = |name| key(name, End::Start);
        for name in ["7", "007", "7.0", "7,00", "Goal 7", "7_goal"] {
            assert_eq!(key(name, End::Goal), start("start-7"), "{name}");
        }
        assert_eq!(start("AMR-1"), start("amr-1"));
        assert_ne!(start("7.5"), start("7"));
        assert_ne!(start("90071992547409921"), start("90071992547409922"));
        assert_eq!(start("Start"), None);
    }
}
