//! What a map's file says about a workspace, beyond its geometry.

use std::sync::Arc;

use super::wall::Owner;
use crate::geometry::Point;

/// The names and the left-out parts of a workspace that was read from a map.
///
/// The user never saw its list of obstacles, so messages must not give indices into that.
#[derive(Debug, Clone, Default)]
pub(crate) struct Legend {
    /// What to call each obstacle, such as `layer "WALL"`. Any beyond these have no name.
    pub labels: Vec<Arc<str>>,
    /// Whether it is made of lines, so that its free space includes the outdoors and cavities.
    pub is_linework: bool,
    /// Whether its boundary is only the edge of the page, and no wall.
    pub has_page_boundary: bool,
    /// The polylines of the doors that were opened.
    pub doors: Vec<Vec<Point>>,
    /// The polylines of whatever else was left out.
    pub skipped: Vec<Vec<Point>>,
}

impl Legend {
    pub(super) fn name_of(&self, owner: Owner) -> &str {
        match owner {
            Owner::Boundary if self.has_page_boundary => "the page",
            Owner::Boundary => "the boundary",
            Owner::Obstacle(index) => self
                .labels
                .get(index as usize)
                .map_or("an obstacle", |label| label),
        }
    }
}
