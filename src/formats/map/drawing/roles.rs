//! What a layer or a feature stands for: by the user's selectors, or else by its name.

use rustc_hash::FxHashMap;

use super::group::{Group, Role};
use super::names;
use super::report::tally;
use super::selectors::Pattern;
use crate::error::{Error, Result};
use crate::formats::map::options::MapOptions;
use crate::formats::text::quoted;

/// The role of a group, and where it came from.
#[derive(Debug, Clone, Copy)]
pub(super) struct Assigned<'a> {
    pub role: Role,
    /// The tag that the group goes by: the one that told its role, or else the first.
    pub key: &'a str,
    pub name: &'a str,
    /// Whether a selector gave the role.
    #[cfg_attr(not(feature = "maps"), allow(dead_code))]
    pub is_selected: bool,
}

impl Assigned<'_> {
    /// What a message calls one of the group's shapes, such as `layer "WALL"`.
    pub fn label(&self) -> String {
        match (self.key, self.name) {
            ("", _) => "an obstacle".into(),
            (key, name) => format!("{} {}", key.escape_debug(), quoted(name)),
        }
    }
}

/// The role of each group.
pub(super) fn assign<'a>(groups: &'a [Group], options: &MapOptions) -> Result<Vec<Assigned<'a>>> {
    let mut known = FxHashMap::default();
    let named: Vec<Assigned> = groups
        .iter()
        .map(|group| by_name(group, &mut known))
        .collect();
    let patterns = |flag, selectors: &[String]| {
        let patterns: Vec<Pattern> = selectors
            .iter()
            .flat_map(|text| Pattern::list(text))
            .collect();
        let is_idle = |pattern: &&Pattern| groups.iter().all(|group| pattern.rank(group).is_none());
        if let Some(idle) = patterns.iter().find(is_idle) {
            let counts = groups.iter().map(|group| group.shapes.len().max(1));
            let names = tally(
                named.iter().map(|group| group.name).zip(counts),
                LISTED_CHOICES,
            );
            let cause = format!(
                "nothing matches {}; the file has {names}",
                quoted(&idle.text)
            );
            return Err(Error::invalid(flag, cause));
        }
        Ok(patterns)
    };
    let selectors = Selectors {
        walkable: patterns("--walkable", &options.walkable)?,
        obstacles: patterns("--obstacles", &options.obstacles)?,
        ignored: patterns("--ignore", &options.ignored)?,
    };
    let assigned = groups
        .iter()
        .zip(named)
        .map(|(group, named)| selectors.apply(group, named));
    Ok(assigned.collect())
}

/// How many names are offered when a selector matches nothing.
const LISTED_CHOICES: usize = 30;

struct Selectors {
    walkable: Vec<Pattern>,
    obstacles: Vec<Pattern>,
    ignored: Vec<Pattern>,
}

impl Selectors {
    fn apply<'a>(&self, group: &Group, named: Assigned<'a>) -> Assigned<'a> {
        let rank = |patterns: &[Pattern]| patterns.iter().filter_map(|one| one.rank(group)).min();
        let mut choices = self.walkable.iter().chain(&self.obstacles);
        let is_hidden = group.is_hidden && !choices.any(|one| one.spells_out(group));
        let walks = rank(&self.walkable);
        let blocks = rank(&self.obstacles);
        let is_ignored = rank(&self.ignored).is_some();
        let role = match (walks, blocks, named.role) {
            _ if is_hidden => Role::Skipped,
            (.., Role::Door) if is_ignored => Role::Door,
            _ if is_ignored => Role::Skipped,
            (Some(walks), Some(blocks), _) if walks < blocks => Role::Walkable,
            (_, Some(_), _) => Role::Obstacle,
            (Some(_), ..) => Role::Walkable,
            (.., Role::Walkable) if !self.walkable.is_empty() => Role::Skipped,
            (.., Role::Obstacle) if !self.obstacles.is_empty() => Role::Skipped,
            (.., role) => role,
        };
        let is_selected = is_ignored || walks.is_some() || blocks.is_some();
        Assigned {
            role,
            is_selected,
            ..named
        }
    }
}

/// The role that the first telling name suggests. Many groups share names, so `known` keeps them.
fn by_name<'a>(group: &'a Group, known: &mut FxHashMap<&'a str, Option<Role>>) -> Assigned<'a> {
    let tags = &group.tags[..group.names.min(group.tags.len())];
    let telling = tags.iter().find_map(|tag| {
        let role = known
            .entry(&tag.1)
            .or_insert_with(|| names::role_of(&tag.1));
        role.map(|role| (role, tag))
    });
    let tag = telling.map(|(_, tag)| tag).or(tags.first());
    Assigned {
        role: group
            .role
            .or(telling.map(|(role, _)| role))
            .unwrap_or(Role::Unknown),
        key: tag.map_or("", |tag| &tag.0),
        name: tag.map_or("", |tag| &tag.1),
        is_selected: false,
    }
}
