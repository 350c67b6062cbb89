//! Families of scenes in a square room that grows with the number of robots.

use std::f64::consts::TAU;

use rand::RngExt;

use super::scatter::{Placement, Zone, scatter_in};
use crate::budget::{Rng, seeded_rng};
use crate::error::Result;
use crate::geometry::{Contact, Point};
use crate::limits;
use crate::scene::{Obstacle, Polygon, Scene, Workspace};

/// The floor for each robot, in squares of the spacing. Random placement jams at about 2.9.
const ROOM_FOR_A_ROBOT: f64 = 6.4;
/// The floor for each triangle, in squares of the radius.
const ROOM_FOR_A_TRIANGLE: f64 = 180.0;
/// The share of the width that the starts of a transfer have, as do its goals.
const TRANSFER_SIDE: f64 = 0.4;

/// A family of scenes: a square room, with or without triangles, and where robots stand in it.
///
/// ```
/// use discplan::generate::{Layout, Placement};
/// let scene = Layout::transfer().with_triangles(10).scene(0.5, &Placement::new(30).with_seed(1))?;
/// assert!(scene.separation().holds() && scene.workspace().obstacles().len() == 10);
/// # Ok::<(), discplan::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Layout {
    is_transfer: bool,
    /// `None` is one for every three robots.
    triangles: Option<usize>,
}

impl Layout {
    /// An empty room, with starts and goals anywhere.
    pub fn open() -> Self {
        Self {
            is_transfer: false,
            triangles: Some(0),
        }
    }

    /// Starts and goals anywhere among random triangles, one for every three robots. Triangles may
    /// overlap.
    pub fn clutter() -> Self {
        Self {
            is_transfer: false,
            triangles: None,
        }
    }

    /// An empty room, with the starts on the left and the goals on the right.
    pub fn transfer() -> Self {
        Self {
            is_transfer: true,
            triangles: Some(0),
        }
    }

    /// Sets the number of triangles.
    #[must_use]
    pub fn with_triangles(mut self, triangles: usize) -> Self {
        self.triangles = Some(triangles);
        self
    }

    /// The scene for robots of `radius`. The placement's seed also seeds the triangles.
    ///
    /// # Errors
    /// [`Invalid`](crate::Error::Invalid) if a count, the radius or the spacing is out of range.
    pub fn scene(&self, radius: f64, placement: &Placement) -> Result<Scene> {
        let spacing = placement.checked_spacing()?;
        Contact::new(radius, 0.0)?;
        let triangles = self.triangles.unwrap_or(placement.robots.div_ceil(3));
        // Two triangles' worth of vertices are kept for the room.
        let most = limits::VERTICES / 3 - 2;
        limits::check("triangles", triangles, most, "triangles")?;
        let area = placement.robots as f64 * ROOM_FOR_A_ROBOT * spacing * spacing
            + triangles as f64 * ROOM_FOR_A_TRIANGLE;
        // The strip along the walls, where no position may be, matters in a small room.
        let side = (area.sqrt() + 2.0 * spacing).ceil() * radius;
        let mut rng = seeded_rng(placement.seed, 1);
        let workspace = Workspace::new(
            Some(Polygon::rectangle([0.0, 0.0], [side, side])),
            (0..triangles).map(|_| random_triangle(side, radius, &mut rng)),
        )?;
        scatter_in(&workspace, radius, placement, |point| {
            self.zone(point.x / side)
        })
    }

    /// What may be placed at this share of the room's width.
    fn zone(&self, across: f64) -> Zone {
        if !self.is_transfer {
            Zone::Either
        } else if across < TRANSFER_SIDE {
            Zone::Starts
        } else if across > 1.0 - TRANSFER_SIDE {
            Zone::Goals
        } else {
            Zone::Neither
        }
    }
}

/// A triangle whose middle is anywhere in a room of `side`, and whose corners are 3 to 9 radii from
/// that. They are about a third of a turn apart, so that it is never a sliver.
fn random_triangle(side: f64, radius: f64, rng: &mut Rng) -> Obstacle {
    let middle = Point::new(rng.random(), rng.random()) * side;
    let heading = rng.random::<f64>() * TAU;
    let corner = |third: f64| {
        let angle = heading + (third + rng.random_range(-0.2..0.2)) * TAU / 3.0;
        middle + Point::from_angle(angle) * (radius * rng.random_range(3.0..9.0))
    };
    Polygon::new([0.0, 1.0, 2.0].map(corner)).into()
}
