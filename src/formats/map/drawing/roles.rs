//! What a layer or a feature stands for: by the user's selectors, or else by its name.

use super::Group;
use crate::formats::MapOptions;
use crate::formats::text::quoted;
use crate::{Error, Result};

/// Any of these in a name makes it an obstacle's.
const BLOCKING: &str =
    "obstacle wall window column pillar hole inaccessible blocked keepout no non not";
/// Words that say nothing, as in `jps-exits` and `building_outline`.
const FILLERS: &str =
    "a area building floorplan jps layer main map outer plan point position robot site space zone";
/// A name has one of these roles only if all its other words are fillers: a `floor lamp` is no floor.
const VOCABULARY: [(Role, &str); 4] = [
    (
        Role::Walkable,
        "walkable walkablearea boundary border outline floor room corridor hall hallway workspace free",
    ),
    (
        Role::Skipped,
        "door doorway exit opening route journey distribution parameter text label note title legend anno annotation dim dimension defpoint",
    ),
    (Role::Start, "start"),
    (Role::Goal, "goal"),
];
/// A list of names in a message ends after this many.
const LISTED: usize = 12;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::formats::map) enum Role {
    Walkable,
    Obstacle,
    Start,
    Goal,
    Skipped,
    /// Nothing says, so the shapes' nesting decides.
    Unknown,
}

/// The role of each group, with the name that it goes by.
pub(super) fn assign<'a>(
    groups: &'a [Group],
    options: &MapOptions,
) -> Result<Vec<(Role, &'a str)>> {
    let selectors = |flag, texts: &[String]| {
        let patterns: Vec<Pattern> = texts.iter().flat_map(|text| Pattern::list(text)).collect();
        match patterns
            .iter()
            .find(|pattern| groups.iter().all(|group| pattern.rank(group).is_none()))
        {
            None => Ok(patterns),
            Some(Pattern { text, .. }) => {
                let names = tally(
                    groups
                        .iter()
                        .map(|group| (by_name(group).1, group.shapes.len())),
                );
                Err(Error::invalid(
                    flag,
                    format!("nothing matches {}; the file has {names}", quoted(text)),
                ))
            }
        }
    };
    let walkable = selectors("--walkable", &options.walkable)?;
    let obstacles = selectors("--obstacles", &options.obstacles)?;
    let ignored = selectors("--ignore", &options.ignored)?;
    let role = |group: &'a Group| {
        let rank = |patterns: &[Pattern]| {
            patterns
                .iter()
                .filter_map(|pattern| pattern.rank(group))
                .min()
        };
        let (named, name) = by_name(group);
        let named = group.role.unwrap_or(named);
        let role = match (rank(&walkable), rank(&obstacles), named) {
            _ if rank(&ignored).is_some() => Role::Skipped,
            (Some(walks), Some(blocks), _) if walks < blocks => Role::Walkable,
            (_, Some(_), _) => Role::Obstacle,
            (Some(_), ..) => Role::Walkable,
            (.., Role::Walkable) if !walkable.is_empty() => Role::Skipped,
            (.., Role::Obstacle) if !obstacles.is_empty() => Role::Skipped,
            _ => named,
        };
        (role, name)
    };
    Ok(groups.iter().map(role).collect())
}

/// The role that the first telling name suggests, and that name.
fn by_name(group: &Group) -> (Role, &str) {
    let mut names = group
        .tags
        .iter()
        .take(group.names)
        .map(|(_, name)| name.as_str());
    let fallback = (Role::Unknown, names.clone().next().unwrap_or_default());
    names
        .find_map(|name| Some((role_of(name)?, name)))
        .unwrap_or(fallback)
}

fn role_of(name: &str) -> Option<Role> {
    let mut spaced = String::new();
    for (before, letter) in " ".chars().chain(name.chars()).zip(name.chars()) {
        if before.is_lowercase() && letter.is_uppercase() {
            spaced.push(' ');
        }
        spaced.push(if letter.is_alphabetic() {
            letter.to_ascii_lowercase()
        } else {
            ' '
        });
    }
    let is_in = |list: &str, word: &str| {
        list.split(' ')
            .any(|known| known == word || Some(known) == word.strip_suffix('s'))
    };
    let words: Vec<&str> = spaced
        .split_whitespace()
        .filter(|word| !is_in(FILLERS, word))
        .collect();
    if words.iter().any(|word| is_in(BLOCKING, word)) {
        return Some(Role::Obstacle);
    }
    let fits =
        |(_, list): &(Role, &str)| !words.is_empty() && words.iter().all(|word| is_in(list, word));
    VOCABULARY.into_iter().find(fits).map(|(role, _)| role)
}

/// Names with the sums of their counts, in the order in which they first appear.
pub(super) fn tally<'a>(counts: impl IntoIterator<Item = (&'a str, usize)>) -> String {
    let (mut sums, mut others) = (Vec::<(&str, usize)>::new(), 0);
    for (name, count) in counts {
        match sums.iter().position(|&(known, _)| known == name) {
            Some(index) => sums[index].1 += count,
            None if sums.len() < LISTED => sums.push((name, count)),
            None => others += count,
        }
    }
    let entry = |(name, count): (&str, usize)| match name {
        "" => format!("{count} with no name"),
        _ => format!("{} ({count})", quoted(name)),
    };
    let entries = sums
        .into_iter()
        .map(entry)
        .chain((others > 0).then(|| format!("{others} more")));
    entries.collect::<Vec<_>>().join(", ")
}

/// One item of a selector: a value in lower case, under one key or any.
struct Pattern {
    key: Option<String>,
    value: String,
    text: String,
}

impl Pattern {
    fn list(selector: &str) -> Vec<Self> {
        let mut key = None;
        let pattern = |text: &str| {
            let value = text.split_once('=').map_or(text, |(new_key, value)| {
                key = Some(new_key.trim().to_lowercase());
                value
            });
            Self {
                key: key.clone(),
                value: value.trim().to_lowercase(),
                text: text.into(),
            }
        };
        selector.split(',').map(pattern).collect()
    }

    /// How closely this picks `group`, if it does; less is closer.
    fn rank(&self, group: &Group) -> Option<usize> {
        if self.key.is_none() && self.value == "*" {
            return Some(usize::MAX);
        }
        group.tags.iter().position(|(key, value)| {
            self.key
                .as_ref()
                .is_none_or(|wanted| *wanted == key.to_lowercase())
                && self.fits(&value.to_lowercase())
        })
    }

    fn fits(&self, value: &str) -> bool {
        let Some((head, rest)) = self.value.split_once('*') else {
            return self.value == value;
        };
        let (middle, tail) = rest.rsplit_once('*').unwrap_or(("", rest));
        let inner = value
            .strip_prefix(head)
            .and_then(|value| value.strip_suffix(tail));
        inner
            .and_then(|inner| {
                middle
                    .split('*')
                    .try_fold(inner, |left, piece| Some(left.split_once(piece)?.1))
            })
            .is_some()
    }
}
