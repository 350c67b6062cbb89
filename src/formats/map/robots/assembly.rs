//! From a map with its robots to a valid scene.

use super::grouping::Grouping;
use crate::error::{Error, Result};
use crate::formats::map::Map;
use crate::geometry::Contact;
use crate::scene::{Scene, check_limit};

impl Map {
    /// The validated scene. In a DXF or SVG drawing, its floor is where the robots stand.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the radius, the starts or the goals are missing or do not fit the
    /// workspace.
    pub fn into_scene(mut self) -> Result<Scene> {
        self.pair_by_name()?;
        self.settle_floor()?;
        // These come first, so that a group is not blamed for a value that it only inherits.
        for (key, limit) in self.defaults().by_key().into_iter().skip(1) {
            limit.map_or(Ok(()), |limit| check_limit(|| key.into(), limit))?;
        }
        self.radius
            .map(|radius| Contact::new(radius, 0.0))
            .transpose()?;
        let grouping = Grouping::of(&self)?;
        self.ensure_counts_agree()?;
        let scene = Scene::of_placed_groups(self.workspace.clone(), grouping.groups(), &grouping)
            .map_err(|error| self.explain(error))?
            .with_margin(self.margin)?;
        self.risk.into_iter().try_fold(scene, Scene::with_risk)
    }

    /// Version 1 of the scene format has no spares, so there a difference is a slip.
    fn ensure_counts_agree(&self) -> Result<()> {
        match (&self.starts, &self.goals) {
            (Some(starts), Some(goals))
                if self.rosters.needs_equal_counts && starts.len() != goals.len() =>
            {
                let cause = format!(
                    "the counts differ: {} starts and {} goals; spare robots or goals need \
                     \"version\": 2",
                    starts.len(),
                    goals.len()
                );
                Err(Error::invalid("goals", cause))
            }
            _ => Ok(()),
        }
    }
}
