//! `discplan plan`: a verified plan for a scene.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::Args;
use discplan::render::Picture;
use discplan::{Error, Failure, Objective, Options, Result, Scene, Solver};

use crate::choice::{one_explained, one_of, plan_solver_purpose};
use crate::costs::{self, row};
use crate::effort::{Effort, seconds};
use crate::input::{self, Loaded, Robots, SceneInput};
use crate::interrupt::{keeping_the_best, strictly};
use crate::plan_file::Encoding;
use crate::{output, picture};

/// The seconds of `--improve` come on top of this.
const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(60);

#[derive(Args)]
#[command(after_help = "\
Examples:
  discplan plan scene.json -o plan.json --picture plan.html
  discplan plan scene.json --objective makespan --improve 10 -o plan.json
  discplan plan floor.dxf --radius 0.2 --robots 20 --picture plan.svg
  discplan plan map.yaml --radius 0.2 --starts starts.csv --goals goals.csv -o plan.csv --time-step 0.1
  discplan plan scene.json --gates --format vda5050 -o orders.json

Unless set, the time limit is 60 s more than --improve. Once there is a plan, Ctrl-C and the time limit write the best so far.
Exit codes: 0 solved, 1 no solution exists, 2 bad input, 3 gave up, 130 Ctrl-C.")]
pub struct Plan {
    #[command(flatten)]
    input: SceneInput,
    /// Write the plan: .json, .csv (sampled trajectories) or .geojson (paths); - for standard
    /// output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Draw the plan: .svg, .png, or .html for a page that plays it. If planning fails, mark where
    #[arg(long, value_name = "FILE", value_parser = picture::file)]
    picture: Option<PathBuf>,
    /// What to keep low: the distance travelled, the sum of the arrival times, or the last arrival
    /// [default: length where that has a guarantee, otherwise flowtime]
    #[arg(long, value_name = "NAME", value_parser = one_of(Objective::ALL, Objective::name))]
    objective: Option<Objective>,
    /// Improve the plan until this many seconds after planning began. Without it, results repeat
    /// exactly
    #[arg(long, value_name = "S", value_parser = seconds, allow_negative_numbers = true)]
    improve: Option<Duration>,
    /// The planner
    #[arg(long, value_name = "NAME", default_value_t = Solver::Auto, value_parser = one_explained(Solver::ALL, Solver::name, plan_solver_purpose))]
    solver: Solver,
    /// Move one robot at a time
    #[arg(long)]
    sequential: bool,
    /// Add gates, at which robots wait for each other, so that the plan is safe however late any runs
    #[arg(long)]
    gates: bool,
    /// Add the time of each phase to the summary
    #[arg(long)]
    phases: bool,
    #[command(flatten)]
    encoding: Encoding,
    #[command(flatten)]
    effort: Effort,
}

impl Plan {
    pub fn run(self) -> Result<ExitCode> {
        let began = Instant::now();
        let default_limit = DEFAULT_TIME_LIMIT.saturating_add(self.improve.unwrap_or_default());
        let budget = self.effort.start(Some(default_limit))?;
        let mut options = self.options().with_budget(budget.clone());
        if let Some(target) = &self.output {
            // A wrong format is refused before the planning, and not after it.
            options.gates |= self.encoding.format_of(target)?.needs_gates();
        }
        output::prepare(self.output.iter().chain(&self.picture), self.input.files())?;
        let loaded = strictly(&budget, || {
            self.input.load(Robots::Needed, self.effort.seed)
        })?;
        let reading = began.elapsed();

        let search = || strictly(&budget, || discplan::try_plan(&loaded.scene, &options));
        let mut plan = match keeping_the_best(&budget, search) {
            Ok(plan) => plan,
            Err(failure) => return Err(self.draw_failure(&loaded, failure)),
        };

        let planned = Instant::now();
        if let Some(target) = &self.output {
            self.encoding.write_plan(target, &loaded, &plan)?;
        }
        self.draw(|| Ok(loaded.picture(Some(&plan))?.already_verified()))?;
        let phases = &mut plan.statistics.phases;
        phases.insert(0, ("reading", reading));
        if self.output.is_some() || self.picture.is_some() {
            phases.push(("writing", planned.elapsed()));
        }
        let mut summary = summary(&loaded.scene, &plan, began.elapsed());
        if self.phases {
            summary = format!("{summary}\n{}", phases_row(&plan));
        }
        output::summarize(self.output.as_deref(), &summary)?;
        Ok(ExitCode::SUCCESS)
    }

    fn options(&self) -> Options {
        let mut options = Options::new()
            .with_solver(self.solver)
            .with_sequential(self.sequential)
            .with_gates(self.gates);
        options.objective = self.objective;
        options.improvement = self.improve.filter(|time| !time.is_zero());
        options
    }

    /// Saves the picture that `make` returns, if one was asked for.
    fn draw(&self, make: impl FnOnce() -> Result<Picture>) -> Result<()> {
        match &self.picture {
            Some(file) => make()?
                .with_title(picture::title(&self.input.file))
                .save(file),
            None => Ok(()),
        }
    }

    /// Draws the scene with the places of `failure` marked, and returns its error.
    fn draw_failure(&self, loaded: &Loaded, failure: Failure) -> Error {
        if matches!(failure.error, Error::NoSolution(_) | Error::GaveUp(_)) {
            let drawn = self.draw(|| Ok(loaded.picture(None)?.with_failure(&failure)));
            // The exit code is the planner's, whatever becomes of the picture.
            drawn
                .and_then(|()| output::commit())
                .unwrap_or_else(output::report);
        }
        failure.error
    }
}

fn summary(scene: &Scene, plan: &discplan::Plan, time: Duration) -> String {
    let mut lines = vec![
        format!(
            "planned and verified {} in {time:.1?}",
            input::describe(scene)
        ),
        row("solver", &plan.solver),
    ];
    lines.extend(costs::rows(scene, plan));
    lines.join("\n")
}

fn phases_row(plan: &discplan::Plan) -> String {
    let phases: Vec<String> = (plan.statistics.phases.iter())
        .map(|(name, time)| format!("{name} {time:.1?}"))
        .collect();
    row("phases", phases.join(", "))
}
