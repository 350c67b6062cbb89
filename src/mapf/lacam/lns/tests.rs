//! The tables, their searches and the repair, on graphs small enough to check by other means.

use rand::RngExt;

use super::action_table::ActionTable;
use super::collision_graph::CollisionGraph;
use super::depth::depths;
use super::path_table::{PathTable, path_through};
use super::repair::Repair;
use super::sipps::Collisions;
use super::task::Task;
use super::vertex_table::VertexTable;
use crate::budget::{Budget, seeded_rng};
use crate::graph::{Graph, Vertex};
use crate::mapf::grid::Grid;
use crate::mapf::lacam::distances::Distances;
use crate::mapf::lacam::metric::Metric;
use crate::mapf::lacam::network::Network;
use crate::mapf::problem::Problem;
use crate::mapf::validate::validate;

/// The path 0, 1, 2, … of `length` vertices.
fn corridor(length: u32) -> Graph {
    Graph::undirected(length as usize, (1..length).map(|v| (v - 1, v, 1.0))).unwrap()
}

fn step_distances<'a>(network: &'a Network<'a>, goals: &[Vertex]) -> Distances<'a> {
    let mut distances = Distances::new(network, Metric::STEPS, goals, &Budget::new()).unwrap();
    distances.complete(&Budget::new()).unwrap();
    distances
}

/// The earliest final arrival among `others`, by breadth-first search over vertex and step.
fn earliest_arrival(
    graph: &Graph,
    start: Vertex,
    goal: Vertex,
    others: &[Vec<Vertex>],
) -> Option<usize> {
    let at = |path: &Vec<Vertex>, step: usize| path[step.min(path.len() - 1)];
    let mut reached = vec![start];
    for step in 0..100 {
        let stays_free = |path| (step..100).all(|later| at(path, later) != goal);
        if reached.contains(&goal) && others.iter().all(stays_free) {
            return Some(step);
        }
        let mut next = Vec::new();
        for &from in &reached {
            for &to in graph.neighbors(from).iter().chain([&from]) {
                let collides = |path| {
                    at(path, step + 1) == to || (at(path, step), at(path, step + 1)) == (to, from)
                };
                if !others.iter().any(collides) && !next.contains(&to) {
                    next.push(to);
                }
            }
        }
        reached = next;
    }
    None
}

/// Plans the agents in order, and checks each path against [`earliest_arrival`].
fn assert_finds_quickest(mut table: impl PathTable, problem: &Problem, distances: &Distances) {
    let mut rng = seeded_rng(0, 0);
    let mut paths = Vec::new();
    for (agent, (&start, &goal)) in (0..).zip(problem.starts().iter().zip(problem.goals())) {
        let path = table.find_path(Task::new(start, agent, distances), 99, distances, &mut rng);
        let expected = earliest_arrival(problem.graph(), start, goal, &paths);
        assert_eq!(path.as_ref().map(|path| path.len() - 1), expected);
        if let Some(path) = path {
            assert!(table.colliding_agents(&path).is_empty());
            table.add(agent, &path);
            paths.push(path);
        }
    }
}

#[test]
fn both_tables_find_the_quickest_path() {
    let (_, graph) = Grid::new(4, 4, &[true; 16]).unwrap();
    for seed in 0..50 {
        let mut rng = seeded_rng(seed, 0);
        let agents = rng.random_range(2..9);
        let mut draw = || -> Vec<Vertex> {
            let cells = rand::seq::index::sample(&mut rng, 16, agents);
            cells.iter().map(|cell| cell as Vertex).collect()
        };
        let problem = Problem::new(graph.clone(), draw(), draw()).unwrap();
        let network = Network::new(&problem);
        let distances = step_distances(&network, problem.goals());
        assert_finds_quickest(VertexTable::new(16, 99), &problem, &distances);
        assert_finds_quickest(ActionTable::new(&network, agents), &problem, &distances);
    }
}

#[test]
fn a_path_collides_only_where_the_penalty_is_less_than_the_detour() {
    // On a ring of 12, an agent is parked between 0 and 2. The way round takes 8 steps more.
    let ring = Graph::undirected(12, (0..12).map(|v| (v, (v + 1) % 12, 1.0))).unwrap();
    let problem = Problem::new(ring, vec![0, 1], vec![2, 1]).unwrap();
    let network = Network::new(&problem);
    let distances = step_distances(&network, problem.goals());
    let mut table = ActionTable::new(&network, 2);
    table.add(1, &[1]);
    let mut steps = |collisions| {
        let task = Task::new(0, 0, &distances);
        let path = table.search(task, collisions, &distances, &mut seeded_rng(0, 0));
        path.map(|path| path.len() - 1)
    };
    assert_eq!(steps(Collisions::Penalised { penalty: 7 }), Some(2));
    assert_eq!(steps(Collisions::Penalised { penalty: 9 }), Some(10));
    assert_eq!(steps(Collisions::Forbidden { max_cost: 10 }), Some(10));
    assert_eq!(steps(Collisions::Forbidden { max_cost: 9 }), None);
}

#[test]
fn a_pair_weighs_more_the_more_often_it_is_picked() {
    let problem = Problem::new(corridor(3), vec![0, 2], vec![2, 0]).unwrap();
    let network = Network::new(&problem);
    let mut graph = CollisionGraph::new(&network, 2);
    graph.add(0, vec![0, 1, 2]);
    graph.add(1, vec![2, 1, 0]);
    assert_eq!((graph.colliding_pairs, graph.weight(0)), (1, 1));
    let mut rng = seeded_rng(0, 0);
    for picks in 1..=4 {
        assert_eq!(graph.pick_collision(&mut rng).unwrap().times_picked, picks);
    }
    assert_eq!(graph.weight(1), 3);
    assert_eq!(graph.remove(1), [2, 1, 0]);
    assert_eq!((graph.colliding_pairs, graph.weight(0)), (0, 0));
}

#[test]
fn depth_counts_the_agents_on_the_way_from_the_largest_free_region() {
    let places = [0, 1, 3];
    let problem = Problem::new(corridor(7), places.to_vec(), places.to_vec()).unwrap();
    assert_eq!(depths(&Network::new(&problem), &places), [3, 2, 1]);
}

#[test]
fn the_repair_takes_two_agents_out_of_a_dead_end_to_change_places() {
    // The corridor 0 to 5 forks at its far end.
    let edges = (1..7).map(|v| (v - 1, v, 1.0)).chain([(5, 7, 1.0)]);
    let graph = Graph::undirected(8, edges).unwrap();
    let problem = Problem::new(graph, vec![0, 1], vec![1, 0]).unwrap();
    let network = Network::new(&problem);
    let distances = step_distances(&network, problem.goals());
    let mut repair = Repair::new(&problem, &distances, seeded_rng(0, 0));
    let solution = (0..10_000).find_map(|_| repair.iterate(&distances, &Budget::new()).unwrap());
    assert_eq!(validate(&problem, &solution.unwrap()), Ok(()));
}

#[test]
fn a_path_waits_between_its_arrivals() {
    let arrivals = [(7, 6), (7, 4), (5, 3), (2, 0)];
    assert_eq!(path_through(arrivals.into_iter()), [2, 2, 2, 5, 7]);
}
