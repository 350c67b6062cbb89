//! The radius that each robot's bounds are for, and a tangent graph for each such radius.

use crate::free_space::FreeSpace;
use crate::geometry::{Curve, Point};
use crate::scene::{Scene, is_tight_to_walls, tight_to_each_other};
use crate::shortest_path::TangentGraph;

/// A robot's size is its radius with the margin. If it could have a dock, where it needs no margin,
/// only the bare radius is sure to hold all along its way.
pub(super) struct Sizes {
    graphs: Vec<TangentGraph>,
    /// For each start, an index into `graphs`.
    graph_of: Vec<usize>,
}

impl Sizes {
    pub fn of(scene: &Scene) -> Self {
        let [tight_starts, tight_goals] = [
            could_be_tight(scene, scene.starts(), |group| scene.starts_of(group).len()),
            could_be_tight(scene, scene.goals(), |group| scene.goals_of(group).len()),
        ];
        let mut graphs: Vec<TangentGraph> = Vec::new();
        let mut graph_of = Vec::with_capacity(scene.starts().len());
        for (index, group) in scene.groups().iter().enumerate() {
            let starts = &tight_starts[scene.starts_of(index)];
            let goals = &tight_goals[scene.goals_of(index)];
            let any_is_tight = starts.contains(&true) || goals.contains(&true);
            for robot in 0..starts.len() {
                let could_dock = if group.labeled {
                    starts[robot] || goals[robot]
                } else {
                    any_is_tight
                };
                let radius = group.model.radius + if could_dock { 0.0 } else { scene.margin() };
                let known = (graphs.iter()).position(|graph| graph.space().radius() == radius);
                graph_of.push(known.unwrap_or(graphs.len()));
                if known.is_none() {
                    graphs.push(TangentGraph::new(FreeSpace::for_radius(scene, radius)));
                }
            }
        }
        Self { graphs, graph_of }
    }

    /// The graph for the robot at `start`. The robots of an unlabeled group all have the same.
    pub fn graph(&self, start: usize) -> &TangentGraph {
        &self.graphs[self.graph_of[start]]
    }
}

/// Which of `places`, the starts or the goals, are tight if all of them are taken. Each group has
/// `count_of` them.
fn could_be_tight(scene: &Scene, places: &[Point], count_of: impl Fn(usize) -> usize) -> Vec<bool> {
    if scene.margin() == 0.0 {
        return vec![false; places.len()];
    }
    let radii = (scene.groups().iter().enumerate()).flat_map(|(index, group)| {
        std::iter::repeat_n(group.model.radius + scene.margin(), count_of(index))
    });
    let discs: Vec<(Point, f64)> = places.iter().copied().zip(radii).collect();
    let mut is_tight = tight_to_each_other(&discs);
    for (is_tight, &(point, radius)) in is_tight.iter_mut().zip(&discs) {
        // A place may lack too little to be a dock, and yet too much for a search to begin there.
        let gap = radius - scene.tolerance();
        let walls = scene.workspace();
        *is_tight |= is_tight_to_walls(walls, point, radius)
            || walls
                .wall_near(&Curve::segment(point, point), gap)
                .is_some();
    }
    is_tight
}
