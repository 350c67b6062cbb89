//! Roadmaps.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;

use super::errors;
use super::mapf::GraphProblem;
use super::picture::Picture;
use super::plan::Plan;
use super::scene::Scene;
use super::values::{coordinates, floats, text};
use super::work::Effort;
use crate::error::Error;
use crate::formats::{self, graph};
use crate::graph::Vertex;
use crate::lower_bound::Bounds;
use crate::mapf::Solution;
use crate::roadmap::{self, Options};
use crate::verify::verify_motion;
use crate::{motion, render};

#[pyclass(frozen, module = "discplan._core")]
pub(super) struct Roadmap(Arc<roadmap::Roadmap>);

#[pymethods]
impl Roadmap {
    #[new]
    fn new(
        py: Python<'_>,
        scene: &Scene,
        layout: &str,
        spacing: Option<f64>,
        effort: Effort,
    ) -> PyResult<Self> {
        let scene = scene.0.clone();
        let options = Options {
            spacing,
            ..Options::new(layout.parse()?)
        };
        effort.run(py, move |budget| {
            Ok(Self(Arc::new(roadmap::Roadmap::new(
                &scene, &options, budget,
            )?)))
        })
    }

    /// The spacing, and the vertices at the starts and at the goals.
    fn terms(&self) -> (f64, &[Vertex], &[Vertex]) {
        (self.0.spacing(), self.0.starts(), self.0.goals())
    }

    fn positions(&self) -> Vec<u8> {
        coordinates(self.0.graph().positions().unwrap_or_default())
    }

    /// A row for each two-way edge: its ends and its length.
    fn edges(&self) -> Vec<u8> {
        let edges = self.0.graph().edges().filter(|(tail, head, _)| tail < head);
        floats(edges.flat_map(|(tail, head, length)| [tail.into(), head.into(), length]))
    }

    fn problem(&self, py: Python<'_>) -> PyResult<GraphProblem> {
        let roadmap = self.0.clone();
        Effort::default().run(py, move |budget| {
            Ok(GraphProblem(Arc::new(roadmap.problem(budget)?)))
        })
    }

    /// The JSON of the team problem that the scene's risky regions make.
    fn team_problem(&self, py: Python<'_>) -> PyResult<String> {
        let roadmap = self.0.clone();
        let problem = Effort::default().run(py, move |budget| roadmap.team_problem(budget))?;
        text(|out| formats::team::write_problem(out, &problem))
    }

    fn plan(&self, py: Python<'_>, paths: Vec<Vec<Vertex>>, solver: String) -> PyResult<Plan> {
        let roadmap = self.0.clone();
        let verified = Effort::default().run(py, move |budget| {
            let scene = roadmap.scene();
            let robots = roadmap.trajectories(&Solution::new(paths))?;
            let bounds = Bounds::of(scene, budget)?;
            let plan = motion::Plan {
                lower_bound: bounds.length,
                flowtime_bound: bounds.flowtime,
                makespan_bound: bounds.makespan,
                ..motion::Plan::for_scene(scene, solver, robots)
            };
            Ok(verify_motion(scene, &plan).map(|()| Plan(Arc::new(plan))))
        })?;
        verified.map_err(errors::invalid_plan)
    }

    fn save(&self, py: Python<'_>, file: PathBuf) -> PyResult<()> {
        let roadmap = self.0.clone();
        Effort::default().run(py, move |budget| {
            match file
                .extension()
                .unwrap_or_default()
                .to_ascii_lowercase()
                .to_str()
            {
                Some("json") => {
                    let problem = roadmap.problem(budget)?;
                    formats::write_atomically(&file, |out| {
                        graph::write_roadmap(out, &roadmap, Some(problem.conflicts()))
                    })
                }
                Some("graphml") => formats::write_atomically(&file, |out| {
                    graph::write_graphml(out, roadmap.graph())
                }),
                Some("geojson") => formats::write_atomically(&file, |out| {
                    graph::write_route_graph(out, roadmap.graph())
                }),
                _ => Err(Error::invalid(
                    "",
                    "a roadmap's name must end in .json, .graphml or .geojson",
                )
                .in_file(&file)),
            }
        })
    }

    fn picture(
        &self,
        py: Python<'_>,
        plan: Option<PyRef<'_, Plan>>,
        title: String,
    ) -> PyResult<Picture> {
        let roadmap = self.0.clone();
        let plan = plan.map(|plan| plan.0.clone());
        Picture::draw(py, title, move || {
            Ok(render::Picture::of_scene(roadmap.scene(), plan.as_deref())?
                .with_roadmap(roadmap.graph()))
        })
    }
}
