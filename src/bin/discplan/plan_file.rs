//! A plan in the format that its file's name asks for.

use std::path::Path;

use clap::{Args, ValueEnum};
use discplan::formats::{self, MapFormat, Orders, Samples, Vda5050};
use discplan::{Error, Plan, Result};

use crate::input::Loaded;
use crate::output;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    Json,
    Csv,
    Geojson,
    /// One VDA 5050 2.1 order for each robot, with gates
    Vda5050,
    /// The same in VDA 5050 3.0
    #[value(name = "vda5050-3")]
    Vda5050V3,
}

impl Format {
    /// An order has no times, so only gates keep its robot from the others.
    pub fn needs_gates(self) -> bool {
        matches!(self, Self::Vda5050 | Self::Vda5050V3)
    }
}

/// The flags that choose how a result is written.
#[derive(Args)]
pub struct Encoding {
    /// The output's format [default: by its extension, or else json]
    #[arg(long, value_name = "NAME")]
    format: Option<Format>,
    /// The time between the samples of CSV trajectories [default: the time to move one radius]
    #[arg(long, value_name = "T", value_parser = positive, allow_negative_numbers = true)]
    time_step: Option<f64>,
    /// Add each robot's name, heading and speed to CSV trajectories [default: if the scene has
    /// names, groups, a margin, headings or limits on driving]
    #[arg(long)]
    all_columns: bool,
}

impl Encoding {
    /// The format for `target`. An extension that promises what `-o` cannot write is refused.
    pub fn format_of(&self, target: &Path) -> Result<Format> {
        let format = match (self.format, output::extension(target).as_str()) {
            (Some(format), _) => format,
            (None, "csv") => Format::Csv,
            (None, "geojson") => Format::Geojson,
            (None, kind @ ("svg" | "png" | "html")) => {
                let cause = format!(
                    "-o writes JSON, CSV or GeoJSON; for .{kind} use `plan --picture` or `render`"
                );
                return Err(Error::invalid("", cause).in_file(target));
            }
            (None, kind @ ("wkt" | "dxf" | "yaml" | "map")) => {
                let cause = format!("-o writes JSON, CSV or GeoJSON, not .{kind}");
                return Err(Error::invalid("", cause).in_file(target));
            }
            (None, _) => Format::Json,
        };
        if self.time_step.is_some() && format != Format::Csv {
            return Err(Error::invalid(
                "--time-step",
                "only CSV trajectories have a time step",
            ));
        }
        if self.all_columns && format != Format::Csv {
            let cause = "only CSV trajectories have columns";
            return Err(Error::invalid("--all-columns", cause));
        }
        Ok(format)
    }

    pub fn write_plan(&self, target: &Path, loaded: &Loaded, plan: &Plan) -> Result<()> {
        let scene = &loaded.scene;
        let projection = loaded.projection.as_ref();
        let write_orders = |version| {
            let orders = Orders::new(scene, plan, version)?;
            output::write(target, |out| orders.write_json(out))
        };
        match self.format_of(target)? {
            Format::Vda5050 => write_orders(Vda5050::V2),
            Format::Vda5050V3 => write_orders(Vda5050::V3),
            Format::Json => output::write(target, |out| formats::write_plan(out, plan)),
            Format::Geojson => output::write(target, |out| {
                formats::write_paths_geojson(out, scene, plan, projection)
            }),
            Format::Csv => {
                let step = self.time_step.unwrap_or(scene.radius() / scene.speed());
                let mut samples = Samples::new(scene, plan, step)?;
                // Maps and tables of positions may have names by the way, and keep four columns.
                let has_names = (0..scene.starts().len()).any(|at| scene.name_of(at).is_some());
                if self.all_columns || (has_names && loaded.format == MapFormat::Scene) {
                    samples = samples.with_all_columns();
                }
                output::write(target, |out| samples.write_csv(out, projection))
            }
        }
    }
}

fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|value: &f64| *value > 0.0 && value.is_finite())
        .ok_or("expected a positive number")
}
