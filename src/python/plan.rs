//! Plans.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;

use super::picture::Picture;
use super::scene::Scene;
use super::{errors, floats, text, work};
use crate::budget::Budget;
use crate::{formats, render, verify};

#[pyclass(frozen, module = "discplan._core")]
pub(super) struct Plan(pub Arc<crate::Plan>);

#[pymethods]
impl Plan {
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

    /// The solver, guarantee, total length, lower bound and makespan.
    fn figures(&self) -> (&str, String, f64, f64, f64) {
        let plan = &*self.0;
        (
            &plan.solver,
            plan.guarantee.to_string(),
            plan.total_length,
            plan.lower_bound,
            plan.makespan,
        )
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
        py.detach(|| {
            floats(
                times
                    .iter()
                    .flat_map(at)
                    .flat_map(|point| [point.x, point.y]),
            )
        })
    }

    fn verify(&self, py: Python<'_>, scene: &Scene) -> PyResult<()> {
        let (plan, scene) = (self.0.clone(), scene.0.clone());
        let check = move |budget: &Budget| {
            let outcome = verify::first_fault_or_false_bound(&scene, &plan, budget);
            Ok(verify::verdict(outcome))
        };
        let verdict = work::Effort::default().run(py, check)?;
        verdict.map_err(errors::invalid_plan)
    }

    fn picture(&self, py: Python<'_>, scene: &Scene, title: String) -> PyResult<Picture> {
        let (plan, scene) = (self.0.clone(), scene.0.clone());
        Picture::draw(py, title, move || {
            render::Picture::of_scene(&scene, Some(&plan))
        })
    }
}
