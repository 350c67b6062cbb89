//! `discplan bench`: graph planners over a set of problems, with one CSV row a run.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

use clap::Args;
use discplan::formats::graph;
use discplan::mapf::{self, Problem, Solver};
use discplan::{Budget, Error, Result};
use indicatif::ProgressBar;
use serde::Serialize;

use crate::choice::{graph_solver_purpose, one_explained};
use crate::output;
use crate::tuning::{DEFAULT_TIME_LIMIT, RunFlags};

#[derive(Args)]
#[command(
    after_help = "Example:\n  discplan bench grid.scen --map grid.map --agents 50 --time-limit 1 -o runs.csv"
)]
pub struct Bench {
    /// Files with a graph and its agents, or scenarios: a MovingAI one finds its map in its own
    /// folder
    #[arg(required = true, value_name = "PROBLEM")]
    problems: Vec<PathBuf>,
    /// The graph for all the scenarios
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    /// The planners, with commas between them [default: all]
    #[arg(long, value_name = "NAMES", value_delimiter = ',', value_parser = one_explained(Solver::ALL, Solver::name, graph_solver_purpose))]
    solver: Vec<Solver>,
    /// Run with each of these numbers of agents, such as 10,20,50 [default: all of a problem's]
    #[arg(long, value_name = "COUNTS", value_delimiter = ',', value_parser = clap::value_parser!(u32).range(1..))]
    agents: Vec<u32>,
    /// Repeat each run with this many seeds, from --seed up
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// Write the CSV; - for standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    flags: RunFlags,
}

#[derive(Serialize, Default)]
struct Row {
    problem: String,
    agents: usize,
    solver: &'static str,
    seed: u64,
    status: &'static str,
    seconds: f64,
    iterations: Option<u64>,
    sum_of_costs: Option<usize>,
    sum_of_costs_bound: Option<usize>,
    makespan: Option<usize>,
    makespan_bound: Option<usize>,
    distance: Option<f64>,
    distance_bound: Option<f64>,
    first_sum_of_costs: Option<usize>,
    first_seconds: Option<f64>,
    reason: String,
}

impl Bench {
    pub fn run(mut self) -> Result<ExitCode> {
        // The time limit is for each run, not for them all.
        let effort = &mut self.flags.effort;
        let default_limit = effort.iterations.is_none().then_some(DEFAULT_TIME_LIMIT);
        let time_limit = effort.time_limit.take().or(default_limit);
        let unlimited = self.flags.effort.start(None)?;
        output::prepare(&self.output, self.problems.iter().chain(&self.map))?;
        let solvers = if self.solver.is_empty() {
            Solver::ALL
        } else {
            &self.solver
        };
        let cases = self.cases();
        // A bad file should end the command before the runs, not after hours of them.
        for &(file, agents) in &cases {
            self.read(file, agents, &unlimited)?;
        }

        let bar = ProgressBar::new((cases.len() * solvers.len()) as u64 * u64::from(self.runs));
        let mut rows = Vec::new();
        for (file, count) in cases {
            let problem = self.read(file, count, &unlimited)?;
            for &solver in solvers {
                for run in 0..self.runs {
                    let seed = self.flags.effort.seed.wrapping_add(run.into());
                    let mut budget = unlimited.clone().with_seed(seed);
                    if let Some(limit) = time_limit {
                        budget = budget.with_time_limit(limit);
                    }
                    let mut row = self.measure(&problem, solver, &budget)?;
                    row.problem = discplan::spreadsheet_text(file.display().to_string());
                    row.reason = discplan::spreadsheet_text(row.reason);
                    row.seed = seed;
                    rows.push(row);
                    bar.inc(1);
                }
            }
        }
        bar.finish_and_clear();
        if let Some(target) = &self.output {
            output::write(target, |out| write_csv(out, &rows))?;
        }
        let lines: Vec<_> = solvers
            .iter()
            .map(|&solver| summary(solver, &rows))
            .collect();
        output::summarize(self.output.as_deref(), &lines.join("\n"))?;
        Ok(ExitCode::SUCCESS)
    }

    /// Each file with each number of agents, where `None` stands for all of them.
    fn cases(&self) -> Vec<(&Path, Option<usize>)> {
        let mut cases = Vec::new();
        for file in self.problems.iter().map(PathBuf::as_path) {
            if self.agents.is_empty() {
                cases.push((file, None));
            }
            cases.extend(
                self.agents
                    .iter()
                    .map(|&count| (file, Some(count as usize))),
            );
        }
        cases
    }

    fn read(&self, file: &Path, agents: Option<usize>, budget: &Budget) -> Result<Problem> {
        let problem = match self.map.clone().or(graph::map_of_scenario(file)?) {
            Some(map) => graph::read_problem(&map, Some(file), agents)?,
            None => graph::read_problem(file, None, agents)?,
        };
        self.flags
            .apply_to(problem, budget)
            .map_err(|error| error.in_file(file))
    }

    fn measure(&self, problem: &Problem, solver: Solver, budget: &Budget) -> Result<Row> {
        let began = Instant::now();
        let result = mapf::solve(problem, &self.flags.options(solver), budget);
        let seconds = began.elapsed().as_secs_f64();
        let row = Row {
            agents: problem.starts().len(),
            solver: solver.name(),
            seconds,
            ..Row::default()
        };
        Ok(match result {
            Ok(outcome) => Row {
                status: "solved",
                iterations: Some(outcome.iterations),
                sum_of_costs: Some(outcome.costs.sum_of_costs),
                sum_of_costs_bound: Some(outcome.lower_bounds.sum_of_costs),
                makespan: Some(outcome.costs.makespan),
                makespan_bound: Some(outcome.lower_bounds.makespan),
                distance: Some(outcome.costs.distance),
                distance_bound: Some(outcome.lower_bounds.distance),
                first_sum_of_costs: Some(outcome.first_sum_of_costs),
                first_seconds: Some(outcome.first_time.as_secs_f64()),
                ..row
            },
            Err(Error::NoSolution(reason)) => Row {
                status: "no-solution",
                reason,
                ..row
            },
            Err(Error::GaveUp(reason)) => Row {
                status: "gave-up",
                reason,
                ..row
            },
            Err(Error::Invalid(input)) => Row {
                status: "invalid",
                reason: input.to_string(),
                ..row
            },
            Err(error) => return Err(error),
        })
    }
}

fn write_csv(out: &mut dyn Write, rows: &[Row]) -> io::Result<()> {
    let mut table = csv::Writer::from_writer(out);
    rows.iter().try_for_each(|row| table.serialize(row))?;
    table.flush()
}

fn summary(solver: Solver, rows: &[Row]) -> String {
    let runs: Vec<_> = rows
        .iter()
        .filter(|row| row.solver == solver.name())
        .collect();
    let mut times: Vec<_> = runs.iter().filter_map(|row| row.first_seconds).collect();
    times.sort_by(f64::total_cmp);
    let solved = format!("{solver:<18} solved {} of {}", times.len(), runs.len());
    let Some(median) = times.get(times.len() / 2) else {
        return solved;
    };
    let total = |column: fn(&Row) -> Option<usize>| {
        runs.iter()
            .filter_map(|row| column(row))
            .sum::<usize>()
            .max(1) as f64
    };
    let ratio = total(|row| row.sum_of_costs) / total(|row| row.sum_of_costs_bound);
    format!(
        "{solved}, first after a median {median:.4} s, sum of costs {ratio:.3} of the lower bound"
    )
}
