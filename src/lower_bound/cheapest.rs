//! The cheapest assignment of a plain scene, and what follows from it.

use std::sync::OnceLock;

use rayon::prelude::*;

use super::assigned::{AssignedPath, total_length};
use super::bottleneck::least_longest_path;
use super::cost::PathCost;
use super::instance::{Instance, own_path};
use super::matching::Matching;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::scene::Scene;
use crate::shortest_path::TangentGraph;

/// What no plan for a scene can beat.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Bounds {
    /// The least sum of the lengths of the robots' paths.
    pub length: f64,
    /// The least sum of their arrival times.
    pub flowtime: f64,
    /// The least time of the last arrival.
    pub makespan: f64,
}

/// The assignment with the least sum of shortest paths. Labeled robots have only the one.
pub(crate) struct CheapestAssignment<'a> {
    scene: &'a Scene,
    graph: &'a TangentGraph,
    budget: &'a Budget,
    paths: Vec<AssignedPath>,
    matching: Option<Matching<'a>>,
    bottleneck: OnceLock<f64>,
}

impl<'a> CheapestAssignment<'a> {
    /// Assigns the robots of `scene`, whose free space `graph` was prepared for.
    ///
    /// # Errors
    /// [`Error::NoSolution`] if the walls keep some robot from every goal that is left for it, and
    /// the errors of `budget`.
    pub fn of(scene: &'a Scene, graph: &'a TangentGraph, budget: &'a Budget) -> Result<Self> {
        let matching = if scene.is_labeled() {
            None
        } else {
            Some(Matching::new(scene, graph, budget)?)
        };
        let paths = match &matching {
            Some(matching) => matching.assigned_paths(),
            None => labeled_paths(scene, graph, budget)?,
        };
        Ok(Self {
            scene,
            graph,
            budget,
            paths,
            matching,
            bottleneck: OnceLock::new(),
        })
    }

    /// Each robot's goal and shortest path, in the order of the starts.
    pub fn paths(&self) -> &[AssignedPath] {
        &self.paths
    }

    /// For an unlabeled scene, the solver's state, which can be repaired as robots park.
    pub fn matching(&self) -> Option<&Matching<'a>> {
        self.matching.as_ref()
    }

    /// The bounds of the scene. The first call solves the bottleneck assignment.
    pub fn bounds(&self) -> Result<Bounds> {
        let length = total_length(&self.paths);
        Ok(Bounds {
            length,
            flowtime: length / self.scene.speed(),
            makespan: self.bottleneck()? / self.scene.speed(),
        })
    }

    /// The least length that the longest path of any assignment has.
    fn bottleneck(&self) -> Result<f64> {
        if let Some(&known) = self.bottleneck.get() {
            return Ok(known);
        }
        let length = match &self.matching {
            Some(matching) => least_longest_path(matching)?,
            None => (self.paths.iter())
                .map(|assigned| assigned.path.length())
                .fold(0.0, f64::max),
        };
        Ok(*self.bottleneck.get_or_init(|| length))
    }
}

/// The assignment with the least sum of squared lengths, among those whose longest path is at most
/// `stretch` times the least possible. `stretch` is at least 1. Labeled robots keep their goals.
///
/// Squares are the cost of Turpin, Michael and Kumar, "CAPT: Concurrent Assignment and Planning of
/// Trajectories for Multiple Robots" (2014). In open space, and if the limit does not bind, robots
/// that are 2√2·r apart at both ends never collide when they all leave and arrive together.
pub(crate) fn quickest_assignment(
    cheapest: &CheapestAssignment,
    stretch: f64,
) -> Result<Vec<AssignedPath>> {
    debug_assert!(stretch >= 1.0);
    let scene = cheapest.scene;
    if scene.is_labeled() {
        return Ok(cheapest.paths.clone());
    }
    let cost = PathCost::squared_up_to(stretch * cheapest.bottleneck()?, scene.tolerance());
    let instance = Instance::of(scene, cheapest.graph, cheapest.budget);
    let matching = Matching::with_cost(instance, cost)?;
    Ok(matching.assigned_paths())
}

/// The shortest path from each start to the goal of the same number.
fn labeled_paths(
    scene: &Scene,
    graph: &TangentGraph,
    budget: &Budget,
) -> Result<Vec<AssignedPath>> {
    let pairs = scene.starts().par_iter().zip(scene.goals());
    let paths: Vec<_> = pairs
        .map(|(&start, &goal)| own_path(graph, start, goal, budget))
        .collect::<Result<_>>()?;

    let mut assigned = Vec::with_capacity(paths.len());
    for (goal, path) in paths.into_iter().enumerate() {
        let Some(path) = path else {
            return Err(Error::NoSolution(format!(
                "starts[{goal}] at {} and goals[{goal}] at {} are in different regions of the \
                 free space",
                scene.starts()[goal],
                scene.goals()[goal],
            )));
        };
        assigned.push(AssignedPath { goal, path });
    }
    Ok(assigned)
}
