//! Turns a floor plan into a roadmap, runs a graph planner on it, and checks the motion in the plane.
//!
//! `cargo run --release --example make_a_roadmap`

use discplan::roadmap::{self, Layout, Roadmap};
use discplan::{Budget, Plan, formats, mapf, verify};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let scene = formats::read_scene("data/antipodal.json")?;
    let budget = Budget::new();
    let roadmap = Roadmap::new(&scene, &roadmap::Options::new(Layout::Triangular), &budget)?;
    println!(
        "{} vertices and {} directed edges",
        roadmap.graph().vertex_count(),
        roadmap.graph().edge_count()
    );

    // A planner of your own reads `problem.graph()` and `problem.conflicts()`, and returns a `mapf::Solution`.
    let problem = roadmap.problem(&budget)?;
    let solution =
        mapf::solve(&problem, &mapf::Options::new(mapf::Solver::Carp), &budget)?.solution;
    println!(
        "sum of costs {} in {} steps",
        solution.sum_of_costs(),
        solution.makespan()
    );

    let plan = Plan::new("carp", roadmap.trajectories(&solution)?);
    verify(&scene, &plan)?;
    println!("the discs can drive it: length {:.3}", plan.total_length);
    Ok(())
}
