//! `discplan check`: whether a scene is valid, and whether it is separated.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::Args;
use discplan::free_space::FreeSpace;
use discplan::render::Format;
use discplan::scene::Separation;
use discplan::{Budget, Error, Group, Options, Pose, Result, Scene};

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
        let mut spaces = Vec::new();
        let radii = input::radii(&scene);
        for &radius in radii.iter().take(MOST_LISTED) {
            let space = input::free_space(&scene, radius)?;
            let whose = match radii.len() {
                1 => String::new(),
                _ => format!(" for radius {}", rounded(radius)),
            };
            lines.push(format!("free space{whose}: {}", extent(&space)));
            spaces.push(space);
        }
        let separation = scene.separation();
        lines.push(verdict(&scene, &spaces, &separation));
        let most = if self.all { usize::MAX } else { MOST_LISTED };
        let violations = if separation.is_applicable {
            &separation.violations[..]
        } else {
            &[]
        };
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

fn extent(space: &FreeSpace) -> String {
    let components = counted(space.components().len(), "component");
    if space.area().is_finite() {
        format!("area {}, in {components}", rounded(space.area()))
    } else {
        format!("unbounded, in {components}")
    }
}

/// Whether the scene is separated, and what follows for the near-optimality guarantee. That also
/// needs the robots to be unlabeled, and the scene to have a solution.
fn verdict(scene: &Scene, spaces: &[FreeSpace], separation: &Separation) -> String {
    let state = if !separation.is_applicable {
        "no guarantee on length, which needs one group with as many goals as starts"
    } else if separation.holds() {
        "separated"
    } else {
        "not separated"
    };
    let largest = separation.largest_radius - scene.margin();
    if let Some(obstruction) = obstruction(scene, spaces) {
        format!("{state}; {obstruction}")
    } else if !separation.is_applicable {
        state.to_owned()
    } else if scene.is_labeled() {
        format!("{state}; there is no guarantee on length for labeled robots")
    } else if separation.largest_radius == 0.0 {
        format!("{state} at any radius, since a start lies on a goal")
    } else if largest <= 0.0 {
        format!("{state} at any radius, with this margin")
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
fn obstruction(scene: &Scene, spaces: &[FreeSpace]) -> Option<String> {
    let is_doubtful = |group: &Group| {
        let size = group.model.radius + scene.margin();
        let space = spaces.iter().find(|space| space.radius() == size);
        let mut places = group.starts.iter().chain(&group.goals);
        match space.filter(|space| places.all(|pose| space.contains(pose.point))) {
            Some(space) => seems_cut_off(group, space),
            // A dock lies outside the free space that has the margin.
            None => FreeSpace::new(scene.workspace(), group.model.radius)
                .is_ok_and(|bare| seems_cut_off(group, &bare)),
        }
    };
    if !scene.groups().iter().any(is_doubtful) {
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

/// Whether the components of `space` leave a robot of `group` without a goal that it needs.
fn seems_cut_off(group: &Group, space: &FreeSpace) -> bool {
    let components = |poses: &[Pose]| -> Vec<_> {
        (poses.iter().map(|pose| space.component_of(pose.point))).collect()
    };
    let ends = [components(&group.starts), components(&group.goals)];
    let mut counts = BTreeMap::new();
    for (end, components) in ends.iter().enumerate() {
        for component in components {
            counts.entry(component).or_insert([0; 2])[end] += 1;
        }
    }
    // A position in no component is in a pocket that just fits the robot.
    let is_in_pocket = counts.contains_key(&None);
    let paired: usize = counts
        .values()
        .map(|&[starts, goals]| usize::min(starts, goals))
        .sum();
    is_in_pocket
        || (group.labeled && ends[0] != ends[1])
        || paired < group.starts.len().min(group.goals.len())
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
