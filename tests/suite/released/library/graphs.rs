//! Graphs, and the planners on them.

use std::error;
use std::fmt;
use std::hash::Hash;
use std::ops::Range;
use std::panic::RefUnwindSafe;
use std::panic::UnwindSafe;
use std::result;
use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use discplan::{Budget, Point, Result, graph, mapf, team};

fn graph_edge_id() {
    let _: fn(graph::EdgeId) -> u32 = |alias| alias;
}

fn graph_graph() {
    use discplan::graph::Graph as T;
    fn directed(
        vertices: usize,
        edges: impl IntoIterator<Item = (graph::Vertex, graph::Vertex, f64)>,
    ) -> Result<T> {
        T::directed(vertices, edges)
    }
    fn undirected(
        vertices: usize,
        edges: impl IntoIterator<Item = (graph::Vertex, graph::Vertex, f64)>,
    ) -> Result<T> {
        T::undirected(vertices, edges)
    }
    let _: fn(T, Vec<Point>) -> Result<T> = T::with_positions;
    let _: fn(&T) -> usize = T::vertex_count;
    let _: fn(&T) -> usize = T::edge_count;
    let _: fn(&T) -> Option<&[Point]> = T::positions;
    let _: fn(&T, graph::Vertex) -> Range<graph::EdgeId> = T::edges_from;
    let _: fn(&T, graph::Vertex) -> &[graph::Vertex] = T::neighbors;
    let _: fn(&T, graph::Vertex, graph::Vertex) -> Option<graph::EdgeId> = T::edge_between;
    let _: fn(&T, graph::EdgeId) -> graph::Vertex = T::tail;
    let _: fn(&T, graph::EdgeId) -> graph::Vertex = T::head;
    let _: fn(&T, graph::EdgeId) -> f64 = T::length;
    fn edges(this: &T) -> impl ExactSizeIterator<Item = (graph::Vertex, graph::Vertex, f64)> + '_ {
        T::edges(this)
    }
    let _: fn(&T, graph::Vertex) -> Vec<f64> = T::distances_from;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + PartialEq);
}

fn graph_vertex() {
    let _: fn(graph::Vertex) -> u32 = |alias| alias;
}

fn mapf_action() {
    use discplan::mapf::Action as T;
    let _: fn(graph::Vertex) -> T = T::Wait;
    let _: fn(graph::EdgeId) -> T = T::Move;
    let _ = |(T::Wait(..) | T::Move(..)): T| ();
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + Copy + PartialEq + Eq + PartialOrd + Ord + Hash);
}

fn mapf_carp_options() {
    use discplan::mapf::CarpOptions as T;
    let _: fn(T) -> u64 = |it| it.shuffles;
    let _: fn(T) -> bool = |it| it.promote;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + PartialEq + Eq + Default);
}

fn mapf_conflicts() {
    use discplan::mapf::Conflicts as T;
    fn new(
        graph: &graph::Graph,
        pairs: impl IntoIterator<Item = (mapf::Action, mapf::Action)>,
    ) -> Result<T> {
        T::new(graph, pairs)
    }
    let _: fn(&T) -> bool = T::is_empty;
    let _: fn(&T, mapf::Action, mapf::Action) -> bool = T::between;
    fn of(this: &T, action: mapf::Action) -> impl Iterator<Item = mapf::Action> + '_ {
        T::of(this, action)
    }
    let _: fn(&graph::Graph, f64, &Budget) -> Result<T> = T::for_discs;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + PartialEq + Eq + Default);
}

fn mapf_costs() {
    use discplan::mapf::Costs as T;
    let _: fn(T) -> usize = |it| it.sum_of_costs;
    let _: fn(T) -> usize = |it| it.makespan;
    let _: fn(T) -> f64 = |it| it.distance;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + Copy + PartialEq + serde::Serialize);
}

fn mapf_drrt_options() {
    use discplan::mapf::DrrtOptions as T;
    let _: fn(T) -> Option<u32> = |it| it.detour;
    let _: fn(T) -> usize = |it| it.neighbors;
    let _: fn(T) -> bool = |it| it.expansion;
    let _: fn(T) -> bool = |it| it.rewiring;
    let _: fn(T) -> bool = |it| it.salvage;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + PartialEq + Eq + Default);
}

fn mapf_fault() {
    use discplan::mapf::Fault as T;
    let _: fn(T) -> usize = |it| it.step;
    let _: fn(T) -> String = |it| it.cause;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + PartialEq + Eq + error::Error + fmt::Display);
}

fn mapf_ma_rrt_options() {
    use discplan::mapf::MaRrtOptions as T;
    let _: fn(T) -> f64 = |it| it.goal_bias;
    let _: fn(T) -> f64 = |it| it.spread;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + PartialEq + Default);
}

fn mapf_options() {
    use discplan::mapf::Options as T;
    let _: fn(T) -> mapf::Solver = |it| it.solver;
    let _: fn(T) -> bool = |it| it.first;
    let _: fn(T) -> mapf::CarpOptions = |it| it.carp;
    let _: fn(T) -> mapf::DrrtOptions = |it| it.drrt;
    let _: fn(T) -> mapf::MaRrtOptions = |it| it.ma_rrt;
    let _: fn(mapf::Solver) -> T = T::new;
    let _: fn(T, bool) -> T = T::with_first;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + PartialEq + Default);
}

fn mapf_outcome() {
    use discplan::mapf::Outcome as T;
    let _: fn(T) -> mapf::Solution = |it| it.solution;
    let _: fn(T) -> mapf::Solver = |it| it.solver;
    let _: fn(T) -> mapf::Costs = |it| it.costs;
    let _: fn(T) -> mapf::Costs = |it| it.lower_bounds;
    let _: fn(T) -> usize = |it| it.first_sum_of_costs;
    let _: fn(T) -> Duration = |it| it.first_time;
    let _: fn(T) -> Duration = |it| it.time;
    let _: fn(T) -> u64 = |it| it.iterations;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone);
}

fn mapf_problem() {
    use discplan::mapf::Problem as T;
    fn new(
        graph: impl Into<Arc<graph::Graph>>,
        starts: Vec<graph::Vertex>,
        goals: Vec<graph::Vertex>,
    ) -> Result<T> {
        T::new(graph, starts, goals)
    }
    fn with_conflicts(this: T, conflicts: impl Into<Arc<mapf::Conflicts>>) -> T {
        T::with_conflicts(this, conflicts)
    }
    let _: fn(T, bool) -> T = T::with_labeled;
    let _: fn(&T) -> &graph::Graph = T::graph;
    let _: fn(&T) -> &mapf::Conflicts = T::conflicts;
    let _: fn(&T) -> &[graph::Vertex] = T::starts;
    let _: fn(&T) -> &[graph::Vertex] = T::goals;
    let _: fn(&T) -> bool = T::is_labeled;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone);
}

fn mapf_reservations() {
    use discplan::mapf::Reservations as T;
    fn new(
        graph: impl Into<Arc<graph::Graph>>,
        rules: mapf::TrafficRules,
        budget: &Budget,
    ) -> Result<T> {
        T::new(graph, rules, budget)
    }
    let _: fn(&mut T, graph::Vertex, graph::Vertex, f64, &Budget) -> Result<mapf::RobotId> = T::add;
    let _: fn(&mut T, mapf::RobotId, graph::Vertex, f64, &Budget) -> Result<()> = T::send;
    let _: fn(&T, mapf::RobotId) -> Option<&[mapf::Stop]> = T::route;
    let _: fn(&mut T, mapf::RobotId) -> Option<Vec<mapf::Stop>> = T::remove;
    let _: fn(&mut T, f64) = T::forget_before;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone);
}

fn mapf_robot_id() {
    use discplan::mapf::RobotId as T;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + Copy + PartialEq + Eq + PartialOrd + Ord + Hash);
}

fn mapf_solution() {
    use discplan::mapf::Solution as T;
    let _: fn(Vec<Vec<graph::Vertex>>) -> T = T::new;
    let _: fn(&T) -> &[Vec<graph::Vertex>] = T::paths;
    let _: fn(&T) -> usize = T::sum_of_costs;
    let _: fn(&T) -> usize = T::makespan;
    let _: fn(&T, &graph::Graph) -> f64 = T::distance;
    fn configuration(this: &T, step: usize) -> impl Iterator<Item = graph::Vertex> + '_ {
        T::configuration(this, step)
    }
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + PartialEq + Eq);
}

fn mapf_solver() {
    use discplan::mapf::Solver as T;
    let _ = [
        T::Lacam,
        T::Carp,
        T::Drrt,
        T::MrDrrt,
        T::MaRrtStar,
        T::IsMaRrtStar,
        T::MaRrtStarPf,
        T::IsMaRrtStarPf,
    ];
    let _: &[T] = T::ALL;
    let _: fn(T) -> &'static str = T::name;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + Copy + PartialEq + Eq + Hash + Default + fmt::Display + FromStr);
}

fn mapf_stop() {
    use discplan::mapf::Stop as T;
    let _: fn(T) -> graph::Vertex = |it| it.vertex;
    let _: fn(T) -> f64 = |it| it.arrival;
    let _: fn(T) -> f64 = |it| it.departure;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + Copy + PartialEq);
}

fn mapf_traffic_rules() {
    use discplan::mapf::TrafficRules as T;
    let _: fn(T) -> Option<Vec<f64>> = |it| it.durations;
    let _: fn(T) -> Option<Vec<u32>> = |it| it.vertex_capacities;
    let _: fn(T) -> Option<Vec<u32>> = |it| it.edge_capacities;
    let _: fn(T) -> f64 = |it| it.headway;
    let _: fn(T) -> Option<f64> = |it| it.radius;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + PartialEq + Default);
}

fn mapf_solve() {
    let _: fn(&mapf::Problem, &mapf::Options, &Budget) -> Result<mapf::Outcome> = mapf::solve;
}

fn mapf_validate() {
    let _: fn(&mapf::Problem, &mapf::Solution) -> result::Result<(), mapf::Fault> = mapf::validate;
}

fn team_edge() {
    use discplan::team::Edge as T;
    let _: fn(T) -> graph::Vertex = |it| it.from;
    let _: fn(T) -> graph::Vertex = |it| it.to;
    let _: fn(T) -> f64 = |it| it.cost;
    let _: fn(T) -> Option<f64> = |it| it.supported_cost;
    let _: fn(T) -> Vec<graph::Vertex> = |it| it.support;
    let _: fn(graph::Vertex, graph::Vertex, f64) -> T = T::new;
    fn with_support(
        this: T,
        supported_cost: f64,
        support: impl IntoIterator<Item = graph::Vertex>,
    ) -> T {
        T::with_support(this, supported_cost, support)
    }
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + PartialEq);
}

fn team_fault() {
    use discplan::team::Fault as T;
    let _: fn(T) -> Option<usize> = |it| it.step;
    let _: fn(T) -> String = |it| it.cause;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + PartialEq + Eq + error::Error + fmt::Display);
}

fn team_options() {
    use discplan::team::Options as T;
    let _: fn(T) -> team::Solver = |it| it.solver;
    let _: fn(T) -> usize = |it| it.horizon;
    let _: fn(T) -> usize = |it| it.uses;
    let _: fn(team::Solver) -> T = T::new;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + PartialEq + Eq + Default);
}

fn team_plan() {
    use discplan::team::Plan as T;
    let _: fn(T) -> Vec<team::Step> = |it| it.steps;
    let _: fn(T) -> f64 = |it| it.cost;
    let _: fn(T) -> Option<f64> = |it| it.lower_bound;
    let _: fn(T) -> bool = |it| it.optimal;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + PartialEq);
}

fn team_problem() {
    use discplan::team::Problem as T;
    let _: fn(usize, Vec<team::Edge>, f64, Vec<graph::Vertex>, Vec<graph::Vertex>) -> Result<T> =
        T::new;
    let _: fn(T, Vec<Point>) -> Result<T> = T::with_positions;
    let _: fn(&T) -> &graph::Graph = T::graph;
    let _: fn(&T) -> &[team::Edge] = T::edges;
    let _: fn(&T, graph::Vertex, graph::Vertex) -> Option<&team::Edge> = T::edge_between;
    let _: fn(&T) -> f64 = T::support_cost;
    let _: fn(&T) -> &[graph::Vertex] = T::starts;
    let _: fn(&T) -> &[graph::Vertex] = T::goals;
    let _: fn(&T) -> usize = T::robots;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + PartialEq);
}

fn team_solver() {
    use discplan::team::Solver as T;
    let _ = [
        T::Auto,
        T::Optimal,
        T::Naive,
        T::JsgUcs,
        T::JsgAstar,
        T::Ces,
        T::Rhoc,
    ];
    let _: &[T] = T::ALL;
    let _: fn(T) -> &'static str = T::name;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + Copy + PartialEq + Eq + Default + fmt::Display + FromStr);
}

fn team_step() {
    use discplan::team::Step as T;
    let _: fn(T) -> Vec<graph::Vertex> = |it| it.positions;
    let _: fn(T) -> Vec<(usize, usize)> = |it| it.supports;
    let _: fn(Vec<graph::Vertex>, Vec<(usize, usize)>) -> T = T::new;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + PartialEq + Eq);
}

fn team_check() {
    let _: fn(&team::Problem, &[team::Step]) -> result::Result<f64, team::Fault> = team::check;
}

fn team_solve() {
    let _: fn(&team::Problem, &team::Options, &Budget) -> Result<team::Plan> = team::solve;
}
