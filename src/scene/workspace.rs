//! The floor plan: a boundary and obstacles, validated and indexed.

use std::fmt;
use std::sync::Arc;

use super::rings;
use super::solids::Solids;
use crate::geometry::predicates::{Corridor, curve_near};
use crate::geometry::{Bounds, BoxTree, Capsule, Curve, Point};
use crate::{Error, Result, limits};

/// A polygon with holes. Rings may run either way, closed or not.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Polygon {
    /// The outer ring.
    pub outer: Vec<Point>,
    /// The rings of the holes.
    pub holes: Vec<Vec<Point>>,
}

impl Polygon {
    /// The polygon inside a ring.
    pub fn new(outer: impl IntoIterator<Item = impl Into<Point>>) -> Self {
        Self {
            outer: outer.into_iter().map(Into::into).collect(),
            holes: Vec::new(),
        }
    }

    /// The axis-aligned rectangle with two opposite corners.
    pub fn rectangle(corner: impl Into<Point>, opposite: impl Into<Point>) -> Self {
        let (a, b) = (corner.into(), opposite.into());
        Self::new([a, Point::new(b.x, a.y), b, Point::new(a.x, b.y)])
    }

    /// Adds a hole.
    #[must_use]
    pub fn with_hole(mut self, hole: impl IntoIterator<Item = impl Into<Point>>) -> Self {
        self.holes.push(hole.into_iter().map(Into::into).collect());
        self
    }

    /// The outer ring, then the holes.
    pub fn rings(&self) -> impl Iterator<Item = &[Point]> {
        [&self.outer]
            .into_iter()
            .chain(&self.holes)
            .map(Vec::as_slice)
    }
}

/// Something that robots must keep clear of. Obstacles may overlap, touch, and cross the boundary.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Obstacle {
    /// A solid polygon, whose holes are open.
    Polygon(Polygon),
    /// A solid disc.
    Disc {
        /// Its centre.
        center: Point,
        /// Its radius.
        radius: f64,
    },
    /// A polyline with no thickness.
    Wall(Vec<Point>),
}

impl From<Polygon> for Obstacle {
    fn from(polygon: Polygon) -> Self {
        Self::Polygon(polygon)
    }
}

/// The part of the input that a wall belongs to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Owner {
    Boundary,
    Obstacle(u32),
}

impl Owner {
    /// Where a point is that this part shuts out.
    pub fn wrong_side(self) -> String {
        format!(
            "{} {self}",
            if self == Self::Boundary {
                "outside"
            } else {
                "inside"
            }
        )
    }
}

impl fmt::Display for Owner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Boundary => f.write_str("the boundary"),
            Self::Obstacle(index) => write!(f, "obstacles[{index}]"),
        }
    }
}

/// One edge or disc, exactly as the input gave it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Wall {
    pub shape: Capsule,
    pub owner: Owner,
}

/// A validated floor plan with its spatial index. Clones share one copy.
#[derive(Debug, Clone)]
pub struct Workspace(Arc<Indexed>);

#[derive(Debug)]
struct Indexed {
    boundary: Option<Polygon>,
    obstacles: Vec<Obstacle>,
    warnings: Vec<String>,
    walls: BoxTree<Wall>,
    solids: Solids,
}

impl Workspace {
    /// The inside of `boundary`, or the whole plane, less the `obstacles`.
    ///
    /// # Errors
    /// [`Error::Invalid`], naming the ring or number at fault. Flaws whose meaning is clear become
    /// [`warnings`](Self::warnings) instead.
    pub fn new(
        boundary: Option<Polygon>,
        obstacles: impl IntoIterator<Item = Obstacle>,
    ) -> Result<Self> {
        let obstacles: Vec<Obstacle> = obstacles.into_iter().collect();
        let mut polygons: Vec<(Owner, &Polygon)> = boundary
            .iter()
            .map(|polygon| (Owner::Boundary, polygon))
            .collect();
        let mut walls = Vec::new();
        for (obstacle, index) in obstacles.iter().zip(0..) {
            let owner = Owner::Obstacle(index);
            match obstacle {
                Obstacle::Polygon(polygon) => polygons.push((owner, polygon)),
                &Obstacle::Disc { center, radius } => walls.push(Wall {
                    shape: checked_disc(owner, center, radius)?,
                    owner,
                }),
                Obstacle::Wall(points) => {
                    check_points(format_args!("{owner}.wall"), points)?;
                    if points.len() < 2 {
                        return Err(Error::invalid(
                            owner,
                            format!("a wall needs 2 points or more, but has {}", points.len()),
                        ));
                    }
                    walls.extend(edges(points, false).map(|shape| Wall { shape, owner }));
                }
            }
        }
        let corners: usize = polygons
            .iter()
            .flat_map(|(_, polygon)| polygon.rings())
            .map(<[Point]>::len)
            .sum();
        limits::check(
            "obstacles",
            walls.len() + corners,
            limits::VERTICES,
            "vertices",
        )?;
        let mut warnings = Vec::new();
        for &(owner, polygon) in &polygons {
            rings::check(owner, polygon, &mut warnings)?;
            walls.extend(
                polygon
                    .rings()
                    .flat_map(|ring| edges(ring, true))
                    .map(|shape| Wall { shape, owner }),
            );
        }
        let (walls, solids) = (
            BoxTree::new(walls, 4, |wall| wall.shape.bounds()),
            Solids::new(&polygons),
        );
        Ok(Self(Arc::new(Indexed {
            boundary,
            obstacles,
            warnings,
            walls,
            solids,
        })))
    }

    /// The boundary; `None` for the whole plane.
    pub fn boundary(&self) -> Option<&Polygon> {
        self.0.boundary.as_ref()
    }

    /// The obstacles, as given.
    pub fn obstacles(&self) -> &[Obstacle] {
        &self.0.obstacles
    }

    /// The flaws that were accepted, such as a ring with no area, and how each was read.
    pub fn warnings(&self) -> &[String] {
        &self.0.warnings
    }

    /// The number of edges and round obstacles.
    pub fn edge_count(&self) -> usize {
        self.0.walls.items().len()
    }

    /// The least box round the boundary and the obstacles.
    pub fn bounds(&self) -> Bounds {
        self.0.walls.nodes()[0].bounds
    }

    pub(crate) fn walls(&self) -> &BoxTree<Wall> {
        &self.0.walls
    }

    /// The polygon that shuts `point` out, if one does.
    pub(crate) fn solid_at(&self, point: Point) -> Option<Owner> {
        self.0.solids.at(point)
    }

    /// A wall that `curve` comes closer to than `gap`.
    #[inline]
    pub(crate) fn wall_near(&self, curve: &Curve, gap: f64) -> Option<&Wall> {
        let (corridor, mut found) = (Corridor::new(curve, gap), None);
        self.0.walls.any(
            |bounds| corridor.may_meet(bounds),
            |wall| {
                found = (!corridor.passes(&wall.shape) && curve_near(curve, &wall.shape, gap))
                    .then_some(wall);
                found.is_some()
            },
        );
        found
    }

    /// The nearest wall within `limit` of `point`, and its distance.
    pub(crate) fn nearest_wall(&self, point: Point, limit: f64) -> Option<(&Wall, f64)> {
        self.0
            .walls
            .nearest(point, limit, |wall| wall.shape.distance_to(point).max(0.0))
    }
}

impl PartialEq for Workspace {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || (self.0.boundary == other.0.boundary && self.0.obstacles == other.0.obstacles)
    }
}

/// The edges of a polyline that have a length, or its one point if none has.
pub(super) fn edges(points: &[Point], closed: bool) -> impl Iterator<Item = Capsule> + '_ {
    let lone = points
        .first()
        .filter(|first| points.iter().all(|point| point == *first));
    let heads = points
        .iter()
        .skip(1)
        .chain(points.first().filter(|_| closed));
    let edges = points
        .iter()
        .zip(heads)
        .filter(|(a, b)| a != b)
        .map(|(&a, &b)| Capsule::edge(a, b));
    edges.chain(lone.map(|&point| Capsule::edge(point, point)))
}

fn checked_disc(owner: Owner, center: Point, radius: f64) -> Result<Capsule> {
    if let Some(cause) = flaw(center) {
        return Err(Error::invalid(format!("{owner}.center"), cause));
    }
    if !(radius > 0.0 && radius <= limits::MAGNITUDE) {
        return Err(Error::invalid(
            format!("{owner}.radius"),
            format!("must be a positive, finite number, but is {radius}"),
        ));
    }
    Ok(Capsule::disc(center, radius))
}

/// Refuses the first of the list at `place` that is not a usable point.
pub(super) fn check_points(place: impl fmt::Display, points: &[Point]) -> Result<()> {
    match points
        .iter()
        .enumerate()
        .find_map(|(index, &point)| Some((index, flaw(point)?)))
    {
        Some((index, cause)) => Err(Error::invalid(format!("{place}[{index}]"), cause)),
        None => Ok(()),
    }
}

fn flaw(point: Point) -> Option<String> {
    if !point.is_finite() {
        return Some(format!(
            "{point} has a coordinate that is not a finite number"
        ));
    }
    let size = point.x.abs().max(point.y.abs());
    (size > limits::MAGNITUDE).then(|| {
        format!(
            "a coordinate of size {size:e} is over the limit of {:e}",
            limits::MAGNITUDE
        )
    })
}
