//! The size at which each move of a plan counts.

use smallvec::SmallVec;

use super::Scene;
use super::docks::{DOCK_RADII, is_tight_to_walls, tight_to_each_other};
use crate::geometry::{Curve, Point};

pub(crate) struct Sizes<'a> {
    scene: &'a Scene,
    robots: Vec<(f64, SmallVec<[Point; 2]>)>,
}

impl<'a> Sizes<'a> {
    pub fn new(scene: &'a Scene, ends: impl Iterator<Item = (usize, Option<usize>)>) -> Self {
        let ends: Vec<_> = ends.collect();
        let mut robots: Vec<_> = ends
            .iter()
            .map(|e| (scene.model_of(e.0).radius, SmallVec::new()))
            .collect();
        if scene.margin() > 0.0 {
            let starts: Vec<_> = ends
                .iter()
                .enumerate()
                .map(|(i, e)| (i, scene.starts()[e.0]))
                .collect();
            let goals: Vec<_> = ends
                .iter()
                .enumerate()
                .filter_map(|(i, e)| Some((i, scene.goals()[e.1?])))
                .collect();
            for places in [starts, goals] {
                let discs: Vec<_> = places
                    .iter()
                    .map(|&(i, p)| (p, robots[i].0 + scene.margin()))
                    .collect();
                for (k, tight) in tight_to_each_other(&discs).into_iter().enumerate() {
                    if tight || is_tight_to_walls(scene.workspace(), discs[k].0, discs[k].1) {
                        robots[places[k].0].1.push(discs[k].0);
                    }
                }
            }
        }
        Self { scene, robots }
    }

    pub fn radius(&self, robot: usize, curve: &Curve) -> f64 {
        let (radius, docks) = &self.robots[robot];
        let stays_near = |&dock: &Point| {
            let opposite = match *curve {
                Curve::Arc { center, .. } => {
                    curve.point_at(curve.nearest_fraction(center * 2.0 - dock))
                }
                Curve::Segment { from, .. } => from,
            };
            [curve.from(), curve.to(), opposite]
                .iter()
                .all(|p| p.distance(dock) <= DOCK_RADII * radius + self.scene.tolerance())
        };
        if docks.iter().any(stays_near) {
            *radius
        } else {
            radius + self.scene.margin()
        }
    }
}
