//! The whole process where the assignment is hard: many robots, long trips and shared corners.
//!
//! In an open room the peer is POT's network simplex, which only assigns. Among walls there is none
//! but another build of our own.

use crate::processes::{POT, SceneFile, is_open};
use crate::{Named, Result, beside, header, time};

/// POT keeps about 40 bytes for each pair of a start and a goal.
const MOST_FOR_POT: usize = 10_000;

pub const SCENES: [(&str, usize); 8] = [
    ("open", 1000),
    ("transfer", 1000),
    ("open", 10_000),
    ("transfer", 10_000),
    ("clutter", 10_000),
    ("town", 4000),
    ("chicane", 2025),
    ("open", 100_000),
];

pub fn table(scenes: &[Named]) -> Result {
    header(&["scene", "discplan", "memory", "POT", "baseline"]);
    for (name, scene) in scenes {
        let file = SceneFile::of(scene)?;
        let (_, seconds) = file.ours()?;
        let mut pot = "–".into();
        let mut baseline = "–".into();
        if !is_open(scene) {
            baseline = file.baseline(seconds)?;
        } else if scene.starts().len() <= MOST_FOR_POT
            && let Some(peer) = file.in_python(POT)
        {
            pot = beside(peer, seconds);
        }
        let cells = [name.clone(), time(seconds), file.memory()?, pot, baseline];
        println!("| {} |", cells.join(" | "));
    }
    Ok(())
}
