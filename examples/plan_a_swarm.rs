//! Plans a swarm on a floor plan from a polygon file, and draws the plan.
//!
//! `cargo run --release --example plan_a_swarm -- data/floor.wkt plan.svg`

use discplan::formats::{MapOptions, read_map};
use discplan::generate::{Placement, scatter};
use discplan::render::Picture;
use discplan::{Options, Result, plan};

fn main() -> Result<()> {
    let mut arguments = std::env::args().skip(1);
    let map = read_map(
        arguments.next().unwrap_or("data/floor.wkt".into()),
        &MapOptions::new(),
    )?;
    let scene = scatter(&map.workspace, 0.25, &Placement::new(30))?;

    let plan = plan(&scene, &Options::new())?;
    for robot in &plan.robots {
        println!(
            "start {:2} reaches goal {:2} at time {:.2}",
            robot.start,
            robot.goal,
            robot.arrival()
        );
    }
    println!(
        "total length {:.3}; no plan is shorter than {:.3}",
        plan.total_length, plan.lower_bound
    );
    match arguments.next() {
        Some(file) => Picture::of_scene(&scene, Some(&plan))?.save(file),
        None => Ok(()),
    }
}
