//! Scenes of disc robots in a square room.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, Subcommand};
use discplan::generate::{Layout, Placement};
use discplan::{Result, formats};

use crate::output;

#[derive(Subcommand)]
pub enum SceneFamily {
    /// A scene with starts and goals anywhere in an empty room
    #[command(after_help = "Example:\n  discplan generate open --robots 1000 -o open.json")]
    Open(Settings),
    /// A scene with starts and goals among random triangles
    #[command(
        after_help = "Example:\n  discplan generate clutter --robots 100 --seed 3 -o clutter.json"
    )]
    Clutter(Settings),
    /// A scene with the starts on one side of a room and the goals on the other
    #[command(
        after_help = "Example:\n  discplan generate transfer --robots 200 --triangles 60 -o transfer.json"
    )]
    Transfer(Settings),
}

#[derive(Args)]
#[group(skip)]
#[command(allow_negative_numbers = true)]
pub struct Settings {
    /// The number of robots
    #[arg(long, value_name = "N", default_value_t = 100)]
    robots: usize,
    /// The robots' radius; the room grows with it
    #[arg(long, value_name = "R", default_value_t = 0.5)]
    radius: f64,
    /// The least distance between positions, in radii; from 4 on the scene is separated
    #[arg(long, value_name = "RADII", default_value_t = 4.0)]
    spacing: f64,
    /// The number of triangles [default: one for three robots in clutter, otherwise none]
    #[arg(long, value_name = "N")]
    triangles: Option<usize>,
    /// Make the robot at start i reach goal i
    #[arg(long)]
    labeled: bool,
    /// Seed for every random choice
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Write the scene as JSON; - for standard output
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
}

impl SceneFamily {
    pub fn run(self) -> Result<ExitCode> {
        let (layout, settings) = match self {
            Self::Open(settings) => (Layout::open(), settings),
            Self::Clutter(settings) => (Layout::clutter(), settings),
            Self::Transfer(settings) => (Layout::transfer(), settings),
        };
        let Settings {
            robots,
            radius,
            spacing,
            triangles,
            labeled,
            seed,
            output: target,
        } = settings;
        output::prepare([&target], [])?;
        let placement = Placement::new(robots)
            .with_spacing(spacing)
            .with_labeled(labeled)
            .with_seed(seed);
        let scene = triangles
            .map_or(layout, |count| layout.with_triangles(count))
            .scene(radius, &placement)?;
        output::write(&target, |out| formats::write_scene(out, &scene))?;
        output::summarize(Some(&target), &crate::input::describe(&scene))?;
        Ok(ExitCode::SUCCESS)
    }
}
