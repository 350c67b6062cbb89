//! Tiny random problems, against a search of the whole joint space.

use discplan::Error;
use discplan::graph::{Graph, Vertex};
use discplan::mapf::{Action, Conflicts, Problem};
use pathfinding::prelude::dijkstra;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::{first, improved};

#[derive(Debug, Clone, Copy)]
pub struct Family {
    pub labeled: bool,
    pub one_way: bool,
    pub conflicts: bool,
}

pub fn random_problem(family: Family, seed: u64) -> Problem {
    let mut rng = Pcg64Mcg::seed_from_u64(seed);
    let (vertices, agents) = (rng.random_range(4..=7), rng.random_range(2..=3));
    let uneven = rng.random_bool(0.5);
    let mut pairs: Vec<(Vertex, Vertex)> =
        (1..vertices).map(|v| (rng.random_range(0..v), v)).collect();
    pairs.extend(
        (0..rng.random_range(0..3))
            .map(|_| (rng.random_range(0..vertices), rng.random_range(0..vertices))),
    );
    let mut edges = Vec::new();
    for (a, b) in pairs {
        let length = if uneven {
            f64::from(rng.random_range(0..4))
        } else {
            1.0
        };
        edges.extend(
            [(a, b, length), (b, a, length)]
                .into_iter()
                .filter(|_| !family.one_way || rng.random_bool(0.85)),
        );
    }
    let graph = Graph::directed(vertices as usize, edges).unwrap();
    let mut actions: Vec<Action> = (0..vertices).map(Action::Wait).collect();
    actions.extend((0..graph.edge_count() as u32).map(Action::Move));
    let mut pick = || actions[rng.random_range(0..actions.len())];
    let pairs: Vec<_> = (0..if family.conflicts { 12 } else { 0 })
        .map(|_| (pick(), pick()))
        .collect();
    let conflicts = Conflicts::new(&graph, pairs.into_iter().filter(|(a, b)| a != b)).unwrap();
    let mut places = || {
        let mut all: Vec<Vertex> = (0..vertices).collect();
        all.shuffle(&mut rng);
        all[..agents].to_vec()
    };
    Problem::new(graph, places(), places())
        .unwrap()
        .with_conflicts(conflicts)
        .with_labeled(family.labeled)
}

fn are_compatible(
    problem: &Problem,
    (a, a_to): (Vertex, Vertex),
    (b, b_to): (Vertex, Vertex),
) -> bool {
    let action = |from, to| {
        problem
            .graph()
            .edge_between(from, to)
            .map_or(Action::Wait(from), Action::Move)
    };
    a_to != b_to
        && (a_to, b_to) != (b, a)
        && !problem
            .conflicts()
            .between(action(a, a_to), action(b, b_to))
        && !problem
            .conflicts()
            .between(Action::Wait(a_to), Action::Wait(b_to))
}

/// The least sum of costs. In a state each agent is on a vertex, and may have settled there for good.
pub fn optimum(problem: &Problem) -> Option<usize> {
    let may_settle = |agent: usize, at: Vertex| {
        if problem.is_labeled() {
            problem.goals()[agent] == at
        } else {
            problem.goals().contains(&at)
        }
    };
    let successors = |state: &Vec<(Vertex, bool)>| {
        let mut partial = vec![Vec::<(Vertex, bool)>::new()];
        for (agent, &(at, settled)) in state.iter().enumerate() {
            let moves = problem
                .graph()
                .neighbors(at)
                .iter()
                .chain([&at])
                .map(|&to| (to, false))
                .filter(|_| !settled);
            let choices: Vec<_> = moves
                .chain(may_settle(agent, at).then_some((at, true)))
                .collect();
            let extend = |others: &Vec<(Vertex, bool)>| {
                let fits = |&&(to, _): &&(Vertex, bool)| {
                    others
                        .iter()
                        .zip(state)
                        .all(|(next, now)| are_compatible(problem, (at, to), (now.0, next.0)))
                };
                choices
                    .iter()
                    .filter(fits)
                    .map(|&choice| [others, &[choice][..]].concat())
                    .collect::<Vec<_>>()
            };
            partial = partial.iter().flat_map(extend).collect();
        }
        partial.into_iter().map(|next| {
            (
                next.clone(),
                next.iter().filter(|(_, settled)| !settled).count(),
            )
        })
    };
    let start = problem.starts().iter().map(|&at| (at, false)).collect();
    dijkstra(&start, successors, |state| {
        state.iter().all(|&(_, settled)| settled)
    })
    .map(|(_, cost)| cost)
}

fn check(labeled: bool, conflicts: bool) {
    for one_way in [false, true] {
        let family = Family {
            labeled,
            one_way,
            conflicts,
        };
        let (mut solvable, mut unsolvable, mut optimal) = (0, 0, 0);
        for seed in 0..120 {
            let problem = random_problem(family, seed);
            match (first(&problem, u64::MAX), optimum(&problem)) {
                (Err(Error::Invalid(_)), _) => assert!(conflicts, "{family:?} {seed}"),
                (Err(Error::NoSolution(_)), None) => unsolvable += 1,
                (Ok(quick), Some(optimum)) => {
                    let best = improved(&problem, 400).unwrap();
                    assert!(
                        quick.lower_bounds.sum_of_costs <= optimum,
                        "{family:?} {seed}"
                    );
                    assert!(
                        (optimum..=best.first_sum_of_costs).contains(&best.costs.sum_of_costs),
                        "{family:?} {seed}"
                    );
                    if labeled {
                        assert_eq!(best.costs.sum_of_costs, optimum, "{family:?} {seed}");
                    }
                    solvable += 1;
                    optimal += usize::from(best.costs.sum_of_costs == optimum);
                }
                (outcome, optimum) => {
                    panic!("{family:?} {seed}: {outcome:?}, but the optimum is {optimum:?}")
                }
            }
        }
        let is_always_solvable = !labeled && !one_way;
        assert!(
            solvable >= 20 && (unsolvable >= 5 || is_always_solvable),
            "{family:?}: {solvable}, {unsolvable}"
        );
        assert!(
            optimal * 10 >= solvable * 9,
            "{family:?}: {optimal} of {solvable} are optimal"
        );
    }
}

#[test]
fn labeled_points_are_solved_exactly_when_they_can_be() {
    check(true, false);
}

#[test]
fn labeled_bodies_are_solved_exactly_when_they_can_be() {
    check(true, true);
}

#[test]
fn unlabeled_points_are_solved_exactly_when_they_can_be() {
    check(false, false);
}

#[test]
fn unlabeled_bodies_are_solved_exactly_when_they_can_be() {
    check(false, true);
}
