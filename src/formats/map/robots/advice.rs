//! Warnings about robots that make a valid scene, but perhaps not the one that was meant.

use super::grouping::Grouping;
use crate::formats::map::{Map, MapFormat};
use crate::formats::text::rounded;
use crate::wording::counted;

/// A radius below this share of the map's width is likely in other units: a robot of 0.2 m on a
/// site of 1 km is twice as large, and one on a hall of 20,000 mm a tenth.
const TINY_RADIUS: f64 = 1e-4;

impl Map {
    /// What may surprise in the scene that the robots will make: a radius that suggests other
    /// units, spares, a changed order, and headings or names that have no effect.
    ///
    /// ```
    /// use discplan::formats::{MapOptions, parse_map};
    /// let millimetres = b"POLYGON ((0 0, 9000 0, 9000 4000, 0 4000, 0 0))";
    /// let mut map = parse_map(millimetres, &MapOptions::new())?;
    /// map.radius = Some(0.3);
    /// assert!(map.robot_warnings()[0].contains("units"));
    /// # Ok::<(), discplan::Error>(())
    /// ```
    pub fn robot_warnings(&self) -> Vec<String> {
        let mut warnings = Vec::from_iter(self.hint_at_units());
        // Making the scene reports what keeps the robots from being grouped.
        let Ok(grouping) = Grouping::of(self) else {
            return warnings;
        };
        let groups = grouping.groups();
        let has_table = self.rosters.starts.file.is_some() || self.rosters.goals.file.is_some();
        for group in groups.iter().filter(|group| has_table && !group.labeled) {
            let [starts, goals] = [group.starts.len(), group.goals.len()];
            let outcome = match starts.abs_diff(goals) {
                0 => continue,
                spare if starts > goals => format!("{} will have no goal", counted(spare, "robot")),
                spare => format!("{} will stay empty", counted(spare, "goal")),
            };
            let [starts, goals] = [counted(starts, "start"), counted(goals, "goal")];
            warnings.push(format!("with {starts} and {goals}, {outcome}"));
        }
        warnings.extend(grouping.warnings().map(String::from));
        warnings
    }

    fn hint_at_units(&self) -> Option<String> {
        // A scene's file has its radius beside its coordinates, and degrees have become metres.
        if self.format == MapFormat::Scene || self.projection.is_some() {
            return None;
        }
        let size = self.workspace.bounds().size();
        let width = size.x.max(size.y);
        let radius =
            (self.radius).filter(|&radius| 0.0 < radius && radius < TINY_RADIUS * width)?;
        Some(format!(
            "the radius {radius} is tiny beside the map, which is {} across; it must be in the \
             map's units, so a map in millimetres needs {}",
            rounded(width, 4),
            rounded(1000.0 * radius, 7)
        ))
    }
}
