//! Large-neighbourhood search (LNS): a small group of agents, the *neighbourhood*, gives up its
//! paths and plans again, one agent after another, round the paths of all the others.
//!
//! Two searches work this way, and neither is complete or optimal.
//!
//! | search | its paths | it lowers | it keeps a change |
//! |---|---|---|---|
//! | `repair` | may collide | the colliding pairs, to none | unless their weight rises |
//! | `anneal` | never collide | the objective | by simulated annealing |
//!
//! `priority` plans all agents once, as a start for `anneal`. All three keep the paths in a
//! reservation table (`path_table`), and plan a single agent by that table's safe-interval
//! search:
//!
//! | table | its search | used |
//! |---|---|---|
//! | `vertex_table` | `sipp` | for points whose paths do not collide, where it is the quicker |
//! | `action_table` | `sipps` | for bodies, for the repair, and if the other is too large |
//!
//! The code also calls a neighbourhood a *group*. An *action* is a wait on a vertex or a move along
//! an edge, and takes one step. Distances are *complete* once [`Distances::complete`] has extended
//! every goal's table to the whole graph.

mod action_table;
mod anneal;
mod collision_graph;
mod depth;
mod neighborhood;
mod path_table;
mod priority;
mod repair;
mod sipp;
mod sipps;
mod task;
#[cfg(test)]
mod tests;
mod vertex_table;

use rustc_hash::FxHashMap;

use self::action_table::ActionTable;
use self::anneal::Annealer;
pub(super) use self::repair::Repair;
use self::task::{Route, Task};
use self::vertex_table::VertexTable;
use super::distances::Distances;
use super::network::Goal;
use super::quota::Quota;
use crate::budget::Budget;
use crate::graph::Vertex;
use crate::mapf::objective::Objective;
use crate::mapf::solution::Solution;

/// The searches that start from a solution. Each runs on the quickest table that suits the problem.
pub(super) struct Lns<'a> {
    distances: &'a Distances<'a>,
    budget: &'a Budget,
}

enum EmptyTable<'a> {
    Vertices(VertexTable),
    Actions(ActionTable<'a>),
}

impl<'a> Lns<'a> {
    /// The distances must count steps, and be complete.
    pub fn new(distances: &'a Distances<'a>, budget: &'a Budget) -> Self {
        Self { distances, budget }
    }

    /// Another solution with the same goals, if prioritised planning finds one.
    pub fn plan_by_priority(&self, solution: &Solution, quota: &Quota) -> Option<Solution> {
        let routes = self.routes(solution);
        let tasks: Vec<Task> = routes.iter().map(|route| route.task).collect();
        let to_beat = solution.sum_of_costs();
        let distances = self.distances;
        match self.empty_table(solution)?.0 {
            EmptyTable::Vertices(table) => priority::plan(table, &tasks, to_beat, distances, quota),
            EmptyTable::Actions(table) => priority::plan(table, &tasks, to_beat, distances, quota),
        }
    }

    /// The best solution seen until `quota` is spent or one meets its bounds. Unlabeled, the
    /// makespan never rises.
    pub fn anneal(&self, solution: Solution, labeled: bool, quota: &mut Quota) -> Solution {
        if quota.is_optimal() || !quota.proceed() {
            return solution;
        }
        let Some((table, copies)) = self.empty_table(&solution) else {
            return solution;
        };
        let routes = self.routes(&solution);
        let workers = copies.min(rayon::current_num_threads());
        let rules = neighborhood::Rules {
            swaps_goals: !labeled,
            max_makespan: if labeled && quota.objective == Objective::SumOfCosts {
                u32::MAX
            } else {
                solution.makespan() as u32
            },
        };
        match table {
            EmptyTable::Vertices(table) => {
                Annealer::new(table, routes, rules, self.distances).run(workers, quota)
            }
            EmptyTable::Actions(table) => {
                Annealer::new(table, routes, rules, self.distances).run(workers, quota)
            }
        }
    }

    /// A table for paths like those of `solution`, and how many copies of it fit in memory, unless
    /// none does.
    fn empty_table(&self, solution: &Solution) -> Option<(EmptyTable<'a>, usize)> {
        let network = self.distances.network;
        let agents = solution.paths().len();
        let vertices = network.graph.vertex_count();
        let path_vertices = solution.sum_of_costs() + agents;
        // The paths are held up to four times: as given, present, best, and returned.
        let taken = self.distances.bytes() + 4 * size_of::<Vertex>() * path_vertices;
        let free = self.budget.memory_limit().saturating_sub(taken);
        // A lower sum of costs may need a somewhat longer makespan.
        let horizon = (solution.makespan() + solution.makespan() / 4 + 64) as u32;
        let copies = free / VertexTable::bytes_for(vertices, horizon, path_vertices);
        if copies > 0 && !network.has_bodies() {
            let table = VertexTable::new(vertices, horizon);
            return Some((EmptyTable::Vertices(table), copies));
        }
        let copies = free / ActionTable::bytes_for(network, solution);
        (copies > 0).then(|| {
            (
                EmptyTable::Actions(ActionTable::new(network, agents)),
                copies,
            )
        })
    }

    /// The paths of `solution`, each with the task that it does.
    fn routes(&self, solution: &Solution) -> Vec<Route> {
        let goal_at: FxHashMap<Vertex, Goal> = (0..solution.paths().len() as Goal)
            .map(|goal| (self.distances.goal_vertex(goal), goal))
            .collect();
        let route = |path: &Vec<Vertex>| Route {
            task: Task::new(path[0], goal_at[&path[path.len() - 1]], self.distances),
            path: path.as_slice().into(),
        };
        solution.paths().iter().map(route).collect()
    }
}
