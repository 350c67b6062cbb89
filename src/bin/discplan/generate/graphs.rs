//! The families of graph problems.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, Subcommand};
use discplan::formats::graph;
use discplan::generate::graphs;
use discplan::mapf::Problem;
use discplan::{Error, Result};

use crate::output;

#[derive(Subcommand)]
pub enum GraphFamily {
    /// Agents on a grid's spanning tree, with the other edges put back in nine steps
    SpanningGrid {
        /// Vertices along each side
        #[arg(long, value_name = "N", default_value_t = 20)]
        side: usize,
        /// From 0, the tree, to 9, the whole grid
        #[arg(long, value_name = "K")]
        step: usize,
        #[command(flatten)]
        draw: Draw,
    },
    /// Pairs of agents that swap the arms of a tree, which no priority order solves
    SwapTree(Draw),
    /// Agents on a grid with random obstacles
    ObstacleGrid {
        /// Cells along each side
        #[arg(long, value_name = "N", default_value_t = 30)]
        side: usize,
        /// The share of the cells that are obstacles
        #[arg(long, value_name = "SHARE", default_value_t = 0.25)]
        blocked: f64,
        #[command(flatten)]
        draw: Draw,
    },
    /// Random agents on a graph of your own
    Agents {
        /// The graph, in any format that `mapf` reads
        #[arg(long, value_name = "FILE")]
        map: PathBuf,
        #[command(flatten)]
        draw: Draw,
    },
}

#[derive(Args)]
pub struct Draw {
    /// How many agents
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    agents: u32,
    /// Seed for every random choice
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Write libMultiRobotPlanning YAML, or for a grid a MovingAI .scen with its .map; - for
    /// standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

impl GraphFamily {
    pub fn run(&self) -> Result<ExitCode> {
        let (Self::SpanningGrid { draw, .. }
        | Self::SwapTree(draw)
        | Self::ObstacleGrid { draw, .. }
        | Self::Agents { draw, .. }) = self;
        let target = &draw.output;
        let extension = output::extension(target);
        if extension == "map" {
            let cause = "name the .scen file; the .map is written beside it";
            return Err(Error::invalid("--output", cause));
        }
        let given_map = match self {
            Self::Agents { map, .. } => Some(map),
            _ => None,
        };
        let is_scenario = extension == "scen";
        let new_map = (is_scenario && given_map.is_none()).then(|| target.with_extension("map"));
        output::prepare(new_map.iter().chain([target]), given_map)?;

        let problem = self.generate(draw.agents as usize, draw.seed)?;
        if let Some(map) = &new_map {
            output::write(map, |out| graph::write_movingai_map(out, &problem))?;
        }
        match new_map.as_ref().or(given_map) {
            Some(map) if is_scenario => {
                let name = map.file_name().unwrap_or_default().to_string_lossy();
                output::write(target, |out| {
                    graph::write_movingai_scenario(out, &problem, &name)
                })?;
            }
            _ => output::write(target, |out| graph::write_problem_yaml(out, &problem))?,
        }
        let vertices = problem.graph().vertex_count();
        let summary = format!("{} agents on {vertices} vertices", draw.agents);
        output::summarize(Some(target), &summary)?;
        Ok(ExitCode::SUCCESS)
    }

    fn generate(&self, agents: usize, seed: u64) -> Result<Problem> {
        match self {
            Self::SpanningGrid { side, step, .. } => {
                graphs::spanning_grid(*side, *step, agents, seed)
            }
            Self::SwapTree(_) => graphs::swap_tree(agents, seed),
            Self::ObstacleGrid { side, blocked, .. } => {
                graphs::obstacle_grid(*side, *blocked, agents, seed)
            }
            Self::Agents { map, .. } => {
                let map = graph::read_problem(map, None, Some(0))?;
                graphs::random_agents(&map, agents, seed)
            }
        }
    }
}
