//! Plans.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;

use super::errors;
use super::picture::Picture;
use super::scene::Scene;
use super::values::{floats, text};
use super::work::{self, Effort};
use crate::budget::Budget;
use crate::error::Result;
use crate::planner::{self, Options};
use crate::{formats, motion, render, verify};

/// How to plan, from `discplan._plan`.
#[derive(FromPyObject)]
struct Choices {
    solver: String,
    objective: Option<String>,
    improve: Option<f64>,
    sequential: bool,
}

impl Choices {
    fn options(&self) -> Result<Options> {
        let mut options = Options::new()
            .with_solver(self.solver.parse()?)
            .with_sequential(self.sequential);
        if let Some(name) = &self.objective {
            options = options.with_objective(name.parse()?);
        }
        if let Some(seconds) = self.improve.filter(|&seconds| seconds != 0.0) {
            options = options.with_improvement(work::duration("improve", seconds)?);
        }
        Ok(options)
    }
}

/// What a plan says of itself, as a `dict`.
#[derive(IntoPyObject)]
struct Figures {
    solver: String,
    guarantee: String,
    total_length: f64,
    lower_bound: f64,
    flowtime: f64,
    flowtime_bound: f64,
    makespan: f64,
    makespan_bound: f64,
}

#[pyclass(frozen, module = "discplan._core")]
pub(super) struct Plan(pub Arc<motion::Plan>);

#[pymethods]
impl Plan {
    #[staticmethod]
    fn solve(py: Python<'_>, scene: &Scene, choices: Choices, effort: Effort) -> PyResult<Self> {
        let scene = scene.0.clone();
        let options = choices.options()?;
        let outcome = effort.run(py, move |budget| {
            Ok(planner::try_plan(
                &scene,
                &options.with_budget(budget.clone()),
            ))
        })?;
        Ok(Self(Arc::new(outcome?)))
    }

    #[staticmethod]
    fn parse(py: Python<'_>, json: &str) -> PyResult<Self> {
        Ok(Self(Arc::new(py.detach(|| formats::parse_plan(json))?)))
    }

    #[staticmethod]
    fn read(py: Python<'_>, file: PathBuf) -> PyResult<Self> {
        work::run(py, || Ok(Self(Arc::new(formats::read_plan(file)?))))
    }

    fn to_json(&self) -> PyResult<String> {
        text(|out| formats::write_plan(out, &self.0))
    }

    fn to_geojson(&self, scene: &Scene) -> PyResult<String> {
        text(|out| formats::write_paths_geojson(out, &scene.0, &self.0, scene.1.as_ref()))
    }

    fn save(&self, py: Python<'_>, file: PathBuf) -> PyResult<()> {
        Ok(py
            .detach(|| formats::write_atomically(&file, |out| formats::write_plan(out, &self.0)))?)
    }

    fn figures(&self) -> Figures {
        let plan = &*self.0;
        Figures {
            solver: plan.solver.clone(),
            guarantee: plan.guarantee.to_string(),
            total_length: plan.total_length,
            lower_bound: plan.lower_bound,
            flowtime: plan.flowtime,
            flowtime_bound: plan.flowtime_bound,
            makespan: plan.makespan,
            makespan_bound: plan.makespan_bound,
        }
    }

    /// The start, goal, length and arrival of each robot.
    fn robots(&self) -> Vec<(usize, usize, f64, f64)> {
        self.0
            .robots
            .iter()
            .map(|robot| (robot.start, robot.goal, robot.length(), robot.arrival()))
            .collect()
    }

    fn positions(&self, py: Python<'_>, scene: &Scene, times: Vec<f64>) -> Vec<u8> {
        let at = |&time: &f64| self.0.positions_at(scene.0.starts(), time);
        let places = times.iter().flat_map(at);
        py.detach(|| floats(places.flat_map(<[f64; 2]>::from)))
    }

    fn verify(&self, py: Python<'_>, scene: &Scene) -> PyResult<()> {
        let plan = self.0.clone();
        let scene = scene.0.clone();
        let check = move |budget: &Budget| {
            let outcome = verify::first_fault_or_false_bound(&scene, &plan, budget);
            Ok(verify::verdict(outcome))
        };
        let verdict = Effort::default().run(py, check)?;
        verdict.map_err(errors::invalid_plan)
    }

    fn picture(&self, py: Python<'_>, scene: &Scene, title: String) -> PyResult<Picture> {
        let plan = self.0.clone();
        let scene = scene.0.clone();
        Picture::draw(py, title, move || {
            render::Picture::of_scene(&scene, Some(&plan))
        })
    }
}
