//! `discplan distances`: the shortest disc path from every start to every goal.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::Args;
use discplan::{Result, formats, shortest_path};

use crate::effort::Effort;
use crate::input::{Robots, SceneInput};
use crate::interrupt::strictly;
use crate::output::{self, counted, rounded};

#[derive(Args)]
#[command(after_help = "Example:\n  discplan distances scene.json -o distances.json")]
pub struct Distances {
    #[command(flatten)]
    input: SceneInput,
    /// Write JSON: rows are starts, columns are goals, null where there is no path or the goal is
    /// of another group; - for standard
    /// output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    effort: Effort,
}

impl Distances {
    pub fn run(self) -> Result<ExitCode> {
        let budget = self.effort.start(None)?;
        output::prepare(&self.output, self.input.files())?;
        let began = Instant::now();
        let rows = strictly(&budget, || {
            let scene = self.input.load(Robots::Needed, self.effort.seed)?.scene;
            shortest_path::distances(&scene, &budget)
        })?;
        if let Some(target) = &self.output {
            output::write(target, |out| formats::write_distances(out, &rows))?;
        }
        output::summarize(self.output.as_deref(), &summary(&rows, began.elapsed()))?;
        Ok(ExitCode::SUCCESS)
    }
}

fn summary(rows: &[Vec<Option<f64>>], time: Duration) -> String {
    let robots = rows.len();
    let goals = rows.first().map_or(0, Vec::len);
    let mut summary = format!("{robots} × {goals} distances in {time:.1?}");
    let lengths = || rows.iter().flatten().flatten().copied();
    if let (Some(least), Some(most)) = (lengths().reduce(f64::min), lengths().reduce(f64::max)) {
        summary += &format!(", from {} to {}", rounded(least), rounded(most));
    }
    let unreachable = robots * goals - lengths().count();
    format!("{summary}; no path for {}", counted(unreachable, "pair"))
}
