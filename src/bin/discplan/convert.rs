//! `discplan convert`: a map, its free space or a plan in another format.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use discplan::free_space::FreeSpace;
use discplan::{Error, Result, formats};

use crate::input::{self, Robots, SeededInput};
use crate::output;
use crate::plan_file::{Encoding, Format};

#[derive(Args)]
#[command(after_help = "\
Examples:
  discplan convert map.yaml --radius 0.2 --robots 20 -o scene.json
  discplan convert floor.dxf --radius 0.2 --free-space -o free.geojson
  discplan convert scene.json plan.json --time-step 0.1 -o trajectories.csv")]
pub struct Convert {
    #[command(flatten)]
    input: SeededInput,
    /// Convert this plan for the scene, once it is verified, instead of the scene
    #[arg(value_name = "PLAN")]
    plan: Option<PathBuf>,
    /// Write a scene as .json or .geojson, or a plan as .json, .csv or .geojson; - for standard output
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    /// Write the free space as GeoJSON instead of the scene
    #[arg(long, conflicts_with = "plan")]
    free_space: bool,
    #[command(flatten)]
    encoding: Encoding,
}

impl Convert {
    pub fn run(self) -> Result<ExitCode> {
        let (target, format) = (&self.output, self.encoding.format_of(&self.output)?);
        if format == Format::Csv && self.plan.is_none() {
            return Err(
                Error::invalid("", "CSV holds trajectories: name a plan after the scene")
                    .in_file(target),
            );
        }
        output::prepare([target], self.input.scene.files().chain(&self.plan))?;
        let loaded = self.input.load(if self.plan.is_some() {
            Robots::Needed
        } else {
            Robots::Optional
        })?;
        let (scene, projection) = (&loaded.scene, loaded.projection.as_ref());
        if let Some(file) = &self.plan {
            let plan = formats::read_plan(input::source(file))?;
            discplan::verify(scene, &plan)
                .map_err(|fault| Error::invalid("", fault).in_file(file))?;
            self.encoding.write_plan(target, &loaded, &plan)?;
        } else if self.free_space {
            output::write(target, |out| {
                formats::write_free_space_geojson(out, &FreeSpace::of(scene), projection)
            })?;
        } else if format == Format::Geojson {
            output::write(target, |out| {
                formats::write_scene_geojson(out, scene, projection)
            })?;
        } else {
            output::write(target, |out| {
                formats::write_projected_scene(out, scene, projection)
            })?;
        }
        output::summarize(
            Some(target),
            &format!("wrote {}: {}", target.display(), input::describe(scene)),
        )?;
        Ok(ExitCode::SUCCESS)
    }
}
