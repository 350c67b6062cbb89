//! Random starts and goals in any workspace, by dart throwing.
//!
//! Darts fall uniformly on the free space, and one sticks if it is clear of the walls and of those
//! before it. Two that stick in one component become a start and its goal, so every component is
//! balanced.

use std::collections::VecDeque;

use rand::RngExt;

use super::indoors::{self, Floor};
use crate::budget::{Rng, seeded_rng};
use crate::error::{Error, Result};
use crate::free_space::FreeSpace;
use crate::geometry::{Bounds, Curve, Grid, Point};
use crate::limits;
use crate::scene::{Scene, Workspace};

/// The distance between positions that the near-optimality guarantee asks for, in radii.
const SEPARATED: f64 = 4.0;
/// The spacings that are tried in turn when none is chosen.
const SPACINGS: [f64; 4] = [SEPARATED, 3.0, 2.5, 2.0];
/// The space counts as full after this many misses in a row, or after [`DARTS_FOR_EACH`] more for
/// each that stuck.
const MISSES: usize = 50_000;
const DARTS_FOR_EACH: usize = 100;

/// How many robots to place, and how.
#[derive(Debug, Clone, PartialEq)]
pub struct Placement {
    pub(super) robots: usize,
    spacing: Option<f64>,
    labeled: bool,
    pub(super) seed: u64,
}

impl Placement {
    /// Unlabeled robots with seed 0, separated for the guarantee if there is room, and otherwise
    /// closer.
    pub fn new(robots: usize) -> Self {
        Self {
            robots,
            spacing: None,
            labeled: false,
            seed: 0,
        }
    }

    /// Keeps all starts and goals `radii` apart, which is at least 2. From 4 on the scene is
    /// separated.
    #[must_use]
    pub fn with_spacing(mut self, radii: f64) -> Self {
        self.spacing = Some(radii);
        self
    }

    /// Chooses whether the robot at start `i` must reach goal `i`. They lie in one component either
    /// way.
    #[must_use]
    pub fn with_labeled(mut self, labeled: bool) -> Self {
        self.labeled = labeled;
        self
    }

    /// Seeds the positions.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// The spacing that is tried first, if the request is sound.
    pub(super) fn checked_spacing(&self) -> Result<f64> {
        limits::check("robots", self.robots, limits::ROBOTS, "robots")?;
        match self.spacing.unwrap_or(SEPARATED) {
            radii @ 2.0..=1e6 => Ok(radii),
            radii => Err(Error::invalid(
                "spacing",
                format!("must be from 2 to 1e6 radii, but is {radii}"),
            )),
        }
    }
}

/// A scene with random starts and goals in `workspace`, as many of each in every component of the
/// free space.
///
/// Where there is no boundary they lie among the obstacles, or round them if they need more room.
/// In a DXF or SVG drawing they lie in the main rooms: not outdoors, and not inside furniture or
/// walls.
///
/// ```
/// use discplan::generate::{Placement, scatter};
/// use discplan::{Polygon, Workspace};
/// let room = Workspace::new(Some(Polygon::rectangle([0.0, 0.0], [30.0, 20.0])), [])?;
/// let scene = scatter(&room, 0.5, &Placement::new(20).with_seed(7))?;
/// assert!(scene.starts().len() == 20 && scene.separation().holds());
/// # Ok::<(), discplan::Error>(())
/// ```
///
/// # Errors
/// [`Error::Invalid`] if the radius or the spacing is out of range, or no room is found for so many
/// robots.
pub fn scatter(workspace: &Workspace, radius: f64, placement: &Placement) -> Result<Scene> {
    scatter_in(workspace, radius, placement, |_| Zone::Either)
}

/// What may be placed at a point.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Zone {
    Either,
    Starts,
    Goals,
    Neither,
}

pub(super) fn scatter_in(
    workspace: &Workspace,
    radius: f64,
    placement: &Placement,
    zone: impl Fn(Point) -> Zone,
) -> Result<Scene> {
    let robots = placement.robots;
    let first_spacing = placement.checked_spacing()?;
    let spacings = placement
        .spacing
        .as_ref()
        .map_or(&SPACINGS[..], std::slice::from_ref);
    let space = FreeSpace::new(workspace, radius)?;
    // On the open plane, each position gets four times the square of the spacing.
    let open_side = first_spacing * radius * (8.0 * robots as f64).sqrt();
    let mut most = 0;
    for floor in indoors::floors(&space) {
        let sampler = Sampler::new(&space, &floor, open_side);
        for &spacing in spacings {
            let pairs = sampler.pairs(robots, spacing, &zone, &mut seeded_rng(placement.seed, 0));
            if pairs.len() == robots {
                let (starts, goals): (Vec<Point>, Vec<Point>) = pairs.into_iter().unzip();
                let scene = Scene::new(workspace.clone(), radius, starts, goals)?;
                return Ok(scene.with_labeled(placement.labeled));
            }
            most = most.max(pairs.len());
        }
    }
    let cause = format!("found room for only {most} of {robots} robots of radius {radius}");
    Err(Error::invalid("robots", cause))
}

/// Draws points uniformly from the boxes of a floor's components.
struct Sampler<'a> {
    space: &'a FreeSpace,
    floor: &'a Floor,
    /// The box of each component, with the sum of the boxes' areas up to and including it.
    boxes: Vec<(Bounds, f64)>,
}

impl<'a> Sampler<'a> {
    /// An unbounded component gets a box of at least `open_side`.
    fn new(space: &'a FreeSpace, floor: &'a Floor, open_side: f64) -> Self {
        let mut boxes = Vec::new();
        let mut sum = 0.0;
        for &index in &floor.components {
            let bounds = space.components()[index].bounds().unwrap_or_else(|| {
                let walls = space.workspace().bounds();
                let middle = if walls.is_empty() {
                    Point::default()
                } else {
                    walls.center()
                };
                walls.union(Bounds::of([middle]).grown(open_side / 2.0))
            });
            if !bounds.is_empty() {
                sum += bounds.size().x * bounds.size().y;
            }
            boxes.push((bounds, sum));
        }
        Self {
            space,
            floor,
            boxes,
        }
    }

    /// A point in one of the boxes, and the index of that box.
    fn dart(&self, rng: &mut Rng) -> Option<(Point, usize)> {
        let area = rng.random::<f64>() * self.boxes.last()?.1;
        let index = self.boxes.partition_point(|&(_, sum)| sum <= area);
        let (bounds, _) = self.boxes.get(index)?;
        let x = rng.random::<f64>() * bounds.size().x;
        let y = rng.random::<f64>() * bounds.size().y;
        Some((bounds.min + Point::new(x, y), index))
    }

    /// Whether `point` is on the floor, in the component of the box `index`, and `clearance` from
    /// the walls.
    fn fits(&self, point: Point, index: usize, clearance: f64) -> bool {
        let workspace = self.space.workspace();
        workspace
            .wall_near(&Curve::segment(point, point), clearance)
            .is_none()
            && self.space.component_of(point) == Some(self.floor.components[index])
            && (!self.floor.is_indoors_only || indoors::is_indoors(workspace, point))
    }

    /// Up to `robots` starts with their goals.
    fn pairs(
        &self,
        robots: usize,
        spacing: f64,
        zone: impl Fn(Point) -> Zone,
        rng: &mut Rng,
    ) -> Vec<(Point, Point)> {
        let radius = self.space.radius();
        // The guarantee also needs √5 radii to the walls.
        let clearance = radius
            * if spacing >= SEPARATED {
                5f64.sqrt()
            } else {
                spacing / 2.0
            };
        let apart = spacing * radius;
        let mut placed = Grid::<Point>::new(2.0 * apart);
        // For each component, the points that wait for a partner, and whether each is a start.
        let mut unpaired = vec![VecDeque::<(Point, bool)>::new(); self.boxes.len()];
        let mut pairs = Vec::new();
        let mut misses = 0;
        let mut darts_left = 4 * MISSES;
        while pairs.len() < robots && misses < MISSES && darts_left > 0 {
            misses += 1;
            darts_left -= 1;
            let Some((point, index)) = self.dart(rng) else {
                break;
            };
            let zone = zone(point);
            if zone == Zone::Neither
                || placed
                    .near(point, point, apart)
                    .any(|other| point.distance(other) < apart)
                || !self.fits(point, index, clearance)
            {
                continue;
            }
            placed.insert(point, point, point);
            misses = 0;
            darts_left += DARTS_FOR_EACH;
            let waiting = &mut unpaired[index];
            let is_start = zone == Zone::Starts || (zone == Zone::Either && waiting.is_empty());
            match waiting.pop_front_if(|&mut (_, other_is_start)| other_is_start != is_start) {
                Some((goal, _)) if is_start => pairs.push((point, goal)),
                Some((start, _)) => pairs.push((start, point)),
                None => waiting.push_back((point, is_start)),
            }
        }
        pairs
    }
}
