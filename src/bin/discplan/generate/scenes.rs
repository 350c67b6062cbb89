//! Scenes of disc robots: scattered in a square room, or in each other's way.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, Subcommand};
use discplan::generate::{Layout, Placement, Traffic, turned};
use discplan::{Error, Result, Scene, formats};

use crate::{input, output};

#[derive(Subcommand)]
pub enum SceneFamily {
    /// A scene with starts and goals anywhere in an empty room
    #[command(after_help = "Example:\n  discplan generate open --robots 1000 -o open.json")]
    Open(Scattered),
    /// A scene with starts and goals among random triangles
    #[command(
        after_help = "Example:\n  discplan generate clutter --robots 100 --seed 3 -o clutter.json"
    )]
    Clutter(Scattered),
    /// A scene with the starts on one side of a room and the goals on the other
    #[command(
        after_help = "Example:\n  discplan generate transfer --robots 200 --triangles 60 -o transfer.json"
    )]
    Transfer(Scattered),
    /// A circle of labeled robots, each bound for the opposite point
    #[command(after_help = "Example:\n  discplan generate antipodal --robots 100 -o circle.json")]
    Antipodal(Congested),
    /// A block of robots that must all pass one door
    #[command(after_help = "Example:\n  discplan generate door --labeled --turn 17 -o door.json")]
    Door {
        /// The width of the door, in radii [default: 6]
        #[arg(long, value_name = "RADII")]
        opening: Option<f64>,
        /// Make the robot at start i reach goal i
        #[arg(long)]
        labeled: bool,
        #[command(flatten)]
        flags: Congested,
    },
    /// Two blocks of labeled robots that trade rooms through a corridor
    #[command(after_help = "Example:\n  discplan generate counterflow --opening 5 -o flow.json")]
    Counterflow {
        /// The width of the corridor, in radii [default: 8]
        #[arg(long, value_name = "RADII")]
        opening: Option<f64>,
        #[command(flatten)]
        flags: Congested,
    },
    /// A room full of labeled robots that must trade places
    #[command(after_help = "Example:\n  discplan generate shuffle --robots 36 -o shuffle.json")]
    Shuffle(Congested),
    /// A swarm that changes from one shape to another
    #[command(after_help = "Example:\n  discplan generate formations --robots 1000 -o shapes.json")]
    Formations(Congested),
}

/// The flags of every family of scenes.
#[derive(Args)]
#[group(skip)]
#[command(allow_negative_numbers = true)]
pub struct Common {
    /// The number of robots
    #[arg(long, value_name = "N", default_value_t = 100)]
    robots: usize,
    /// The robots' radius; the scene grows with it
    #[arg(long, value_name = "R", default_value_t = 0.5)]
    radius: f64,
    /// Turn the whole scene, so that it is aligned with no lattice
    #[arg(long, value_name = "DEGREES")]
    turn: Option<f64>,
    /// Seed for every random choice
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Write the scene as JSON; - for standard output
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
}

/// The flags of a [`Layout`].
#[derive(Args)]
#[group(skip)]
pub struct Scattered {
    /// The least distance between positions, in radii; from 4 on the scene is separated
    #[arg(long, value_name = "RADII", default_value_t = 4.0)]
    spacing: f64,
    /// The number of triangles [default: one for three robots in clutter, otherwise none]
    #[arg(long, value_name = "N")]
    triangles: Option<usize>,
    /// Make the robot at start i reach goal i
    #[arg(long)]
    labeled: bool,
    #[command(flatten)]
    common: Common,
}

/// The flags of a family of [`Traffic`].
#[derive(Args)]
#[group(skip)]
pub struct Congested {
    /// The distance between neighbours, in radii [default: 3]
    #[arg(long, value_name = "RADII")]
    spacing: Option<f64>,
    /// Move each position at random, by up to this share of the room that it has
    #[arg(long, value_name = "SHARE", default_value_t = 0.0)]
    jitter: f64,
    #[command(flatten)]
    common: Common,
}

impl SceneFamily {
    pub fn run(self) -> Result<ExitCode> {
        match self {
            Self::Open(flags) => flags.write(Layout::open()),
            Self::Clutter(flags) => flags.write(Layout::clutter()),
            Self::Transfer(flags) => flags.write(Layout::transfer()),
            Self::Antipodal(flags) => flags.write(Traffic::antipodal, None),
            Self::Door {
                opening,
                labeled,
                flags,
            } => flags.write(
                |robots| Traffic::door(robots).with_labeled(labeled),
                opening,
            ),
            Self::Counterflow { opening, flags } => flags.write(Traffic::counterflow, opening),
            Self::Shuffle(flags) => flags.write(Traffic::shuffle, None),
            Self::Formations(flags) => flags.write(Traffic::formations, None),
        }
    }
}

impl Scattered {
    fn write(&self, mut layout: Layout) -> Result<ExitCode> {
        if let Some(count) = self.triangles {
            layout = layout.with_triangles(count);
        }
        let placement = Placement::new(self.common.robots)
            .with_spacing(self.spacing)
            .with_labeled(self.labeled)
            .with_seed(self.common.seed);
        self.common.write(|radius| layout.scene(radius, &placement))
    }
}

impl Congested {
    fn write(&self, family: impl Fn(usize) -> Traffic, opening: Option<f64>) -> Result<ExitCode> {
        let mut traffic = family(self.common.robots)
            .with_jitter(self.jitter)
            .with_seed(self.common.seed);
        if let Some(radii) = self.spacing {
            traffic = traffic.with_spacing(radii);
        }
        if let Some(radii) = opening {
            traffic = traffic.with_opening(radii);
        }
        self.common.write(|radius| traffic.scene(radius))
    }
}

impl Common {
    /// Writes the scene that `make` returns for the radius.
    fn write(&self, make: impl FnOnce(f64) -> Result<Scene>) -> Result<ExitCode> {
        output::prepare([&self.output], [])?;
        let mut scene = make(self.radius).map_err(blame_flag)?;
        if let Some(degrees) = self.turn {
            scene = turned(&scene, degrees.to_radians()).map_err(blame_flag)?;
        }
        output::write(&self.output, |out| formats::write_scene(out, &scene))?;
        output::summarize(Some(&self.output), &input::describe(&scene))?;
        Ok(ExitCode::SUCCESS)
    }
}

/// Names a setting that is out of range by its flag.
fn blame_flag(error: Error) -> Error {
    const FLAGS: [&str; 7] = [
        "robots",
        "radius",
        "turn",
        "spacing",
        "triangles",
        "jitter",
        "opening",
    ];
    match error {
        Error::Invalid(input) if FLAGS.contains(&input.place.as_str()) => {
            Error::invalid(format_args!("--{}", input.place), input.cause)
        }
        other => other,
    }
}
