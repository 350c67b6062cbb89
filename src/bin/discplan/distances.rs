//! `discplan distances`: the shortest disc path from every start to every goal.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use clap::Args;
use discplan::free_space::FreeSpace;
use discplan::shortest_path::TangentGraph;
use discplan::{Result, formats};

use crate::effort::Effort;
use crate::input::{Robots, SceneInput};
use crate::interrupt::strictly;
use crate::output::{self, counted, rounded};

#[derive(Args)]
#[command(after_help = "Example:\n  discplan distances scene.json -o distances.json")]
pub struct Distances {
    #[command(flatten)]
    input: SceneInput,
    /// Write JSON: rows are starts, columns are goals, null where there is no path; - for standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    effort: Effort,
}

impl Distances {
    pub fn run(self) -> Result<ExitCode> {
        let budget = self.effort.start(None)?;
        output::prepare(&self.output, self.input.files())?;
        let scene = strictly(&budget, || {
            self.input.load(Robots::Needed, self.effort.seed)
        })?
        .scene;
        let began = Instant::now();
        let rows = strictly(&budget, || {
            TangentGraph::new(FreeSpace::of(&scene)).distances(
                scene.starts(),
                scene.goals(),
                &budget,
            )
        })?;
        let mut summary = format!(
            "{0} × {0} distances in {1:.1?}",
            rows.len(),
            began.elapsed()
        );
        if let Some(target) = &self.output {
            output::write(target, |out| formats::write_distances(out, &rows))?;
        }
        let lengths = || rows.iter().flatten().flatten().copied();
        if let Some((least, most)) = lengths().reduce(f64::min).zip(lengths().reduce(f64::max)) {
            summary += &format!(", from {} to {}", rounded(least), rounded(most));
        }
        summary += &format!(
            "; no path for {}",
            counted(rows.len().pow(2) - lengths().count(), "pair")
        );
        output::summarize(self.output.as_deref(), &summary)?;
        Ok(ExitCode::SUCCESS)
    }
}
