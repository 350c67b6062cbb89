//! `discplan team`: coordination on a graph with risky edges.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::Args;
use clap::builder::{PathBufValueParser, RangedU64ValueParser, TypedValueParser};
use discplan::team::{self, Options, Plan, Problem, Solver};
use discplan::{Result, formats, render};

use crate::choice::{one_explained, team_solver_purpose};
use crate::effort::Effort;
use crate::output;

#[derive(Args)]
#[command(after_help = "\
Example:
  discplan team problem.json -o plan.json

Without --time-limit, the auto solver answers within 10 s and the others give up after 60 s.")]
pub struct Team {
    /// The problem, as JSON
    problem: PathBuf,
    /// auto is optimal, but returns its best plan with a lower bound if time or memory runs short
    #[arg(long, value_name = "NAME", default_value_t, value_parser = one_explained(Solver::ALL, Solver::name, team_solver_purpose))]
    solver: Solver,
    /// Steps that a pair of robots plans ahead in rhoc
    #[arg(long, value_name = "K", default_value_t = Options::default().horizon)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..))]
    horizon: usize,
    /// How often ces may use a risky edge with one support node, counting both directions
    #[arg(long, value_name = "N", default_value_t = Options::default().uses)]
    uses: usize,
    /// Write the plan as JSON; - is standard output
    #[arg(short, long, value_name = "PLAN.json")]
    output: Option<PathBuf>,
    /// Draw the plan, with who supports whom
    #[arg(long, value_name = "FILE.svg", value_parser = PathBufValueParser::new().try_map(svg_file))]
    picture: Option<PathBuf>,
    /// Check this plan and recompute its cost, instead of solving
    #[arg(long, value_name = "PLAN.json", conflicts_with_all = ["solver", "horizon", "uses", "output", "picture"])]
    check: Option<PathBuf>,
    #[command(flatten)]
    effort: Effort,
}

impl Team {
    pub fn run(self) -> Result<ExitCode> {
        let default_limit = Duration::from_secs(if self.solver == Solver::Auto { 10 } else { 60 });
        let budget = self.effort.start(Some(default_limit))?;
        output::prepare(
            self.output.iter().chain(&self.picture),
            self.check.iter().chain([&self.problem]),
        )?;
        let problem = formats::team::read_problem(&self.problem)?;
        if let Some(file) = &self.check {
            return self.check_plan(&problem, file);
        }
        let mut options = Options::new(self.solver);
        options.horizon = self.horizon;
        options.uses = self.uses;
        let began = Instant::now();
        let plan = team::solve(&problem, &options, &budget)?;
        let summary = summary(&plan, self.solver, began.elapsed());
        if let Some(target) = &self.output {
            output::write(target, |out| formats::team::write_plan(out, &plan))?;
        }
        if let Some(target) = &self.picture {
            let svg = render::team_svg(&problem, &plan.steps)?;
            output::write(target, |out| out.write_all(svg.as_bytes()))?;
        }
        output::summarize(self.output.as_deref(), &summary)?;
        Ok(ExitCode::SUCCESS)
    }

    fn check_plan(&self, problem: &Problem, file: &Path) -> Result<ExitCode> {
        /// Another planner may add up the same costs in another order.
        const ROUNDING: f64 = 1e-9;
        let plan = formats::team::read_plan(file)?;
        let fault = match (team::check(problem, &plan.steps), plan.cost) {
            (Err(fault), _) => fault.to_string(),
            (Ok(cost), Some(stated)) if (stated - cost).abs() > ROUNDING * cost => {
                format!("cost: the plan states {stated}, but its steps cost {cost}")
            }
            (Ok(cost), _) => {
                output::summarize(None, &format!("valid, at cost {}", rounded(cost)))?;
                return Ok(ExitCode::SUCCESS);
            }
        };
        eprintln!("discplan: {}: {fault}", file.display());
        Ok(ExitCode::from(1))
    }
}

fn svg_file(file: PathBuf) -> Result<PathBuf, &'static str> {
    let is_svg = file
        .extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("svg"));
    if is_svg {
        Ok(file)
    } else {
        Err("a team picture's name must end in .svg")
    }
}

fn summary(plan: &Plan, solver: Solver, time: Duration) -> String {
    let quality = match plan.lower_bound {
        _ if plan.optimal => "proved optimal".to_owned(),
        Some(bound) => format!("not proved optimal; lower bound {}", rounded(bound)),
        None => "not proved optimal".to_owned(),
    };
    let supports: usize = plan.steps.iter().map(|step| step.supports.len()).sum();
    let lines = [
        format!("cost      {} ({quality})", rounded(plan.cost)),
        format!("steps     {}", plan.steps.len()),
        format!("supports  {supports}"),
        format!("solver    {solver}, {:.6} s", time.as_secs_f64()),
    ];
    lines.join("\n")
}

/// Ten significant digits, which hide the rounding of sums.
fn rounded(cost: f64) -> f64 {
    format!("{cost:.9e}").parse().unwrap_or(cost)
}
