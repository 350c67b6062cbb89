//! The assignment problem on a stored matrix.

use super::hungarian::{Costs, Hungarian, Stuck};
use super::shortlist::Picker;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::limits;

/// The cheapest way to give each row of a cost matrix its own column, kept optimal as the matrix
/// changes.
///
/// An infinite cost forbids a pair. A change costs one augmenting path, not a new solution.
/// If a change leaves no complete assignment it returns [`Error::NoSolution`]; the change stands,
/// and a later one can mend it.
///
/// ```
/// use discplan::assignment::Assignment;
/// let mut assignment = Assignment::new(vec![vec![1.0, 2.0], vec![2.0, 9.0]])?;
/// assert_eq!((assignment.column_of(0), assignment.cost()), (Some(1), 4.0));
/// assignment.set_cost(0, 1, f64::INFINITY)?;
/// assert_eq!((assignment.column_of(0), assignment.cost()), (Some(0), 10.0));
/// # Ok::<(), discplan::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Assignment {
    matrix: Matrix,
    solver: Hungarian,
    /// For each row, also those of zeros, whether it has been taken out.
    removed: Vec<bool>,
}

/// The given rows, and below them rows of zeros that take the spare columns.
#[derive(Debug, Clone)]
struct Matrix(Vec<Vec<f64>>);

impl Matrix {
    fn cost(&self, row: usize, column: usize) -> f64 {
        self.0.get(row).map_or(0.0, |costs| costs[column])
    }
}

impl Costs for Matrix {
    fn offer(&mut self, row: usize, prices: &[f64], picker: &mut Picker) {
        for (column, &price) in prices.iter().enumerate() {
            picker.offer(column as u32, self.cost(row, column), price);
        }
    }
}

impl Assignment {
    /// Solves a matrix with at least as many columns as rows.
    ///
    /// # Errors
    /// [`Error::Invalid`] for a ragged matrix or a cost that is NaN or minus infinity, and
    /// [`Error::NoSolution`] if the allowed pairs cannot serve every row.
    pub fn new(costs: Vec<Vec<f64>>) -> Result<Self> {
        Self::within(costs, &Budget::new())
    }

    /// As [`new`](Self::new), but stops when `budget` says so.
    pub(crate) fn within(costs: Vec<Vec<f64>>, budget: &Budget) -> Result<Self> {
        let columns = costs.first().map_or(0, Vec::len);
        if costs.len() > columns {
            return Err(Error::invalid(
                "costs",
                format!(
                    "{} rows need as many columns, but there are {columns}",
                    costs.len()
                ),
            ));
        }
        for (row, costs) in costs.iter().enumerate() {
            check_costs(&format!("costs[{row}]"), costs, columns)?;
        }
        let mut assignment = Self {
            matrix: Matrix(costs),
            solver: Hungarian::new(columns, columns),
            removed: vec![false; columns],
        };
        assignment.repair(budget)?;
        Ok(assignment)
    }

    /// The column that `row` has; `None` if the row is unknown, removed or unmatched.
    pub fn column_of(&self, row: usize) -> Option<usize> {
        self.matrix
            .0
            .get(row)
            .and_then(|_| self.solver.column_of(row))
    }

    /// The sum of the costs of the matched pairs.
    pub fn cost(&self) -> f64 {
        (0..self.matrix.0.len())
            .filter(|&row| self.column_of(row).is_some())
            .fold(0.0, |sum, row| sum + self.solver.paid(row))
    }

    /// The dual of a matched row. With a column's dual it sums to at most their cost, and to just
    /// that if they are matched.
    ///
    /// ```
    /// use discplan::assignment::Assignment;
    /// let assignment = Assignment::new(vec![vec![1.0, 2.0], vec![2.0, 9.0]])?;
    /// let duals = (0..2).flat_map(|i| [assignment.row_dual(i), assignment.column_dual(i)]);
    /// assert_eq!(duals.sum::<Option<f64>>(), Some(assignment.cost()));
    /// # Ok::<(), discplan::Error>(())
    /// ```
    pub fn row_dual(&self, row: usize) -> Option<f64> {
        self.column_of(row).map(|_| self.solver.potential(row))
    }

    /// The dual of a column; `None` if it is unknown or removed.
    pub fn column_dual(&self, column: usize) -> Option<f64> {
        self.solver
            .prices()
            .get(column)
            .copied()
            .filter(|price| price.is_finite())
    }

    /// Changes one cost.
    ///
    /// # Errors
    /// As [`new`](Self::new), or if the row or column is not in the problem.
    pub fn set_cost(&mut self, row: usize, column: usize, cost: f64) -> Result<()> {
        self.check_row(row)?;
        self.check_column(column)?;
        let mut costs = self.matrix.0[row].clone();
        costs[column] = cost;
        self.set_row(row, costs)
    }

    /// Changes the costs of a row.
    ///
    /// ```
    /// use discplan::assignment::Assignment;
    /// let mut assignment = Assignment::new(vec![vec![1.0, 2.0], vec![2.0, 9.0]])?;
    /// assignment.set_row(1, vec![9.0, 2.0])?;
    /// assert_eq!(assignment.cost(), 3.0);
    /// # Ok::<(), discplan::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`set_cost`](Self::set_cost).
    pub fn set_row(&mut self, row: usize, costs: Vec<f64>) -> Result<()> {
        self.check_row(row)?;
        check_costs("costs", &costs, self.removed.len())?;
        self.matrix.0[row] = costs;
        self.solver.release(row);
        self.repair(&Budget::new())
    }

    /// Changes the costs of a column.
    ///
    /// ```
    /// use discplan::assignment::Assignment;
    /// let mut assignment = Assignment::new(vec![vec![1.0, 2.0], vec![2.0, 9.0]])?;
    /// assignment.set_column(1, &[9.0, 2.0])?;
    /// assert_eq!(assignment.cost(), 3.0);
    /// # Ok::<(), discplan::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`set_cost`](Self::set_cost).
    pub fn set_column(&mut self, column: usize, costs: &[f64]) -> Result<()> {
        self.check_column(column)?;
        check_costs("costs", costs, self.matrix.0.len())?;
        for (row, &cost) in self.matrix.0.iter_mut().zip(costs) {
            row[column] = cost;
        }
        self.solver.remove_column(column);
        // The column comes back at a price at which no matched row would rather have it.
        let matched = (0..self.removed.len()).filter(|&row| self.solver.column_of(row).is_some());
        let price = matched
            .map(|row| self.matrix.cost(row, column) - self.solver.potential(row))
            .fold(0.0, f64::min);
        self.solver.reprice(column, price);
        self.repair(&Budget::new())
    }

    /// Takes out a row and a column, which need not be matched to each other. The others keep
    /// their numbers.
    ///
    /// ```
    /// use discplan::assignment::Assignment;
    /// let mut assignment = Assignment::new(vec![vec![1.0, 2.0], vec![2.0, 9.0]])?;
    /// assignment.remove(0, 0)?;
    /// assert_eq!((assignment.column_of(1), assignment.cost()), (Some(1), 9.0));
    /// # Ok::<(), discplan::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`set_cost`](Self::set_cost).
    pub fn remove(&mut self, row: usize, column: usize) -> Result<()> {
        self.check_row(row)?;
        self.check_column(column)?;
        self.removed[row] = true;
        self.solver.release(row);
        self.solver.remove_column(column);
        self.repair(&Budget::new())
    }

    /// Matches every row that is free.
    fn repair(&mut self, budget: &Budget) -> Result<()> {
        for row in (0..self.removed.len()).filter(|&row| !self.removed[row]) {
            if self.solver.column_of(row).is_none() {
                budget.check()?;
                self.solver
                    .augment(row, &mut self.matrix, drop)
                    .map_err(|Stuck(row)| {
                        Error::NoSolution(format!(
                            "row {row} and its rivals are allowed fewer columns than they need"
                        ))
                    })?;
            }
        }
        Ok(())
    }

    fn check_row(&self, row: usize) -> Result<()> {
        if row >= self.matrix.0.len() || self.removed[row] {
            return Err(Error::invalid(
                "row",
                format!("{row} is not in the problem"),
            ));
        }
        Ok(())
    }

    fn check_column(&self, column: usize) -> Result<()> {
        if self.column_dual(column).is_none() {
            return Err(Error::invalid(
                "column",
                format!("{column} is not in the problem"),
            ));
        }
        Ok(())
    }
}

fn check_costs(place: &str, costs: &[f64], expected: usize) -> Result<()> {
    if costs.len() != expected {
        return Err(Error::invalid(
            place,
            format!("expected {expected} costs, but found {}", costs.len()),
        ));
    }
    // Large enough for the square of any length, and small enough that sums stay finite.
    let most = limits::MAGNITUDE * limits::MAGNITUDE;
    match costs
        .iter()
        .position(|&cost| !(cost.abs() <= most || cost == f64::INFINITY))
    {
        Some(index) => {
            let cause = format!(
                "{:e} is neither infinity nor a number of size up to {most:.0e}",
                costs[index]
            );
            Err(Error::invalid(format!("{place}[{index}]"), cause))
        }
        None => Ok(()),
    }
}
