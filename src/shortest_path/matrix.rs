//! The distances from all the starts of a scene to all its goals.

use super::graph::TangentGraph;
use crate::budget::Budget;
use crate::error::Result;
use crate::free_space::FreeSpace;
use crate::limits;
use crate::scene::{Scene, is_tight_to_walls};

/// The length of each robot's shortest path (rows) to each goal; `None` where there is none, and
/// for a goal of another group.
///
/// A path is for its robot's own radius with the margin. A group with a start or a goal that is too
/// near a wall for the margin has its bare radius.
///
/// ```
/// use discplan::{Budget, Group, RobotModel, Scene, Workspace, shortest_path};
/// let tug = Group::new(RobotModel::new(0.6), [[0.0, 0.0]], [[3.0, 4.0]]);
/// let cart = Group::new(RobotModel::new(0.3), [[9.0, 0.0]], [[9.0, 2.0]]);
/// let scene = Scene::of_groups(Workspace::new(None, [])?, [tug, cart])?;
/// let rows = shortest_path::distances(&scene, &Budget::new())?;
/// assert_eq!(rows, [[Some(5.0), None], [None, Some(2.0)]]);
/// # Ok::<(), discplan::Error>(())
/// ```
///
/// # Errors
/// [`Error::Invalid`](crate::Error::Invalid) if the matrix is too large, and the errors of `budget`.
pub fn distances(scene: &Scene, budget: &Budget) -> Result<Vec<Vec<Option<f64>>>> {
    let columns = scene.goals().len();
    let entries = scene.starts().len().saturating_mul(columns);
    limits::check("starts", entries, limits::DISTANCES, "distances")?;
    let mut graphs: Vec<TangentGraph> = Vec::new();
    let mut rows = Vec::new();
    for (index, group) in scene.groups().iter().enumerate() {
        let own_goals = scene.goals_of(index);
        let starts = &scene.starts()[scene.starts_of(index)];
        let goals = &scene.goals()[own_goals.clone()];
        let grown = group.model.radius + scene.margin();
        let is_tight = |&point| is_tight_to_walls(scene.workspace(), point, grown);
        let has_dock = starts.iter().chain(goals).any(is_tight);
        let radius = if has_dock { group.model.radius } else { grown };

        let known = (graphs.iter()).position(|graph| graph.space().radius() == radius);
        let graph = known.unwrap_or_else(|| {
            graphs.push(TangentGraph::new(FreeSpace::for_radius(scene, radius)));
            graphs.len() - 1
        });
        for own in graphs[graph].distances(starts, goals, budget)? {
            let mut row = vec![None; columns];
            row[own_goals.clone()].copy_from_slice(&own);
            rows.push(row);
        }
    }
    Ok(rows)
}
