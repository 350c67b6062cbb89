//! `discplan roadmap`: the free space as a graph, for graph planners and for team coordination.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Args;
use discplan::formats::{graph, team};
use discplan::render::Picture;
use discplan::roadmap::{self, Layout};
use discplan::{Budget, Error, Result};

use crate::choice::one_of;
use crate::effort::Effort;
use crate::input::{self, Robots, SceneInput};
use crate::interrupt::strictly;
use crate::output::{self, counted, rounded};
use crate::picture;

#[derive(Args)]
#[command(after_help = "\
Examples:
  discplan roadmap scene.json -o roadmap.json --picture roadmap.svg
  discplan roadmap map.yaml --radius 0.2 --layout medial-axis -o route.geojson
  discplan roadmap scene-with-risk.json --team -o team.json")]
pub struct Roadmap {
    #[command(flatten)]
    input: SceneInput,
    /// Write the roadmap: .json, .graphml, or .geojson (a Nav2 route graph); - for JSON on standard
    /// output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Draw the roadmap: .svg, .png or .html
    #[arg(long, value_name = "FILE", value_parser = picture::file)]
    picture: Option<PathBuf>,
    /// Where the vertices lie
    #[arg(long, value_name = "NAME", default_value_t, value_parser = one_of(Layout::ALL, Layout::name))]
    layout: Layout,
    /// The distance between neighbours, in the map's units [default: 2.83, 2.31 or 4 radii, by
    /// layout]
    #[arg(long, value_name = "LENGTH", allow_negative_numbers = true)]
    spacing: Option<f64>,
    /// Leave the discs' conflicts out of a JSON roadmap; `discplan mapf` derives them again
    #[arg(long, conflicts_with = "team")]
    no_conflicts: bool,
    /// Write the team problem of the scene's risky regions, for `discplan team`
    #[arg(long)]
    team: bool,
    #[command(flatten)]
    effort: Effort,
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Json,
    Graphml,
    RouteGraph,
}

impl Roadmap {
    pub fn run(self) -> Result<ExitCode> {
        let budget = self.effort.start(None)?;
        let format = self
            .output
            .as_deref()
            .map(|target| self.format_of(target))
            .transpose()?;
        output::prepare(self.output.iter().chain(&self.picture), self.input.files())?;
        let scene = strictly(&budget, || {
            self.input.load(Robots::Optional, self.effort.seed)
        })?
        .scene;
        let mut options = roadmap::Options::new(self.layout);
        options.spacing = self.spacing;
        let roadmap = strictly(&budget, || roadmap::Roadmap::new(&scene, &options, &budget))
            .map_err(|error| match error {
                Error::Invalid(input) if input.place == "spacing" => {
                    Error::invalid("--spacing", input.cause)
                }
                other => other,
            })?;
        let vertices = roadmap.graph().vertex_count();
        let edges = roadmap.graph().edge_count() / 2;
        let mut summary = format!(
            "{} roadmap with spacing {} for {}\n{vertices} vertices, {}",
            self.layout,
            rounded(roadmap.spacing()),
            input::describe(&scene),
            counted(edges, "two-way edge")
        );
        if self.team {
            let problem = roadmap
                .team_problem(&budget)
                .map_err(|error| error.in_file(&self.input.file))?;
            let risky = problem
                .edges()
                .iter()
                .filter(|edge| edge.supported_cost.is_some())
                .count();
            summary += &format!(", {risky} of them risky");
            if let Some(target) = &self.output {
                output::write(target, |out| team::write_problem(out, &problem))?;
            }
        } else if let Some((target, format)) = self.output.as_deref().zip(format) {
            self.write(&roadmap, target, format, &budget)?;
        }
        if let Some(file) = &self.picture {
            let picture = Picture::of_scene(&scene, None)?.with_roadmap(roadmap.graph());
            picture
                .with_title(picture::title(&self.input.file))
                .save(file)?;
        }
        output::summarize(self.output.as_deref(), &summary)?;
        Ok(ExitCode::SUCCESS)
    }

    fn format_of(&self, target: &Path) -> Result<Format> {
        let refuse = |cause| Err(Error::invalid("", cause).in_file(target));
        match output::extension(target).as_str() {
            "json" | "" => Ok(Format::Json),
            _ if self.team => refuse("a team problem's name must end in .json"),
            "graphml" | "xml" => Ok(Format::Graphml),
            "geojson" => Ok(Format::RouteGraph),
            _ => refuse(
                "a roadmap's name must end in .json, .graphml or .geojson; --picture draws it",
            ),
        }
    }

    fn write(
        &self,
        roadmap: &roadmap::Roadmap,
        target: &Path,
        format: Format,
        budget: &Budget,
    ) -> Result<()> {
        let problem = (format == Format::Json && !self.no_conflicts)
            .then(|| roadmap.problem(budget))
            .transpose()?;
        output::write(target, |out| match format {
            Format::Json => graph::write_roadmap(
                out,
                roadmap,
                problem.as_ref().map(|problem| problem.conflicts()),
            ),
            Format::Graphml => graph::write_graphml(out, roadmap.graph()),
            Format::RouteGraph => graph::write_route_graph(out, roadmap.graph()),
        })
    }
}
