//! The options of single graph planners.

use pyo3::prelude::*;

use crate::error::{Error, Result};
use crate::mapf::Options;

/// A `discplan.Tuning`. What it leaves out keeps its default.
#[derive(FromPyObject)]
pub(super) struct Tuning {
    shuffles: Option<u64>,
    promotion: bool,
    detour: Option<u64>,
    neighbors: Option<usize>,
    expansion: bool,
    rewiring: bool,
    salvage: bool,
    goal_bias: Option<f64>,
    spread: Option<f64>,
}

impl Tuning {
    pub fn apply_to(&self, mut options: Options) -> Result<Options> {
        let ranges = [
            (
                "shuffles",
                self.shuffles.map(|count| count as f64),
                1.0..=1e19,
            ),
            ("detour", self.detour.map(|edges| edges as f64), 0.0..=1e9),
            (
                "neighbors",
                self.neighbors.map(|count| count as f64),
                1.0..=1000.0,
            ),
            ("goal_bias", self.goal_bias, 0.0..=1.0),
            ("spread", self.spread, 0.0..=1e9),
        ];
        for (key, value, range) in ranges {
            if let Some(value) = value.filter(|value| !range.contains(value)) {
                let (least, most) = range.into_inner();
                let cause = format!("must be from {least} to {most}, but is {value}");
                return Err(Error::invalid(key, cause));
            }
        }
        options.carp.shuffles = self.shuffles.unwrap_or(options.carp.shuffles);
        options.carp.promote = self.promotion;
        options.drrt.detour = self.detour.map(|edges| edges as u32);
        options.drrt.neighbors = self.neighbors.unwrap_or(options.drrt.neighbors);
        options.drrt.expansion = self.expansion;
        options.drrt.rewiring = self.rewiring;
        options.drrt.salvage = self.salvage;
        options.ma_rrt.goal_bias = self.goal_bias.unwrap_or(options.ma_rrt.goal_bias);
        options.ma_rrt.spread = self.spread.unwrap_or(options.ma_rrt.spread);
        Ok(options)
    }
}
