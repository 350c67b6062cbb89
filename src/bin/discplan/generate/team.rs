//! `discplan generate team`: random graphs with risky edges.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, ValueEnum};
use discplan::generate::team::{Density, Family};
use discplan::{Result, formats};

use crate::output;

#[derive(Clone, Copy, ValueEnum)]
enum DensityName {
    /// 1.25 edges for each node
    Sparse,
    /// 2 edges for each node
    Moderate,
    /// 3 edges for each node
    Dense,
}

#[derive(Args)]
pub struct Team {
    /// Nodes in the graph
    #[arg(long, value_name = "N", default_value_t = 20)]
    nodes: usize,
    /// Robots in the team
    #[arg(long, value_name = "N", default_value_t = 4)]
    robots: usize,
    /// How many edges the graph has
    #[arg(long, value_name = "NAME", default_value = "sparse")]
    density: DensityName,
    /// Edges that are risky [default: a third of them]
    #[arg(long, value_name = "N")]
    risky_edges: Option<usize>,
    /// Support nodes of each risky edge
    #[arg(long, value_name = "N", default_value_t = 2)]
    support_nodes: usize,
    /// Seed for every random choice
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Where to write the problem; - is standard output
    #[arg(short, long, value_name = "PROBLEM.json", default_value = "-")]
    output: PathBuf,
}

impl Team {
    pub fn run(self) -> Result<ExitCode> {
        let density = match self.density {
            DensityName::Sparse => Density::Sparse,
            DensityName::Moderate => Density::Moderate,
            DensityName::Dense => Density::Dense,
        };
        let mut family = Family::new(self.nodes, self.robots, density);
        family.risky_edges = self.risky_edges;
        family.support_nodes = self.support_nodes;
        let problem = family.generate(self.seed)?;
        output::write(&self.output, |out| {
            formats::team::write_problem(out, &problem)
        })?;
        Ok(ExitCode::SUCCESS)
    }
}
