//! Sorting a map's starts and goals into groups of robots that are alike.
//!
//! A robot's values come from its own row, or else from its group, or else from the map.

use std::f64::consts::TAU;

use rustc_hash::FxHashMap;

use super::{in_file_of, place_of};
use crate::error::{Error, Result};
use crate::formats::map::Map;
use crate::formats::roster::{DeclaredGroup, End, Entry, GroupKey, OwnValues};
use crate::formats::text::quoted;
use crate::scene::{Group, Places, Pose, Position, RobotModel, unpaired};

/// Groups, with where each of their positions stands in the map's lists.
pub(super) struct Grouping<'a> {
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
            starts: map.roster_or_bare(End::Start)?.entries,
            goals: map.roster_or_bare(End::Goal)?.entries,
            members: Vec::new(),
        };
        let is_paired = map.labeled
            && grouping.starts.len() == grouping.goals.len()
            && (grouping.starts.iter()).all(|start| start.labeled != Some(false));
        if map.rosters.groups.is_empty() && is_paired {
            grouping.sort_pairs()?;
        } else {
            grouping.ensure_pairs()?;
            grouping.sort_starts()?;
            grouping.sort_goals()?;
        }
        if grouping.members.is_empty() {
            let members = grouping.new_members(None, OwnValues::default())?;
            grouping.members.push(members);
        }
        grouping.ensure_radians()?;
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

    /// The radius of the robot at each start, or of those that may take each goal.
    pub fn radii(&self, end: End) -> Vec<f64> {
        let mut radii = vec![0.0; self.entries(end).len()];
        for (index, model) in self.rows(end) {
            radii[index] = model.radius;
        }
        radii
    }

    /// What the files say that the scene will not have as they have it.
    pub fn warnings(&self) -> impl Iterator<Item = &'static str> {
        let ends = [End::Start, End::Goal];
        let is_reordered = |end| !self.rows(end).map(|(index, _)| index).is_sorted();
        let has_idle_heading = |end| {
            self.rows(end).any(|(index, model)| {
                let entry = &self.entries(end)[index];
                entry.heading.is_some() && !entry.is_from_scene && model.turn_rate.is_none()
            })
        };
        let is_in_table = self.starts.iter().any(|start| start.line.is_some());
        let warnings = [
            (
                ends.into_iter().any(is_reordered),
                "the starts and the goals are sorted by group, and a plan counts them in that order",
            ),
            (
                ends.into_iter().any(has_idle_heading),
                "headings are not used for robots that have no --turn-rate",
            ),
            (
                is_in_table && self.has_any_name() && !self.has_robot_names(),
                "some starts have no name or share one, so the robots go by their indices",
            ),
        ];
        (warnings.into_iter()).filter_map(|(applies, warning)| applies.then_some(warning))
    }

    fn entries(&self, end: End) -> &[Entry] {
        match end {
            End::Start => &self.starts,
            End::Goal => &self.goals,
        }
    }

    /// The indices in one of the map's lists, in the order of the scene, each with its model.
    fn rows(&self, end: End) -> impl Iterator<Item = (usize, RobotModel)> {
        self.members.iter().flat_map(move |members| {
            let indices = match end {
                End::Start => &members.starts,
                End::Goal => &members.goals,
            };
            indices.iter().map(|&index| (index, members.model))
        })
    }

    fn has_any_name(&self) -> bool {
        (self.starts.iter().enumerate()).any(|(index, start)| start.robot_name(index).is_some())
    }

    /// Whether each start has a name of its own. Labels that repeat, such as `dock`, name no robot.
    fn has_robot_names(&self) -> bool {
        let mut names: Vec<&str> = self.starts.iter().filter_map(Entry::name).collect();
        names.retain(|name| !name.trim().is_empty());
        names.sort_unstable();
        names.dedup();
        names.len() == self.starts.len() && self.has_any_name()
    }

    /// Refuses a heading of more than a turn in a table or a map, which is likely in degrees.
    fn ensure_radians(&self) -> Result<()> {
        for end in [End::Start, End::Goal] {
            for (index, _) in self
                .rows(end)
                .filter(|(_, model)| model.turn_rate.is_some())
            {
                let entry = &self.entries(end)[index];
                let heading = entry.heading.filter(|_| !entry.is_from_scene);
                // A full turn may have been rounded up to 6.3.
                if let Some(heading) = heading.filter(|heading| heading.abs() > 1.01 * TAU) {
                    let cause = format!(
                        "the heading {heading} is more than a full turn in radians; if the angles \
                         are degrees, head their column `theta [deg]`"
                    );
                    return Err(self.fault(end, index, cause));
                }
            }
        }
        Ok(())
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

    /// Labeled robots without groups need one goal each, or none at all.
    fn ensure_pairs(&self) -> Result<()> {
        let [starts, goals] = [self.starts.len(), self.goals.len()];
        let has_groups = self.starts.iter().any(|start| self.key_of(start).is_some());
        if self.map.labeled && !has_groups && goals != starts && goals != 0 {
            return Err(Error::invalid("goals", unpaired(starts, goals)));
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
                let cause = "the scene has several groups, so each start needs one: give them in a \
                             table with a column `group`";
                return Err(self.fault(End::Start, index, cause));
            }
            let mut members = self
                .new_members(key.clone(), start.own)
                .map_err(|error| self.about_row(End::Start, index, error))?;
            members.labeled = start.labeled.unwrap_or(members.labeled);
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
        let (end, index) = match position {
            Position::Start(start) => (End::Start, members.starts[start]),
            Position::Goal(goal) => (End::Goal, members.goals[goal]),
        };
        let entry = &self.entries(end)[index];
        match entry.group {
            Some(GroupKey::Declared(group)) => {
                let name = entry.name().map(quoted);
                let name = name.map_or(String::new(), |name| format!(" ({name})"));
                self.declared_place(group, &position.to_string()) + &name
            }
            _ => format!("{}[{index}]", end.key()),
        }
    }
}

impl Map {
    /// The values for robots that have none of their own.
    pub(super) fn defaults(&self) -> OwnValues {
        OwnValues {
            radius: self.radius,
            speed: Some(self.speed),
            acceleration: self.acceleration,
            turn_rate: self.turn_rate,
        }
    }
}
