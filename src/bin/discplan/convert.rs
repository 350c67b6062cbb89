//! `discplan convert`: a map, its free space or a plan in another format.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Args;
use discplan::{Budget, Error, Result, formats};

use crate::input::{self, Loaded, Robots, SeededInput};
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
    /// Write a scene as .json or .geojson, or a plan as .json, .csv or .geojson; - for standard
    /// output
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    /// Write the free space as GeoJSON instead of the scene
    #[arg(long, conflicts_with = "plan")]
    free_space: bool,
    /// Add gates to the plan, so that it is safe however late any robot runs
    #[arg(long, requires = "plan")]
    gates: bool,
    #[command(flatten)]
    encoding: Encoding,
}

impl Convert {
    pub fn run(self) -> Result<ExitCode> {
        let target = &self.output;
        let format = self.encoding.format_of(target)?;
        if format == Format::Csv && self.plan.is_none() {
            let cause = "CSV holds trajectories: name a plan after the scene";
            return Err(Error::invalid("", cause).in_file(target));
        }
        if format.needs_gates() && self.plan.is_none() {
            let cause = "VDA 5050 orders hold a plan: name one after the scene";
            return Err(Error::invalid("", cause).in_file(target));
        }
        output::prepare([target], self.input.scene.files().chain(&self.plan))?;
        let robots = match self.plan {
            Some(_) => Robots::Needed,
            None => Robots::Optional,
        };
        let loaded = self.input.load(robots)?;
        match &self.plan {
            Some(file) => self.convert_plan(&loaded, file, format)?,
            None => self.convert_scene(&loaded, format)?,
        }
        let scene = input::describe(&loaded.scene);
        output::summarize(
            Some(target),
            &format!("wrote {}: {scene}", target.display()),
        )?;
        Ok(ExitCode::SUCCESS)
    }

    fn convert_plan(&self, loaded: &Loaded, file: &Path, format: Format) -> Result<()> {
        let mut plan = loaded.read_plan(file)?;
        discplan::verify(&loaded.scene, &plan)
            .map_err(|fault| Error::invalid("", fault).in_file(file))?;
        if self.gates || (format.needs_gates() && !plan.has_gates()) {
            plan = discplan::add_gates(&loaded.scene, plan, &Budget::new())?;
        }
        self.encoding.write_plan(&self.output, loaded, &plan)
    }

    fn convert_scene(&self, loaded: &Loaded, format: Format) -> Result<()> {
        let scene = &loaded.scene;
        let projection = loaded.projection.as_ref();
        if self.free_space {
            let [radius] = input::radii(scene)[..] else {
                let cause = "the robots differ in size, and each size has a free space of its own";
                return Err(Error::invalid("--free-space", cause));
            };
            let space = input::free_space(scene, radius)?;
            return output::write(&self.output, |out| {
                formats::write_free_space_geojson(out, &space, projection)
            });
        }
        output::write(&self.output, |out| {
            if format == Format::Geojson {
                formats::write_scene_geojson(out, scene, projection)
            } else {
                formats::write_projected_scene(out, scene, projection)
            }
        })
    }
}
