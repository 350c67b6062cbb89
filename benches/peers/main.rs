//! Benchmarks against peers in the same run. `docs/benchmarks.md` has the method and the figures.
//!
//! `cargo bench` runs every section on generated scenes; `cargo bench -- SECTION [SCENE.json…]` runs one.

mod distances;
mod driving;
mod growth;
mod processes;
mod reading;
mod rebuild;
mod scale;
mod scenes;
mod spacing;
mod traffic;
mod whole_process;

use std::path::Path;
use std::time::{Duration, Instant};

use discplan::{Scene, formats};
use scenes::generated;

type Result<T = (), E = Box<dyn std::error::Error>> = std::result::Result<T, E>;

/// A scene with its name in the tables.
type Named = (String, Scene);

const SECTIONS: [&str; 9] = [
    "distances",
    "plan",
    "scale",
    "rebuild",
    "growth",
    "spacing",
    "reading",
    "traffic",
    "driving",
];

fn main() -> Result {
    let arguments: Vec<String> = std::env::args()
        .skip(1)
        .filter(|argument| argument != "--bench")
        .collect();
    match arguments.split_first() {
        None => SECTIONS.iter().try_for_each(|section| run(section, &[])),
        Some((section, files)) => run(section, files),
    }
}

fn run(section: &str, files: &[String]) -> Result {
    let scenes = |families: &[(&str, usize)]| -> Result<Vec<Named>> {
        match files {
            [] => families
                .iter()
                .map(|&(family, robots)| {
                    Ok((format!("{family}-{robots}"), generated(family, robots)?))
                })
                .collect(),
            files => files.iter().map(read).collect(),
        }
    };
    match section {
        "distances" => distances::table(&scenes(&[("clutter", 300), ("clutter", 1000)])?),
        "plan" => whole_process::table(&scenes(&[
            ("open", 1000),
            ("transfer", 1000),
            ("clutter", 100),
            ("clutter", 1000),
        ])?),
        "scale" => scale::table(&scenes(&scale::SCENES)?),
        "rebuild" => rebuild::table(&scenes(&[("clutter", 32), ("clutter", 100)])?),
        "growth" => growth::plots(&scenes(&[("clutter", 32)])?[0].1),
        "reading" => reading::table(),
        "traffic" if files.is_empty() => traffic::table(&traffic::scenes()?),
        "traffic" => traffic::table(&scenes(&[])?),
        "driving" => driving::table(&driving::scenes()?),
        "spacing" => spacing::table(),
        processes::MEMORY_PROBE => processes::probe_memory(&scenes(&[])?),
        _ => Err(format!("the section must be one of {SECTIONS:?}").into()),
    }
}

fn read(file: &String) -> Result<Named> {
    let name = Path::new(file)
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned();
    Ok((name, formats::read_scene(file)?))
}

/// The result of `work` and its least time in seconds, over up to 15 runs or two seconds.
fn quickest<T>(mut work: impl FnMut() -> Result<T>) -> Result<(T, f64)> {
    let (began, mut least, mut runs) = (Instant::now(), f64::INFINITY, 0);
    loop {
        let run = Instant::now();
        let result = work()?;
        (least, runs) = (least.min(run.elapsed().as_secs_f64()), runs + 1);
        if runs == 15 || began.elapsed() > Duration::from_secs(2) {
            return Ok((result, least));
        }
    }
}

/// Seconds, to three digits or so.
fn time(seconds: f64) -> String {
    match seconds {
        ..0.1 => format!("{:.1} ms", seconds * 1e3),
        ..1.0 => format!("{:.0} ms", seconds * 1e3),
        _ => format!("{seconds:.2} s"),
    }
}

/// A peer's time, and how many times ours it is.
fn beside(peer: f64, ours: f64) -> String {
    format!("{} ({:.1}×)", time(peer), peer / ours)
}

fn header(columns: &[&str]) {
    println!(
        "\n| {} |\n|{}",
        columns.join(" | "),
        "---|".repeat(columns.len())
    );
}
