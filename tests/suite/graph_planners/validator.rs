//! Each rule of the validator, broken once.

use discplan::graph::{Graph, Vertex};
use discplan::mapf::{Action, Conflicts, Problem, Solution, validate};

/// A ring of six vertices, on which the agents start and end where `paths` do.
fn ring(paths: &[&[Vertex]], conflict: Option<[(Vertex, Vertex); 2]>) -> Result<(), String> {
    let graph = Graph::undirected(6, (0..6).map(|v| (v, (v + 1) % 6, 1.0))).unwrap();
    let action = |(from, to)| {
        graph
            .edge_between(from, to)
            .map_or(Action::Wait(from), Action::Move)
    };
    let conflicts = Conflicts::new(&graph, conflict.map(|[a, b]| (action(a), action(b)))).unwrap();
    let (starts, goals) = paths
        .iter()
        .map(|path| (path[0], path[path.len() - 1]))
        .unzip();
    let problem = Problem::new(graph, starts, goals)
        .unwrap()
        .with_conflicts(conflicts);
    validate(
        &problem,
        &Solution::new(paths.iter().map(|path| path.to_vec()).collect()),
    )
    .map_err(|fault| fault.to_string())
}

#[test]
fn following_and_turning_as_one_are_legal() {
    assert_eq!(
        ring(
            &[&[0, 1], &[1, 2], &[2, 3], &[3, 4], &[4, 5], &[5, 0]],
            None
        ),
        Ok(())
    );
}

#[test]
fn jumps_swaps_and_shared_vertices_are_faults() {
    let fault = |paths: &[&[Vertex]]| ring(paths, None).unwrap_err();
    assert_eq!(
        fault(&[&[0, 2]]),
        "step 1: agent 0 finds no edge from vertex 0 to vertex 2"
    );
    assert_eq!(
        fault(&[&[0, 9, 0]]),
        "step 1: agent 0 finds no edge from vertex 0 to vertex 9"
    );
    assert_eq!(
        fault(&[&[0, 0, 1], &[1, 1, 0]]),
        "step 2: agent 0 and agent 1 swap vertex 0 and vertex 1"
    );
    assert_eq!(
        fault(&[&[0, 1, 0], &[2, 1, 2]]),
        "step 1: agent 0 and agent 1 share vertex 1"
    );
    assert_eq!(
        fault(&[&[2], &[0, 1, 2, 3]]),
        "step 2: agent 0 and agent 1 share vertex 2"
    );
}

#[test]
fn listed_conflicts_count_only_within_one_step() {
    let moves = Some([(0, 1), (3, 4)]);
    assert!(
        ring(&[&[0, 1], &[3, 4]], moves)
            .unwrap_err()
            .starts_with("step 1: agent 1 on its way to vertex 4 collides")
    );
    assert_eq!(ring(&[&[0, 1], &[3, 3, 4]], moves), Ok(()));
    let passing = Some([(0, 1), (4, 4)]);
    assert!(
        ring(&[&[0, 0, 1], &[3, 4]], passing)
            .unwrap_err()
            .starts_with("step 2:")
    );
    assert_eq!(ring(&[&[0, 1], &[3, 4]], passing), Ok(()));
    let standing = Some([(1, 1), (4, 4)]);
    assert!(
        ring(&[&[0, 1, 0], &[4]], standing)
            .unwrap_err()
            .starts_with("step 1:")
    );
    assert!(
        ring(&[&[1, 0], &[4]], standing)
            .unwrap_err()
            .starts_with("step 0:")
    );
}

#[test]
fn paths_must_join_the_starts_to_the_goals() {
    let line = Graph::undirected(4, (0..3).map(|v| (v, v + 1, 1.0))).unwrap();
    let problem = Problem::new(line, vec![0, 3], vec![2, 1]).unwrap();
    let check = |problem: &Problem, paths| {
        validate(problem, &Solution::new(paths)).map_err(|fault| fault.cause)
    };
    assert_eq!(
        check(&problem, vec![vec![0]]).unwrap_err(),
        "there are 1 paths for 2 agents"
    );
    assert_eq!(
        check(&problem, vec![vec![0], vec![]]).unwrap_err(),
        "agent 1 does not begin on its start"
    );
    let inwards = vec![vec![0, 1], vec![3, 2]];
    assert_eq!(
        check(&problem, inwards.clone()).unwrap_err(),
        "agent 0 ends on vertex 1, not its goal"
    );
    let unlabeled = problem.with_labeled(false);
    assert_eq!(check(&unlabeled, inwards), Ok(()));
    assert!(check(&unlabeled, vec![vec![0, 1], vec![3]]).is_err());
}
