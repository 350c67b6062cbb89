//! Seeded families of scenes and of team problems.

use std::sync::Arc;

use pyo3::prelude::*;

use super::scene::Scene;
use super::values::text;
use super::work;
use crate::error::{Error, Result};
use crate::generate::team::{Density, Family};
use crate::generate::{Layout, Placement, Traffic, turned};
use crate::{formats, scene};

/// The keywords of `discplan.generate.scene`.
#[derive(FromPyObject)]
pub(super) struct Recipe {
    family: String,
    robots: usize,
    radius: f64,
    seed: u64,
    labeled: bool,
    spacing: Option<f64>,
    triangles: Option<usize>,
    opening: Option<f64>,
    jitter: f64,
    turn: Option<f64>,
}

impl Recipe {
    fn scene(&self) -> Result<scene::Scene> {
        let robots = self.robots;
        let scene = match self.family.as_str() {
            "open" => self.scattered(Layout::open()),
            "clutter" => self.scattered(Layout::clutter()),
            "transfer" => self.scattered(Layout::transfer()),
            "antipodal" => self.congested(Traffic::antipodal(robots)),
            "door" => self.congested(Traffic::door(robots)),
            "counterflow" => self.congested(Traffic::counterflow(robots)),
            "shuffle" => self.congested(Traffic::shuffle(robots)),
            "formations" => self.congested(Traffic::formations(robots)),
            other => {
                let known =
                    "open, clutter, transfer, antipodal, door, counterflow, shuffle, formations";
                Err(Error::invalid(
                    "family",
                    format!("{other:?} is not one of {known}"),
                ))
            }
        }?;
        match self.turn {
            Some(degrees) => turned(&scene, degrees.to_radians()),
            None => Ok(scene),
        }
    }

    fn scattered(&self, layout: Layout) -> Result<scene::Scene> {
        self.refuse("opening", self.opening.is_some())?;
        self.refuse("jitter", self.jitter != 0.0)?;
        let placement = Placement::new(self.robots)
            .with_spacing(self.spacing.unwrap_or(4.0))
            .with_labeled(self.labeled)
            .with_seed(self.seed);
        let layout = self
            .triangles
            .into_iter()
            .fold(layout, Layout::with_triangles);
        layout.scene(self.radius, &placement)
    }

    fn congested(&self, traffic: Traffic) -> Result<scene::Scene> {
        let has_opening = ["door", "counterflow"].contains(&self.family.as_str());
        self.refuse("opening", self.opening.is_some() && !has_opening)?;
        self.refuse("triangles", self.triangles.is_some())?;
        let mut traffic = traffic.with_jitter(self.jitter).with_seed(self.seed);
        if self.labeled {
            traffic = traffic.with_labeled(true);
        }
        let traffic = self
            .spacing
            .into_iter()
            .fold(traffic, Traffic::with_spacing);
        let traffic = self
            .opening
            .into_iter()
            .fold(traffic, Traffic::with_opening);
        traffic.scene(self.radius)
    }

    fn refuse(&self, keyword: &str, is_given: bool) -> Result<()> {
        if is_given {
            return Err(Error::invalid(
                keyword,
                format!("the family {} has none", self.family),
            ));
        }
        Ok(())
    }
}

#[pyfunction]
pub(super) fn generate_scene(py: Python<'_>, recipe: Recipe) -> PyResult<Scene> {
    work::run(py, move || Ok(Scene(Arc::new(recipe.scene()?), None)))
}

/// The JSON of a team problem.
#[pyfunction]
pub(super) fn generate_team(
    py: Python<'_>,
    nodes: usize,
    robots: usize,
    density: &str,
    risky_edges: Option<usize>,
    support_nodes: usize,
    seed: u64,
) -> PyResult<String> {
    let density = match density {
        "sparse" => Density::Sparse,
        "moderate" => Density::Moderate,
        "dense" => Density::Dense,
        other => {
            let cause = format!("{other:?} is not one of sparse, moderate, dense");
            return Err(Error::invalid("density", cause).into());
        }
    };
    let family = Family {
        risky_edges,
        support_nodes,
        ..Family::new(nodes, robots, density)
    };
    let problem = work::run(py, move || family.generate(seed))?;
    text(|out| formats::team::write_problem(out, &problem))
}
