//! Random starts and goals in any workspace, by dart throwing.
//!
//! Darts fall uniformly on the free space, and one sticks if it is clear of the walls and of those before it.
//! Two that stick in one component become a start and its goal, so every component is balanced.

use std::collections::VecDeque;

use rand::RngExt;

use crate::budget::{Rng, seeded_rng};
use crate::free_space::{Component, FreeSpace};
use crate::geometry::{Bounds, Curve, Grid};
use crate::{Error, Point, Result, Scene, Workspace, limits};

/// The distance between positions that the near-optimality guarantee asks for, in radii.
const SEPARATED: f64 = 4.0;
/// The spacings that are tried in turn when none is chosen.
const SPACINGS: [f64; 4] = [SEPARATED, 3.0, 2.5, 2.0];
/// The space counts as full after this many misses in a row, or after [`DARTS_FOR_EACH`] more for each that stuck.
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
    /// Unlabeled robots with seed 0, separated for the guarantee if there is room, and otherwise closer.
    pub fn new(robots: usize) -> Self {
        Self {
            robots,
            spacing: None,
            labeled: false,
            seed: 0,
        }
    }

    /// Keeps all starts and goals `radii` apart, which is at least 2. From 4 on the scene is separated.
    #[must_use]
    pub fn with_spacing(mut self, radii: f64) -> Self {
        self.spacing = Some(radii);
        self
    }

    /// Chooses whether the robot at start `i` must reach goal `i`. They lie in one component either way.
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

/// A scene with random starts and goals in `workspace`, as many of each in every component of the free space.
///
/// Where there is no boundary they lie among the obstacles, or round them if they need more room.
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
/// [`Error::Invalid`] if the radius or the spacing is out of range, or no room is found for so many robots.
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
    let (first, robots) = (placement.checked_spacing()?, placement.robots);
    let space = FreeSpace::new(workspace, radius)?;
    let board = Board::new(&space, first * radius * (8.0 * robots as f64).sqrt());
    let mut most = 0;
    for &spacing in placement
        .spacing
        .as_ref()
        .map_or(&SPACINGS[..], std::slice::from_ref)
    {
        let pairs = board.pairs(robots, spacing, &zone, &mut seeded_rng(placement.seed, 0));
        if pairs.len() == robots {
            let (starts, goals): (Vec<Point>, Vec<Point>) = pairs.into_iter().unzip();
            return Ok(Scene::new(workspace.clone(), radius, starts, goals)?
                .with_labeled(placement.labeled));
        }
        most = most.max(pairs.len());
    }
    Err(Error::invalid(
        "robots",
        format!("found room for only {most} of {robots} robots of radius {radius}"),
    ))
}

/// The boxes of the components, each with the sum of the boxes' areas up to it.
struct Board<'a> {
    space: &'a FreeSpace,
    boxes: Vec<(Bounds, f64)>,
}

impl<'a> Board<'a> {
    /// An unbounded component gets a box of at least `least_side`.
    fn new(space: &'a FreeSpace, least_side: f64) -> Self {
        let bounds = |component: &Component| {
            if component.is_unbounded() {
                let walls = space.workspace().bounds();
                let middle = if walls.is_empty() {
                    Point::default()
                } else {
                    walls.center()
                };
                return walls.union(Bounds::of([middle]).grown(least_side / 2.0));
            }
            component.loops()[0]
                .curves()
                .iter()
                .map(Curve::bounds)
                .fold(Bounds::EMPTY, Bounds::union)
        };
        let running = |sum: &mut f64, bounds: Bounds| {
            *sum += if bounds.is_empty() {
                0.0
            } else {
                bounds.size().x * bounds.size().y
            };
            Some((bounds, *sum))
        };
        Self {
            space,
            boxes: space
                .components()
                .iter()
                .map(bounds)
                .scan(0.0, running)
                .collect(),
        }
    }

    /// A point in the box of a component, and that component.
    fn dart(&self, rng: &mut Rng) -> Option<(Point, usize)> {
        let area = rng.random::<f64>() * self.boxes.last()?.1;
        let component = self.boxes.partition_point(|&(_, sum)| sum <= area);
        let (bounds, _) = self.boxes.get(component)?;
        let across = Point::new(
            rng.random::<f64>() * bounds.size().x,
            rng.random::<f64>() * bounds.size().y,
        );
        Some((bounds.min + across, component))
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
        let clearance = radius
            * if spacing >= SEPARATED {
                5f64.sqrt()
            } else {
                spacing / 2.0
            };
        let (apart, mut stuck) = (spacing * radius, Grid::<Point>::new(2.0 * spacing * radius));
        let mut unpaired = vec![VecDeque::<(Point, bool)>::new(); self.boxes.len()];
        let (mut pairs, mut misses, mut darts_left) = (Vec::new(), 0, 4 * MISSES);
        while pairs.len() < robots && misses < MISSES && darts_left > 0 {
            (misses, darts_left) = (misses + 1, darts_left - 1);
            let Some((point, component)) = self.dart(rng) else {
                break;
            };
            let zone = zone(point);
            if zone == Zone::Neither
                || stuck
                    .near(point, point, apart)
                    .any(|other| point.distance(other) < apart)
                || self
                    .space
                    .workspace()
                    .wall_near(&Curve::segment(point, point), clearance)
                    .is_some()
                || self.space.component_of(point) != Some(component)
            {
                continue;
            }
            stuck.insert(point, point, point);
            (misses, darts_left) = (0, darts_left + DARTS_FOR_EACH);
            let waiting = &mut unpaired[component];
            let is_start = zone == Zone::Starts || (zone == Zone::Either && waiting.is_empty());
            match waiting.pop_front_if(|&mut (_, other_is_start)| other_is_start != is_start) {
                Some((other, _)) => pairs.push(if is_start {
                    (point, other)
                } else {
                    (other, point)
                }),
                None => waiting.push_back((point, is_start)),
            }
        }
        pairs
    }
}
