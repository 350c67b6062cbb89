//! The public queries, which check their input and then call a search.

use std::fmt::Display;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::crowd::Crowd;
use super::graph::TangentGraph;
use super::single_source::SingleSourceSearch;
use super::terminal::Terminal;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::geometry::{Curve, Point};
use crate::limits;
use crate::motion::Path;

impl TangentGraph {
    /// The shortest path between two points; `None` if they are in different components. The
    /// [type's example](Self) shows it.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the robot does not fit at one of them.
    pub fn path(&self, from: Point, to: Point) -> Result<Option<Path>> {
        self.path_among(from, to, &[])
    }

    /// As [`path`](Self::path), round robots of the same radius that stand at `parked`.
    ///
    /// ```
    /// use discplan::{Point, Workspace, free_space::FreeSpace, shortest_path::TangentGraph};
    /// let graph = TangentGraph::new(FreeSpace::new(&Workspace::new(None, [])?, 0.5)?);
    /// let [from, parked, to] = [-1.0, 0.0, 1.0].map(|x| Point::new(x, 0.0));
    /// let path = graph.path_among(from, to, &[parked])?.expect("a way round");
    /// assert!((path.length() - std::f64::consts::PI).abs() < 1e-12);
    /// # Ok::<(), discplan::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Invalid`] if the robot does not fit at one of the points, or overlaps a parked
    /// robot there.
    pub fn path_among(&self, from: Point, to: Point, parked: &[Point]) -> Result<Option<Path>> {
        let is_out_of_range = |&point: &Point| !Curve::segment(point, point).is_in_range();
        if let Some(index) = parked.iter().position(is_out_of_range) {
            return Err(Error::invalid(
                format!("parked[{index}]"),
                "a coordinate is not finite, or too large",
            ));
        }
        let mut crowd = Crowd::new(self.space.contact(), &[parked, &[from, to]].concat());
        for (id, &point) in parked.iter().enumerate() {
            crowd.add(id, point);
        }
        for (name, point) in [("from", from), ("to", to)] {
            self.check_fit(name, point)?;
            if let Some((index, _)) = crowd.blockers(&Curve::segment(point, point)).next() {
                let cause = format!("{point} overlaps parked[{index}]");
                return Err(Error::invalid(name, cause));
            }
        }
        let from = Terminal::new(from);
        self.route(&from, to, &crowd, f64::INFINITY, &Budget::new())
    }

    /// The length of the shortest path from each of `starts` (rows) to each of `goals`; `None`
    /// where there is none.
    ///
    /// ```
    /// use discplan::{Budget, Point, Polygon, Workspace};
    /// use discplan::{free_space::FreeSpace, shortest_path::TangentGraph};
    /// let room = Polygon::rectangle([0.0, 0.0], [20.0, 10.0]);
    /// let wall = Polygon::rectangle([10.0, 0.0], [11.0, 10.0]);
    /// let workspace = Workspace::new(Some(room), [wall.into()])?;
    /// let graph = TangentGraph::new(FreeSpace::new(&workspace, 0.5)?);
    /// let goals = [Point::new(5.0, 6.0), Point::new(15.0, 6.0)];
    /// let rows = graph.distances(&[Point::new(2.0, 2.0)], &goals, &Budget::new())?;
    /// assert_eq!(rows, [[Some(5.0), None]]);
    /// # Ok::<(), discplan::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Invalid`] if the robot does not fit at a point or the matrix is too large, and the
    /// errors of `budget`.
    pub fn distances(
        &self,
        starts: &[Point],
        goals: &[Point],
        budget: &Budget,
    ) -> Result<Vec<Vec<Option<f64>>>> {
        let entries = starts.len().saturating_mul(goals.len());
        limits::check("starts", entries, limits::DISTANCES, "distances")?;
        for (name, points) in [("starts", starts), ("goals", goals)] {
            for (index, &point) in points.iter().enumerate() {
                self.check_fit(format_args!("{name}[{index}]"), point)?;
            }
        }
        let goals: Vec<Terminal> = goals.iter().copied().map(Terminal::new).collect();
        let rows_begun = AtomicUsize::new(0);
        let row = |&start: &Point| {
            let done = rows_begun.fetch_add(1, Ordering::Relaxed);
            budget.report("distances", done, starts.len())?;
            let search =
                SingleSourceSearch::new(self, &Terminal::new(start), f64::INFINITY, budget)?;
            let distances = goals.iter().map(|goal| search.distance_to(goal));
            Ok(distances
                .map(|distance| distance.is_finite().then_some(distance))
                .collect())
        };
        starts.par_iter().map(row).collect()
    }

    fn check_fit(&self, place: impl Display, point: Point) -> Result<()> {
        if self.space.contains(point) {
            return Ok(());
        }
        let radius = self.space.radius();
        let cause = format!("a robot of radius {radius} does not fit at {point}");
        Err(Error::invalid(place, cause))
    }
}
