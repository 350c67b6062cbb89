//! Shortest paths for one disc, on the tangent visibility graph.
//!
//! A shortest path is made of tangents between free arcs ("rims") and of stretches along those arcs.
//! The tangents that leave a rim are found by a visibility sweep when a search first reaches it, and kept.

mod crowd;
mod flood;
mod regions;
mod search;
mod sightlines;
mod terminal;
mod track;

use std::sync::OnceLock;

pub(crate) use crowd::Crowd;
pub(crate) use flood::Flood;
use rayon::prelude::*;
use sightlines::Sightlines;
pub(crate) use terminal::Terminal;

use crate::free_space::{FreeSpace, Rim};
use crate::geometry::{Curve, Orbit, Point, Tangent, Turn};
use crate::motion::Path;
use crate::{Budget, Error, Result, limits};

/// A prepared map that answers shortest-path queries, from any number of threads.
///
/// ```
/// use discplan::{Obstacle, Point, Workspace, free_space::FreeSpace, shortest_path::TangentGraph};
/// let pillar = Obstacle::Disc { center: Point::new(0.0, 0.0), radius: 2.0 };
/// let graph = TangentGraph::new(FreeSpace::new(&Workspace::new(None, [pillar])?, 1.0)?);
/// let path = graph.path(Point::new(-3.0, 0.0), Point::new(3.0, 0.0))?.expect("a way round");
/// assert!((path.length() - 3.0 * std::f64::consts::PI).abs() < 1e-12);
/// # Ok::<(), discplan::Error>(())
/// ```
#[derive(Debug)]
pub struct TangentGraph {
    space: FreeSpace,
    rims: Vec<Rim>,
    sightlines: Sightlines,
    /// For each rim and turn, the clear tangents that leave it.
    links: Vec<[OnceLock<Box<[Link]>>; 2]>,
}

/// A tangent that ends on a rim.
#[derive(Debug, Clone, Copy)]
struct Link {
    tangent: Tangent,
    /// The place where it leaves its own rim; 0 if it leaves a point.
    departure: f64,
    rim: u32,
    turn: Turn,
    arrival: f64,
}

impl TangentGraph {
    /// Prepares `space` for queries.
    pub fn new(space: FreeSpace) -> Self {
        let rims = space.rims();
        let links = rims.iter().map(|_| Default::default()).collect();
        Self {
            sightlines: Sightlines::new(&space, &rims),
            space,
            rims,
            links,
        }
    }

    /// The free space.
    pub fn space(&self) -> &FreeSpace {
        &self.space
    }

    /// The shortest path between two points; `None` if they are in different components.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the robot does not fit at one of them.
    pub fn path(&self, from: Point, to: Point) -> Result<Option<Path>> {
        self.path_among(from, to, &[])
    }

    /// As [`path`](Self::path), round robots of the same radius that stand at `parked`.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the robot does not fit at one of the points, or overlaps a parked robot there.
    pub fn path_among(&self, from: Point, to: Point, parked: &[Point]) -> Result<Option<Path>> {
        if let Some(index) = parked
            .iter()
            .position(|&point| !Curve::segment(point, point).is_in_range())
        {
            return Err(Error::invalid(
                format!("parked[{index}]"),
                "a coordinate is not finite, or too large",
            ));
        }
        let mut crowd = Crowd::new(self.space.contact(), &[parked, &[from, to]].concat());
        parked
            .iter()
            .enumerate()
            .for_each(|(id, &point)| crowd.add(id, point));
        for (name, point) in [("from", from), ("to", to)] {
            self.check_fit(name, point)?;
            if let Some((index, _)) = crowd.blockers(&Curve::segment(point, point)).next() {
                return Err(Error::invalid(
                    name,
                    format!("{point} overlaps parked[{index}]"),
                ));
            }
        }
        self.route(
            &Terminal::new(from),
            to,
            &crowd,
            f64::INFINITY,
            &Budget::new(),
        )
    }

    /// The length of the shortest path from each of `starts` (rows) to each of `goals`; `None` where there is none.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the robot does not fit at a point or the matrix is too large, and the errors of `budget`.
    pub fn distances(
        &self,
        starts: &[Point],
        goals: &[Point],
        budget: &Budget,
    ) -> Result<Vec<Vec<Option<f64>>>> {
        limits::check(
            "starts",
            starts.len().saturating_mul(goals.len()),
            limits::DISTANCES,
            "distances",
        )?;
        for (name, points) in [("starts", starts), ("goals", goals)] {
            points.iter().enumerate().try_for_each(|(index, &point)| {
                self.check_fit(format_args!("{name}[{index}]"), point)
            })?;
        }
        let goals: Vec<Terminal> = goals.iter().copied().map(Terminal::new).collect();
        let done = std::sync::atomic::AtomicUsize::new(0);
        let row = |&start: &Point| {
            budget.report(
                "distances",
                done.fetch_add(1, std::sync::atomic::Ordering::Relaxed),
                starts.len(),
            )?;
            let flood = Flood::new(self, &Terminal::new(start), f64::INFINITY, budget)?;
            Ok(goals
                .iter()
                .map(|goal| Some(flood.distance_to(goal)).filter(|distance| distance.is_finite()))
                .collect())
        };
        starts.par_iter().map(row).collect()
    }

    fn check_fit(&self, place: impl std::fmt::Display, point: Point) -> Result<()> {
        let cause = || {
            format!(
                "a robot of radius {} does not fit at {point}",
                self.space.radius()
            )
        };
        self.space
            .contains(point)
            .then_some(())
            .ok_or_else(|| Error::invalid(place, cause()))
    }

    #[inline]
    fn links(&self, rim: usize, turn: Turn) -> &[Link] {
        self.links[rim][turn as usize].get_or_init(|| {
            let rim = &self.rims[rim];
            self.clear_links(
                rim.orbit(turn),
                self.sightlines.candidates(&self.rims, rim, turn),
            )
        })
    }

    /// Those of `candidates` that clear the walls, less any that only prolongs a shorter one:
    /// a row of k aligned corners then has k tangents, not k².
    fn clear_links(&self, origin: Orbit, mut candidates: Vec<Link>) -> Box<[Link]> {
        let tolerance = self.space.contact().tolerance;
        candidates.sort_by(|a, b| {
            a.tangent
                .heading
                .pseudo_angle()
                .total_cmp(&b.tangent.heading.pseudo_angle())
        });
        let mut links: Vec<Link> = Vec::new();
        let are_aligned = |a: &Link, b: &Link| {
            let reach = a.tangent.length.max(b.tangent.length) + origin.offset.abs();
            a.tangent.heading.distance(b.tangent.heading) * reach <= tolerance / 16.0
        };
        for line in candidates.chunk_by_mut(are_aligned) {
            line.sort_by(|a, b| a.tangent.length.total_cmp(&b.tangent.length));
            let mut relay: Option<Link> = None;
            for link in line.iter() {
                let relays = |near: Link| {
                    near.tangent.length + self.space.radius() < link.tangent.length
                        && are_aligned(&near, link)
                };
                if !relay.is_some_and(relays)
                    && self.space.clears_walls(&self.segment(origin, link))
                {
                    links.push(*link);
                    relay = relay
                        .or(Some(*link).filter(|link| link.tangent.length > self.space.radius()));
                }
            }
        }
        links.into()
    }

    #[inline]
    fn segment(&self, origin: Orbit, link: &Link) -> Curve {
        link.tangent
            .segment(origin, self.rims[link.rim as usize].orbit(link.turn))
    }
}
