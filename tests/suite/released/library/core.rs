//! The crate root, geometry, scenes, plans and the verifier.

use std::error;
use std::fmt;
use std::hash::Hash;
use std::io;
use std::ops::Add;
use std::ops::Div;
use std::ops::Mul;
use std::ops::Neg;
use std::ops::Sub;
use std::panic::RefUnwindSafe;
use std::panic::UnwindSafe;
use std::path;
use std::result;
use std::str::FromStr;
use std::time::Duration;

use discplan::{
    Budget, Curve, Guarantee, InvalidInput, Move, Obstacle, Options, Plan, Point, Polygon,
    Progress, Result, Scene, Solver, Trajectory, Workspace, geometry, mapf, motion, scene,
    shortest_path, verify,
};

fn geometry_bounds() {
    use discplan::geometry::Bounds as T;
    let _ = |min: Point, max: Point| T { min, max };
    let _: fn(&T) -> bool = T::is_empty;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + Copy + PartialEq);
}

fn geometry_curve() {
    use discplan::Curve as T;
    use discplan::geometry::Curve as _;
    let _ = |from: Point, to: Point| T::Segment { from, to };
    let _ = |from: Point, to: Point, center: Point, sweep: f64| T::Arc {
        from,
        to,
        center,
        sweep,
    };
    let _ = |(T::Segment { .. } | T::Arc { .. }): T| ();
    let _: fn(Point, Point) -> T = T::segment;
    let _: fn(Point, Point, f64) -> T = T::arc;
    let _: fn(&T) -> Point = T::from;
    let _: fn(&T) -> Point = T::to;
    let _: fn(&T) -> f64 = T::length;
    let _: fn(&T, f64) -> Point = T::point_at;
    let _: fn(&T, Point) -> f64 = T::distance_to;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + Copy + PartialEq);
}

fn geometry_point() {
    use discplan::Point as T;
    use discplan::geometry::Point as _;
    let _ = |x: f64, y: f64| T { x, y };
    const fn new(x: f64, y: f64) -> T {
        T::new(x, y)
    }
    let _: fn(T, T) -> f64 = T::distance;
    implements!([f64; 2]: From<T>);
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + Copy + PartialEq + Default + serde::Serialize + serde::de::DeserializeOwned + From<[f64; 2]> + From<(f64, f64)> + fmt::Display + Add + Sub + Mul<f64> + Div<f64> + Neg);
}

fn motion_guarantee() {
    use discplan::Guarantee as T;
    use discplan::motion::Guarantee as _;
    let _ = [T::NearOptimal, T::None];
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + Copy + PartialEq + Eq + fmt::Display);
}

fn motion_move() {
    use discplan::Move as T;
    use discplan::motion::Move as _;
    let _: fn(T) -> f64 = |it| it.t0;
    let _: fn(T) -> f64 = |it| it.t1;
    let _: fn(T) -> Curve = |it| it.curve;
    let _: fn(f64, f64, Curve) -> T = T::new;
    let _: fn(&T, f64) -> Point = T::position_at;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + Copy + PartialEq);
}

fn motion_path() {
    use discplan::Path as T;
    use discplan::motion::Path as _;
    let _: fn(&T) -> Point = T::from;
    let _: fn(&T) -> Point = T::to;
    let _: fn(&T) -> &[Curve] = T::curves;
    let _: fn(&T) -> f64 = T::length;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + PartialEq);
}

fn motion_plan() {
    use discplan::Plan as T;
    use discplan::motion::Plan as _;
    let _: fn(T) -> String = |it| it.solver;
    let _: fn(T) -> Guarantee = |it| it.guarantee;
    let _: fn(T) -> f64 = |it| it.total_length;
    let _: fn(T) -> f64 = |it| it.lower_bound;
    let _: fn(T) -> f64 = |it| it.makespan;
    let _: fn(T) -> Vec<Trajectory> = |it| it.robots;
    let _: fn(T) -> motion::Statistics = |it| it.statistics;
    fn new(solver: impl Into<String>, robots: Vec<Trajectory>) -> T {
        T::new(solver, robots)
    }
    let _: fn(&T, &[Point], f64) -> Vec<Point> = T::positions_at;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone);
}

fn motion_statistics() {
    use discplan::motion::Statistics as T;
    let _: fn(T) -> usize = |it| it.zero_hops;
    let _: fn(T) -> usize = |it| it.one_hops;
    let _: fn(T) -> Vec<(&'static str, Duration)> = |it| it.phases;
    let _: fn(T) -> Vec<Duration> = |it| it.rounds;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + Default);
}

fn motion_trajectory() {
    use discplan::Trajectory as T;
    use discplan::motion::Trajectory as _;
    let _: fn(T) -> usize = |it| it.start;
    let _: fn(T) -> usize = |it| it.goal;
    let _: fn(T) -> Vec<Move> = |it| it.moves;
    let _: fn(usize, usize, Vec<Move>) -> T = T::new;
    let _: fn(&T) -> f64 = T::length;
    let _: fn(&T) -> f64 = T::arrival;
    let _: fn(&T, f64) -> Option<Point> = T::position_at;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + PartialEq);
}

fn budget() {
    use discplan::Budget as T;
    let _: fn() -> T = T::new;
    let _: fn(T, Duration) -> T = T::with_time_limit;
    let _: fn(T, u64) -> T = T::with_iterations;
    let _: fn(T, usize) -> T = T::with_memory_limit;
    let _: fn(T, u64) -> T = T::with_seed;
    fn with_observer(this: T, observer: impl Fn(Progress) + Send + Sync + 'static) -> T {
        T::with_observer(this, observer)
    }
    let _: fn(&T) = T::cancel;
    let _: fn(&T) -> Result<()> = T::check;
    let _: fn(&T) -> Option<Duration> = T::time_left;
    implements!(T: Send + Sync + Clone + Default + fmt::Debug);
}

fn error() {
    use discplan::Error as T;
    let _: fn(InvalidInput) -> T = T::Invalid;
    let _: fn(String) -> T = T::NoSolution;
    let _: fn(String) -> T = T::GaveUp;
    let _: fn(T) -> Option<(path::PathBuf, io::Error)> = |it| match it {
        T::Io { file, source, .. } => Some((file, source)),
        _ => None,
    };
    let _ = [T::Cancelled];
    fn invalid(place: impl fmt::Display, cause: impl fmt::Display) -> T {
        T::invalid(place, cause)
    }
    fn io(file: impl AsRef<path::Path>, source: io::Error) -> T {
        T::io(file, source)
    }
    fn in_file(this: T, file: impl AsRef<path::Path>) -> T {
        T::in_file(this, file)
    }
    implements!(T: Send + Sync + fmt::Debug + error::Error + fmt::Display + From<InvalidInput>);
}

fn invalid_input() {
    use discplan::InvalidInput as T;
    let _: fn(T) -> Option<path::PathBuf> = |it| it.file;
    let _: fn(T) -> String = |it| it.place;
    let _: fn(T) -> String = |it| it.cause;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + PartialEq + Eq + error::Error + fmt::Display);
}

fn options() {
    use discplan::Options as T;
    let _: fn(T) -> Solver = |it| it.solver;
    let _: fn(T) -> bool = |it| it.sequential;
    let _: fn(T) -> Budget = |it| it.budget;
    let _: fn() -> T = T::new;
    let _: fn(T, Solver) -> T = T::with_solver;
    let _: fn(T, bool) -> T = T::with_sequential;
    let _: fn(T, Budget) -> T = T::with_budget;
    implements!(T: Send + Sync + fmt::Debug + Clone + Default);
}

fn planner() {
    use discplan::Planner as T;
    let _: fn(&Scene) -> T = T::new;
    let _: fn(&T) -> &shortest_path::TangentGraph = T::graph;
    let _: fn(&T, &Scene, &Options) -> Result<Plan> = T::plan;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug);
}

fn progress() {
    use discplan::Progress as T;
    let _: fn(T) -> &'static str = |it| it.phase;
    let _: fn(T) -> u64 = |it| it.done;
    let _: fn(T) -> u64 = |it| it.total;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + Copy + PartialEq + Eq);
}

fn result() {
    let _: fn(Result<u8, u8>) -> result::Result<u8, u8> = |alias| alias;
}

fn solver() {
    use discplan::Solver as T;
    let _: fn(mapf::Solver) -> T = T::Graph;
    let _ = [T::Auto, T::Standalone, T::Geometric];
    let _: &'static [T] = T::ALL;
    let _: fn(T) -> &'static str = T::name;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + Copy + PartialEq + Eq + Default + fmt::Display + FromStr);
}

fn plan() {
    let _: fn(&Scene, &Options) -> Result<Plan> = discplan::plan;
}

fn scene_obstacle() {
    use discplan::Obstacle as T;
    use discplan::scene::Obstacle as _;
    let _: fn(Polygon) -> T = T::Polygon;
    let _ = |center: Point, radius: f64| T::Disc { center, radius };
    let _: fn(Vec<Point>) -> T = T::Wall;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + PartialEq + From<Polygon>);
}

fn scene_polygon() {
    use discplan::Polygon as T;
    use discplan::scene::Polygon as _;
    let _: fn(T) -> Vec<Point> = |it| it.outer;
    let _: fn(T) -> Vec<Vec<Point>> = |it| it.holes;
    fn new(outer: impl IntoIterator<Item = impl Into<Point>>) -> T {
        T::new(outer)
    }
    fn rectangle(corner: impl Into<Point>, opposite: impl Into<Point>) -> T {
        T::rectangle(corner, opposite)
    }
    fn with_hole(this: T, hole: impl IntoIterator<Item = impl Into<Point>>) -> T {
        T::with_hole(this, hole)
    }
    fn rings(this: &T) -> impl Iterator<Item = &[Point]> {
        T::rings(this)
    }
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + PartialEq);
}

fn scene_position() {
    use discplan::scene::Position as T;
    let _: fn(usize) -> T = T::Start;
    let _: fn(usize) -> T = T::Goal;
    let _ = |(T::Start(..) | T::Goal(..)): T| ();
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + Copy + PartialEq + Eq + PartialOrd + Ord + Hash + fmt::Display);
}

fn scene_risk() {
    use discplan::scene::Risk as T;
    let _: fn(T) -> Vec<scene::RiskyRegion> = |it| it.regions;
    let _: fn(T) -> f64 = |it| it.support_range;
    let _: fn(T) -> f64 = |it| it.support_cost;
    fn new(
        regions: impl IntoIterator<Item = scene::RiskyRegion>,
        support_range: f64,
        support_cost: f64,
    ) -> T {
        T::new(regions, support_range, support_cost)
    }
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + PartialEq);
}

fn scene_risky_region() {
    use discplan::scene::RiskyRegion as T;
    let _: fn(T) -> Polygon = |it| it.area;
    let _: fn(T) -> f64 = |it| it.cost;
    let _: fn(T) -> f64 = |it| it.supported_cost;
    let _: fn(Polygon, f64, f64) -> T = T::new;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + PartialEq);
}

fn scene_scene() {
    use discplan::Scene as T;
    use discplan::scene::Scene as _;
    fn new(
        workspace: Workspace,
        radius: f64,
        starts: impl IntoIterator<Item = impl Into<Point>>,
        goals: impl IntoIterator<Item = impl Into<Point>>,
    ) -> Result<T> {
        T::new(workspace, radius, starts, goals)
    }
    let _: fn(T, bool) -> T = T::with_labeled;
    let _: fn(T, f64) -> Result<T> = T::with_speed;
    let _: fn(T, scene::Risk) -> Result<T> = T::with_risk;
    let _: fn(&T) -> Option<&scene::Risk> = T::risk;
    let _: fn(&T) -> &Workspace = T::workspace;
    let _: fn(&T) -> f64 = T::radius;
    let _: fn(&T) -> f64 = T::tolerance;
    let _: fn(&T) -> &[Point] = T::starts;
    let _: fn(&T) -> &[Point] = T::goals;
    let _: fn(&T) -> bool = T::is_labeled;
    let _: fn(&T) -> f64 = T::speed;
    let _: fn(&T) -> geometry::Bounds = T::bounds;
    let _: fn(&T) -> scene::Separation = T::separation;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + PartialEq);
}

fn scene_separation() {
    use discplan::scene::Separation as T;
    let _: fn(T) -> Vec<scene::Violation> = |it| it.violations;
    let _: fn(T) -> f64 = |it| it.largest_radius;
    let _: fn(&T) -> bool = T::holds;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + PartialEq + fmt::Display);
}

fn scene_violation() {
    use discplan::scene::Violation as T;
    let _: fn(T) -> scene::Position = |it| it.position;
    let _: fn(T) -> Option<scene::Position> = |it| it.other;
    let _: fn(T) -> f64 = |it| it.distance;
    let _: fn(T) -> f64 = |it| it.needed;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + PartialEq + fmt::Display);
}

fn scene_workspace() {
    use discplan::Workspace as T;
    use discplan::scene::Workspace as _;
    fn new(boundary: Option<Polygon>, obstacles: impl IntoIterator<Item = Obstacle>) -> Result<T> {
        T::new(boundary, obstacles)
    }
    let _: fn(&T) -> Option<&Polygon> = T::boundary;
    let _: fn(&T) -> &[Obstacle] = T::obstacles;
    let _: fn(&T) -> &[String] = T::warnings;
    let _: fn(&T) -> usize = T::edge_count;
    let _: fn(&T) -> geometry::Bounds = T::bounds;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + PartialEq);
}

fn verify_fault() {
    use discplan::verify::Fault as T;
    let _: fn(T) -> verify::FaultKind = |it| it.kind;
    let _: fn(T) -> Vec<usize> = |it| it.robots;
    let _: fn(T) -> Option<f64> = |it| it.time;
    let _: fn(T) -> Option<Point> = |it| it.place;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + PartialEq + error::Error + fmt::Display);
}

fn verify_fault_kind() {
    use discplan::verify::FaultKind as T;
    let _ = [
        T::Roster,
        T::Malformed,
        T::Timing,
        T::Gap,
        T::Speed,
        T::Wall,
        T::Collision,
        T::Figures,
    ];
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + Copy + PartialEq + Eq);
}

fn verify_verify() {
    use discplan::verify::verify as _;
    let _: fn(&Scene, &Plan) -> Result<(), verify::Fault> = discplan::verify;
}
