//! `discplan check`: whether a scene is valid, and whether it is separated.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::Args;
use discplan::free_space::FreeSpace;
use discplan::render::Format;
use discplan::scene::Separation;
use discplan::{Budget, Error, Options, Result, Scene};

use crate::input::{self, Loaded, Robots, SeededInput};
use crate::output::{self, counted, rounded};
use crate::picture;

/// Without `--all`, this many of the positions that are not separated are listed.
const MOST_LISTED: usize = 10;
/// How long the planner may take to settle whether a doubtful scene has a solution.
const PROOF_TIME: Duration = Duration::from_secs(5);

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
    /// Draw what was read, as .svg or .png: walls dark, open doors green, skipped shapes orange
    #[arg(long, value_name = "FILE", value_parser = picture::file)]
    picture: Option<PathBuf>,
}

impl Check {
    pub fn run(self) -> Result<ExitCode> {
        output::prepare(&self.picture, self.input.scene.files())?;
        let loaded = self.input.load(Robots::Optional)?;
        if let Some(file) = &self.picture {
            let picture = loaded.picture(None)?.with_roles(loaded.scene.workspace());
            let picture = picture.with_title(picture::title(&self.input.scene.file));
            let bytes = picture.encode(Format::of(file)?)?;
            output::write(file, |out| out.write_all(&bytes))?;
        }
        let Loaded {
            scene,
            format,
            projection,
        } = loaded;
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
        let separation = scene.separation();
        lines.push(verdict(&scene, &space, &separation));
        let most = if self.all { usize::MAX } else { MOST_LISTED };
        let violations = &separation.violations;
        lines.extend(
            violations
                .iter()
                .take(most)
                .map(|fault| format!("  {fault}")),
        );
        if violations.len() > most {
            lines.push(format!("  and {} more", violations.len() - most));
        }
        output::summarize(None, &lines.join("\n"))?;
        Ok(ExitCode::SUCCESS)
    }
}

/// Whether the scene is separated, and what follows for the near-optimality guarantee. That also
/// needs the robots to be unlabeled, and the scene to have a solution.
fn verdict(scene: &Scene, space: &FreeSpace, separation: &Separation) -> String {
    let state = if separation.holds() {
        "separated"
    } else {
        "not separated"
    };
    let largest = separation.largest_radius;
    if let Some(obstruction) = obstruction(scene, space) {
        format!("{state}; {obstruction}")
    } else if scene.is_labeled() {
        format!("{state}; there is no guarantee on length for labeled robots")
    } else if largest == 0.0 {
        format!("{state} at any radius, since a start lies on a goal")
    } else if !largest.is_finite() {
        state.to_owned()
    } else if separation.holds() {
        // A larger robot might no longer pass a door, so the guarantee is stated for this one only.
        let largest = rounded_down(largest);
        format!("{state}: the guarantee holds; positions are separated up to radius {largest}")
    } else {
        let largest = rounded_down(largest);
        format!("{state}: the guarantee needs a radius of at most {largest}")
    }
}

/// Why the scene has no solution or may have none, if walls keep robots from their goals.
fn obstruction(scene: &Scene, space: &FreeSpace) -> Option<String> {
    let mut surplus = BTreeMap::new();
    let mut is_cut_off = false;
    for (&start, &goal) in scene.starts().iter().zip(scene.goals()) {
        let [from, to] = [start, goal].map(|point| space.component_of(point));
        *surplus.entry(from).or_insert(0) += 1;
        *surplus.entry(to).or_insert(0) -= 1;
        // A position in no component is in a pocket that just fits the robot.
        is_cut_off |= from.is_none() || (scene.is_labeled() && from != to);
    }
    if !is_cut_off && surplus.values().all(|&starts| starts == 0) {
        return None;
    }
    // The components are traced with rounding, so the proof is left to the planner.
    let options = Options::new().with_budget(Budget::new().with_time_limit(PROOF_TIME));
    match discplan::plan(scene, &options) {
        Ok(_) => None,
        Err(proof @ Error::NoSolution(_)) => Some(proof.to_string()),
        Err(_) => Some("walls seem to keep some robots from the goals".into()),
    }
}

/// A limit to seven significant digits, such that it still holds.
fn rounded_down(limit: f64) -> f64 {
    let nearest = rounded(limit);
    if nearest <= limit {
        return nearest;
    }
    let last_digit = 10f64.powf(limit.log10().floor() - 6.0);
    rounded(nearest - last_digit)
}
