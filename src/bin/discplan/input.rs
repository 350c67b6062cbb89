//! The arguments by which every command takes a scene.

use std::path::{Path, PathBuf};

use clap::Args;
use discplan::formats::{self, Map, MapFormat, MapOptions, Projection, Units};
use discplan::generate::{Placement, scatter};
use discplan::render::Picture;
use discplan::{Error, Plan, Point, Result, Scene};

use crate::output::{self, counted};
use crate::progress;

/// More warnings than this would bury the result.
const MOST_WARNINGS: usize = 12;

/// A scene for a command that has a `--seed` of its own.
#[derive(Args)]
pub struct SceneInput {
    /// Scene JSON, or a map: WKT, GeoJSON, ROS YAML, DXF, SVG, DiscoPygal, BORDER/OBSTACLE text or MovingAI
    #[arg(value_name = "SCENE")]
    pub file: PathBuf,
    /// The robots' radius, in the map's units (metres for a map in degrees)
    #[arg(
        long,
        value_name = "R",
        allow_negative_numbers = true,
        help_heading = "Robots"
    )]
    radius: Option<f64>,
    /// Take the starts from a CSV file, in the map's coordinates
    #[arg(long, value_name = "FILE", help_heading = "Robots")]
    starts: Option<PathBuf>,
    /// Take the goals from a CSV file
    #[arg(long, value_name = "FILE", help_heading = "Robots")]
    goals: Option<PathBuf>,
    /// Scatter N starts and goals at random, by --seed
    #[arg(long, value_name = "N", conflicts_with_all = ["starts", "goals"], help_heading = "Robots")]
    robots: Option<usize>,
    /// Scatter them this many radii apart [default: 4, or less if there is no room]
    #[arg(
        long,
        value_name = "RADII",
        requires = "robots",
        help_heading = "Robots"
    )]
    robot_spacing: Option<f64>,
    /// Make the robot at start i reach goal i
    #[arg(long, conflicts_with = "unlabeled", help_heading = "Robots")]
    labeled: bool,
    /// Let any robot take any goal
    #[arg(long, help_heading = "Robots")]
    unlabeled: bool,
    /// The robots' top speed
    #[arg(
        long,
        value_name = "V",
        allow_negative_numbers = true,
        help_heading = "Robots"
    )]
    speed: Option<f64>,
    /// The layers or features that are walkable: NAME,NAME or PROPERTY=VALUE,VALUE; * is any text
    #[arg(long, value_name = "NAMES", help_heading = "Map")]
    walkable: Vec<String>,
    /// The only layers or features that block
    #[arg(long, value_name = "NAMES", help_heading = "Map")]
    obstacles: Vec<String>,
    /// Layers or features to leave out
    #[arg(long, value_name = "NAMES", help_heading = "Map")]
    ignore: Vec<String>,
    /// What WKT or GeoJSON coordinates measure: planar or degrees
    #[arg(long, value_name = "UNITS", help_heading = "Map")]
    units: Option<Units>,
}

/// A scene for a command that makes no other random choice.
#[derive(Args)]
pub struct SeededInput {
    #[command(flatten)]
    pub scene: SceneInput,
    /// Seed for --robots
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = "Robots")]
    seed: u64,
}

/// Whether a command can work on a bare map.
#[derive(Clone, Copy, PartialEq)]
pub enum Robots {
    Needed,
    Optional,
}

pub struct Loaded {
    pub scene: Scene,
    pub format: MapFormat,
    pub projection: Option<Projection>,
}

impl Loaded {
    /// A picture that is the same way up as the map's file.
    pub fn picture(&self, plan: Option<&Plan>) -> Result<Picture> {
        match self.format {
            MapFormat::Svg | MapFormat::MovingAi => Picture::of_scene_y_down(&self.scene, plan),
            _ => Picture::of_scene(&self.scene, plan),
        }
    }
}

impl SeededInput {
    pub fn load(&self, robots: Robots) -> Result<Loaded> {
        self.scene.load(robots, self.seed)
    }
}

impl SceneInput {
    /// The files that are read.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.file]
            .into_iter()
            .chain(&self.starts)
            .chain(&self.goals)
    }

    /// Reads the scene, applies the flags, and prints its warnings.
    pub fn load(&self, robots: Robots, seed: u64) -> Result<Loaded> {
        let mut map = formats::read_map(source(&self.file), &self.map_options())?;
        self.warn(&map.warnings);
        map.radius = self.radius.or(map.radius);
        map.speed = self.speed.unwrap_or(map.speed);
        map.labeled = self.labeled || (map.labeled && !self.unlabeled);
        let (format, projection) = (map.format, map.projection);
        let scene = self
            .place_robots(&mut map, robots, seed)
            .and_then(|()| map.into_scene());
        Ok(Loaded {
            scene: scene.map_err(|error| self.blame(error))?,
            format,
            projection,
        })
    }

    fn map_options(&self) -> MapOptions {
        let options = self
            .units
            .into_iter()
            .fold(MapOptions::new(), MapOptions::with_units);
        let options = self
            .walkable
            .iter()
            .fold(options, MapOptions::with_walkable);
        let options = self
            .obstacles
            .iter()
            .fold(options, MapOptions::with_obstacles);
        self.ignore.iter().fold(options, MapOptions::with_ignored)
    }

    fn warn(&self, warnings: &[String]) {
        let file = self.file.display();
        for warning in warnings.iter().take(MOST_WARNINGS) {
            output::report(format_args!("warning: {file}: {warning}"));
        }
        if warnings.len() > MOST_WARNINGS {
            output::report(format_args!(
                "warning: {file}: and {} more",
                warnings.len() - MOST_WARNINGS
            ));
        }
        progress::resume();
    }

    fn place_robots(&self, map: &mut Map, robots: Robots, seed: u64) -> Result<()> {
        let radius = map
            .radius
            .ok_or_else(|| Error::invalid("radius", "the file has none; give --radius"))?;
        if let Some(count) = self.robots {
            let placement = self
                .robot_spacing
                .into_iter()
                .fold(Placement::new(count), Placement::with_spacing);
            let scattered = scatter(&map.workspace, radius, &placement.with_seed(seed))?;
            (map.starts, map.goals) = (
                Some(scattered.starts().to_vec()),
                Some(scattered.goals().to_vec()),
            );
        }
        let is_bare = map.starts.is_none() && map.goals.is_none() && self.files().count() == 1;
        if is_bare && robots == Robots::Optional && map.format != MapFormat::Scene {
            (map.starts, map.goals) = (Some(Vec::new()), Some(Vec::new()));
        }
        for (key, file, points) in [
            ("starts", &self.starts, &mut map.starts),
            ("goals", &self.goals, &mut map.goals),
        ] {
            if let Some(file) = file {
                *points = Some(read_positions(file, key, map.projection)?);
            } else if points.is_none() {
                return Err(Error::invalid(
                    key,
                    "the file has none; give --starts and --goals, or --robots N",
                ));
            }
        }
        Ok(())
    }

    /// Names the flag or the file that the value at fault came from.
    fn blame(&self, error: Error) -> Error {
        let Error::Invalid(input) = &error else {
            return error;
        };
        let file = match input.place.split('[').next().unwrap_or_default() {
            "radius" if self.radius.is_some() => return Error::invalid("--radius", &input.cause),
            "speed" if self.speed.is_some() => return Error::invalid("--speed", &input.cause),
            "spacing" => return Error::invalid("--robot-spacing", &input.cause),
            "starts" => self.starts.as_ref(),
            "goals" => self.goals.as_ref(),
            _ => None,
        };
        error.in_file(file.unwrap_or(&self.file))
    }
}

/// The file to open for an argument, where `-` is standard input.
pub fn source(file: &Path) -> &Path {
    if cfg!(unix) && file == Path::new("-") {
        Path::new("/dev/stdin")
    } else {
        file
    }
}

fn read_positions(file: &Path, key: &str, projection: Option<Projection>) -> Result<Vec<Point>> {
    let points = formats::read_positions(source(file))?;
    let Some(projection) = projection else {
        return Ok(points);
    };
    let project = |(index, point)| {
        projection
            .to_metres(point)
            .map_err(|cause| Error::invalid(format!("{key}[{index}]"), cause))
    };
    points.into_iter().enumerate().map(project).collect()
}

/// A scene in one line.
pub fn describe(scene: &Scene) -> String {
    let robots = counted(
        scene.starts().len(),
        if scene.is_labeled() {
            "labeled robot"
        } else {
            "unlabeled robot"
        },
    );
    format!(
        "{robots} of radius {} among {}",
        scene.radius(),
        counted(scene.workspace().edge_count(), "edge")
    )
}
