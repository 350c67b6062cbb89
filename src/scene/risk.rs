//! Regions of a floor that are costly to cross without a teammate's support.

use super::obstacle::Polygon;
use super::workspace::Workspace;
use crate::error::{Error, Result};
use crate::limits;

/// A part of the floor with its own costs for each unit of length. Elsewhere a unit of length costs
/// 1.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct RiskyRegion {
    /// Where it lies.
    pub area: Polygon,
    /// What a robot pays without support.
    pub cost: f64,
    /// What it pays with support.
    pub supported_cost: f64,
}

impl RiskyRegion {
    /// The region `area` with its two costs.
    pub fn new(area: Polygon, cost: f64, supported_cost: f64) -> Self {
        Self {
            area,
            cost,
            supported_cost,
        }
    }
}

/// The risky regions of a scene and the terms of support. Only team problems use them.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Risk {
    /// The regions. Where they overlap, the costliest counts.
    pub regions: Vec<RiskyRegion>,
    /// How far a supporter may stand from the middle of a risky edge.
    pub support_range: f64,
    /// What a supporter pays for each edge that it supports.
    pub support_cost: f64,
}

impl Risk {
    /// `regions`, with support from within `support_range` at `support_cost`.
    pub fn new(
        regions: impl IntoIterator<Item = RiskyRegion>,
        support_range: f64,
        support_cost: f64,
    ) -> Self {
        Self {
            regions: regions.into_iter().collect(),
            support_range,
            support_cost,
        }
    }

    pub(super) fn check(&self) -> Result<()> {
        let amount = |key: &str, value: f64| {
            let most = limits::MAGNITUDE;
            if !(0.0..=most).contains(&value) {
                let cause = format!("must be a number from 0 to {most:e}, but is {value:?}");
                return Err(Error::invalid(format!("risk.{key}"), cause));
            }
            Ok(())
        };
        amount("support_range", self.support_range)?;
        amount("support_cost", self.support_cost)?;
        for (index, region) in self.regions.iter().enumerate() {
            amount(&format!("regions[{index}].cost"), region.cost)?;
            amount(
                &format!("regions[{index}].supported_cost"),
                region.supported_cost,
            )?;
        }
        self.floors().map(drop)
    }

    /// Each region as a floor of its own, which indexes its edges and knows its inside.
    pub(crate) fn floors(&self) -> Result<Vec<Workspace>> {
        let floor = |(index, region): (usize, &RiskyRegion)| {
            Workspace::new(Some(region.area.clone()), []).map_err(|error| match error {
                Error::Invalid(input) => {
                    Error::invalid(format!("risk.regions[{index}].area"), input.cause)
                }
                other => other,
            })
        };
        self.regions.iter().enumerate().map(floor).collect()
    }
}
