//! The checks on groups of robots, and what messages call their parts.

use rustc_hash::FxHashMap;

use super::group::{Group, Pose};
use super::numbers::check_point;
use super::positions::Position;
use crate::error::{Error, Result};

/// What messages call the keys and the positions of a scene's groups.
pub(crate) trait Places {
    /// The place of `key` in the group with this index.
    fn key(&self, group: usize, key: &str) -> String;

    /// The place of a position, whose index counts within its group.
    fn position(&self, group: usize, position: Position) -> String;
}

/// Places as a scene's file has them, such as `groups[1] ("carts").starts[3]`.
impl Places for Vec<Group> {
    fn key(&self, group: usize, key: &str) -> String {
        match &self[group].name {
            Some(name) => format!("groups[{group}] ({name:?}).{key}"),
            None if self.len() == 1 => key.into(),
            None => format!("groups[{group}].{key}"),
        }
    }

    fn position(&self, group: usize, position: Position) -> String {
        let place = self.key(group, &position.to_string());
        match position {
            Position::Start(start) if start < self[group].robot_names.len() => {
                format!("{place} ({:?})", self[group].robot_names[start])
            }
            _ => place,
        }
    }
}

/// Checks all that does not depend on the workspace.
pub(super) fn check_groups(groups: &[Group], places: &dyn Places) -> Result<()> {
    if groups.is_empty() {
        return Err(Error::invalid("groups", "there must be at least one"));
    }
    for (index, group) in groups.iter().enumerate() {
        let key = |key: &str| places.key(index, key);
        group.model.check(key)?;
        check_counts(group, key)?;
        check_poses(&group.starts, |start| {
            places.position(index, Position::Start(start))
        })?;
        check_poses(&group.goals, |goal| {
            places.position(index, Position::Goal(goal))
        })?;
    }
    check_names(groups, places)
}

fn check_counts(group: &Group, key: impl Fn(&str) -> String) -> Result<()> {
    let starts = group.starts.len();
    let goals = group.goals.len();
    if group.labeled && goals != starts && goals != 0 {
        return Err(Error::invalid(key("goals"), unpaired(starts, goals)));
    }
    let names = group.robot_names.len();
    if names != starts && names != 0 {
        let cause = format!("the counts differ: {starts} starts and {names} names");
        return Err(Error::invalid(key("names"), cause));
    }
    Ok(())
}

/// Why labeled robots cannot have these counts.
pub(crate) fn unpaired(starts: usize, goals: usize) -> String {
    format!(
        "the counts differ: {starts} starts and {goals} goals, but labeled robots need one goal each"
    )
}

fn check_poses(poses: &[Pose], place: impl Fn(usize) -> String) -> Result<()> {
    /// Beyond this, rounding blurs a heading by more than the verifier allows.
    const LARGEST_HEADING: f64 = 1e6;
    for (index, pose) in poses.iter().enumerate() {
        check_point(|| place(index), pose.point)?;
        if let Some(heading) = pose.heading
            && !(-LARGEST_HEADING..=LARGEST_HEADING).contains(&heading)
        {
            let cause = format!("the heading must be an angle in radians, but is {heading}");
            return Err(Error::invalid(place(index), cause));
        }
    }
    Ok(())
}

fn check_names(groups: &[Group], places: &dyn Places) -> Result<()> {
    let place = |(group, start)| places.position(group, Position::Start(start));
    let mut bearers = FxHashMap::default();
    for (index, group) in groups.iter().enumerate() {
        for (start, name) in group.robot_names.iter().enumerate() {
            let cause = if name.trim().is_empty() {
                "the robot's name is empty".into()
            } else if let Some(first) = bearers.insert(name, (index, start)) {
                format!("the robot has the same name as {}", place(first))
            } else {
                continue;
            };
            return Err(Error::invalid(place((index, start)), cause));
        }
    }
    Ok(())
}
