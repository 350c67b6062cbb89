//! Moving the starts and goals that are slightly too near a wall.

use super::grouping::Grouping;
use super::nearest_fit::{is_too_near, nearest_fit, reach};
use crate::formats::map::Map;
use crate::formats::roster::End;
use crate::formats::text::rounded;
use crate::geometry::{Bounds, BoxTree, Capsule, Contact, Point};
use crate::wording::counted;

impl Map {
    /// Moves each start or goal that is slightly too near a wall to the nearest place where the
    /// robot fits, and adds a warning that says so. It moves none by more than one radius, through
    /// a wall or onto another robot; such a position stays, and is refused with the scene.
    ///
    /// ```
    /// use discplan::formats::{MapOptions, parse_map};
    /// let mut map = parse_map(b"POLYGON ((0 0, 9 0, 9 4, 0 4, 0 0))", &MapOptions::new())?;
    /// map.radius = Some(0.5);
    /// map.starts = Some(vec![[0.4, 2.0].into()]);
    /// map.goals = Some(vec![[7.0, 2.0].into()]);
    /// map.snap_positions();
    /// assert!(map.into_scene()?.starts()[0].distance([0.5, 2.0].into()) < 1e-6);
    /// # Ok::<(), discplan::Error>(())
    /// ```
    pub fn snap_positions(&mut self) {
        // A drawing's floor depends on where the robots are. Making the scene reports any failure.
        self.settle_floor().ok();
        for end in [End::Start, End::Goal] {
            let Some(given) = self.positions(end).clone() else {
                continue;
            };
            let snapped = self.snapped(end, &given);
            let distance = |index: usize| given[index].distance(snapped[index]);
            let moved = || (0..given.len()).filter(|&index| distance(index) > 0.0);
            let Some(furthest) = moved().max_by(|&a, &b| distance(a).total_cmp(&distance(b)))
            else {
                continue;
            };
            self.warnings.push(format!(
                "--snap moved {} away from walls; {} moved furthest, by {}",
                counted(moved().count(), end.noun()),
                self.describe(end, furthest),
                rounded(distance(furthest), 3)
            ));
            match self.roster(end).cloned() {
                Some(mut roster) => {
                    for (entry, point) in roster.entries.iter_mut().zip(snapped) {
                        entry.point = point;
                    }
                    self.set_roster(end, roster);
                }
                None => *self.positions_mut(end) = Some(snapped),
            }
        }
    }

    /// The `points` of one end, with those moved that are too near a wall and have a place nearby.
    pub(super) fn snapped(&self, end: End, points: &[Point]) -> Vec<Point> {
        let mut snapped = points.to_vec();
        let magnitude = self.workspace.bounds().magnitude();
        let radii = match (Grouping::of(self), self.radius) {
            (Ok(grouping), _) => grouping.radii(end),
            (_, radius) => vec![radius.unwrap_or(0.0); points.len()],
        };
        let contact = |&radius| Contact::new(radius, magnitude).ok();
        let contacts: Option<Vec<Contact>> = radii.iter().map(contact).collect();
        // Making the scene will report a bad radius or coordinate.
        let Some(contacts) = contacts.filter(|_| points.iter().all(|point| point.is_finite()))
        else {
            return snapped;
        };
        let largest = radii.iter().copied().fold(0.0, f64::max);
        let tree = BoxTree::of_points(points.iter().copied(), 8);
        for (index, (&point, contact)) in points.iter().zip(contacts).enumerate() {
            if !is_too_near(&self.workspace, point, contact.wall_gap()) {
                continue;
            }
            // The tree has the others where they were, and each may have moved by a radius since.
            let within = reach(largest) + largest;
            let mut others = Vec::new();
            tree.for_each_near(Bounds::of([point]), within, |&(_, other)| {
                if other != index && snapped[other].distance(point) < within {
                    others.push(Capsule::disc(snapped[other], radii[other]));
                }
            });
            if let Some(fit) = nearest_fit(&self.workspace, contact.radius, point, others) {
                snapped[index] = fit;
            }
        }
        snapped
    }
}
