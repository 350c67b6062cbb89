//! Where the robots stand while they move one at a time.

use std::cell::Cell;

use crate::geometry::{Curve, Point};
use crate::motion::Path;
use crate::planner::schedule::Leg;
use crate::scene::Scene;
use crate::shortest_path::{Crowd, TangentGraph, Terminal};
use crate::{Budget, Error, Result};

/// The bytes that the search for a detour may use, at first and at most. One that needs more winds through
/// so many robots that another way is better.
const SEARCH_MEMORY: [usize; 2] = [1 << 18, 1 << 22];

/// The robots' places, and the legs that led there. Every leg is clear of all the robots that stand.
pub(super) struct Yard<'a> {
    pub scene: &'a Scene,
    pub graph: &'a TangentGraph,
    pub places: Vec<Point>,
    pub standing: Crowd,
    pub legs: Vec<Leg>,
    pub searches: Cell<usize>,
    nobody: Crowd,
    budget: &'a Budget,
}

impl<'a> Yard<'a> {
    pub fn new(
        scene: &'a Scene,
        graph: &'a TangentGraph,
        places: &[Point],
        budget: &'a Budget,
    ) -> Self {
        let (standing, nobody) = (
            Crowd::at(scene.contact(), places),
            Crowd::at(scene.contact(), &[]),
        );
        Self {
            scene,
            graph,
            places: places.to_vec(),
            standing,
            legs: Vec::new(),
            searches: Cell::new(0),
            nobody,
            budget,
        }
    }

    /// The shortest path of `robot` to `to` if it were alone, unless that is longer than `limit`.
    pub fn alone(&self, robot: usize, to: Point, limit: f64) -> Result<Option<Path>> {
        self.searches.set(self.searches.get() + 1);
        self.budget.check()?;
        self.graph.route(
            &Terminal::new(self.places[robot]),
            to,
            &self.nobody,
            limit,
            self.budget,
        )
    }

    /// The shortest path of `robot` to `to` round the others, unless that is longer than `limit` or hard to find.
    pub fn detour(&mut self, robot: usize, to: Point, limit: f64) -> Result<Option<Path>> {
        if !self.occupants(to, robot).is_empty() {
            return Ok(None);
        }
        self.searches.set(self.searches.get() + 1);
        let from = self.places[robot];
        self.standing.remove(robot, from);
        let search = |from, to, bytes| {
            self.graph.route(
                &Terminal::new(from),
                to,
                &self.standing,
                limit,
                &self.budget.clone().with_memory_limit(bytes),
            )
        };
        // A search from an end that is walled in fails at once; one towards it would try every way there.
        let path = SEARCH_MEMORY.into_iter().find_map(|bytes| {
            search(from, to, bytes)
                .or_else(|_| Ok::<_, Error>(search(to, from, bytes)?.map(|path| path.reversed())))
                .ok()
        });
        self.standing.add(robot, from);
        self.budget.check().map(|()| path.flatten())
    }

    /// The robots other than `robot` that stand on `path`.
    pub fn blockers(&self, path: &Path, robot: usize) -> Vec<usize> {
        self.standing
            .along(path)
            .into_iter()
            .filter(|&other| other != robot)
            .collect()
    }

    /// The robots other than `robot` that overlap one at `point`.
    pub fn occupants(&self, point: Point, robot: usize) -> Vec<usize> {
        self.standing
            .blockers(&Curve::segment(point, point))
            .map(|(other, _)| other)
            .filter(|&other| other != robot)
            .collect()
    }

    /// Moves `robot` along `path`, which must be clear.
    pub fn go(&mut self, robot: usize, path: Path) {
        self.put(robot, path.to());
        self.legs.push(Leg { robot, path });
    }

    /// Takes back all legs but the first `kept`.
    pub fn rewind(&mut self, kept: usize) {
        for leg in self.legs.split_off(kept).into_iter().rev() {
            self.put(leg.robot, leg.path.from());
        }
    }

    fn put(&mut self, robot: usize, place: Point) {
        self.standing
            .remove(robot, std::mem::replace(&mut self.places[robot], place));
        self.standing.add(robot, place);
    }
}
