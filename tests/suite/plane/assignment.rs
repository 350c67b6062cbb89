//! The Hungarian method against `pathfinding::kuhn_munkres`.

use discplan::Error;
use discplan::assignment::Assignment;
use rand::RngExt;

use super::brute_force::cheapest_assignment;
use super::random_scenes::Dice;

fn cost(dice: &mut Dice) -> f64 {
    if dice.rng.random_range(0..5) == 0 {
        f64::INFINITY
    } else {
        dice.number(-3.0, 9.0)
    }
}

#[test]
fn every_repair_costs_what_a_new_solution_does_and_has_duals_that_prove_it() {
    for seed in 0..300 {
        let mut dice = Dice::new(seed);
        let height = dice.rng.random_range(1..if seed % 10 < 2 { 40 } else { 7 });
        let width = height + dice.rng.random_range(0..3);
        let mut costs: Vec<Vec<f64>> = (0..height)
            .map(|_| (0..width).map(|_| dice.number(0.0, 9.0)).collect())
            .collect();
        let mut assignment = Assignment::new(costs.clone()).unwrap();
        let (mut rows, mut columns): (Vec<usize>, Vec<usize>) =
            ((0..height).collect(), (0..width).collect());
        while !rows.is_empty() {
            let (row, column) = (
                rows[dice.rng.random_range(0..rows.len())],
                columns[dice.rng.random_range(0..columns.len())],
            );
            let result = match dice.rng.random_range(0..4) {
                0 => {
                    costs[row][column] = cost(&mut dice);
                    assignment.set_cost(row, column, costs[row][column])
                }
                1 => {
                    costs[row].fill_with(|| cost(&mut dice));
                    assignment.set_row(row, costs[row].clone())
                }
                2 => {
                    costs
                        .iter_mut()
                        .for_each(|row| row[column] = cost(&mut dice));
                    assignment.set_column(
                        column,
                        &costs.iter().map(|row| row[column]).collect::<Vec<_>>(),
                    )
                }
                _ => {
                    rows.retain(|&other| other != row);
                    columns.retain(|&other| other != column);
                    assignment.remove(row, column)
                }
            };
            let left: Vec<Vec<_>> = rows
                .iter()
                .map(|&i| {
                    columns
                        .iter()
                        .map(|&j| Some(costs[i][j]).filter(|cost| cost.is_finite()))
                        .collect()
                })
                .collect();
            let Some(expected) = cheapest_assignment(&left) else {
                assert!(matches!(result, Err(Error::NoSolution(_))), "seed {seed}");
                continue;
            };
            result.unwrap();
            assert!((assignment.cost() - expected).abs() < 1e-8, "seed {seed}");
            for (i, j) in rows
                .iter()
                .flat_map(|&i| columns.iter().map(move |&j| (i, j)))
            {
                let slack = costs[i][j]
                    - assignment.row_dual(i).unwrap()
                    - assignment.column_dual(j).unwrap();
                assert!(
                    slack > -1e-9 && (slack < 1e-9 || assignment.column_of(i) != Some(j)),
                    "seed {seed}"
                );
            }
        }
    }
}

#[test]
fn bad_matrices_are_named() {
    let message = |costs| Assignment::new(costs).unwrap_err().to_string();
    assert!(message(vec![vec![1.0, f64::NAN]]).starts_with("costs[0][1]: NaN"));
    assert_eq!(
        message(vec![vec![1.0, 2.0], vec![3.0]]),
        "costs[1]: expected 2 costs, but found 1"
    );
    assert!(message(vec![vec![1.0, f64::INFINITY]; 2]).starts_with("no solution exists: row 1"));
}
