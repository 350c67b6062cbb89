//! Agents without a body.

use std::time::Duration;

use discplan::graph::{Graph, Vertex};
use discplan::mapf::{self, Options, Problem, Solver};
use discplan::{Budget, Error};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;

use super::{first, improved, on_threads};

/// Random agents on a square grid with a pillar on every ninth cell.
fn hall(side: u32, agents: usize, seed: u64) -> Problem {
    let is_free = |cell: &u32| cell % side % 3 != 1 || cell / side % 3 != 1;
    let mut cells: Vec<Vertex> = (0..side * side).filter(is_free).collect();
    let right = cells
        .iter()
        .filter(|&cell| cell % side + 1 < side)
        .map(|&cell| (cell, cell + 1, 1.0));
    let down = cells
        .iter()
        .filter(|&cell| cell / side + 1 < side)
        .map(|&cell| (cell, cell + side, 1.0));
    let graph = Graph::undirected(
        (side * side) as usize,
        right.chain(down).filter(|edge| is_free(&edge.1)),
    )
    .unwrap();
    let mut rng = Pcg64Mcg::seed_from_u64(seed);
    let mut places = || {
        cells.shuffle(&mut rng);
        cells[..agents].to_vec()
    };
    Problem::new(graph, places(), places()).unwrap()
}

fn line(vertices: u32) -> impl Iterator<Item = (Vertex, Vertex, f64)> {
    (1..vertices).map(|vertex| (vertex - 1, vertex, 1.0))
}

#[test]
fn it_is_the_default() {
    assert_eq!(Options::default().solver, Solver::Lacam);
}

#[test]
fn the_swap_move_backs_out_of_a_long_dead_end_without_search() {
    let graph = Graph::undirected(42, line(41).chain([(1, 41, 1.0)])).unwrap();
    let outcome = first(
        &Problem::new(graph, vec![39, 40], vec![40, 39]).unwrap(),
        10_000,
    )
    .unwrap();
    assert!(outcome.iterations < 8, "{}", outcome.iterations);
}

#[test]
fn two_agents_cannot_pass_on_a_line() {
    let problem = Problem::new(
        Graph::undirected(30, line(30)).unwrap(),
        vec![0, 29],
        vec![29, 0],
    )
    .unwrap();
    assert!(matches!(
        first(&problem, u64::MAX),
        Err(Error::NoSolution(_))
    ));
    assert!(matches!(first(&problem, 5), Err(Error::GaveUp(_))));
}

#[test]
fn a_full_ring_turns_as_one() {
    let graph = Graph::undirected(500, line(500).chain([(499, 0, 1.0)])).unwrap();
    let problem = Problem::new(
        graph,
        (0..500).collect(),
        (0..500).map(|v| (v + 3) % 500).collect(),
    )
    .unwrap();
    assert_eq!(first(&problem, 100).unwrap().costs.sum_of_costs, 1500);
}

#[test]
fn a_crowd_is_solved_and_then_much_improved() {
    let outcome = improved(&hall(18, 150, 1), 2500).unwrap();
    let delay = |cost: usize| cost - outcome.lower_bounds.sum_of_costs;
    assert!(
        2 * delay(outcome.costs.sum_of_costs) < delay(outcome.first_sum_of_costs),
        "{outcome:?}"
    );
}

#[test]
fn the_search_ends_at_the_lower_bound() {
    let outcome = improved(&hall(30, 12, 2), u64::MAX).unwrap();
    assert_eq!(
        outcome.costs.sum_of_costs,
        outcome.lower_bounds.sum_of_costs
    );
}

#[test]
fn threads_do_not_change_the_result() {
    for labeled in [true, false] {
        let problem = hall(24, 200, 3).with_labeled(labeled);
        let [one, three] =
            [1, 3].map(|threads| on_threads(threads, || improved(&problem, 1200).unwrap()));
        assert!(one.costs.sum_of_costs < one.first_sum_of_costs);
        assert_eq!(one.solution, three.solution);
    }
}

#[test]
fn the_first_solution_goes_by_length_and_the_best_by_steps() {
    let graph = Graph::undirected(4, line(4).chain([(0, 3, 20.0)])).unwrap();
    let problem = Problem::new(graph, vec![0], vec![3]).unwrap();
    assert_eq!(first(&problem, 100).unwrap().costs.distance, 3.0);
    assert_eq!(improved(&problem, 100).unwrap().costs.sum_of_costs, 1);
}

#[test]
fn unlabeled_agents_in_a_row_each_take_one_step() {
    let problem = Problem::new(
        Graph::undirected(21, line(21)).unwrap(),
        (0..20).collect(),
        (1..21).rev().collect(),
    );
    let costs = first(&problem.unwrap().with_labeled(false), 100)
        .unwrap()
        .costs;
    assert_eq!((costs.sum_of_costs, costs.makespan), (20, 1));
}

#[test]
fn one_way_edges_can_leave_unlabeled_agents_too_few_goals() {
    let graph = Graph::directed(
        6,
        [(0, 3), (1, 3), (2, 3), (2, 4), (2, 5)].map(|(a, b)| (a, b, 1.0)),
    )
    .unwrap();
    let problem = Problem::new(graph, vec![0, 1, 2], vec![3, 4, 5])
        .unwrap()
        .with_labeled(false);
    assert!(matches!(first(&problem, 1), Err(Error::NoSolution(_))));
}

#[test]
fn an_endless_search_stops_at_each_kind_of_limit() {
    let graph = Graph::undirected(200, line(200)).unwrap();
    let problem = Problem::new(graph, (0..12).collect(), (0..12).rev().collect()).unwrap();
    let reason = |budget: Budget| {
        mapf::solve(&problem, &Options::default(), &budget)
            .unwrap_err()
            .to_string()
    };
    assert!(reason(Budget::new().with_memory_limit(1 << 20)).contains("memory limit"));
    assert!(reason(Budget::new().with_memory_limit(100)).contains("distance tables"));
    assert!(
        reason(Budget::new().with_time_limit(Duration::from_millis(50))).contains("time limit")
    );
    assert!(
        first(&problem, 3000)
            .unwrap_err()
            .to_string()
            .contains("kept blocking each other at vertex")
    );
    let budget = Budget::new();
    let handle = budget.clone();
    assert_eq!(
        reason(budget.with_observer(move |_| handle.cancel())),
        "cancelled"
    );
}
