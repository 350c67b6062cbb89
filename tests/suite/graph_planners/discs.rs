//! Agents with a body.

use discplan::graph::Graph;
use discplan::mapf::{Action, Conflicts, Problem, Solver};
use discplan::{Budget, Error, Point};

use super::{closest, first, jittered_lattice};

#[test]
fn the_conflicts_are_those_of_all_pairs() {
    let graph = jittered_lattice(6, 1);
    let at = graph.positions().unwrap();
    let waits = (0..36).map(|vertex| {
        (
            Action::Wait(vertex),
            at[vertex as usize],
            at[vertex as usize],
        )
    });
    let moves = graph
        .edges()
        .zip(0..)
        .map(|((a, b, _), edge)| (Action::Move(edge), at[a as usize], at[b as usize]));
    let actions: Vec<_> = waits.chain(moves).collect();
    for radius in [0.05, 0.4, 1.3] {
        let conflicts = Conflicts::for_discs(&graph, radius, &Budget::new()).unwrap();
        for &(action, from, to) in &actions {
            let near = actions.iter().filter(|other| {
                other.0 != action && closest(from - other.1, to - other.2) < 2.0 * radius
            });
            assert!(
                conflicts.of(action).eq(near.map(|other| other.0)),
                "{action:?} at radius {radius}"
            );
        }
    }
}

#[test]
fn discs_may_touch_even_where_the_coordinates_are_rounded() {
    let points = [0.1, 0.7, 1.3].map(|x| Point::new(x, 0.0)).to_vec();
    let line = Graph::directed(3, [(0, 1, 0.6), (1, 2, 0.6)])
        .unwrap()
        .with_positions(points)
        .unwrap();
    let problem = |radius| {
        let conflicts = Conflicts::for_discs(&line, radius, &Budget::new()).unwrap();
        Problem::new(line.clone(), vec![0, 1], vec![1, 2])
            .unwrap()
            .with_conflicts(conflicts)
    };
    assert_eq!(
        first(&problem(0.3), Solver::Carp, 1)
            .unwrap()
            .costs
            .makespan,
        1
    );
    let overlap = first(&problem(0.3001), Solver::Carp, 1).unwrap_err();
    assert!(
        matches!(overlap, Error::Invalid(_)) && overlap.to_string().contains("overlaps"),
        "{overlap}"
    );
}

#[test]
fn unusable_requests_are_refused() {
    let (graph, budget) = (jittered_lattice(10, 0), Budget::new());
    assert!(matches!(
        Conflicts::for_discs(&graph, -1.0, &budget),
        Err(Error::Invalid(_))
    ));
    assert!(matches!(
        Conflicts::for_discs(&Graph::directed(1, []).unwrap(), 1.0, &budget),
        Err(Error::Invalid(_))
    ));
    assert!(matches!(
        Conflicts::for_discs(&graph, 2.0, &budget.with_memory_limit(10_000)),
        Err(Error::GaveUp(_))
    ));
}

#[test]
fn every_solver_keeps_crossing_discs_apart() {
    let (graph, radius) = (jittered_lattice(6, 2), 0.55);
    let conflicts = Conflicts::for_discs(&graph, radius, &Budget::new()).unwrap();
    let problem = Problem::new(graph, vec![0, 35, 5], vec![35, 0, 30])
        .unwrap()
        .with_conflicts(conflicts);
    let positions = problem.graph().positions().unwrap();
    for &solver in Solver::ALL {
        let solution = first(&problem, solver, 20_000).unwrap().solution;
        let at = |step| {
            solution
                .configuration(step)
                .map(|vertex| positions[vertex as usize])
                .collect::<Vec<_>>()
        };
        for (before, after) in (0..solution.makespan()).map(|step| (at(step), at(step + 1))) {
            for (a, b) in [(0, 1), (0, 2), (1, 2)] {
                assert!(
                    closest(before[a] - before[b], after[a] - after[b]) >= 2.0 * radius,
                    "{solver}"
                );
            }
        }
    }
}
