//! A map as it was read, before it is a valid scene.

use std::path::PathBuf;
#[cfg(feature = "maps")]
use std::sync::Arc;

#[cfg(feature = "maps")]
use super::drawing::linework::Floor;
use super::format::MapFormat;
use crate::error::Result;
use crate::formats::projection::Projection;
use crate::formats::roster::Rosters;
use crate::geometry::Point;
use crate::scene::{Risk, Workspace};

/// A floor plan, with whatever its file says about robots. Fill in the rest, then call
/// [`into_scene`](Self::into_scene).
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Map {
    /// The format that the content was recognised as.
    pub format: MapFormat,
    /// The boundary and the obstacles.
    pub workspace: Workspace,
    /// The radius of the robots to which no group or table gives one of their own.
    pub radius: Option<f64>,
    /// Where the robots begin, in the workspace's coordinates.
    pub starts: Option<Vec<Point>>,
    /// Where they must end.
    pub goals: Option<Vec<Point>>,
    /// Whether the robot at start `i` must reach goal `i`.
    pub labeled: bool,
    /// The robots' top speed.
    pub speed: f64,
    /// The limit on their acceleration.
    pub acceleration: Option<f64>,
    /// The limit on their turn rate.
    pub turn_rate: Option<f64>,
    /// How far a robot may stray from its path.
    pub margin: f64,
    /// The risky regions that a scene marks.
    pub risk: Option<Risk>,
    /// How the workspace's metres lie on the Earth, if the map came in degrees.
    pub projection: Option<Projection>,
    /// What was skipped, assumed or repaired, including the workspace's own warnings.
    pub warnings: Vec<String>,
    /// Every file that was read for it, such as a ROS map's image. No result should replace one.
    pub files: Vec<PathBuf>,
    /// The names, groups and values of their own that files give the starts and the goals.
    pub(crate) rosters: Rosters,
    /// For linework, the workspace as it was last made, and what it is made from.
    #[cfg(feature = "maps")]
    pub(crate) floor: Option<(Workspace, Arc<Floor>)>,
}

impl Map {
    /// A map that says nothing about robots.
    pub(crate) fn bare(format: MapFormat, workspace: Workspace) -> Self {
        let warnings = workspace.warnings().to_vec();
        Self {
            format,
            workspace,
            radius: None,
            starts: None,
            goals: None,
            labeled: false,
            speed: 1.0,
            acceleration: None,
            turn_rate: None,
            margin: 0.0,
            risk: None,
            projection: None,
            warnings,
            files: Vec::new(),
            rosters: Rosters::default(),
            #[cfg(feature = "maps")]
            floor: None,
        }
    }

    /// In linework, makes the floor where the robots are, unless the caller has replaced the
    /// workspace.
    pub(crate) fn settle_floor(&mut self) -> Result<()> {
        #[cfg(feature = "maps")]
        if let (Some((made, floor)), Some(starts), Some(goals)) =
            (&mut self.floor, &self.starts, &self.goals)
            && *made == self.workspace
            && let Some(settled) = floor.workspace_for(starts, goals)?
        {
            self.workspace = settled.clone();
            *made = settled;
        }
        Ok(())
    }
}
