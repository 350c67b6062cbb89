//! The default graph solver. `solve` validates every solution, so these tests are about finding one, and its cost.

mod discs;
pub mod exhaustive;
mod grids;
mod objectives;

use discplan::mapf::{self, Options, Outcome, Problem, Solver};
use discplan::{Budget, Result};

fn first(problem: &Problem, iterations: u64) -> Result<Outcome> {
    mapf::solve(
        problem,
        &Options::new(Solver::Lacam).with_first(true),
        &Budget::new().with_iterations(iterations),
    )
}

fn improved(problem: &Problem, iterations: u64) -> Result<Outcome> {
    mapf::solve(
        problem,
        &Options::new(Solver::Lacam),
        &Budget::new().with_iterations(iterations),
    )
}

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .unwrap()
        .install(work)
}
