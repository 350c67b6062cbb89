//! The optima that the solver proves, its bounds, and its last resort.

use discplan::generate::graphs::obstacle_grid;
use discplan::graph::{Graph, Vertex};
use discplan::mapf::{self, Objective, Options, Outcome, Problem, Solver};
use discplan::{Budget, Error};
use pathfinding::prelude::bfs;

use super::exhaustive::{Family, random_problem};
use super::{first, improved, on_threads};

fn quickest(problem: &Problem, iterations: u64) -> discplan::Result<Outcome> {
    let options = Options::default().with_objective(Objective::Makespan);
    mapf::solve(
        problem,
        &options,
        &Budget::new().with_iterations(iterations),
    )
}

/// The least makespan of points, by breadth-first search over their configurations.
fn least_makespan(problem: &Problem) -> Option<usize> {
    let successors = |from: &Vec<Vertex>| {
        let mut partial: Vec<Vec<Vertex>> = vec![Vec::new()];
        for &here in from {
            let mut longer = Vec::new();
            for others in &partial {
                for &to in problem.graph().neighbors(here).iter().chain([&here]) {
                    let mut moves = from.iter().zip(others);
                    if !moves.any(|(&tail, &head)| head == to || (tail, head) == (to, here)) {
                        longer.push([others, &[to][..]].concat());
                    }
                }
            }
            partial = longer;
        }
        partial
    };
    let is_goal = |config: &Vec<Vertex>| config.iter().all(|at| problem.goals().contains(at));
    Some(bfs(&problem.starts().to_vec(), successors, is_goal)?.len() - 1)
}

#[test]
fn unlabeled_points_get_the_least_makespan_and_its_proof() {
    let tiny = |seed| {
        let family = Family {
            labeled: false,
            one_way: seed % 2 == 0,
            conflicts: false,
        };
        random_problem(family, seed)
    };
    let grids = (0..40).filter_map(|seed| obstacle_grid(4, 0.3, 4, seed).ok());
    let mut solved = 0;
    for problem in (0..200).map(tiny).chain(grids) {
        let problem = problem.with_labeled(false);
        let outcome = quickest(&problem, 100).ok();
        let least = least_makespan(&problem);
        assert_eq!(outcome.as_ref().map(|found| found.costs.makespan), least);
        assert_eq!(outcome.map(|found| found.lower_bounds.makespan), least);
        solved += usize::from(least.is_some());
    }
    assert!(solved > 150);
}

#[test]
fn the_flow_improves_on_first_solutions() {
    let mut gain = 0;
    for seed in 0..10 {
        let problem = obstacle_grid(20, 0.25, 150, seed)
            .unwrap()
            .with_labeled(false);
        let outcome = quickest(&problem, 200).unwrap();
        assert_eq!(outcome.costs.makespan, outcome.lower_bounds.makespan);
        gain += first(&problem, u64::MAX).unwrap().costs.makespan - outcome.costs.makespan;
    }
    assert!(gain > 0);
}

#[test]
fn labeled_agents_finish_sooner_under_the_makespan_objective_on_any_number_of_threads() {
    let problem = obstacle_grid(16, 0.15, 90, 1).unwrap();
    let [one, two] =
        [1, 2].map(|threads| on_threads(threads, || quickest(&problem, 1500).unwrap()));
    assert_eq!(one.solution, two.solution);
    assert!(one.costs.makespan < improved(&problem, 1500).unwrap().costs.makespan);
}

#[test]
fn a_solver_that_cannot_heed_the_objective_refuses_it() {
    let problem = obstacle_grid(4, 0.0, 2, 0).unwrap();
    let options = Options::new(Solver::Carp).with_objective(Objective::Makespan);
    let result = mapf::solve(&problem, &options, &Budget::new());
    assert!(matches!(result, Err(Error::Invalid(input)) if input.place == "objective"));
}

#[test]
fn the_unlabeled_bounds_are_those_of_the_cheapest_assignment_for_every_solver() {
    // Two agents on the left of a line go to its right. Each goal's nearest start is the same one.
    let lengths = [0.5, 1.0, 2.0, 0.25];
    let line = Graph::undirected(5, (0..4).map(|v| (v, v + 1, lengths[v as usize]))).unwrap();
    let problem = Problem::new(line, vec![1, 0], vec![4, 3])
        .unwrap()
        .with_labeled(false);
    for solver in [Solver::Lacam, Solver::Carp, Solver::Drrt] {
        let options = Options::new(solver).with_first(true);
        let bounds = mapf::solve(&problem, &options, &Budget::new())
            .unwrap()
            .lower_bounds;
        assert_eq!(
            (bounds.sum_of_costs, bounds.makespan, bounds.distance),
            (6, 3, 6.75)
        );
    }
}

#[test]
fn an_agent_pays_for_waiting_on_its_goal_before_it_makes_way() {
    // Three agents reverse their order in a corridor, by way of a junction with a side arm.
    let edges = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (3, 6), (6, 7)];
    let junction = Graph::undirected(8, edges.map(|(a, b)| (a, b, 1.0))).unwrap();
    let problem = Problem::new(junction, vec![0, 1, 2], vec![2, 1, 0]).unwrap();
    assert_eq!(improved(&problem, 1000).unwrap().costs.sum_of_costs, 23);
}
