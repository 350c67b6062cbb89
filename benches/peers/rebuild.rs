//! The paper's way, with our geometry: the free space, all distances and the assignment anew in each round.

use std::time::Instant;

use discplan::assignment::Assignment;
use discplan::free_space::FreeSpace;
use discplan::shortest_path::TangentGraph;
use discplan::{Budget, Curve, Obstacle, Options, Path, Point, Scene, Workspace, plan};

use crate::{Named, Result, beside, header, quickest, time};

pub fn table(scenes: &[Named]) -> Result {
    header(&[
        "scene",
        "robots",
        "discplan",
        "rebuilding",
        "our length",
        "its length",
    ]);
    for (name, scene) in scenes {
        let (ours, seconds) = quickest(|| Ok(plan(scene, &Options::new())?))?;
        let ((length, _), peer_seconds) = quickest(|| rebuilding(scene))?;
        let (robots, peer) = (scene.starts().len(), beside(peer_seconds, seconds));
        println!(
            "| {name} | {robots} | {} | {peer} | {:.3} | {length:.3} |",
            time(seconds),
            ours.total_length
        );
    }
    Ok(())
}

/// The total length, and the seconds of each round. Nothing is scheduled or verified.
pub fn rebuilding(scene: &Scene) -> Result<(f64, Vec<f64>)> {
    let (mut starts, mut goals, radius) = (
        scene.starts().to_vec(),
        scene.goals().to_vec(),
        scene.radius(),
    );
    let (mut obstacles, mut length, mut rounds) =
        (scene.workspace().obstacles().to_vec(), 0.0, Vec::new());
    let interferes =
        |curve: &Curve, point: Point| curve.distance_to(point) < 2.0 * (radius - scene.tolerance());
    while !starts.is_empty() {
        let began = Instant::now();
        let graph = TangentGraph::new(FreeSpace::new(
            &Workspace::new(scene.workspace().boundary().cloned(), obstacles.clone())?,
            radius,
        )?);
        let distances = graph.distances(&starts, &goals, &Budget::new())?;
        let assignment = Assignment::new(
            distances
                .iter()
                .map(|row| {
                    row.iter()
                        .map(|cost| cost.unwrap_or(f64::INFINITY))
                        .collect()
                })
                .collect(),
        )?;
        let path_of = |start: usize| -> Result<Path> {
            Ok(graph
                .path(
                    starts[start],
                    goals[assignment.column_of(start).ok_or("a start has no goal")?],
                )?
                .ok_or("no path")?)
        };
        let paths = (0..starts.len()).map(path_of).collect::<Result<Vec<_>>>()?;

        let others = |one: usize| (0..starts.len()).filter(move |&other| other != one);
        let is_standalone = |&owner: &usize| {
            others(owner).all(|other| {
                !paths[other]
                    .curves()
                    .iter()
                    .any(|curve| interferes(curve, paths[owner].to()))
            })
        };
        let owner = (0..starts.len())
            .find(is_standalone)
            .ok_or("no goal is standalone")?;
        let last_blocker = paths[owner].curves().iter().rev().find_map(|curve| {
            let to_go =
                |&robot: &usize| ordered_float::OrderedFloat(starts[robot].distance(curve.to()));
            others(owner)
                .filter(|&other| interferes(curve, starts[other]))
                .min_by_key(to_go)
        });

        let (from, goal) = (
            starts.swap_remove(last_blocker.unwrap_or(owner)),
            paths[owner].to(),
        );
        length += graph
            .path_among(from, goal, &starts)?
            .ok_or("the hop is blocked")?
            .length();
        goals.retain(|&other| other != goal);
        obstacles.push(Obstacle::Disc {
            center: goal,
            radius,
        });
        rounds.push(began.elapsed().as_secs_f64());
    }
    Ok((length, rounds))
}
