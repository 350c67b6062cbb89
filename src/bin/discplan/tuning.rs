//! The flags that `mapf` and `bench` share: what the agents are, and how a graph planner is tuned.

use std::time::Duration;

use clap::Args;
use clap::builder::RangedU64ValueParser;
use discplan::mapf::{
    CarpOptions, Conflicts, DrrtOptions, MaRrtOptions, Objective, Options, Problem, Solver,
};
use discplan::{Budget, Result};

use crate::choice::one_of;
use crate::effort::Effort;

/// How long a run lasts if no flag bounds it.
pub const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(10);

#[derive(Args)]
pub struct RunFlags {
    /// Treat the agents as discs of this radius, on a graph whose vertices have positions
    #[arg(long, value_name = "R")]
    pub radius: Option<f64>,
    /// Let any agent take any goal
    #[arg(long)]
    unlabeled: bool,
    /// What lacam lowers after its first solution
    #[arg(long, value_name = "NAME", default_value_t, value_parser = one_of(Objective::ALL, Objective::name))]
    objective: Objective,
    /// Stop at the first solution, where an anytime solver would improve it until the time limit
    /// (10 s a run unless set)
    #[arg(long)]
    first: bool,
    #[command(flatten)]
    pub effort: Effort,
    #[command(flatten)]
    tuning: Tuning,
}

impl RunFlags {
    /// `problem` with the kind of agents that the flags ask for.
    pub fn apply_to(&self, mut problem: Problem, budget: &Budget) -> Result<Problem> {
        if self.unlabeled {
            problem = problem.with_labeled(false);
        }
        if let Some(radius) = self.radius {
            let conflicts = Conflicts::for_discs(problem.graph(), radius, budget)?;
            problem = problem.with_conflicts(conflicts);
        }
        Ok(problem)
    }

    pub fn options(&self, solver: Solver) -> Options {
        self.tuning
            .options(solver)
            .with_objective(self.objective)
            .with_first(self.first)
    }
}

fn up_to(most: f64) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        let number = text
            .parse()
            .ok()
            .filter(|number| (0.0..=most).contains(number));
        number.ok_or_else(|| format!("expected a number from 0 to {most}"))
    }
}

#[derive(Args)]
#[command(next_help_heading = "Options of single solvers")]
struct Tuning {
    /// carp: the most priority orders to try
    #[arg(long, value_name = "N", default_value_t = CarpOptions::default().shuffles)]
    #[arg(value_parser = clap::value_parser!(u64).range(1..))]
    shuffles: u64,
    /// carp, drrt: shuffle afresh after each failure, as the papers do, instead of moving the agent
    /// that failed to the front
    #[arg(long)]
    no_promotion: bool,
    /// drrt: sample within this many edges of the shortest paths (Δ) [default: drawn for each
    /// sample]
    #[arg(long, value_name = "EDGES")]
    detour: Option<u32>,
    /// drrt: how many nearest nodes to expand and rewire (N)
    #[arg(long, value_name = "N", default_value_t = DrrtOptions::default().neighbors)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=1000))]
    neighbors: usize,
    /// drrt: expand only the nearest node
    #[arg(long)]
    no_expansion: bool,
    /// drrt: do not rewire the tree
    #[arg(long)]
    no_rewiring: bool,
    /// drrt: drop a connection to the goals unless it brings every agent home, as the paper does
    #[arg(long)]
    no_salvage: bool,
    /// MA-RRT*: the probability of sampling the goal (p)
    #[arg(long, value_name = "P", default_value_t = MaRrtOptions::default().goal_bias)]
    #[arg(value_parser = up_to(1.0))]
    goal_bias: f64,
    /// MA-RRT*: the spread of informed samples, in mean edge lengths (σ)
    #[arg(long, value_name = "EDGES", default_value_t = MaRrtOptions::default().spread)]
    #[arg(value_parser = up_to(1e9))]
    spread: f64,
}

impl Tuning {
    fn options(&self, solver: Solver) -> Options {
        let mut options = Options::new(solver);
        options.carp.shuffles = self.shuffles;
        options.carp.promote = !self.no_promotion;
        options.drrt.promote = !self.no_promotion;
        options.drrt.detour = self.detour;
        options.drrt.neighbors = self.neighbors;
        options.drrt.expansion = !self.no_expansion;
        options.drrt.rewiring = !self.no_rewiring;
        options.drrt.salvage = !self.no_salvage;
        options.ma_rrt.goal_bias = self.goal_bias;
        options.ma_rrt.spread = self.spread;
        options
    }
}
