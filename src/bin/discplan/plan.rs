//! `discplan plan`: a verified plan for a scene.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::Args;
use discplan::{Guarantee, Options, Result, Scene, Solver};

use crate::choice::one_of;
use crate::effort::{Effort, strictly};
use crate::input::{self, Robots, SceneInput};
use crate::output::{self, rounded};
use crate::picture;
use crate::plan_file::Encoding;

const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(60);

#[derive(Args)]
#[command(after_help = "\
Examples:
  discplan plan scene.json -o plan.json --picture plan.html
  discplan plan floor.dxf --radius 0.2 --robots 20 --picture plan.svg
  discplan plan map.yaml --radius 0.2 --starts starts.csv --goals goals.csv -o plan.csv --time-step 0.1

The time limit is 60 s unless set. Exit codes: 0 solved, 1 no solution exists, 2 bad input, 3 gave up.")]
pub struct Plan {
    #[command(flatten)]
    input: SceneInput,
    /// Write the plan: .json, .csv (sampled trajectories) or .geojson (paths); - for standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Draw the plan: .svg, .png, or .html for a page that plays it
    #[arg(long, value_name = "FILE", value_parser = picture::file)]
    picture: Option<PathBuf>,
    /// The planner
    #[arg(long, value_name = "NAME", default_value_t = Solver::Auto, value_parser = one_of(Solver::ALL, Solver::name))]
    solver: Solver,
    /// Move one robot at a time
    #[arg(long)]
    sequential: bool,
    #[command(flatten)]
    encoding: Encoding,
    #[command(flatten)]
    effort: Effort,
}

impl Plan {
    pub fn run(self) -> Result<ExitCode> {
        let budget = self.effort.start(Some(DEFAULT_TIME_LIMIT))?;
        self.output
            .as_deref()
            .map(|target| self.encoding.format_of(target))
            .transpose()?;
        output::prepare(self.output.iter().chain(&self.picture), self.input.files())?;
        let loaded = strictly(&budget, || {
            self.input.load(Robots::Needed, self.effort.seed)
        })?;
        let options = Options::new()
            .with_solver(self.solver)
            .with_sequential(self.sequential)
            .with_budget(budget);
        let began = Instant::now();
        let plan = strictly(&options.budget, || discplan::plan(&loaded.scene, &options))?;
        let time = began.elapsed();
        if let Some(target) = &self.output {
            self.encoding.write_plan(target, &loaded, &plan)?;
        }
        if let Some(file) = &self.picture {
            loaded
                .picture(Some(&plan))?
                .with_title(picture::title(&self.input.file))
                .save(file)?;
        }
        output::summarize(self.output.as_deref(), &summary(&loaded.scene, &plan, time))?;
        Ok(ExitCode::SUCCESS)
    }
}

fn summary(scene: &Scene, plan: &discplan::Plan, time: Duration) -> String {
    let discplan::Plan {
        solver,
        guarantee,
        total_length,
        lower_bound,
        makespan,
        statistics,
        ..
    } = plan;
    let mut lines = vec![format!(
        "planned and verified {} in {time:.1?}",
        input::describe(scene)
    )];
    let mut row = |name: &str, value: String| lines.push(format!("{name:<14}{value}"));
    row("solver", solver.clone());
    let most = rounded(lower_bound + scene.length_allowance());
    let bound = (*guarantee == Guarantee::NearOptimal).then(|| format!(" (length at most {most})"));
    row(
        "guarantee",
        format!("{guarantee}{}", bound.unwrap_or_default()),
    );
    let ratio = (*lower_bound > 0.0).then(|| format!(", ratio {:.4}", total_length / lower_bound));
    let (length, least) = (rounded(*total_length), rounded(*lower_bound));
    row(
        "total length",
        format!(
            "{length} (lower bound {least}{})",
            ratio.unwrap_or_default()
        ),
    );
    row("makespan", rounded(*makespan).to_string());
    if statistics.zero_hops + statistics.one_hops > 0 {
        row(
            "paths",
            format!(
                "{} 0-hop, {} 1-hop",
                statistics.zero_hops, statistics.one_hops
            ),
        );
    }
    let phases: Vec<String> = statistics
        .phases
        .iter()
        .map(|(name, time)| format!("{name} {time:.1?}"))
        .collect();
    if !phases.is_empty() {
        row("phases", phases.join(", "));
    }
    lines.join("\n")
}
