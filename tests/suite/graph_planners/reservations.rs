//! The live reservation table.

use discplan::graph::Graph;
use discplan::mapf::{Reservations, RobotId, Stop, TrafficRules};
use discplan::{Budget, Error, Point};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::{closest, jittered_lattice};

/// Vertices 0 to 2 and 5 to 7 on either side of a bridge from 3 to 4 that takes 10; all other edges take 1.
fn bridge(change: impl FnOnce(&Graph, &mut TrafficRules)) -> Reservations {
    let ramps = (0..3).flat_map(|v| [(v, 3, 1.0), (4, v + 5, 1.0)]);
    let graph = Graph::undirected(8, ramps.chain([(3, 4, 10.0)])).unwrap();
    let mut rules = TrafficRules::default();
    change(&graph, &mut rules);
    Reservations::new(graph, rules, &Budget::new()).unwrap()
}

fn arrival(table: &Reservations, robot: RobotId) -> f64 {
    table.route(robot).unwrap().last().unwrap().arrival
}

fn convoy(mut table: Reservations) -> [f64; 3] {
    [0, 1, 2]
        .map(|start| table.add(start, start + 5, 0.0, &Budget::new()).unwrap())
        .map(|robot| arrival(&table, robot))
}

#[test]
fn capacities_durations_and_headway_space_a_convoy() {
    assert_eq!(convoy(bridge(|_, _| {})), [12.0, 13.0, 14.0]);
    assert_eq!(
        convoy(bridge(|_, rules| rules.headway = 0.25)),
        [12.0, 12.25, 12.5]
    );
    assert_eq!(
        convoy(bridge(|_, rules| rules.vertex_capacities = Some(vec![2; 8]))),
        [12.0, 12.0, 13.0]
    );
    let edges_hold = |robots| {
        bridge(|graph, rules| rules.edge_capacities = Some(vec![robots; graph.edge_count()]))
    };
    assert_eq!(convoy(edges_hold(1)), [12.0, 22.0, 32.0]);
    assert_eq!(convoy(edges_hold(2)), [12.0, 13.0, 22.0]);
    assert_eq!(
        convoy(bridge(
            |graph, rules| rules.durations = Some(vec![3.0; graph.edge_count()])
        )),
        [9.0, 10.0, 11.0]
    );
}

#[test]
fn oncoming_traffic_waits_until_its_cause_is_removed() {
    let (mut table, budget) = (bridge(|_, _| {}), Budget::new());
    let east = table.add(0, 5, 0.0, &budget).unwrap();
    let west = table.add(6, 1, 0.0, &budget).unwrap();
    assert_eq!(arrival(&table, west), 23.0);
    assert!(
        table.remove(east).is_some()
            && table.remove(west).is_some()
            && table.remove(west).is_none()
    );
    let west = table.add(6, 1, 0.0, &budget).unwrap();
    assert_eq!(arrival(&table, west), 12.0);
}

#[test]
fn a_parked_robot_blocks_the_way_until_it_is_sent_on() {
    let (mut table, budget) = (bridge(|_, _| {}), Budget::new());
    let [parked, other] = [3, 0].map(|vertex| table.add(vertex, vertex, 0.0, &budget).unwrap());
    assert!(matches!(
        table.send(other, 5, 0.0, &budget),
        Err(Error::GaveUp(_))
    ));
    assert!(
        matches!(table.add(0, 0, 9.0, &budget), Err(Error::GaveUp(_))),
        "a failed errand keeps the robot's place"
    );
    table.send(parked, 2, 20.0, &budget).unwrap();
    table.send(other, 5, 0.0, &budget).unwrap();
    assert_eq!(
        (arrival(&table, parked), arrival(&table, other)),
        (21.0, 32.0)
    );

    table.forget_before(40.0);
    assert_eq!(table.route(other).unwrap().len(), 1);
    assert!(matches!(
        table.add(1, 6, 39.0, &budget),
        Err(Error::Invalid(_))
    ));
    assert!(matches!(
        table.add(1, 5, 40.0, &budget),
        Err(Error::GaveUp(_))
    ));
}

#[test]
fn bad_rules_and_errands_are_named() {
    let (graph, budget) = (Graph::directed(2, [(0, 1, 1.0)]).unwrap(), Budget::new());
    let refusal = |change: fn(&mut TrafficRules)| {
        let mut rules = TrafficRules::default();
        change(&mut rules);
        Reservations::new(graph.clone(), rules, &budget)
            .unwrap_err()
            .to_string()
    };
    assert!(refusal(|rules| rules.headway = 0.0).starts_with("headway:"));
    assert!(refusal(|rules| rules.durations = Some(vec![f64::NAN])).starts_with("durations[0]:"));
    assert!(
        refusal(|rules| rules.vertex_capacities = Some(vec![1, 0]))
            .starts_with("vertex_capacities[1]:")
    );
    assert!(refusal(|rules| rules.edge_capacities = Some(vec![])).starts_with("edge_capacities:"));
    assert!(refusal(|rules| rules.radius = Some(1.0)).starts_with("radius:"));
    let mut table = Reservations::new(graph.clone(), TrafficRules::default(), &budget).unwrap();
    assert!(matches!(
        table.add(0, 2, 0.0, &budget),
        Err(Error::Invalid(_))
    ));
    assert!(matches!(
        table.add(1, 0, 0.0, &budget),
        Err(Error::NoSolution(_))
    ));
}

fn position(points: &[Point], route: &[Stop], time: f64) -> Point {
    let next = route.partition_point(|stop| stop.arrival <= time);
    let (stop, here) = (route[next - 1], points[route[next - 1].vertex as usize]);
    let Some(next) = route.get(next).filter(|_| time > stop.departure) else {
        return here;
    };
    here + (points[next.vertex as usize] - here)
        * ((time - stop.departure) / (next.arrival - stop.departure))
}

/// The least distance between two robots while both are there.
fn least_gap(points: &[Point], a: &[Stop], b: &[Stop]) -> f64 {
    let events = a
        .iter()
        .chain(b)
        .flat_map(|stop| [stop.arrival, stop.departure.min(1e6)]);
    let mut times: Vec<_> = events
        .filter(|&time| time >= a[0].arrival.max(b[0].arrival))
        .collect();
    times.sort_by(f64::total_cmp);
    let apart = |time| position(points, a, time) - position(points, b, time);
    times
        .windows(2)
        .map(|pair| closest(apart(pair[0]), apart(pair[1])))
        .fold(f64::INFINITY, f64::min)
}

#[test]
fn discs_with_unequal_durations_touch_but_never_overlap() {
    let (budget, mut errands, mut touches) = (Budget::new(), 0, 0);
    for seed in 0..30 {
        let (graph, mut rng) = (jittered_lattice(8, seed), Pcg64Mcg::seed_from_u64(seed));
        let (points, radius) = (
            graph.positions().unwrap().to_vec(),
            rng.random_range(0.1..0.6),
        );
        let mut rules = TrafficRules::default();
        (rules.headway, rules.radius) = (0.0, Some(radius));
        rules.durations =
            (seed % 2 == 0).then(|| graph.edges().map(|_| rng.random_range(0.2..3.0)).collect());
        let mut table = Reservations::new(graph, rules, &budget).unwrap();
        let mut vertex = || rng.random_range(0..64);
        let robots: Vec<_> = (0..14)
            .filter_map(|k| {
                table
                    .add(vertex(), vertex(), f64::from(k % 3), &budget)
                    .ok()
            })
            .collect();
        errands += robots.len()
            + robots
                .iter()
                .filter(|&&robot| table.send(robot, vertex(), 4.0, &budget).is_ok())
                .count();
        for (a, b) in (0..robots.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let gap = least_gap(
                &points,
                table.route(robots[a]).unwrap(),
                table.route(robots[b]).unwrap(),
            );
            assert!(
                gap >= 2.0 * radius * (1.0 - 1e-9),
                "seed {seed}: {gap} at radius {radius}"
            );
            touches += usize::from(gap < 2.0 * radius * (1.0 + 1e-6));
        }
    }
    assert!(
        errands > 400 && touches > 100,
        "{errands} errands, {touches} touches"
    );
}
