//! The flags that choose and tune a graph planner.

use clap::Args;
use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};
use discplan::mapf::{CarpOptions, DrrtOptions, MaRrtOptions, Options, Solver};

pub fn solver_names() -> impl TypedValueParser<Value = Solver> {
    PossibleValuesParser::new(Solver::ALL.iter().map(|solver| solver.name()))
        .try_map(|name| name.parse::<Solver>())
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
pub struct Tuning {
    /// carp: the most priority orders to try
    #[arg(long, value_name = "N", default_value_t = CarpOptions::default().shuffles)]
    #[arg(value_parser = clap::value_parser!(u64).range(1..))]
    shuffles: u64,
    /// carp: shuffle afresh after each failure, instead of moving the agent that failed to the front
    #[arg(long)]
    no_promotion: bool,
    /// drrt: sample within this many edges of the shortest paths (Δ) [default: drawn for each sample]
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
    pub fn options(&self, solver: Solver) -> Options {
        let mut options = Options::new(solver);
        options.carp.shuffles = self.shuffles;
        options.carp.promote = !self.no_promotion;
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
