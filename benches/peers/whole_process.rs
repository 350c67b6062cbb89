//! The whole `discplan plan` process, against peers that only assign by straight-line distance.

use discplan::Scene;
use pathfinding::prelude::{Matrix, kuhn_munkres_min};

use crate::processes::{SCIPY, SceneFile, is_open};
use crate::{Named, Result, beside, header, quickest, time};

/// Both peers take minutes beyond this.
const MOST_FOR_PEERS: usize = 2000;

pub fn table(scenes: &[Named]) -> Result {
    header(&[
        "scene",
        "robots",
        "edges",
        "discplan",
        "memory",
        "length / bound",
        "baseline",
        "scipy",
        "`kuhn_munkres`",
    ]);
    for (name, scene) in scenes {
        let file = SceneFile::of(scene)?;
        let (plan, seconds) = file.ours()?;
        let has_peers = is_open(scene) && scene.starts().len() <= MOST_FOR_PEERS;
        let cell = |peer: Option<f64>| peer.map_or("–".into(), |peer| beside(peer, seconds));
        let cells = [
            name.clone(),
            scene.starts().len().to_string(),
            scene.workspace().edge_count().to_string(),
            time(seconds),
            file.memory()?,
            format!("{:.4}", plan.total_length / plan.lower_bound),
            file.baseline(seconds)?,
            cell(has_peers.then(|| file.in_python(SCIPY)).flatten()),
            cell(has_peers.then(|| by_pathfinding(scene)).transpose()?),
        ];
        println!("| {} |", cells.join(" | "));
    }
    Ok(())
}

fn by_pathfinding(scene: &Scene) -> Result<f64> {
    let count = scene.starts().len();
    let cost = |(start, goal): (usize, usize)| {
        (scene.starts()[start].distance(scene.goals()[goal]) / scene.radius() * 1e9) as i64
    };
    Ok(quickest(|| Ok(kuhn_munkres_min(&Matrix::from_fn(count, count, cost))))?.1)
}
