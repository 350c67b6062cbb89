//! The papers' families, and the papers' findings on them.

use discplan::generate::graphs::{SPANNING_STEPS, obstacle_grid, spanning_grid, swap_tree};
use discplan::graph::Graph;
use discplan::mapf::{self, Options, Problem, Solver};
use discplan::{Budget, Error, Point};

use super::first;

fn is_connected(graph: &Graph) -> bool {
    graph
        .distances_from(0)
        .iter()
        .all(|distance| distance.is_finite())
}

#[test]
fn a_spanning_grid_grows_from_a_tree_to_the_whole_grid() {
    let steps: Vec<_> = (0..=SPANNING_STEPS)
        .map(|step| spanning_grid(20, step, 100, 3).unwrap())
        .collect();
    assert!(is_connected(steps[0].graph()));
    assert_eq!(
        (steps[0].graph().edge_count(), steps[9].graph().edge_count()),
        (2 * 399, 2 * 760)
    );
    for pair in steps.windows(2) {
        assert_eq!(
            (pair[0].starts(), pair[0].goals()),
            (pair[1].starts(), pair[1].goals())
        );
        assert!(
            pair[0]
                .graph()
                .edges()
                .all(|(a, b, _)| pair[1].graph().edge_between(a, b).is_some())
        );
    }
    assert!(matches!(
        spanning_grid(20, 10, 1, 0),
        Err(Error::Invalid(_))
    ));
    assert!(matches!(spanning_grid(3, 0, 10, 0), Err(Error::Invalid(_))));
}

#[test]
fn an_obstacle_grid_has_its_agents_in_the_largest_component() {
    for seed in 0..20 {
        let problem = obstacle_grid(10, 0.25, 10, seed).unwrap();
        assert_eq!(problem.graph().vertex_count(), 75);
        let distances = problem.graph().distances_from(problem.starts()[0]);
        assert!(
            problem
                .starts()
                .iter()
                .chain(problem.goals())
                .all(|&vertex| distances[vertex as usize].is_finite())
        );
        assert!(
            distances
                .iter()
                .filter(|distance| distance.is_finite())
                .count()
                > 75 / 2
        );
    }
}

#[test]
fn swap_trees_defeat_carp_but_not_drrt() {
    for (agents, seed) in [2, 10, 20, 40]
        .into_iter()
        .flat_map(|agents| (0..5).map(move |seed| (agents, seed)))
    {
        let problem = swap_tree(agents, seed).unwrap();
        let graph = problem.graph();
        assert!(is_connected(graph) && graph.edge_count() == 2 * (graph.vertex_count() - 1));
        assert!(
            matches!(first(&problem, Solver::Carp, 200), Err(Error::GaveUp(_))),
            "{agents}, {seed}"
        );
        assert!(
            first(&problem, Solver::Drrt, 20_000).is_ok(),
            "{agents}, {seed}"
        );
    }
    assert!(matches!(swap_tree(7, 0), Err(Error::Invalid(_))));
}

#[test]
fn each_part_of_drrt_can_be_switched_off() {
    let problem = swap_tree(10, 2).unwrap();
    for parts in 0..32 {
        let mut options = Options::new(Solver::Drrt);
        let drrt = &mut options.drrt;
        (drrt.expansion, drrt.rewiring, drrt.salvage) =
            (parts & 1 != 0, parts & 2 != 0, parts & 4 != 0);
        drrt.promote = parts & 16 == 0;
        drrt.detour = (parts & 8 != 0).then_some(4);
        assert!(
            mapf::solve(&problem, &options, &Budget::new()).is_ok(),
            "{options:?}"
        );
    }
}

#[test]
fn the_original_drrt_cannot_let_an_agent_wait() {
    assert!(matches!(
        first(&swap_tree(2, 0).unwrap(), Solver::MrDrrt, 1000),
        Err(Error::GaveUp(_))
    ));
    let square = Graph::undirected(4, (0..4).map(|v| (v, (v + 1) % 4, 1.0))).unwrap();
    let exchange = Problem::new(square, vec![0, 1], vec![1, 0]).unwrap();
    assert!(first(&exchange, Solver::MrDrrt, 1000).unwrap().iterations > 0);
}

#[test]
fn promotion_solves_a_grid_that_as_many_shuffles_do_not() {
    let problem = spanning_grid(20, 3, 100, 0).unwrap();
    let mut options = Options::new(Solver::Carp);
    options.carp.shuffles = 30;
    assert!(mapf::solve(&problem, &options, &Budget::new()).is_ok());
    options.carp.promote = false;
    let error = mapf::solve(&problem, &options, &Budget::new()).unwrap_err();
    assert!(
        error
            .to_string()
            .starts_with("gave up: 30 priority orders failed"),
        "{error}"
    );
}

#[test]
fn the_potential_field_leads_out_of_a_dead_end() {
    // A hook: the way to the goal at its tip begins by leading away from it.
    let points = [
        (0, 0),
        (-1, 0),
        (-1, 1),
        (-1, 2),
        (0, 2),
        (1, 2),
        (2, 2),
        (2, 1),
        (2, 0),
    ];
    let points = points.map(|(x, y)| Point::new(x.into(), y.into())).to_vec();
    let hook = Graph::undirected(9, (0..8).map(|v| (v, v + 1, 1.0)))
        .unwrap()
        .with_positions(points)
        .unwrap();
    let problem = Problem::new(hook, vec![0], vec![8]).unwrap();
    let straight_for_the_goal = |solver| {
        let mut options = Options::new(solver).with_first(true);
        options.ma_rrt.goal_bias = 1.0;
        mapf::solve(&problem, &options, &Budget::new().with_iterations(5))
    };
    assert!(straight_for_the_goal(Solver::MaRrtStar).is_err());
    assert!(straight_for_the_goal(Solver::MaRrtStarPf).is_ok());
}

#[test]
fn ma_rrt_improves_its_first_solution() {
    for solver in [
        Solver::MaRrtStar,
        Solver::IsMaRrtStar,
        Solver::MaRrtStarPf,
        Solver::IsMaRrtStarPf,
    ] {
        let (mut first, mut best, mut bound) = (0, 0, 0);
        for seed in 0..8 {
            let problem = obstacle_grid(10, 0.25, 2, seed).unwrap();
            let outcome = mapf::solve(
                &problem,
                &Options::new(solver),
                &Budget::new().with_iterations(2000),
            )
            .unwrap();
            first += outcome.first_sum_of_costs;
            best += outcome.costs.sum_of_costs;
            bound += outcome.lower_bounds.sum_of_costs;
        }
        assert!(
            best < first && 100 * best <= 115 * bound,
            "{solver}: {first}, {best}, {bound}"
        );
    }
}
