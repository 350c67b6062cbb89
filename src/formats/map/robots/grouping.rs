//! Sorting a map's starts and goals into groups of robots that are alike.
//!
//! A robot's values come from its own row, or else from its group, or else from the map.

use rustc_hash::FxHashMap;

use super::{in_file_of, place_of};
use crate::error::{Error, Result};
use crate::formats::map::Map;
use crate::formats::roster::{DeclaredGroup, End, Entry, GroupKey, OwnValues};
use crate::formats::text::quoted;
use crate::geometry::Point;
use crate::scene::{Group, Places, Pose, Position, RobotModel};

/// Groups, with where each of their positions stands in the map's lists.
pub(in crate::formats) struct Grouping<'a> {
    map: &'a Map,
    starts: Vec<Entry>,
    goals: Vec<Entry>,
    members: Vec<Members>,
}

struct Members {
    key: Option<GroupKey>,
    model: RobotModel,
    labeled: bool,
    starts: Vec<usize>,
    goals: Vec<usize>,
}

impl<'a> Grouping<'a> {
    pub fn of(map: &'a Map) -> Result<Self> {
        let mut grouping = Self {
            map,
            starts: map.entries(End::Start)?,
            goals: map.entries(End::Goal)?,
            members: Vec::new(),
        };
        let is_paired = map.labeled && grouping.starts.len() == grouping.goals.len();
        if map.rosters.groups.is_empty() && is_paired {
            grouping.sort_pairs()?;
        } else {
            grouping.sort_starts()?;
            grouping.sort_goals()?;
        }
        if grouping.members.is_empty() {
            let members = grouping.new_members(None, OwnValues::default())?;
            grouping.members.push(members);
        }
        Ok(grouping)
    }

    pub fn groups(&self) -> Vec<Group> {
        let has_names = self.has_robot_names();
        let group = |members: &Members| {
            // A table's angles are of no use to a robot that turns at once.
            let is_turning = members.model.turn_rate.is_some();
            let pose = |entry: &Entry| {
                let is_kept = is_turning || entry.is_from_scene;
                Pose::new(entry.point, entry.heading.filter(|_| is_kept))
            };
            let starts = || members.starts.iter().map(|&start| &self.starts[start]);
            let goals = members.goals.iter().map(|&goal| pose(&self.goals[goal]));
            let is_named = |entry: &&Entry| has_names || entry.is_from_scene;
            let mut group = Group::new(members.model, starts().map(pose), goals)
                .with_labeled(members.labeled)
                .with_robot_names(starts().filter(is_named).filter_map(Entry::name));
            group.name = self.name_of(members.key.as_ref()).map(String::from);
            group
        };
        self.members.iter().map(group).collect()
    }

    /// Whether the scene counts the starts and the goals in the order of the map's lists.
    pub fn keeps_order(&self) -> bool {
        let starts = self.members.iter().flat_map(|members| &members.starts);
        let goals = self.members.iter().flat_map(|members| &members.goals);
        starts.is_sorted() && goals.is_sorted()
    }

    /// Whether each start has a name of its own. Labels that repeat, such as `dock`, name no robot.
    fn has_robot_names(&self) -> bool {
        let mut names: Vec<&str> = self.starts.iter().filter_map(Entry::robot_name).collect();
        names.sort_unstable();
        names.dedup();
        names.len() == self.starts.len()
    }

    /// Labeled robots need no goal of another, so each run of like robots can be a group, and all
    /// keep their indices.
    fn sort_pairs(&mut self) -> Result<()> {
        for (index, (start, goal)) in self.starts.iter().zip(&self.goals).enumerate() {
            let key = start.group.clone().or(goal.group.clone());
            let members = self
                .new_members(key, start.own.or(goal.own))
                .map_err(|error| self.about_row(End::Start, index, error))?;
            if let Some(cause) = self.disagreement(goal, &members) {
                return Err(self.fault(End::Goal, index, format!("{cause} at its start")));
            }
            let is_like = |last: &Members| last.key == members.key && last.model == members.model;
            if !self.members.last().is_some_and(is_like) {
                self.members.push(members);
            }
            if let Some(last) = self.members.last_mut() {
                last.starts.push(index);
                last.goals.push(index);
            }
        }
        Ok(())
    }

    fn sort_starts(&mut self) -> Result<()> {
        for index in 0..self.map.rosters.groups.len() {
            let key = Some(GroupKey::Declared(index));
            // A group may lack a radius if a table gives its robots one.
            let first = self.starts.iter().find(|start| self.key_of(start) == key);
            let own = first.map_or_else(OwnValues::default, |start| start.own);
            self.members.push(self.new_members(key, own)?);
        }
        let mut known: FxHashMap<_, usize> = FxHashMap::default();
        for (index, start) in self.starts.iter().enumerate() {
            let key = self.key_of(start);
            if !self.map.rosters.groups.is_empty() && key.is_none() {
                return Err(self.fault(End::Start, index, NEEDS_GROUP));
            }
            let members = self
                .new_members(key.clone(), start.own)
                .map_err(|error| self.about_row(End::Start, index, error))?;
            let group = match key {
                Some(GroupKey::Declared(group)) => group,
                Some(name) => *known.entry(Ok(name)).or_insert(self.members.len()),
                None => *(known.entry(Err(bits(members.model)))).or_insert(self.members.len()),
            };
            if group == self.members.len() {
                self.members.push(members);
            } else if self.members[group].model != members.model {
                let cause = "this robot differs from the first of its group, whose robots must \
                             all have one radius, speed, acceleration and turn rate";
                return Err(self.fault(End::Start, index, cause));
            }
            self.members[group].starts.push(index);
        }
        Ok(())
    }

    /// Gives each goal to the one group that agrees with all that its row says.
    fn sort_goals(&mut self) -> Result<()> {
        if self.members.is_empty() && !self.goals.is_empty() {
            let members = self.new_members(None, self.goals[0].own)?;
            self.members.push(members);
        }
        let keys = self.members.iter().map(|members| members.key.clone());
        let by_key: FxHashMap<Option<GroupKey>, usize> = keys.zip(0..).collect();
        for (index, goal) in self.goals.iter().enumerate() {
            let candidates = match self.key_of(goal).and_then(|key| by_key.get(&Some(key))) {
                Some(&group) => group..group + 1,
                None => 0..self.members.len(),
            };
            let first = &self.members[candidates.start];
            let fits = |&group: &usize| self.disagreement(goal, &self.members[group]).is_none();
            let group = match candidates.filter(fits).take(2).collect::<Vec<_>>()[..] {
                [group] => group,
                [] => {
                    let cause = self.disagreement(goal, first).unwrap_or_default();
                    let cause = format!("no robot can take this goal: {cause} at the starts");
                    return Err(self.fault(End::Goal, index, cause));
                }
                _ if self.map.labeled && self.map.rosters.groups.is_empty() => 0,
                _ => return Err(self.fault(End::Goal, index, NEEDS_GROUP)),
            };
            self.members[group].goals.push(index);
        }
        Ok(())
    }

    /// A group with no members yet, for robots that have these values of their `own`.
    fn new_members(&self, key: Option<GroupKey>, own: OwnValues) -> Result<Members> {
        let declared = self.declared(key.as_ref());
        let own = own.or(declared.map_or_else(OwnValues::default, |group| group.own));
        let model = own.model(self.map.defaults()).ok_or_else(|| {
            let place = match key {
                Some(GroupKey::Declared(group)) => self.declared_place(group, "radius"),
                _ => "radius".into(),
            };
            Error::invalid(place, "missing")
        })?;
        Ok(Members {
            key,
            model,
            labeled: (declared.and_then(|group| group.labeled)).unwrap_or(self.map.labeled),
            starts: Vec::new(),
            goals: Vec::new(),
        })
    }

    /// How the row of a `goal` contradicts a group, if it does.
    fn disagreement(&self, goal: &Entry, members: &Members) -> Option<String> {
        let key = self.key_of(goal);
        if key.is_some() && key != members.key {
            let name = quoted(self.name_of(key.as_ref()).unwrap_or_default());
            return Some(format!("its group is {name} here, but not"));
        }
        goal.own.disagreement(members.model)
    }

    /// The group of an entry. Where the map declares just one, all belong to it.
    fn key_of(&self, entry: &Entry) -> Option<GroupKey> {
        let declared = &self.map.rosters.groups;
        match &entry.group {
            Some(GroupKey::Named(name)) => {
                let known = (declared.iter()).position(|group| group.name.as_ref() == Some(name));
                known.map(GroupKey::Declared).or(entry.group.clone())
            }
            None if declared.len() == 1 => Some(GroupKey::Declared(0)),
            key => key.clone(),
        }
    }

    fn declared(&self, key: Option<&GroupKey>) -> Option<&'a DeclaredGroup> {
        match key? {
            &GroupKey::Declared(group) => self.map.rosters.groups.get(group),
            GroupKey::Named(_) => None,
        }
    }

    fn name_of<'k>(&'k self, key: Option<&'k GroupKey>) -> Option<&'k str> {
        match key? {
            GroupKey::Named(name) => Some(name),
            GroupKey::Declared(_) => self.declared(key)?.name.as_deref(),
        }
    }

    fn declared_place(&self, group: usize, key: &str) -> String {
        match &self.map.rosters.groups[group].name {
            Some(name) => format!("groups[{group}] ({}).{key}", quoted(name)),
            None => format!("groups[{group}].{key}"),
        }
    }

    /// Says of a missing radius which row lacks it, if other rows have one.
    fn about_row(&self, end: End, index: usize, error: Error) -> Error {
        if self.starts.iter().any(|start| start.own.radius.is_some()) {
            self.fault(end, index, "has no radius; give it one, or give --radius")
        } else {
            error
        }
    }

    fn fault(&self, end: End, index: usize, cause: impl ToString) -> Error {
        let place = place_of(end, index, self.map.entry(end, index));
        let error = Error::invalid(place, cause.to_string());
        match self.map.roster(end) {
            Some(roster) => in_file_of(roster, error),
            None => error,
        }
    }
}

const NEEDS_GROUP: &str = "the robots differ, so this must say which group it is for: give the \
                           starts and the goals a column `group`, or make the robots --labeled";

/// A model as the key of a table.
fn bits(model: RobotModel) -> [Option<u64>; 4] {
    OwnValues::of(model)
        .by_key()
        .map(|(_, value)| value.map(f64::to_bits))
}

/// Places as the user's files have them: in a group of a scene, or in one list of all positions.
impl Places for Grouping<'_> {
    fn key(&self, group: usize, key: &str) -> String {
        match &self.members[group].key {
            &Some(GroupKey::Declared(group)) => self.declared_place(group, key),
            Some(GroupKey::Named(name)) => format!("{key} of the group {}", quoted(name)),
            None => key.into(),
        }
    }

    fn position(&self, group: usize, position: Position) -> String {
        let members = &self.members[group];
        let (end, entries, index) = match position {
            Position::Start(start) => (End::Start, &self.starts, members.starts[start]),
            Position::Goal(goal) => (End::Goal, &self.goals, members.goals[goal]),
        };
        match entries[index].group {
            Some(GroupKey::Declared(group)) => {
                let name = entries[index].name().map(quoted);
                let name = name.map_or(String::new(), |name| format!(" ({name})"));
                self.declared_place(group, &position.to_string()) + &name
            }
            _ => format!("{}[{index}]", end.key()),
        }
    }
}

impl Map {
    /// The values for robots that have none of their own.
    pub(in crate::formats) fn defaults(&self) -> OwnValues {
        OwnValues {
            radius: self.radius,
            speed: Some(self.speed),
            acceleration: self.acceleration,
            turn_rate: self.turn_rate,
        }
    }

    /// The positions with what their file says of them, or bare if the caller has replaced them.
    fn entries(&self, end: End) -> Result<Vec<Entry>> {
        let bare = |points: &Vec<Point>| points.iter().copied().map(Entry::at).collect();
        match self.roster(end) {
            Some(roster) => Ok(roster.entries.clone()),
            None => (self.positions(end).as_ref().map(bare))
                .ok_or_else(|| Error::invalid(end.key(), "missing")),
        }
    }
}
