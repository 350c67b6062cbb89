//! The goals that a plan begins from, and its bounds, for a plain scene or any other.

use super::blame;
use crate::budget::Budget;
use crate::error::Result;
use crate::lower_bound::{
    AssignedPath, Bounds, CheapestAssignment, GroupAssignment, quickest_assignment,
};
use crate::motion::Failure;
use crate::scene::Scene;
use crate::shortest_path::TangentGraph;

pub(super) enum Assignment<'a> {
    /// The path planners go on from this one's graph and duals.
    Plain(&'a TangentGraph, Box<CheapestAssignment<'a>>),
    Groups(GroupAssignment<'a>),
}

impl<'a> Assignment<'a> {
    /// `graph` is that of the scene if the scene is plain, and else `None`.
    pub fn of(
        scene: &'a Scene,
        graph: Option<&'a TangentGraph>,
        budget: &'a Budget,
    ) -> Result<Self, Failure> {
        let Some(graph) = graph else {
            return GroupAssignment::of(scene, budget).map(Self::Groups);
        };
        match CheapestAssignment::of(scene, graph, budget) {
            Ok(cheapest) => Ok(Self::Plain(graph, Box::new(cheapest))),
            Err(error) => Err(blame::unassignable(error, scene, graph, budget)),
        }
    }

    /// The assignment with the least sum of lengths, in the order of the starts.
    pub fn paths(&self) -> &[AssignedPath] {
        match self {
            Self::Plain(_, cheapest) => cheapest.paths(),
            Self::Groups(groups) => groups.paths(),
        }
    }

    pub fn bounds(&self) -> Result<Bounds> {
        match self {
            Self::Plain(_, cheapest) => cheapest.bounds(),
            Self::Groups(groups) => groups.bounds(),
        }
    }

    /// As [`quickest_assignment`].
    pub fn quickest(&self, stretch: f64) -> Result<Vec<AssignedPath>> {
        match self {
            Self::Plain(_, cheapest) => quickest_assignment(cheapest, stretch),
            Self::Groups(groups) => groups.quickest(stretch),
        }
    }
}
