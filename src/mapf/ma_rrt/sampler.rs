//! The SAMPLE procedure (Algorithm 10).

use rand::RngExt;
use rand_distr::StandardNormal;
use rstar::RTree;
use rstar::primitives::GeomWithData;
use rustc_hash::FxHashSet;

use super::MaRrtOptions;
use crate::budget::Rng;
use crate::graph::Vertex;
use crate::mapf::joint::Plane;
use crate::{Error, Point, Result};

pub(super) struct Sampler<'a> {
    plane: &'a Plane,
    options: &'a MaRrtOptions,
    rng: Rng,
    /// Each agent's own path; empty while sampling is uniform.
    paths: Vec<Vec<Vertex>>,
    vertices: RTree<GeomWithData<[f64; 2], Vertex>>,
}

impl<'a> Sampler<'a> {
    pub fn new(plane: &'a Plane, options: &'a MaRrtOptions, rng: Rng) -> Result<Self> {
        let &MaRrtOptions { goal_bias, spread } = options;
        if !(0.0..=1.0).contains(&goal_bias) {
            return Err(Error::invalid(
                "goal bias",
                format!("it must lie between 0 and 1, but is {goal_bias}"),
            ));
        }
        if !(0.0..=1e9).contains(&spread) {
            return Err(Error::invalid(
                "spread",
                format!("it must lie between 0 and 1e9, but is {spread}"),
            ));
        }
        Ok(Self {
            plane,
            options,
            rng,
            paths: Vec::new(),
            vertices: RTree::new(),
        })
    }

    /// From now on, samples lie near where the agents would be at some time on `paths`.
    pub fn inform(&mut self, paths: Vec<Vec<Vertex>>) {
        // Only the vertices that the noise is likely to reach are indexed, which on a large map are few.
        let size = 4.0 * self.options.spread + 1.0;
        let tile = |point: Point| ((point.x / size) as i64, (point.y / size) as i64);
        let on_paths = paths
            .iter()
            .flatten()
            .map(|&vertex| tile(self.plane.at(vertex)));
        let tiles: FxHashSet<_> = on_paths
            .flat_map(|(x, y)| (0..9).map(move |k| (x + k % 3 - 1, y + k / 3 - 1)))
            .collect();
        let near = self
            .plane
            .positions()
            .iter()
            .zip(0..)
            .filter(|&(&point, _)| tiles.contains(&tile(point)));
        let vertices = near.map(|(&point, vertex)| GeomWithData::new(point.into(), vertex));
        (self.paths, self.vertices) = (paths, RTree::bulk_load(vertices.collect()));
    }

    /// A vertex for each agent, or `None` for the goals. It is only steered at, so agents may collide in it.
    pub fn sample(&mut self, agents: usize) -> Option<Vec<Vertex>> {
        let Self {
            plane,
            options,
            rng,
            paths,
            vertices,
        } = self;
        if rng.random_bool(options.goal_bias) {
            return None;
        }
        let Some(horizon) = paths.iter().map(Vec::len).max() else {
            return Some(
                (0..agents)
                    .map(|_| rng.random_range(0..plane.positions().len() as Vertex))
                    .collect(),
            );
        };
        let time = rng.random_range(0..horizon);
        let near = |path: &Vec<Vertex>| {
            let vertex = path[time.min(path.len() - 1)];
            let noise =
                Point::new(rng.sample(StandardNormal), rng.sample(StandardNormal)) * options.spread;
            vertices
                .nearest_neighbor((plane.at(vertex) + noise).into())
                .map_or(vertex, |nearest| nearest.data)
        };
        Some(paths.iter().map(near).collect())
    }
}
