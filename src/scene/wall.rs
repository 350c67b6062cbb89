//! The edges and discs that a workspace is made of.

use std::fmt;

use crate::geometry::{Capsule, Point};

/// The part of the input that a wall belongs to. It prints as its key in a scene's JSON.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Owner {
    Boundary,
    Obstacle(u32),
}

impl fmt::Display for Owner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Boundary => f.write_str("boundary"),
            Self::Obstacle(index) => write!(f, "obstacles[{index}]"),
        }
    }
}

/// One edge or disc, exactly as the input gave it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Wall {
    pub shape: Capsule,
    pub owner: Owner,
}

/// The edges of a polyline that have a length, or its one point if none has.
pub(super) fn edges(points: &[Point], closed: bool) -> impl Iterator<Item = Capsule> + '_ {
    let lone = points
        .first()
        .filter(|first| points.iter().all(|point| point == *first));
    let heads = points
        .iter()
        .skip(1)
        .chain(points.first().filter(|_| closed));
    let edges = points
        .iter()
        .zip(heads)
        .filter(|(a, b)| a != b)
        .map(|(&a, &b)| Capsule::edge(a, b));
    edges.chain(lone.map(|&point| Capsule::edge(point, point)))
}
