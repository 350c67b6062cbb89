//! Agents on grids and graphs.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use pyo3::prelude::*;

use super::errors;
use super::picture::Picture;
use super::tuning::Tuning;
use super::values::{coordinates, text};
use super::work;
use super::work::Effort;
use crate::error::{Error, Result};
use crate::generate::graphs;
use crate::geometry::Point;
use crate::graph::{Graph, Vertex};
use crate::mapf::{
    self, Conflicts, Costs, Grid, Names, Options, Outcome, Problem, Solution, VertexNames,
};
use crate::{formats, limits, render};

#[pyclass(frozen, module = "discplan._core")]
pub(super) struct GraphProblem(pub Arc<Problem>);

/// The sum of costs, the makespan and the distance.
type Measures = (usize, usize, f64);

/// An [`Outcome`] as a dictionary.
#[derive(IntoPyObject, FromPyObject)]
#[pyo3(from_item_all)]
struct Solved {
    paths: Vec<Vec<Vertex>>,
    solver: String,
    costs: Measures,
    lower_bounds: Measures,
    first_sum_of_costs: usize,
    first_seconds: f64,
    seconds: f64,
    iterations: u64,
}

#[pymethods]
impl GraphProblem {
    /// `blocked` has a byte for each cell, row by row.
    #[staticmethod]
    fn on_grid(
        py: Python<'_>,
        width: usize,
        height: usize,
        blocked: &[u8],
        starts: Vec<[i64; 2]>,
        goals: Vec<[i64; 2]>,
    ) -> PyResult<Self> {
        limits::check("blocked", blocked.len(), limits::GRAPH_VERTICES, "cells")?;
        let free: Vec<bool> = blocked.iter().map(|&cell| cell == 0).collect();
        Self::build(py, move || {
            let (grid, graph) = Grid::new(width, height, &free)?;
            let starts = vertices(&grid, "starts", &starts)?;
            let goals = vertices(&grid, "goals", &goals)?;
            let names = Names {
                vertices: VertexNames::Cells(grid),
                ..Names::default()
            };
            Problem::named(graph.into(), starts, goals, names)
        })
    }

    #[staticmethod]
    fn on_graph(
        py: Python<'_>,
        vertices: usize,
        arcs: Vec<(Vertex, Vertex, f64)>,
        positions: Option<Vec<[f64; 2]>>,
        starts: Vec<Vertex>,
        goals: Vec<Vertex>,
    ) -> PyResult<Self> {
        Self::build(py, move || {
            let mut graph = Graph::directed(vertices, arcs)?;
            if let Some(positions) = positions {
                graph = graph.with_positions(positions.into_iter().map(Point::from).collect())?;
            }
            Problem::new(graph, starts, goals)
        })
    }

    #[staticmethod]
    fn spanning_grid(
        py: Python<'_>,
        side: usize,
        step: usize,
        agents: usize,
        seed: u64,
    ) -> PyResult<Self> {
        Self::build(py, move || graphs::spanning_grid(side, step, agents, seed))
    }

    #[staticmethod]
    fn swap_tree(py: Python<'_>, agents: usize, seed: u64) -> PyResult<Self> {
        Self::build(py, move || graphs::swap_tree(agents, seed))
    }

    #[staticmethod]
    fn obstacle_grid(
        py: Python<'_>,
        side: usize,
        blocked: f64,
        agents: usize,
        seed: u64,
    ) -> PyResult<Self> {
        Self::build(py, move || {
            graphs::obstacle_grid(side, blocked, agents, seed)
        })
    }

    fn random_agents(&self, py: Python<'_>, agents: usize, seed: u64) -> PyResult<Self> {
        let map = self.0.clone();
        Self::build(py, move || graphs::random_agents(&map, agents, seed))
    }

    /// From the names and texts of files, which unlike the files themselves can be pickled.
    #[staticmethod]
    fn parse(
        py: Python<'_>,
        map: (PathBuf, String),
        scenario: Option<(PathBuf, String)>,
        agents: Option<usize>,
    ) -> PyResult<Self> {
        fn borrowed((name, text): &(PathBuf, String)) -> (&Path, &str) {
            (name, text)
        }
        Self::build(py, move || {
            formats::graph::parse_problem(borrowed(&map), scenario.as_ref().map(borrowed), agents)
        })
    }

    /// The names and texts of a map and its scenario. A MovingAI scenario alone finds its map.
    #[staticmethod]
    fn read_files(
        py: Python<'_>,
        file: PathBuf,
        scenario: Option<PathBuf>,
    ) -> PyResult<Vec<(PathBuf, String)>> {
        work::run(py, move || {
            let map = if scenario.is_none() {
                formats::graph::map_of_scenario(&file)?
            } else {
                None
            };
            let files = map.into_iter().chain([file]).chain(scenario);
            files
                .map(|file| formats::read_text(&file).map(|text| (file, text)))
                .collect()
        })
    }

    fn with_terms(
        &self,
        py: Python<'_>,
        labeled: Option<bool>,
        radius: Option<f64>,
    ) -> PyResult<Self> {
        let mut problem =
            Problem::clone(&self.0).with_labeled(labeled.unwrap_or(self.0.is_labeled()));
        Effort::default().run(py, move |budget| {
            if let Some(radius) = radius {
                let conflicts = Conflicts::for_discs(problem.graph(), radius, budget)?;
                problem = problem.with_conflicts(conflicts);
            }
            Ok(Self(Arc::new(problem)))
        })
    }

    /// The starts, the goals, whether they are labeled, and the number of vertices.
    fn terms(&self) -> (&[Vertex], &[Vertex], bool, usize) {
        (
            self.0.starts(),
            self.0.goals(),
            self.0.is_labeled(),
            self.0.graph().vertex_count(),
        )
    }

    fn positions(&self) -> Option<Vec<u8>> {
        self.0.graph().positions().map(coordinates)
    }

    fn is_grid(&self) -> bool {
        matches!(self.0.names().vertices, VertexNames::Cells(_))
    }

    /// The vertices of the `cells` in the list at `place`.
    fn vertices_at(&self, place: &str, cells: Vec<[i64; 2]>) -> PyResult<Vec<Vertex>> {
        match &self.0.names().vertices {
            VertexNames::Cells(grid) => Ok(vertices(grid, place, &cells)?),
            _ => Err(Error::invalid(place, "the graph is no grid, so give vertex numbers").into()),
        }
    }

    /// The figures of the user's own paths, if they are valid.
    fn assess(&self, py: Python<'_>, paths: Vec<Vec<Vertex>>, solver: String) -> PyResult<Solved> {
        let problem = self.0.clone();
        let verdict = Effort::default().run(py, move |budget| {
            let solution = Solution::new(paths);
            Ok(mapf::validate(&problem, &solution)
                .map(|()| mapf::assess(&problem, solution, solver, budget).into()))
        })?;
        verdict.map_err(|fault| errors::invalid_steps(&fault, Some(fault.step)))
    }

    /// The text of a solution's file: our JSON, or else the lines that mapf-visualizer reads.
    fn solution_text(&self, solved: Solved, as_json: bool) -> PyResult<String> {
        let outcome = Outcome::from(solved);
        if as_json {
            text(|out| formats::graph::write_paths_json(out, &self.0, &outcome))
        } else {
            text(|out| formats::graph::write_paths_text(out, &self.0, &outcome))
        }
    }

    fn solve(
        &self,
        py: Python<'_>,
        solver: &str,
        objective: &str,
        first: bool,
        tuning: Tuning,
        effort: Effort,
    ) -> PyResult<Solved> {
        let problem = self.0.clone();
        let options = Options::new(solver.parse()?)
            .with_objective(objective.parse()?)
            .with_first(first);
        let options = tuning.apply_to(options)?;
        effort.run(py, move |budget| {
            mapf::solve(&problem, &options, budget).map(Solved::from)
        })
    }

    fn picture(
        &self,
        py: Python<'_>,
        solved: Option<Solved>,
        radius: Option<f64>,
        title: String,
    ) -> PyResult<Picture> {
        let problem = self.0.clone();
        let outcome = solved.map(Outcome::from);
        Picture::draw(py, title, move || {
            render::Picture::of_agents(&problem, outcome.as_ref(), radius)
        })
    }
}

impl GraphProblem {
    fn build(
        py: Python<'_>,
        build: impl FnOnce() -> Result<Problem> + Send + 'static,
    ) -> PyResult<Self> {
        work::run(py, || Ok(Self(Arc::new(build()?))))
    }
}

fn vertices(grid: &Grid, list: &str, cells: &[[i64; 2]]) -> Result<Vec<Vertex>> {
    let vertex = |(index, &[x, y]): (usize, &[i64; 2])| {
        grid.vertex(x, y).ok_or_else(|| {
            let flaw = if grid.contains(x, y) {
                "blocked"
            } else {
                "outside the grid"
            };
            Error::invalid(
                format!("{list}[{index}]"),
                format!("the cell in column {x} and row {y} is {flaw}"),
            )
        })
    };
    cells.iter().enumerate().map(vertex).collect()
}

impl From<Outcome> for Solved {
    fn from(outcome: Outcome) -> Self {
        let measures = |costs: Costs| (costs.sum_of_costs, costs.makespan, costs.distance);
        Self {
            paths: outcome.solution.paths().to_vec(),
            solver: outcome.solver_name().into(),
            costs: measures(outcome.costs),
            lower_bounds: measures(outcome.lower_bounds),
            first_sum_of_costs: outcome.first_sum_of_costs,
            first_seconds: outcome.first_time.as_secs_f64(),
            seconds: outcome.time.as_secs_f64(),
            iterations: outcome.iterations,
        }
    }
}

impl From<Solved> for Outcome {
    fn from(solved: Solved) -> Self {
        let costs = |(sum_of_costs, makespan, distance)| Costs {
            sum_of_costs,
            makespan,
            distance,
        };
        let duration = |seconds| Duration::try_from_secs_f64(seconds).unwrap_or_default();
        Self {
            solution: Solution::new(solved.paths),
            solver: solved.solver.parse().unwrap_or_default(),
            costs: costs(solved.costs),
            lower_bounds: costs(solved.lower_bounds),
            first_sum_of_costs: solved.first_sum_of_costs,
            first_time: duration(solved.first_seconds),
            time: duration(solved.seconds),
            iterations: solved.iterations,
            author: Some(solved.solver),
        }
    }
}
