//! Checks the near-optimality bound on seeded scenes, as a test of your own might.
//!
//! `cargo run --release --example check_the_bound`

use discplan::generate::{Layout, Placement};
use discplan::{Guarantee, Options, plan, verify};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (radius, robots) = (0.5, 40);
    let mut worst = 0.0f64;
    for seed in 0..20 {
        let scene = Layout::transfer()
            .with_triangles(10)
            .scene(radius, &Placement::new(robots).with_seed(seed))?;
        assert!(scene.separation().holds());

        let plan = plan(&scene, &Options::new())?;
        verify(&scene, &plan)?;
        let excess = plan.total_length - plan.lower_bound;
        assert_eq!(plan.guarantee, Guarantee::NearOptimal);
        assert!((-1e-9..=4.0 * radius * robots as f64).contains(&excess));
        worst = worst.max(excess);
    }
    println!(
        "the largest excess over the lower bound is {worst:.4}; the theorem allows {}",
        4.0 * radius * robots as f64
    );
    Ok(())
}
