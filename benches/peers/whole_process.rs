//! The whole `discplan plan` process, against peers that only assign by straight-line distance.

use std::path::Path;
use std::process::Command;

use discplan::{Options, Scene, formats, plan};
use pathfinding::prelude::{Matrix, kuhn_munkres_min};

use crate::{Named, Result, beside, header, quickest, time};

/// The section under which this program runs itself to measure the memory of one plan.
pub const MEMORY_PROBE: &str = "memory-probe";
/// `kuhn_munkres` takes minutes beyond this.
const MOST_FOR_PATHFINDING: usize = 2000;

const SCIPY: &str = "
import json, sys, time, numpy
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist
scene, times = json.load(open(sys.argv[1])), []
starts, goals = numpy.array(scene['starts']), numpy.array(scene['goals'])
while len(times) < 15 and sum(times) < 2:
    began = time.perf_counter()
    linear_sum_assignment(cdist(starts, goals))
    times.append(time.perf_counter() - began)
print(min(times))
";

pub fn table(scenes: &[Named]) -> Result {
    header(&[
        "scene",
        "robots",
        "edges",
        "whole process",
        "memory",
        "length / bound",
        "makespan / bound",
        "scipy",
        "kuhn_munkres",
    ]);
    let folder = tempfile::tempdir()?;
    let (input, output) = (
        folder.path().join("scene.json"),
        folder.path().join("plan.json"),
    );
    for (name, scene) in scenes {
        formats::write_atomically(&input, |out| formats::write_scene(out, scene))?;
        let (_, seconds) = quickest(|| {
            printed(
                Command::new(env!("CARGO_BIN_EXE_discplan"))
                    .arg("plan")
                    .arg(&input)
                    .arg("-o")
                    .arg(&output),
            )
        })?;
        let plan = formats::read_plan(&output)?;
        let length = plan.total_length / plan.lower_bound;
        let makespan = plan.makespan / plan.makespan_bound;
        let memory = printed(
            Command::new(std::env::current_exe()?)
                .arg(MEMORY_PROBE)
                .arg(&input),
        )?;
        // Straight lines are the true costs only where there is no obstacle.
        let is_open = scene.workspace().obstacles().is_empty() && !scene.is_labeled();
        let peers = [
            is_open.then(|| by_scipy(&input)).flatten(),
            is_open.then(|| by_pathfinding(scene)).flatten(),
        ];
        let [scipy, pathfinding] =
            peers.map(|peer| peer.map_or("–".into(), |peer| beside(peer, seconds)));
        let (robots, edges) = (scene.starts().len(), scene.workspace().edge_count());
        println!(
            "| {name} | {robots} | {edges} | {} | {memory} | {length:.4} | {makespan:.2} | {scipy} | {pathfinding} |",
            time(seconds)
        );
    }
    Ok(())
}

/// Plans the scenes, and prints the peak resident memory of this process where the system tells it.
pub fn probe_memory(scenes: &[Named]) -> Result {
    for (_, scene) in scenes {
        formats::write_plan(&mut std::io::sink(), &plan(scene, &Options::new())?)?;
    }
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| {
        line.strip_prefix("VmHWM:")?
            .trim()
            .strip_suffix(" kB")?
            .parse::<f64>()
            .ok()
    });
    println!(
        "{}",
        peak.map_or("–".into(), |kibibytes| format!(
            "{:.0} MB",
            kibibytes * 1024.0 / 1e6
        ))
    );
    Ok(())
}

fn printed(command: &mut Command) -> Result<String> {
    let output = command.output()?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    Ok(String::from_utf8(output.stdout)?.trim().to_owned())
}

/// `None` where scipy is not installed.
fn by_scipy(file: &Path) -> Option<f64> {
    printed(Command::new("python3").args(["-c", SCIPY]).arg(file))
        .ok()?
        .parse()
        .ok()
}

fn by_pathfinding(scene: &Scene) -> Option<f64> {
    let count = Some(scene.starts().len()).filter(|&count| count <= MOST_FOR_PATHFINDING)?;
    let cost = |(start, goal): (usize, usize)| {
        (scene.starts()[start].distance(scene.goals()[goal]) / scene.radius() * 1e9) as i64
    };
    quickest(|| Ok(kuhn_munkres_min(&Matrix::from_fn(count, count, cost))))
        .ok()
        .map(|(_, seconds)| seconds)
}
