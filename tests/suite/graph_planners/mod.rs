//! The papers' graph planners. `solve` validates every solution, and `validator` tests the validator.

mod discs;
mod every_solver;
mod families;
mod reservations;
mod validator;

use discplan::graph::{Graph, Vertex};
use discplan::mapf::{self, Options, Outcome, Problem, Solver};
use discplan::{Budget, Point, Result};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

fn first(problem: &Problem, solver: Solver, iterations: u64) -> Result<Outcome> {
    mapf::solve(
        problem,
        &Options::new(solver).with_first(true),
        &Budget::new().with_iterations(iterations),
    )
}

/// A lattice of `side` × `side` jittered points a unit apart, with both diagonals: edges cross, and differ in length.
fn jittered_lattice(side: u32, seed: u64) -> Graph {
    let mut rng = Pcg64Mcg::seed_from_u64(seed);
    let mut jitter = |coordinate: u32| f64::from(coordinate) + rng.random_range(-0.15..0.15);
    let points: Vec<_> = (0..side * side)
        .map(|v| Point::new(jitter(v % side), jitter(v / side)))
        .collect();
    let pairs = (0..side * side).flat_map(|a| (0..a).map(move |b| (a, b)));
    let edges = pairs
        .map(|(a, b): (Vertex, Vertex)| (a, b, points[a as usize].distance(points[b as usize])));
    Graph::undirected(points.len(), edges.filter(|edge| edge.2 < 1.5))
        .unwrap()
        .with_positions(points)
        .unwrap()
}

/// The least length of a vector that changes uniformly from `before` to `after`.
fn closest(before: Point, after: Point) -> f64 {
    let drift = after - before;
    let share =
        -(before.x * drift.x + before.y * drift.y) / (drift.x * drift.x + drift.y * drift.y);
    (before
        + drift
            * if share.is_finite() {
                share.clamp(0.0, 1.0)
            } else {
                0.0
            })
    .distance(Point::default())
}
