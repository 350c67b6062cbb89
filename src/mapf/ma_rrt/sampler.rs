//! The SAMPLE procedure (Algorithm 10).

use rand::RngExt;
use rand_distr::StandardNormal;
use rstar::RTree;
use rstar::primitives::GeomWithData;
use rustc_hash::FxHashSet;

use crate::budget::Rng;
use crate::error::{Error, Result};
use crate::geometry::Point;
use crate::graph::Vertex;
use crate::mapf::joint::Embedding;

/// The options of the four forms of MA-RRT*.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct MaRrtOptions {
    /// The paper's p: the probability that a sample is the goal. 0.1 by default.
    pub goal_bias: f64,
    /// The paper's σ: how far informed samples stray from an agent's own path, in mean edge
    /// lengths. 1 by default.
    pub spread: f64,
}

impl Default for MaRrtOptions {
    fn default() -> Self {
        Self {
            goal_bias: 0.1,
            spread: 1.0,
        }
    }
}

pub(super) struct MaRrtSampler<'a> {
    embedding: &'a Embedding,
    options: &'a MaRrtOptions,
    rng: Rng,
    /// Each agent's own path; empty while sampling is uniform.
    paths: Vec<Vec<Vertex>>,
    /// The vertices near those paths.
    vertices: RTree<GeomWithData<[f64; 2], Vertex>>,
}

impl<'a> MaRrtSampler<'a> {
    pub fn new(embedding: &'a Embedding, options: &'a MaRrtOptions, rng: Rng) -> Result<Self> {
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
            embedding,
            options,
            rng,
            paths: Vec::new(),
            vertices: RTree::new(),
        })
    }

    /// From now on, samples lie near where the agents would be at some time on `paths`.
    pub fn inform(&mut self, paths: Vec<Vec<Vertex>>) {
        // Only the vertices that the noise is likely to reach are indexed, which on a large map are
        // few: those in a path's own tiles and the eight round each, where a tile is over 4σ wide.
        let size = 4.0 * self.options.spread + 1.0;
        let tile = |point: Point| ((point.x / size) as i64, (point.y / size) as i64);
        let mut tiles = FxHashSet::default();
        for &vertex in paths.iter().flatten() {
            let (x, y) = tile(self.embedding.at(vertex));
            for dy in -1..=1 {
                tiles.extend((-1..=1).map(|dx| (x + dx, y + dy)));
            }
        }
        let positions = self.embedding.positions().iter().zip(0..);
        let near = positions.filter(|&(&point, _)| tiles.contains(&tile(point)));
        let vertices = near.map(|(&point, vertex)| GeomWithData::new(point.into(), vertex));
        self.vertices = RTree::bulk_load(vertices.collect());
        self.paths = paths;
    }

    /// A vertex for each agent, or `None` for the goals. It is only steered at, so agents may
    /// collide in it.
    pub fn sample(&mut self, agents: usize) -> Option<Vec<Vertex>> {
        if self.rng.random_bool(self.options.goal_bias) {
            return None;
        }
        let Some(horizon) = self.paths.iter().map(Vec::len).max() else {
            let vertices = self.embedding.positions().len() as Vertex;
            let anywhere = |_| self.rng.random_range(0..vertices);
            return Some((0..agents).map(anywhere).collect());
        };
        let time = self.rng.random_range(0..horizon);
        let near = |path: &Vec<Vertex>| {
            let vertex = path[time.min(path.len() - 1)];
            let noise = Point::new(
                self.rng.sample(StandardNormal),
                self.rng.sample(StandardNormal),
            );
            let target = self.embedding.at(vertex) + noise * self.options.spread;
            let nearest = self.vertices.nearest_neighbor(target.into());
            nearest.map_or(vertex, |nearest| nearest.data)
        };
        Some(self.paths.iter().map(near).collect())
    }
}
