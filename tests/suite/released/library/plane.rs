//! Assignment, free space, shortest paths and roadmaps.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::panic::UnwindSafe;
use std::str::FromStr;

use discplan::{
    Budget, Curve, Path, Point, Result, Scene, Trajectory, Workspace, free_space, graph, mapf,
    roadmap, team,
};

fn assignment_assignment() {
    use discplan::assignment::Assignment as T;
    let _: fn(Vec<Vec<f64>>) -> Result<T> = T::new;
    let _: fn(&T, usize) -> Option<usize> = T::column_of;
    let _: fn(&T) -> f64 = T::cost;
    let _: fn(&T, usize) -> Option<f64> = T::row_dual;
    let _: fn(&T, usize) -> Option<f64> = T::column_dual;
    let _: fn(&mut T, usize, usize, f64) -> Result<()> = T::set_cost;
    let _: fn(&mut T, usize, Vec<f64>) -> Result<()> = T::set_row;
    let _: fn(&mut T, usize, &[f64]) -> Result<()> = T::set_column;
    let _: fn(&mut T, usize, usize) -> Result<()> = T::remove;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone);
}

fn free_space_component() {
    use discplan::free_space::Component as T;
    let _: fn(&T) -> &[Path] = T::loops;
    let _: fn(&T) -> f64 = T::area;
    let _: fn(&T) -> bool = T::is_unbounded;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone);
}

fn free_space_free_space() {
    use discplan::free_space::FreeSpace as T;
    let _: fn(&Workspace, f64) -> Result<T> = T::new;
    let _: fn(&Scene) -> T = T::of;
    let _: fn(&T) -> &Workspace = T::workspace;
    let _: fn(&T) -> f64 = T::radius;
    let _: fn(&T, Point) -> bool = T::contains;
    let _: fn(&T, &Curve) -> bool = T::is_free;
    let _: fn(&T, Point) -> f64 = T::clearance;
    let _: fn(&T) -> &[free_space::Component] = T::components;
    let _: fn(&T, Point) -> Option<usize> = T::component_of;
    let _: fn(&T) -> f64 = T::area;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone);
}

fn roadmap_layout() {
    use discplan::roadmap::Layout as T;
    let _ = [T::Square, T::Triangular, T::MedialAxis];
    let _: &[T] = T::ALL;
    let _: fn(T) -> &'static str = T::name;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + Copy + PartialEq + Eq + Default + fmt::Display + FromStr);
}

fn roadmap_options() {
    use discplan::roadmap::Options as T;
    let _: fn(T) -> roadmap::Layout = |it| it.layout;
    let _: fn(T) -> Option<f64> = |it| it.spacing;
    let _: fn(roadmap::Layout) -> T = T::new;
    let _: fn(T, f64) -> T = T::with_spacing;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + PartialEq + Default);
}

fn roadmap_roadmap() {
    use discplan::roadmap::Roadmap as T;
    let _: fn(&T, &mapf::Solution) -> Result<Vec<Trajectory>> = T::trajectories;
    let _: fn(&T, &Budget) -> Result<team::Problem> = T::team_problem;
    let _: fn(&Scene, &roadmap::Options, &Budget) -> Result<T> = T::new;
    let _: fn(&T) -> &Scene = T::scene;
    let _: fn(&T) -> &graph::Graph = T::graph;
    let _: fn(&T) -> f64 = T::spacing;
    let _: fn(&T) -> &[graph::Vertex] = T::starts;
    let _: fn(&T) -> &[graph::Vertex] = T::goals;
    let _: fn(&T, &Budget) -> Result<mapf::Problem> = T::problem;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone);
}

fn shortest_path_tangent_graph() {
    use discplan::shortest_path::TangentGraph as T;
    let _: fn(free_space::FreeSpace) -> T = T::new;
    let _: fn(&T) -> &free_space::FreeSpace = T::space;
    let _: fn(&T, Point, Point) -> Result<Option<Path>> = T::path;
    let _: fn(&T, Point, Point, &[Point]) -> Result<Option<Path>> = T::path_among;
    let _: fn(&T, &[Point], &[Point], &Budget) -> Result<Vec<Vec<Option<f64>>>> = T::distances;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug);
}
