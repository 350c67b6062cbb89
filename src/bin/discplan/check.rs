//! `discplan check`: whether a scene is valid, and whether it is separated.

use std::process::ExitCode;

use clap::Args;
use discplan::Result;
use discplan::free_space::FreeSpace;

use crate::input::{self, Loaded, Robots, SeededInput};
use crate::output::{self, counted, rounded};

#[derive(Args)]
#[command(after_help = "\
Examples:
  discplan check scene.json
  discplan check floor.geojson --radius 0.2 --obstacles type=wall,window

Exit codes: 0 valid, whether separated or not; 2 bad input.")]
pub struct Check {
    #[command(flatten)]
    input: SeededInput,
    /// List every position that is not separated, not only the first ten
    #[arg(long)]
    all: bool,
}

impl Check {
    pub fn run(self) -> Result<ExitCode> {
        let Loaded {
            scene,
            format,
            projection,
        } = self.input.load(Robots::Optional)?;
        let mut lines = vec![format!("valid {format}: {}", input::describe(&scene))];
        if let Some(projection) = projection {
            lines.push(format!(
                "in metres east and north of longitude and latitude {}",
                projection.origin()
            ));
        }
        let space = FreeSpace::of(&scene);
        let area = if space.area().is_finite() {
            format!("area {}", rounded(space.area()))
        } else {
            "unbounded".into()
        };
        lines.push(format!(
            "free space: {area}, in {}",
            counted(space.components().len(), "component")
        ));
        let mut separation = scene.separation();
        let unlisted = if self.all {
            separation
                .violations
                .split_off(separation.violations.len().min(1))
        } else {
            Vec::new()
        };
        lines.push(separation.to_string());
        lines.extend(unlisted.iter().map(|violation| format!("  {violation}")));
        output::summarize(None, &lines.join("\n"))?;
        Ok(ExitCode::SUCCESS)
    }
}
