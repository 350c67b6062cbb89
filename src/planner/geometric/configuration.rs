//! Where the robots stand while they move one at a time.

use std::cell::Cell;

use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::{Curve, Point};
use crate::motion::Path;
use crate::planner::schedule::Leg;
use crate::scene::Scene;
use crate::shortest_path::{Crowd, TangentGraph, Terminal};

/// The bytes that the search for a detour may use, at first and at most. One that needs more winds
/// through so many robots that another way is better.
const SEARCH_MEMORY: [usize; 2] = [1 << 18, 1 << 22];

/// The robots' places, and the legs that led there. Each leg is clear of the robots that stood.
pub(super) struct Configuration<'a> {
    pub scene: &'a Scene,
    pub graph: &'a TangentGraph,
    pub places: Vec<Point>,
    pub standing: Crowd,
    pub legs: Vec<Leg>,
    searches: Cell<usize>,
    nobody: Crowd,
    budget: &'a Budget,
}

impl<'a> Configuration<'a> {
    pub fn new(
        scene: &'a Scene,
        graph: &'a TangentGraph,
        places: &[Point],
        budget: &'a Budget,
    ) -> Self {
        Self {
            scene,
            graph,
            places: places.to_vec(),
            standing: Crowd::at(scene.contact(), places),
            legs: Vec::new(),
            searches: Cell::new(0),
            nobody: Crowd::at(scene.contact(), &[]),
            budget,
        }
    }

    /// How many paths have been sought, which is the planner's measure of effort.
    pub fn searches(&self) -> usize {
        self.searches.get()
    }

    /// The shortest path of `robot` to `to` if it were alone, unless that is longer than `limit`.
    pub fn path_alone(&self, robot: usize, to: Point, limit: f64) -> Result<Option<Path>> {
        self.searches.set(self.searches() + 1);
        self.budget.check()?;
        let from = Terminal::new(self.places[robot]);
        (self.graph).route(&from, to, &self.nobody, limit, self.budget)
    }

    /// The shortest path of `robot` to `to` round the others, unless that is longer than `limit` or
    /// hard to find.
    pub fn detour(&mut self, robot: usize, to: Point, limit: f64) -> Result<Option<Path>> {
        if !self.occupants(to, robot).is_empty() {
            return Ok(None);
        }
        self.searches.set(self.searches() + 1);
        let from = self.places[robot];
        self.standing.remove(robot, from);
        let path = self.search_from_either_end(from, to, limit);
        self.standing.add(robot, from);
        self.budget.check()?;
        Ok(path)
    }

    /// A search from an end that is walled in fails at once, where one towards it would try every
    /// way there. So the two ends take turns, with more memory each time.
    fn search_from_either_end(&self, from: Point, to: Point, limit: f64) -> Option<Path> {
        for bytes in SEARCH_MEMORY {
            let budget = self.budget.clone().with_memory_limit(bytes);
            let search = |from, to| {
                (self.graph).route(&Terminal::new(from), to, &self.standing, limit, &budget)
            };
            if let Ok(path) = search(from, to) {
                return path;
            }
            if let Ok(path) = search(to, from) {
                return path.map(|path| path.reversed());
            }
        }
        None
    }

    /// Whether a robot can follow `path` as far as the walls are concerned.
    pub fn clears_walls(&self, path: &Path) -> bool {
        let space = self.graph.space();
        path.curves().iter().all(|curve| space.clears_walls(curve))
    }

    /// The robots other than `robot` that stand on `path`.
    pub fn blockers(&self, path: &Path, robot: usize) -> Vec<usize> {
        let mut blockers = self.standing.along(path);
        blockers.retain(|&other| other != robot);
        blockers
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
    pub fn move_along(&mut self, robot: usize, path: Path) {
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
        self.standing.remove(robot, self.places[robot]);
        self.standing.add(robot, place);
        self.places[robot] = place;
    }
}
