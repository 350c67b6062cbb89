//! The team solvers against each other, against a plain Dijkstra over joint states, and on worked examples.

use std::time::Duration;

use discplan::generate::team::{Density, Family};
use discplan::graph::Vertex;
use discplan::team::{self, Edge, Options, Plan, Problem, Solver, Step};
use discplan::{Budget, Error, formats};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn solve_with(problem: &Problem, options: &Options) -> Plan {
    let budget = Budget::new().with_time_limit(Duration::from_secs(60));
    let plan = team::solve(problem, options, &budget)
        .unwrap_or_else(|error| panic!("{options:?}: {error}"));
    assert_eq!(
        team::check(problem, &plan.steps),
        Ok(plan.cost),
        "{options:?}"
    );
    plan
}

fn solve(problem: &Problem, solver: Solver) -> Plan {
    solve_with(problem, &Options::new(solver))
}

fn ces(problem: &Problem, uses: usize) -> f64 {
    let mut options = Options::new(Solver::Ces);
    options.uses = uses;
    solve_with(problem, &options).cost
}

fn sample() -> Problem {
    formats::team::read_problem("tests/samples/team-problem-v1.json").unwrap()
}

/// The optimum by moving one robot along one edge at a time. Costs must be whole numbers.
fn brute_force(problem: &Problem) -> f64 {
    let successors = |positions: &Vec<Vertex>| {
        let mut moves = Vec::new();
        for (robot, &from) in positions.iter().enumerate() {
            for &to in problem.graph().neighbors(from) {
                let edge = problem.edge_between(from, to).unwrap();
                let helped = (0..positions.len())
                    .any(|other| other != robot && edge.support.contains(&positions[other]));
                let supported = edge
                    .supported_cost
                    .filter(|_| helped)
                    .map(|cost| cost + problem.support_cost());
                let mut next = positions.clone();
                next[robot] = to;
                moves.push((
                    next,
                    supported.map_or(edge.cost, |cost| cost.min(edge.cost)) as u64,
                ));
            }
        }
        moves
    };
    let found = pathfinding::prelude::dijkstra(&problem.starts().to_vec(), successors, |at| {
        at == problem.goals()
    });
    found.unwrap().1 as f64
}

/// Small connected problems, with free edges, useless supports, shared nodes and an island of support nodes.
fn small_problems() -> impl Strategy<Value = Problem> {
    (2..7_u32).prop_flat_map(|nodes| {
        let terms = (0..30_u32, 0..8_u32, vec(0..=nodes, 0..3));
        let edges = vec(
            (0..nodes, 0..nodes, terms),
            nodes as usize - 1..nodes as usize + 3,
        );
        (edges, 0..3_u32, vec((0..nodes, 0..nodes), 0..5)).prop_map(
            move |(drawn, support_cost, robots)| {
                let mut edges: Vec<Edge> = Vec::new();
                for (next, (a, b, (cost, supported, support))) in (1..).zip(drawn) {
                    let (from, to) = if next < nodes {
                        (a % next, next)
                    } else {
                        (a.min(b), a.max(b))
                    };
                    if edges.iter().all(|edge| (edge.from, edge.to) != (from, to)) {
                        edges.push(match support.is_empty() {
                            true => Edge::new(from, to, (cost / 6).into()),
                            false => Edge::new(from, to, cost.into())
                                .with_support((supported / 2).into(), support),
                        });
                    }
                }
                let (starts, goals) = robots.into_iter().unzip();
                Problem::new(
                    nodes as usize + 1,
                    edges,
                    support_cost.into(),
                    starts,
                    goals,
                )
                .unwrap()
            },
        )
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn solvers_keep_their_guarantees(problem in small_problems(), horizon in 1..6_usize) {
        let optimum = brute_force(&problem);
        for solver in [Solver::Optimal, Solver::Auto, Solver::JsgUcs, Solver::JsgAstar] {
            let plan = solve(&problem, solver);
            prop_assert_eq!((plan.cost, plan.lower_bound, plan.optimal), (optimum, Some(optimum), true), "{}", solver);
        }
        let ends = problem.starts().iter().zip(problem.goals());
        let naive: f64 = ends.map(|(&start, &goal)| problem.graph().distances_from(start)[goal as usize]).sum();
        prop_assert_eq!(solve(&problem, Solver::Naive).cost, naive);
        prop_assert!([optimum, ces(&problem, 2), ces(&problem, 1), naive].is_sorted());
        prop_assert_eq!(ces(&problem, 0), naive);
        let mut rhoc = Options::new(Solver::Rhoc);
        rhoc.horizon = horizon;
        prop_assert!(optimum <= solve_with(&problem, &rhoc).cost);
    }

    #[test]
    fn a_problem_survives_its_file(problem in small_problems()) {
        let mut text = Vec::new();
        formats::team::write_problem(&mut text, &problem).unwrap();
        prop_assert_eq!(formats::team::parse_problem(str::from_utf8(&text).unwrap()).unwrap(), problem);
    }
}

#[test]
fn optimal_matches_brute_force_on_generated_problems_in_any_unit() {
    for seed in 0..60 {
        let density = [Density::Sparse, Density::Moderate, Density::Dense][seed as usize % 3];
        let (nodes, robots) = [(40, 2), (20, 3), (10, 4), (7, 5)][seed as usize % 4];
        let problem = Family::new(nodes, robots, density).generate(seed).unwrap();
        let optimum = brute_force(&problem);
        assert_eq!(
            solve(&problem, Solver::Optimal).cost,
            optimum,
            "seed {seed}"
        );

        let unit = 1e-7 / 3.0;
        let mut edges = problem.edges().to_vec();
        for edge in &mut edges {
            (edge.cost, edge.supported_cost) = (
                edge.cost * unit,
                edge.supported_cost.map(|cost| cost * unit),
            );
        }
        let scaled = Problem::new(
            nodes,
            edges,
            unit,
            problem.starts().to_vec(),
            problem.goals().to_vec(),
        )
        .unwrap();
        assert!(
            (solve(&scaled, Solver::Optimal).cost / unit - optimum).abs() < 1e-9,
            "seed {seed}"
        );
    }
}

#[test]
fn ces_counts_uses_over_both_directions() {
    let edges = vec![
        Edge::new(0, 1, 20.0).with_support(2.0, [2]),
        Edge::new(0, 2, 50.0),
    ];
    let problem = Problem::new(3, edges, 1.0, vec![0, 1, 2], vec![1, 0, 2]).unwrap();
    assert_eq!([0, 1, 2].map(|uses| ces(&problem, uses)), [40.0, 23.0, 6.0]);
}

#[test]
fn rhoc_ends_before_an_edge_that_nobody_can_support() {
    let edges = vec![
        Edge::new(0, 1, 0.0),
        Edge::new(1, 2, 100.0).with_support(1.0, [3]),
    ];
    let problem = Problem::new(4, edges, 0.0, vec![0, 1], vec![2, 2]).unwrap();
    for horizon in 1..8 {
        let mut options = Options::new(Solver::Rhoc);
        options.horizon = horizon;
        assert_eq!(solve_with(&problem, &options).cost, 200.0);
    }
}

#[test]
fn a_support_that_costs_more_than_it_saves_is_not_used() {
    let edges = vec![Edge::new(0, 1, 5.0).with_support(2.0, [0])];
    let problem = Problem::new(2, edges, 4.0, vec![0, 0], vec![1, 0]).unwrap();
    for &solver in Solver::ALL {
        assert_eq!(
            solve(&problem, solver).steps,
            [Step::new(vec![1, 0], vec![])],
            "{solver}"
        );
    }
}

#[test]
fn independent_supports_share_a_step() {
    let edges = vec![
        Edge::new(0, 1, 9.0).with_support(1.0, [2]),
        Edge::new(1, 2, 50.0),
    ];
    let problem = Problem::new(3, edges, 0.0, vec![0, 0, 2, 2], vec![1, 1, 2, 2]).unwrap();
    let plan = solve(&problem, Solver::Optimal);
    assert_eq!((plan.cost, plan.steps.len()), (2.0, 1));
}

#[test]
fn the_sample_plan_is_a_shortest_optimal_one() {
    let stated = formats::team::read_plan("tests/samples/team-plan-v1.json").unwrap();
    assert_eq!(
        (team::check(&sample(), &stated.steps), stated.cost),
        (Ok(19.0), Some(19.0))
    );
    let plan = solve(&sample(), Solver::Optimal);
    assert_eq!((plan.cost, plan.steps.len()), (19.0, stated.steps.len()));
}

#[test]
fn the_checker_names_each_broken_rule() {
    let fault = |positions: &[Vertex], supports: &[(usize, usize)]| {
        let steps = [
            Step::new(vec![1, 1, 4], vec![]),
            Step::new(positions.to_vec(), supports.to_vec()),
        ];
        team::check(&sample(), &steps).unwrap_err().to_string()
    };
    assert_eq!(
        fault(&[1, 1], &[]),
        "steps[1]: there are 2 positions for 3 robots"
    );
    assert_eq!(
        fault(&[9, 1, 4], &[]),
        "steps[1]: robot 0 moves from node 1 to node 9, but no edge joins them"
    );
    assert_eq!(
        fault(&[2, 1, 4], &[(0, 3)]),
        "steps[1]: a support names robot 3 of 3"
    );
    assert_eq!(
        fault(&[2, 2, 4], &[(0, 2), (1, 2)]),
        "steps[1]: robot 2 is named twice in the supports"
    );
    assert_eq!(
        fault(&[0, 1, 4], &[(0, 2)]),
        "steps[1]: robot 0 is supported, but crosses no risky edge"
    );
    assert_eq!(
        fault(&[2, 1, 5], &[(0, 2)]),
        "steps[1]: robot 2 moves while it supports robot 0"
    );
    assert_eq!(
        fault(&[2, 1, 4], &[(0, 1)]),
        "steps[1]: robot 1 is at node 1, no support node of the edge 1-2"
    );
    assert_eq!(
        fault(&[2, 1, 4], &[(0, 2)]),
        "at the end: robot 0 is at node 2, but its goal is node 3"
    );
}

#[test]
fn a_search_cut_short_brackets_the_optimum() {
    let mut unproved = 0;
    for seed in 0..20 {
        let problem = Family::new(30, 6, Density::Sparse).generate(seed).unwrap();
        let optimum = solve(&problem, Solver::Optimal).cost;
        let baseline = solve(&problem, Solver::Naive)
            .cost
            .min(solve(&problem, Solver::Rhoc).cost);
        for iterations in [0, 10, 100] {
            let plan = team::solve(
                &problem,
                &Options::default(),
                &Budget::new().with_iterations(iterations),
            )
            .unwrap();
            assert!(
                [plan.lower_bound.unwrap(), optimum, plan.cost, baseline].is_sorted(),
                "seed {seed}"
            );
            assert!(!plan.optimal || plan.cost == optimum);
            unproved += usize::from(!plan.optimal);
        }
    }
    assert!(unproved >= 20);
}

#[test]
fn ten_robots_are_proved_in_few_iterations() {
    for seed in 1..=40 {
        let problem = Family::new(30, 10, Density::Sparse).generate(seed).unwrap();
        let plan = team::solve(
            &problem,
            &Options::default(),
            &Budget::new().with_iterations(12_000),
        )
        .unwrap();
        assert!(plan.optimal, "seed {seed}");
    }
}

#[test]
fn a_large_problem_repeats_exactly_and_beats_naive() {
    let problem = Family::new(400, 30, Density::Sparse).generate(1).unwrap();
    let run = || {
        team::solve(
            &problem,
            &Options::default(),
            &Budget::new().with_iterations(500),
        )
        .unwrap()
    };
    assert_eq!(run(), run());
    assert!(run().cost < solve(&problem, Solver::Naive).cost);
}

#[test]
fn short_memory_ends_exact_solvers_but_not_the_default() {
    let problem = Family::new(400, 30, Density::Sparse).generate(1).unwrap();
    let budget = Budget::new().with_memory_limit(200_000);
    for solver in [
        Solver::Optimal,
        Solver::JsgUcs,
        Solver::JsgAstar,
        Solver::Ces,
    ] {
        let error = team::solve(&problem, &Options::new(solver), &budget).unwrap_err();
        assert!(
            matches!(&error, Error::GaveUp(reason) if reason.contains("memory")),
            "{solver}: {error}"
        );
    }
    let plan = team::solve(&problem, &Options::default(), &budget).unwrap();
    assert!(!plan.optimal && plan.lower_bound.unwrap() <= plan.cost);
}

#[test]
fn cancelling_ends_the_search() {
    let problem = Family::new(400, 30, Density::Sparse).generate(1).unwrap();
    let handle = Budget::new();
    let budget = handle.clone().with_observer(move |_| handle.cancel());
    assert!(matches!(
        team::solve(&problem, &Options::default(), &budget),
        Err(Error::Cancelled)
    ));
}

#[test]
fn the_picture_says_who_supports_whom() {
    let steps = formats::team::read_plan("tests/samples/team-plan-v1.json")
        .unwrap()
        .steps;
    let placed = sample();
    let (edges, starts, goals) = (
        placed.edges().to_vec(),
        placed.starts().to_vec(),
        placed.goals().to_vec(),
    );
    for problem in [Problem::new(9, edges, 1.0, starts, goals).unwrap(), placed] {
        let svg = discplan::render::team_svg(&problem, &steps).unwrap();
        let document = roxmltree::Document::parse(&svg).unwrap();
        let bows = document
            .descendants()
            .filter(|node| node.has_attribute("stroke-dasharray"));
        let told: Vec<_> = bows.filter_map(|bow| bow.first_child()?.text()).collect();
        let expected = [
            "Step 2: robot 2 at node 4 supports robot 0 from 1 to 2",
            "Step 3: robot 2 at node 4 supports robot 1 from 1 to 2",
            "Step 4: robot 0 at node 2 supports robot 2 from 4 to 5",
        ];
        assert_eq!(told, expected);
        assert!(!svg.contains("NaN"));
        assert!(discplan::render::team_svg(&problem, &steps[1..]).is_err());
    }
}
