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
use crate::error::{Error, Result};
use crate::formats::{Orders, Samples, Vda5050};
use crate::planner::{self, Options};
use crate::{formats, motion, render, verify};

/// How to plan, from `discplan._plan`.
#[derive(FromPyObject)]
struct Choices {
    solver: String,
    objective: Option<String>,
    improve: Option<f64>,
    sequential: bool,
    gates: bool,
}

impl Choices {
    fn options(&self) -> Result<Options> {
        let mut options = Options::new()
            .with_solver(self.solver.parse()?)
            .with_sequential(self.sequential)
            .with_gates(self.gates);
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

/// The `at`, `robot` and `passes` of a gate.
pub(super) type GateFields = (f64, usize, f64);

pub(super) fn gate_fields(gate: motion::Gate) -> GateFields {
    (gate.at, gate.robot, gate.passes)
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
    fn parse(py: Python<'_>, scene: &Scene, json: &str) -> PyResult<Self> {
        let plan = py.detach(|| formats::parse_plan(json))?;
        Ok(Self(Arc::new(plan.in_scene(&scene.0))))
    }

    #[staticmethod]
    fn read(py: Python<'_>, scene: &Scene, file: PathBuf) -> PyResult<Self> {
        let plan = work::run(py, || formats::read_plan(file))?;
        Ok(Self(Arc::new(plan.in_scene(&scene.0))))
    }

    fn to_json(&self) -> PyResult<String> {
        text(|out| formats::write_plan(out, &self.0))
    }

    /// In degrees if the map was and they are wanted, or else in the scene's own coordinates.
    fn to_geojson(&self, scene: &Scene, degrees_wanted: bool) -> PyResult<String> {
        let projection = scene.1.as_ref().filter(|_| degrees_wanted);
        text(|out| formats::write_paths_geojson(out, &scene.0, &self.0, projection))
    }

    fn to_csv(&self, scene: &Scene, time_step: f64, all_columns: bool) -> PyResult<String> {
        let mut samples = Samples::new(&scene.0, &self.0, time_step)?;
        if all_columns {
            samples = samples.with_all_columns();
        }
        text(|out| samples.write_csv(out, scene.1.as_ref()))
    }

    fn to_vda5050(&self, scene: &Scene, version: &str) -> PyResult<String> {
        let version = match version {
            "2.1" => Vda5050::V2,
            "3.0" => Vda5050::V3,
            _ => {
                let cause = format!("expected \"2.1\" or \"3.0\", but found {version:?}");
                return Err(Error::invalid("version", cause).into());
            }
        };
        let orders = Orders::new(&scene.0, &self.0, version)?;
        text(|out| orders.write_json(out))
    }

    fn gates(&self) -> Option<Vec<Vec<GateFields>>> {
        let gates_of = |robot: &motion::Trajectory| {
            robot
                .gates
                .iter()
                .flatten()
                .copied()
                .map(gate_fields)
                .collect()
        };
        (self.0.has_gates()).then(|| self.0.robots.iter().map(gates_of).collect())
    }

    fn with_gates(&self, py: Python<'_>, scene: &Scene) -> PyResult<Self> {
        let plan = motion::Plan::clone(&self.0);
        let scene = scene.0.clone();
        let gated =
            Effort::default().run(py, move |budget| planner::add_gates(&scene, plan, budget))?;
        Ok(Self(Arc::new(gated)))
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
    fn robots(&self) -> Vec<(usize, Option<usize>, f64, f64)> {
        self.0
            .robots
            .iter()
            .map(|robot| {
                (
                    robot.start,
                    robot.taken_goal(),
                    robot.length(),
                    robot.arrival(),
                )
            })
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

#[pyclass(frozen, module = "discplan._core")]
pub(super) struct Planner(Arc<planner::Planner>);

#[pymethods]
impl Planner {
    #[new]
    fn new(py: Python<'_>, scene: &Scene) -> PyResult<Self> {
        let scene = scene.0.clone();
        work::run(py, move || {
            Ok(Self(Arc::new(planner::Planner::new(&scene))))
        })
    }

    fn solve(
        &self,
        py: Python<'_>,
        scene: &Scene,
        choices: Choices,
        effort: Effort,
    ) -> PyResult<Plan> {
        let planner = self.0.clone();
        let scene = scene.0.clone();
        let options = choices.options()?;
        let outcome = effort.run(py, move |budget| {
            Ok(planner.try_plan(&scene, &options.with_budget(budget.clone())))
        })?;
        Ok(Plan(Arc::new(outcome?)))
    }
}
