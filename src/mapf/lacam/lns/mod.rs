//! Large-neighbourhood search: a few agents at a time give up their paths and plan again among the rest.

mod anneal;
mod depth;
mod detour;
mod draft;
mod neighborhood;
mod priority;
mod repair;
mod sipp;
mod sweeps;
mod timetable;
mod visits;

use rustc_hash::FxHashMap;

use self::anneal::Annealer;
use self::neighborhood::Route;
pub(super) use self::repair::Repair;
use self::sweeps::Sweeps;
use self::timetable::Trip;
use self::visits::Visits;
use super::allowance::Allowance;
use super::distances::Distances;
use crate::Budget;
use crate::mapf::Solution;

/// The searches that start from a solution. Each runs on the quickest timetable that suits the problem.
pub(super) struct Lns<'a> {
    distances: &'a Distances<'a>,
    budget: &'a Budget,
}

/// An empty timetable.
enum Blank<'a> {
    Points(Visits),
    Bodies(Sweeps<'a>),
}

impl<'a> Lns<'a> {
    /// The distances must count steps, and be revealed in full.
    pub fn new(distances: &'a Distances<'a>, budget: &'a Budget) -> Self {
        Self { distances, budget }
    }

    /// A cheaper solution with the same goals, if planning one agent after another finds one.
    pub fn plan_by_priority(&self, solution: &Solution, allowance: &Allowance) -> Option<Solution> {
        let trips: Vec<Trip> = self
            .routes(solution)
            .iter()
            .map(|route| route.trip)
            .collect();
        let to_beat = solution.sum_of_costs();
        match self.blank(solution)?.0 {
            Blank::Points(timetable) => {
                priority::plan(timetable, &trips, to_beat, self.distances, allowance)
            }
            Blank::Bodies(timetable) => {
                priority::plan(timetable, &trips, to_beat, self.distances, allowance)
            }
        }
    }

    /// The best solution seen until `allowance` is spent or `bound` is reached. Unlabeled, the makespan never rises.
    pub fn anneal(
        &self,
        solution: Solution,
        labeled: bool,
        bound: usize,
        allowance: &mut Allowance,
    ) -> Solution {
        if solution.sum_of_costs() <= bound || !allowance.report("improving") {
            return solution;
        }
        let Some((blank, copies)) = self.blank(&solution) else {
            return solution;
        };
        let (routes, workers) = (
            self.routes(&solution),
            copies.min(rayon::current_num_threads()),
        );
        let makespan = (!labeled).then(|| solution.makespan() as u32);
        match blank {
            Blank::Points(timetable) => Annealer::new(timetable, routes, makespan, self.distances)
                .run(workers, bound, allowance),
            Blank::Bodies(timetable) => Annealer::new(timetable, routes, makespan, self.distances)
                .run(workers, bound, allowance),
        }
    }

    /// A timetable for paths like those of `solution`, and how many copies of it fit in memory, unless none does.
    fn blank(&self, solution: &Solution) -> Option<(Blank<'a>, usize)> {
        let (network, agents) = (self.distances.network, solution.paths().len());
        let (vertices, steps) = (
            network.graph.vertex_count(),
            solution.sum_of_costs() + agents,
        );
        let room = self
            .budget
            .memory_limit()
            .saturating_sub(self.distances.bytes() + 16 * steps);
        let horizon = (solution.makespan() + solution.makespan() / 4 + 64) as u32;
        let copies = room / Visits::bytes_for(vertices, horizon, steps);
        if copies > 0 && !network.has_bodies() {
            return Some((Blank::Points(Visits::new(vertices, horizon)), copies));
        }
        let copies = room / Sweeps::bytes_for(network, solution);
        (copies > 0).then(|| (Blank::Bodies(Sweeps::new(network, agents)), copies))
    }

    fn routes(&self, solution: &Solution) -> Vec<Route> {
        let (paths, distances) = (solution.paths(), self.distances);
        let goals: FxHashMap<_, _> = (0..paths.len() as u32)
            .map(|goal| (distances.table(goal).goal, goal))
            .collect();
        let trip = |path: &[_]| Trip::new(path[0], goals[&path[path.len() - 1]], distances);
        paths
            .iter()
            .map(|path| Route {
                trip: trip(path),
                path: path.as_slice().into(),
            })
            .collect()
    }
}
