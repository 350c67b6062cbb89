//! Discs of radius 1 on lattices, where one robot covers many vertices.

use discplan::graph::{Graph, Vertex};
use discplan::mapf::{Conflicts, Problem};
use discplan::{Budget, Error, Point};

use super::{first, improved, on_threads};

#[derive(Debug, Clone, Copy)]
enum Lattice {
    Square(f64),
    Triangular(f64),
}

/// `[left, bottom, right, top]` of a region that the centres may use.
type Room = [f64; 4];

/// The lattice within `rooms`, with each start and goal as an extra vertex.
fn problem(
    lattice: Lattice,
    rooms: &[Room],
    starts: &[(f64, f64)],
    goals: &[(f64, f64)],
) -> Problem {
    let (step, rise, shift) = match lattice {
        Lattice::Square(step) => (step, step, 0.0),
        Lattice::Triangular(step) => (step, step * 0.75f64.sqrt(), step / 2.0),
    };
    let is_free = |(x, y): (f64, f64)| {
        rooms
            .iter()
            .any(|r| (r[0]..=r[2]).contains(&x) && (r[1]..=r[3]).contains(&y))
    };
    let place = |i: i32, j: i32| {
        (
            f64::from(i) * step + f64::from(j & 1) * shift,
            f64::from(j) * rise,
        )
    };
    let mut points: Vec<_> = (-99..99)
        .flat_map(|j| (-99..99).map(move |i| place(i, j)))
        .filter(|&p| is_free(p))
        .collect();
    let regular = points.len();
    let mut vertex = |&point: &(f64, f64)| {
        let known = points.iter().position(|&other| other == point);
        known.unwrap_or_else(|| {
            points.push(point);
            points.len() - 1
        }) as Vertex
    };
    let (starts, goals) = (
        starts.iter().map(&mut vertex).collect(),
        goals.iter().map(&mut vertex).collect(),
    );
    let mut edges = Vec::new();
    for (b, &(bx, by)) in points.iter().enumerate() {
        for (a, &(ax, ay)) in points[..b].iter().enumerate() {
            let length = ((ax - bx).powi(2) + (ay - by).powi(2)).sqrt();
            if length <= step * if b < regular { 1.01 } else { 1.5 }
                && is_free(((ax + bx) / 2.0, (ay + by) / 2.0))
            {
                edges.push((a as Vertex, b as Vertex, length));
            }
        }
    }
    let positions = points.iter().map(|&(x, y)| Point::new(x, y)).collect();
    let graph = Graph::undirected(points.len(), edges)
        .unwrap()
        .with_positions(positions)
        .unwrap();
    let conflicts = Conflicts::for_discs(&graph, 1.0, &Budget::new()).unwrap();
    Problem::new(graph, starts, goals)
        .unwrap()
        .with_conflicts(conflicts)
}

fn block(corner: (f64, f64), columns: u32, rows: u32, gap: f64) -> Vec<(f64, f64)> {
    (0..columns * rows)
        .map(|k| {
            (
                corner.0 + f64::from(k % columns) * gap,
                corner.1 + f64::from(k / columns) * gap,
            )
        })
        .collect()
}

const ROOMS_WITH_A_DOOR: [Room; 3] = [
    [-20.0, -8.0, -2.0, 8.0],
    [-2.0, -0.9, 2.0, 0.9],
    [2.0, -8.0, 20.0, 8.0],
];

fn swap_through_a_door(lattice: Lattice) -> Problem {
    let (left, right) = (
        block((-18.2, -6.1), 3, 5, 3.0),
        block((12.2, -6.1), 3, 5, 3.0),
    );
    problem(
        lattice,
        &ROOMS_WITH_A_DOOR,
        &[&left[..], &right].concat(),
        &[right, left].concat(),
    )
}

#[test]
fn thirty_discs_swap_sides_through_a_door_on_short_paths() {
    for lattice in [
        Lattice::Square(2.0),
        Lattice::Triangular(1.0),
        Lattice::Square(0.5),
    ] {
        let outcome = first(&swap_through_a_door(lattice), 20_000).unwrap();
        let stretch = outcome.costs.distance / outcome.lower_bounds.distance;
        assert!(stretch < 1.25, "{lattice:?}: {stretch}");
    }
}

#[test]
fn a_touching_block_passes_a_door_unlabeled() {
    let (left, right) = (
        block((-16.25, -4.25), 5, 5, 2.0),
        block((8.25, -4.25), 5, 5, 2.0),
    );
    for lattice in [
        Lattice::Square(2.0),
        Lattice::Triangular(1.0),
        Lattice::Square(0.5),
    ] {
        let outcome = first(
            &problem(lattice, &ROOMS_WITH_A_DOOR, &left, &right).with_labeled(false),
            20_000,
        )
        .unwrap();
        assert!(
            outcome.costs.distance < 25.0 * 40.0,
            "{lattice:?}: {:?}",
            outcome.costs
        );
    }
}

#[test]
fn a_pack_turns_inside_out() {
    let starts = block((-6.1, -6.1), 6, 6, 2.4);
    let goals: Vec<_> = starts.iter().rev().copied().collect();
    let problem = problem(
        Lattice::Triangular(1.0),
        &[[-14.0, -14.0, 14.0, 14.0]],
        &starts,
        &goals,
    );
    let outcome = first(&problem, 20_000).unwrap();
    assert!(
        outcome.costs.distance < 2.5 * outcome.lower_bounds.distance,
        "{:?}",
        outcome.costs
    );
}

/// The discs must both go far past their goals, and one must go many steps into the pocket before the other can pass.
#[test]
fn two_discs_pass_only_if_the_pocket_is_deep_enough() {
    let ends = [(2.0, 0.0), (5.0, 0.0)];
    let with_pocket = |depth: f64| {
        let rooms = [[0.0, 0.0, 20.0, 0.5], [14.0, 0.0, 14.5, depth]];
        first(
            &problem(Lattice::Square(0.5), &rooms, &ends, &[ends[1], ends[0]]),
            u64::MAX,
        )
    };
    assert!(with_pocket(2.0).is_ok());
    assert!(matches!(with_pocket(1.5), Err(Error::NoSolution(_))));
}

#[test]
fn bodies_are_improved_alike_on_any_number_of_threads() {
    let problem = swap_through_a_door(Lattice::Square(2.0));
    let [one, three] =
        [1, 3].map(|threads| on_threads(threads, || improved(&problem, 200).unwrap()));
    assert!(one.costs.sum_of_costs < one.first_sum_of_costs);
    assert_eq!(one.solution, three.solution);
}

/// Each pair must leave its tooth of the comb and go back in the other order, which no order of priority brings about.
#[test]
fn pairs_trade_places_in_dead_ends() {
    let teeth = [2.0, 8.0, 14.0, 20.0].map(|x| [x, 0.0, x + 1.0, 14.0]);
    let rooms = [&teeth[..], &[[2.0, 0.0, 21.0, 1.0]]].concat();
    let ends = [(2.5, 9.0), (2.5, 13.0), (14.5, 9.0), (14.5, 13.0)];
    let problem = problem(
        Lattice::Square(0.5),
        &rooms,
        &ends,
        &[ends[1], ends[0], ends[3], ends[2]],
    );
    first(&problem, 20_000).unwrap();
}

#[test]
fn one_hopeless_pair_in_a_crowd_is_named() {
    let rooms = [[-20.0, -8.0, 0.0, 8.0], [4.0, 0.0, 20.0, 0.0]];
    let (crowd, pair) = (block((-18.0, -6.0), 3, 4, 4.0), [(6.0, 0.0), (16.0, 0.0)]);
    let starts = [&crowd[..], &pair].concat();
    let goals: Vec<_> = crowd
        .iter()
        .rev()
        .chain(pair.iter().rev())
        .copied()
        .collect();
    let error = first(
        &problem(Lattice::Square(2.0), &rooms, &starts, &goals),
        20_000,
    )
    .unwrap_err();
    assert!(
        matches!(&error, Error::NoSolution(why) if why.starts_with("agent 12 and agent 13")),
        "{error}"
    );
}
