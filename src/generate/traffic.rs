//! Families of scenes in which robots are in each other's way.
//!
//! Each is laid out in units of the radius, and scaled at the end.

use std::f64::consts::{PI, TAU};

use rand::RngExt;
use rand::seq::SliceRandom;

use super::formation::Shape;
use crate::budget::{Rng, seeded_rng};
use crate::error::{Error, Result};
use crate::geometry::{Contact, Point};
use crate::limits;
use crate::scene::{Obstacle, Polygon, Scene, Workspace};

/// With this spacing in radii, no robot can slip between two that stand side by side.
const SPACING: f64 = 3.0;
/// The largest spacing or opening, in radii.
const MOST_RADII: f64 = 1e6;
/// The floor between a block of robots and the wall with the opening, in radii.
const APPROACH: f64 = 12.0;
/// The floor between a block of robots and the other walls of its room, in radii.
const AISLE: f64 = 3.0;
/// The thickness of the wall that has the door, and the length of the corridor, in radii.
const DOOR_DEPTH: f64 = 1.0;
const CORRIDOR_LENGTH: f64 = 20.0;

/// A family of congested scenes, for any number of robots.
///
/// ```
/// use discplan::generate::Traffic;
/// let scene = Traffic::antipodal(20).scene(0.5)?;
/// assert!(scene.is_labeled() && scene.goals()[3] == -scene.starts()[3]);
/// let scene = Traffic::door(50).with_opening(4.5).with_jitter(0.5).with_seed(7).scene(0.5)?;
/// assert!(!scene.is_labeled() && scene.starts().len() == 50);
/// # Ok::<(), discplan::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Traffic {
    family: Family,
    robots: usize,
    labeled: bool,
    spacing: f64,
    opening: f64,
    jitter: f64,
    seed: u64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Family {
    Antipodal,
    Door,
    Counterflow,
    Shuffle,
    Formations,
}

/// A scene for robots of radius 1.
struct UnitScene {
    /// The far corner of a room whose near one is the origin; `None` for the open plane.
    room: Option<Point>,
    /// Rectangles, by two opposite corners.
    blocks: Vec<[Point; 2]>,
    starts: Vec<Point>,
    goals: Vec<Point>,
}

impl Traffic {
    /// Labeled robots on a circle in the open plane, each bound for the opposite point.
    pub fn antipodal(robots: usize) -> Self {
        Self::of(Family::Antipodal, robots)
    }

    /// A block of unlabeled robots that must all pass one door, three robots wide.
    pub fn door(robots: usize) -> Self {
        Self::of(Family::Door, robots)
            .with_labeled(false)
            .with_opening(6.0)
    }

    /// Two blocks of labeled robots that trade rooms through a corridor, four robots wide.
    pub fn counterflow(robots: usize) -> Self {
        Self::of(Family::Counterflow, robots).with_opening(8.0)
    }

    /// Labeled robots that fill a room in rows, and must trade places at random.
    pub fn shuffle(robots: usize) -> Self {
        Self::of(Family::Shuffle, robots)
    }

    /// Unlabeled robots in the open plane that change from one shape to another, such as from a
    /// ring to a cross. The seed chooses the shapes.
    pub fn formations(robots: usize) -> Self {
        Self::of(Family::Formations, robots).with_labeled(false)
    }

    fn of(family: Family, robots: usize) -> Self {
        Self {
            family,
            robots,
            labeled: true,
            spacing: SPACING,
            opening: MOST_RADII,
            jitter: 0.0,
            seed: 0,
        }
    }

    /// Chooses whether the robot at start `i` must reach goal `i`.
    #[must_use]
    pub fn with_labeled(self, labeled: bool) -> Self {
        Self { labeled, ..self }
    }

    /// Sets the distance between neighbours, which is at least 2 radii. The default is 3.
    #[must_use]
    pub fn with_spacing(mut self, radii: f64) -> Self {
        self.spacing = radii;
        self
    }

    /// Sets the width of the door or the corridor, which is at least 2 radii. The other families
    /// have none.
    #[must_use]
    pub fn with_opening(mut self, radii: f64) -> Self {
        self.opening = radii;
        self
    }

    /// Moves every start and goal at random, by up to this `share` of the room that it has.
    /// At 0 they form an exact pattern, and at 1 neighbours may touch.
    #[must_use]
    pub fn with_jitter(mut self, share: f64) -> Self {
        self.jitter = share;
        self
    }

    /// Seeds every random choice.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The scene for robots of `radius`.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the count, the radius or a setting is out of range.
    pub fn scene(&self, radius: f64) -> Result<Scene> {
        self.check(radius)?;
        let rng = &mut seeded_rng(self.seed, 0);
        let unit = match self.family {
            Family::Antipodal => self.circle(rng),
            Family::Door => self.two_rooms(self.robots, DOOR_DEPTH, rng),
            Family::Counterflow => self.two_rooms(self.robots.div_ceil(2), CORRIDOR_LENGTH, rng),
            Family::Shuffle => self.full_room(rng),
            Family::Formations => self.two_shapes(rng),
        };
        let rectangle = |[a, b]: [Point; 2]| Polygon::rectangle(a * radius, b * radius);
        let boundary = unit
            .room
            .map(|corner| rectangle([Point::default(), corner]));
        let blocks = unit.blocks.into_iter().map(rectangle).map(Obstacle::from);
        let workspace = Workspace::new(boundary, blocks)?;
        let starts = self.placed(unit.starts, radius, rng);
        let goals = self.placed(unit.goals, radius, rng);
        Ok(Scene::new(workspace, radius, starts, goals)?.with_labeled(self.labeled))
    }

    fn check(&self, radius: f64) -> Result<()> {
        Contact::new(radius, 0.0)?;
        limits::check("robots", self.robots, limits::ROBOTS, "robots")?;
        for (setting, value, range) in [
            ("spacing", self.spacing, 2.0..=MOST_RADII),
            ("opening", self.opening, 2.0..=MOST_RADII),
            ("jitter", self.jitter, 0.0..=1.0),
        ] {
            if !range.contains(&value) {
                let cause = format!(
                    "must be from {} to {}, but is {value}",
                    range.start(),
                    range.end()
                );
                return Err(Error::invalid(setting, cause));
            }
        }
        Ok(())
    }

    /// The positions with their jitter, at the scale of `radius`.
    fn placed(&self, mut positions: Vec<Point>, radius: f64, rng: &mut Rng) -> Vec<Point> {
        // Each robot stays inside a disc whose diameter is the spacing, and those do not overlap.
        let reach = self.jitter * (self.spacing / 2.0 - 1.0);
        for position in &mut positions {
            let direction = Point::from_angle(TAU * rng.random::<f64>());
            // The root makes the shift uniform over the disc's area.
            let shift = direction * (reach * rng.random::<f64>().sqrt());
            *position = (*position + shift) * radius;
        }
        positions
    }

    fn circle(&self, rng: &mut Rng) -> UnitScene {
        let count = self.robots.max(2) as f64;
        // The chord between neighbours is the spacing.
        let size = self.spacing / (2.0 * (PI / count).sin());
        let phase: f64 = rng.random();
        let place = |index| Point::from_angle(TAU * (index as f64 + phase) / count) * size;
        let starts: Vec<Point> = (0..self.robots).map(place).collect();
        UnitScene {
            room: None,
            blocks: Vec::new(),
            goals: starts.iter().map(|&start| -start).collect(),
            starts,
        }
    }

    /// Two rooms with a wall of `depth` between them. `eastbound` robots start in the left one and
    /// the rest in the right, and each ends at a random place of a block in the other room.
    fn two_rooms(&self, eastbound: usize, depth: f64, rng: &mut Rng) -> UnitScene {
        let (places, block) = self.block(eastbound);
        let wall = AISLE + block.x + APPROACH;
        let height = block.y.max(self.opening) + 2.0 * AISLE;
        let room = Point::new(2.0 * wall + depth, height);
        let corner = Point::new(AISLE, (height - block.y) / 2.0);
        let left: Vec<Point> = places.iter().map(|&place| corner + place).collect();
        let mirrored = |place: &Point| Point::new(room.x - place.x, place.y);
        let right: Vec<Point> = left.iter().map(mirrored).collect();

        let westbound = self.robots - eastbound;
        let mut goals = [&right, &left[..westbound]].concat();
        goals[..eastbound].shuffle(rng);
        goals[eastbound..].shuffle(rng);
        let jamb = (height - self.opening) / 2.0;
        let pier = |y| [Point::new(wall, y), Point::new(wall + depth, y + jamb)];
        UnitScene {
            room: Some(room),
            blocks: vec![pier(0.0), pier(height - jamb)],
            starts: [&left, &right[..westbound]].concat(),
            goals,
        }
    }

    fn full_room(&self, rng: &mut Rng) -> UnitScene {
        let (starts, room) = self.block(self.robots);
        let mut goals = starts.clone();
        goals.shuffle(rng);
        UnitScene {
            room: Some(room),
            blocks: Vec::new(),
            starts,
            goals,
        }
    }

    fn two_shapes(&self, rng: &mut Rng) -> UnitScene {
        let mut shapes = Shape::ALL;
        shapes.shuffle(rng);
        UnitScene {
            room: None,
            blocks: Vec::new(),
            starts: shapes[0].filled(self.robots, self.spacing, rng),
            goals: shapes[1].filled(self.robots, self.spacing, rng),
        }
    }

    /// The centres of `count` cells of a nearly square block at the origin, and the block's size.
    fn block(&self, count: usize) -> (Vec<Point>, Point) {
        let rows = ((count as f64).sqrt().ceil() as usize).max(1);
        let columns = count.div_ceil(rows).max(1);
        let center = |cell: usize| {
            Point::new((cell / rows) as f64 + 0.5, (cell % rows) as f64 + 0.5) * self.spacing
        };
        let size = Point::new(columns as f64, rows as f64) * self.spacing;
        ((0..count).map(center).collect(), size)
    }
}
