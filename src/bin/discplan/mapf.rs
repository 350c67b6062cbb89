//! `discplan mapf`: paths for agents on a grid or a graph.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use discplan::formats::graph;
use discplan::mapf::{self, Outcome, Solver};
use discplan::render::Picture;
use discplan::{Error, Result};

use crate::choice::{graph_solver_purpose, one_explained};
use crate::interrupt::keeping_the_best;
use crate::tuning::{DEFAULT_TIME_LIMIT, RunFlags};
use crate::{output, picture};

#[derive(Args)]
#[command(
    after_help = "Example:\n  discplan mapf --map grid.map --scen grid.scen --agents 100 -o paths.txt"
)]
pub struct Mapf {
    /// The graph: MovingAI map, libMultiRobotPlanning YAML, GraphML, Nav2 route graph or roadmap
    #[arg(long, value_name = "FILE")]
    map: PathBuf,
    /// The agents, unless the map's file has them: MovingAI scenario, Continuous-CBS tasks or YAML
    #[arg(long, value_name = "FILE")]
    scen: Option<PathBuf>,
    /// Take only the first N agents
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    agents: Option<u32>,
    /// The planner
    #[arg(long, value_name = "NAME", default_value_t, value_parser = one_explained(Solver::ALL, Solver::name, graph_solver_purpose))]
    solver: Solver,
    /// Write the paths: JSON for .json, otherwise mapf-visualizer text; - for standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Draw the paths: .svg, .png, or .html for a page that plays them
    #[arg(long, value_name = "FILE", value_parser = picture::file)]
    picture: Option<PathBuf>,
    #[command(flatten)]
    flags: RunFlags,
}

impl Mapf {
    pub fn run(self) -> Result<ExitCode> {
        let budget = self.flags.effort.start(Some(DEFAULT_TIME_LIMIT))?;
        output::prepare(
            self.output.iter().chain(&self.picture),
            self.scen.iter().chain([&self.map]),
        )?;
        let problem = graph::read_problem(
            &self.map,
            self.scen.as_deref(),
            self.agents.map(|n| n as usize),
        )?;
        let problem = self.flags.apply_to(problem, &budget)?;
        let agents_file = self.scen.as_ref().unwrap_or(&self.map);
        let options = self.flags.options(self.solver);
        let outcome = keeping_the_best(&budget, || mapf::solve(&problem, &options, &budget))
            .map_err(|error| match error {
                Error::Invalid(input) if input.place == "objective" => {
                    Error::invalid("--objective", input.cause)
                }
                other => other.in_file(agents_file),
            })?;
        if let Some(target) = &self.output {
            let json = target
                .extension()
                .is_some_and(|extension| extension.eq_ignore_ascii_case("json"));
            let write = if json {
                graph::write_paths_json
            } else {
                graph::write_paths_text
            };
            output::write(target, |out| write(out, &problem, &outcome))?;
        }
        if let Some(file) = &self.picture {
            let title = picture::title(&self.map);
            Picture::of_agents(&problem, Some(&outcome), self.flags.radius)?
                .with_title(title)
                .save(file)?;
        }
        output::summarize(self.output.as_deref(), &summary(&outcome))?;
        Ok(ExitCode::SUCCESS)
    }
}

fn summary(outcome: &Outcome) -> String {
    let Outcome {
        solver,
        costs,
        lower_bounds: bounds,
        time,
        first_sum_of_costs,
        first_time,
        ..
    } = outcome;
    let row = |name: &str, cost: f64, bound: f64, digits: usize| {
        let ratio = if bound > 0.0 {
            format!(", ratio {:.3}", cost / bound)
        } else {
            String::new()
        };
        format!("{name:<15}{cost:.digits$} (lower bound {bound:.digits$}{ratio})")
    };
    let digits = if costs.distance.fract() == 0.0 { 0 } else { 3 };
    [
        format!(
            "solved {} agents with {solver} in {time:.1?}",
            outcome.solution.paths().len()
        ),
        row(
            "sum of costs",
            costs.sum_of_costs as f64,
            bounds.sum_of_costs as f64,
            0,
        ),
        row("makespan", costs.makespan as f64, bounds.makespan as f64, 0),
        row("distance", costs.distance, bounds.distance, digits),
        format!("first solution {first_sum_of_costs} after {first_time:.1?}"),
    ]
    .join("\n")
}
