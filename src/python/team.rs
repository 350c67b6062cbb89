//! Team coordination, whose problems and plans cross as JSON.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;

use super::errors;
use super::values::text;
use super::work;
use super::work::Effort;
use crate::graph::Vertex;
use crate::team::{self, Options, Problem, Step};
use crate::{formats, render};

#[pyclass(frozen, module = "discplan._core")]
pub(super) struct TeamProblem(Arc<Problem>);

/// The positions after a step, and its supports.
type PlainStep = (Vec<Vertex>, Vec<(usize, usize)>);

#[pymethods]
impl TeamProblem {
    #[staticmethod]
    fn parse(py: Python<'_>, json: String) -> PyResult<Self> {
        work::run(py, move || {
            Ok(Self(Arc::new(formats::team::parse_problem(&json)?)))
        })
    }

    #[staticmethod]
    fn read(py: Python<'_>, file: PathBuf) -> PyResult<Self> {
        work::run(py, || {
            Ok(Self(Arc::new(formats::team::read_problem(file)?)))
        })
    }

    fn to_json(&self) -> PyResult<String> {
        text(|out| formats::team::write_problem(out, &self.0))
    }

    fn solve(
        &self,
        py: Python<'_>,
        solver: &str,
        horizon: usize,
        uses: usize,
        effort: Effort,
    ) -> PyResult<String> {
        let problem = self.0.clone();
        let options = Options {
            horizon,
            uses,
            ..Options::new(solver.parse()?)
        };
        let plan = effort.run(py, move |budget| team::solve(&problem, &options, budget))?;
        text(|out| formats::team::write_plan(out, &plan))
    }

    /// The cost of valid steps.
    fn check(&self, steps: Vec<PlainStep>) -> PyResult<f64> {
        team::check(&self.0, &steps_of(steps))
            .map_err(|fault| errors::invalid_steps(&fault, fault.step))
    }

    fn svg(&self, py: Python<'_>, steps: Vec<PlainStep>) -> PyResult<String> {
        let problem = self.0.clone();
        work::run(py, move || render::team_svg(&problem, &steps_of(steps)))
    }
}

fn steps_of(steps: Vec<PlainStep>) -> Vec<Step> {
    let step = |(positions, supports)| Step::new(positions, supports);
    steps.into_iter().map(step).collect()
}
