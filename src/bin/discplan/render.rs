//! `discplan render`: a picture of a scene, with a plan or a roadmap if one is given.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use discplan::render::{Format, Picture};
use discplan::{Error, Result, formats};

use crate::input::{Robots, SeededInput};
use crate::{output, picture};

#[derive(Args)]
#[command(after_help = "\
Examples:
  discplan render scene.json plan.json -o plan.html
  discplan render scene.json plan.json -o plan.svg --animate
  discplan render floor.dxf --radius 0.2 -o floor.png")]
pub struct Render {
    #[command(flatten)]
    input: SeededInput,
    /// The plan as JSON. One with a fault or a false claim is drawn too, with a warning
    #[arg(value_name = "PLAN")]
    plan: Option<PathBuf>,
    /// The picture: .svg, .png, or .html for a page that plays the plan; - for SVG on standard
    /// output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Make the SVG play the plan in a loop
    #[arg(long, requires = "plan")]
    animate: bool,
    /// Draw this graph too, such as one from `discplan roadmap`
    #[arg(long, value_name = "FILE")]
    roadmap: Option<PathBuf>,
    /// The picture's title [default: the name of the scene's file]
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
}

impl Render {
    pub fn run(self) -> Result<ExitCode> {
        let format = self.format()?;
        let inputs = self
            .input
            .scene
            .files()
            .chain(&self.plan)
            .chain(&self.roadmap);
        output::prepare([&self.output], inputs)?;
        let title = self
            .title
            .clone()
            .unwrap_or_else(|| picture::title(&self.input.scene.file));
        let mut picture = self.draw()?.with_title(title);
        if let Some(file) = &self.roadmap {
            let problem = formats::graph::read_problem(file, None, Some(0))?;
            if problem.graph().positions().is_none() {
                return Err(
                    Error::invalid("", "the graph's vertices have no positions to draw")
                        .in_file(file),
                );
            }
            picture = picture.with_roadmap(problem.graph());
        }
        let bytes = picture.encode(format)?;
        output::write(&self.output, |out| out.write_all(&bytes))?;
        Ok(ExitCode::SUCCESS)
    }

    fn format(&self) -> Result<Format> {
        let named = if output::is_stdout(&self.output) {
            Format::Svg
        } else {
            Format::of(&self.output)?
        };
        match named {
            Format::Svg if self.animate => Ok(Format::AnimatedSvg),
            _ if self.animate => Err(Error::invalid(
                "--animate",
                "it is for .svg; an .html page plays without it",
            )),
            format => Ok(format),
        }
    }

    fn draw(&self) -> Result<Picture> {
        let Some(file) = &self.plan else {
            return self.input.load(Robots::Optional)?.picture(None);
        };
        let loaded = self.input.load(Robots::Needed)?;
        let plan = loaded.read_plan(file)?;
        let picture = loaded
            .picture(Some(&plan))
            .map_err(|error| error.in_file(file))?;
        let Err(fault) = discplan::verify(&loaded.scene, &plan) else {
            return Ok(picture.already_verified());
        };
        output::report(format_args!("warning: {}: {fault}", file.display()));
        Ok(picture.with_fault(&fault))
    }
}
