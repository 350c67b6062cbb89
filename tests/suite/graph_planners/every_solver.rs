//! What holds for every solver.

use std::time::Duration;

use discplan::generate::graphs::{obstacle_grid, spanning_grid};
use discplan::graph::Graph;
use discplan::mapf::{self, Options, Problem, Solver};
use discplan::{Budget, Error};

use super::first;
use crate::lacam::exhaustive::{Family, optimum, random_problem};

#[test]
fn none_beats_the_exhaustive_optimum_or_denies_a_solution() {
    let mut solvable = 0;
    let mut solved = vec![0; Solver::ALL.len()];
    for seed in 0..400 {
        let family = Family {
            labeled: seed % 8 < 6,
            one_way: seed % 2 == 1,
            conflicts: seed % 3 == 0,
        };
        let problem = random_problem(family, seed);
        if matches!(first(&problem, Solver::Carp, 1), Err(Error::Invalid(_))) {
            assert!(family.conflicts, "seed {seed}");
            continue;
        }
        let optimum = optimum(&problem);
        solvable += usize::from(optimum.is_some());
        for (&solver, solved) in Solver::ALL.iter().zip(&mut solved) {
            match (
                mapf::solve(
                    &problem,
                    &Options::new(solver),
                    &Budget::new().with_iterations(300),
                ),
                optimum,
            ) {
                (Ok(outcome), Some(optimum)) => {
                    let (costs, bounds) = (outcome.costs, outcome.lower_bounds);
                    assert!(
                        bounds.sum_of_costs <= optimum && optimum <= costs.sum_of_costs,
                        "{solver}, seed {seed}"
                    );
                    assert!(
                        costs.sum_of_costs <= outcome.first_sum_of_costs,
                        "{solver}, seed {seed}"
                    );
                    assert!(bounds.makespan <= costs.makespan && bounds.distance <= costs.distance);
                    *solved += 1;
                }
                (Err(Error::NoSolution(_)), None) => {}
                (Err(Error::GaveUp(reason)), _) => {
                    assert!(!reason.contains("bug"), "seed {seed}: {reason}")
                }
                (outcome, _) => {
                    panic!("{solver}, seed {seed}: {outcome:?}, but the optimum is {optimum:?}")
                }
            }
        }
    }
    assert!(solvable >= 150, "{solvable}");
    for (solver, solved) in Solver::ALL.iter().zip(solved) {
        let percent = if matches!(solver, Solver::Carp | Solver::MrDrrt) {
            60
        } else {
            90
        };
        assert!(
            100 * solved >= percent * solvable,
            "{solver} solved {solved} of {solvable}"
        );
    }
}

#[test]
fn the_seed_and_the_iterations_fix_the_result() {
    let problem = obstacle_grid(8, 0.1, 3, 1).unwrap();
    for &solver in Solver::ALL {
        let on_threads = |threads| {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap();
            let budget = Budget::new().with_iterations(400).with_seed(5);
            pool.install(|| mapf::solve(&problem, &Options::new(solver), &budget))
                .unwrap()
                .solution
        };
        assert_eq!(on_threads(1), on_threads(3), "{solver}");
    }
}

#[test]
fn each_kind_of_limit_ends_a_hopeless_search() {
    let problem = spanning_grid(12, 0, 130, 0).unwrap();
    let cancelled = Budget::new();
    cancelled.cancel();
    for &solver in Solver::ALL
        .iter()
        .filter(|&&solver| solver != Solver::Lacam)
    {
        let end = |budget: Budget| {
            mapf::solve(&problem, &Options::new(solver), &budget)
                .unwrap_err()
                .to_string()
        };
        assert_eq!(end(cancelled.clone()), "cancelled", "{solver}");
        assert!(
            end(Budget::new().with_time_limit(Duration::from_millis(5))).contains("time limit"),
            "{solver}"
        );
        assert!(
            end(Budget::new().with_memory_limit(4000)).contains("memory limit"),
            "{solver}"
        );
        assert!(
            end(Budget::new().with_iterations(2)).starts_with("gave up: 2 "),
            "{solver}"
        );
    }
}

#[test]
fn one_way_edges_are_followed() {
    let ring = Graph::directed(5, (0..5).map(|v| (v, (v + 1) % 5, 2.0))).unwrap();
    let problem = Problem::new(ring, vec![1], vec![0]).unwrap();
    let dead_end =
        Problem::new(Graph::directed(2, [(0, 1, 1.0)]).unwrap(), vec![1], vec![0]).unwrap();
    for &solver in Solver::ALL {
        let outcome = first(&problem, solver, 1000).unwrap();
        assert_eq!(outcome.solution.paths(), [[1, 2, 3, 4, 0]], "{solver}");
        assert_eq!(
            (outcome.costs.distance, outcome.lower_bounds.distance),
            (8.0, 8.0)
        );
        assert!(matches!(
            first(&dead_end, solver, 1000),
            Err(Error::NoSolution(_))
        ));
    }
}

#[test]
fn no_agents_need_no_steps() {
    let problem = Problem::new(Graph::directed(0, []).unwrap(), vec![], vec![]).unwrap();
    for &solver in Solver::ALL {
        assert_eq!(first(&problem, solver, 10).unwrap().costs.makespan, 0);
    }
}

#[test]
fn unlabeled_agents_in_a_row_move_up_together() {
    let line = Graph::undirected(4, (0..3).map(|v| (v, v + 1, 1.0))).unwrap();
    let problem = Problem::new(line, vec![0, 1, 2], vec![3, 1, 2])
        .unwrap()
        .with_labeled(false);
    for solver in [Solver::Carp, Solver::Drrt, Solver::IsMaRrtStarPf] {
        let outcome = first(&problem, solver, 1000).unwrap();
        assert_eq!(
            outcome.solution.paths(),
            [[0, 1], [1, 2], [2, 3]],
            "{solver}"
        );
        assert_eq!(
            (
                outcome.lower_bounds.sum_of_costs,
                outcome.lower_bounds.makespan
            ),
            (3, 1)
        );
    }
}

#[test]
fn options_out_of_range_are_named() {
    let problem = obstacle_grid(5, 0.0, 2, 0).unwrap();
    let refusal = |solver, change: fn(&mut Options)| {
        let mut options = Options::new(solver);
        change(&mut options);
        mapf::solve(&problem, &options, &Budget::new())
            .unwrap_err()
            .to_string()
    };
    assert!(refusal(Solver::Drrt, |options| options.drrt.neighbors = 0).starts_with("neighbors:"));
    assert!(
        refusal(Solver::MaRrtStar, |options| options.ma_rrt.goal_bias = 1.5)
            .starts_with("goal bias:")
    );
    assert!(
        refusal(Solver::IsMaRrtStar, |options| options.ma_rrt.spread =
            f64::NAN)
        .starts_with("spread:")
    );
}

#[test]
fn an_interrupted_anytime_solver_returns_the_solution_whose_ratio_it_reported() {
    use std::sync::{Arc, Mutex};

    // Two agents cross at the middle of a plus sign, so no solution meets the bound.
    let plus = discplan::graph::Graph::undirected(5, (1..5).map(|arm| (0, arm, 1.0))).unwrap();
    let problem = discplan::mapf::Problem::new(plus, vec![1, 2], vec![3, 4]).unwrap();
    for solver in [Solver::Lacam, Solver::MaRrtStar, Solver::IsMaRrtStarPf] {
        let reported = Arc::new(Mutex::new(None));
        let budget = Budget::new().with_iterations(u64::MAX);
        let observer = {
            let budget = budget.clone();
            let reported = Arc::clone(&reported);
            move |progress: discplan::Progress| {
                if let Some(ratio) = progress.ratio() {
                    *reported.lock().unwrap() = Some(ratio);
                    budget.interrupt();
                }
            }
        };
        let budget = budget.with_observer(observer);
        let outcome = discplan::mapf::solve(&problem, &Options::new(solver), &budget).unwrap();
        let ratio = outcome.costs.sum_of_costs as f64 / 4.0;
        assert_eq!(*reported.lock().unwrap(), Some(ratio), "{solver}");
    }
}
