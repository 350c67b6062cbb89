//! `discplan verify`: whether a plan solves a scene.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use discplan::Result;

use crate::input::{self, Robots, SeededInput};
use crate::{costs, output};

#[derive(Args)]
#[command(after_help = "\
Example:
  discplan verify scene.json plan.json

Any bound or guarantee that the plan states is computed again from the scene.
Exit codes: 0 valid, 1 the plan has a fault or a false claim, 2 bad input.")]
pub struct Verify {
    #[command(flatten)]
    input: SeededInput,
    /// The plan as JSON, from this planner or any other
    #[arg(value_name = "PLAN")]
    plan: PathBuf,
}

impl Verify {
    pub fn run(self) -> Result<ExitCode> {
        let loaded = self.input.load(Robots::Needed)?;
        let plan = loaded.read_plan(&self.plan)?;
        let scene = loaded.scene;
        if let Err(fault) = discplan::verify(&scene, &plan) {
            output::report(format_args!("{}: {fault}", self.plan.display()));
            return Ok(ExitCode::FAILURE);
        }
        let rows = costs::rows(&scene, &plan).join("\n");
        output::summarize(None, &format!("valid: {}\n{rows}", input::describe(&scene)))?;
        Ok(ExitCode::SUCCESS)
    }
}
