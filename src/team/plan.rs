//! Plans, and the checker that recomputes their cost. The checker calls no solver code.

use super::problem::{Edge, Problem};
use crate::graph::Vertex;

/// One step, in which each robot crosses an edge or stands still.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// Where each robot is after the step.
    pub positions: Vec<Vertex>,
    /// Who is supported by whom, as `(receiver, supporter)`.
    pub supports: Vec<(usize, usize)>,
}

impl Step {
    /// A step that ends at `positions`, with `supports` as `(receiver, supporter)`.
    pub fn new(positions: Vec<Vertex>, supports: Vec<(usize, usize)>) -> Self {
        Self {
            positions,
            supports,
        }
    }
}

/// A checked plan, and what is known of its quality.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// The steps from the starts to the goals.
    pub steps: Vec<Step>,
    /// What the whole team pays, as [`check`] finds it.
    pub cost: f64,
    /// No plan costs less than this, if the solver gives a bound.
    pub lower_bound: Option<f64>,
    /// Whether the plan is proved to be a cheapest one.
    pub optimal: bool,
}

/// The first rule that a plan breaks.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}: {cause}", step.map_or("at the end".into(), |step| format!("steps[{step}]")))]
#[non_exhaustive]
pub struct Fault {
    /// The index of the step; `None` if the plan ends away from the goals.
    pub step: Option<usize>,
    /// What is wrong.
    pub cause: String,
}

/// The cost of following `steps` from the starts.
///
/// ```
/// use discplan::team::{Edge, Problem, Step, check};
///
/// let risky = Edge::new(0, 1, 20.0).with_support(2.0, [2]);
/// let problem = Problem::new(3, vec![risky], 1.0, vec![0, 2], vec![1, 2])?;
/// assert_eq!(check(&problem, &[Step::new(vec![1, 2], vec![])]), Ok(20.0));
/// assert_eq!(check(&problem, &[Step::new(vec![1, 2], vec![(0, 1)])]), Ok(3.0));
/// assert!(check(&problem, &[]).is_err());
/// # Ok::<(), discplan::Error>(())
/// ```
///
/// # Errors
/// If a robot leaves the graph's edges or ends away from its goal, or a support is against the
/// rules: the receiver crosses a risky edge, the supporter stands still on one of its support
/// nodes, and neither is in another support.
pub fn check(problem: &Problem, steps: &[Step]) -> Result<f64, Fault> {
    let mut positions = problem.starts();
    let mut cost = 0.0;
    for (index, step) in steps.iter().enumerate() {
        cost += step_cost(problem, positions, step).map_err(|cause| Fault {
            step: Some(index),
            cause,
        })?;
        positions = &step.positions;
    }
    for (robot, (end, goal)) in positions.iter().zip(problem.goals()).enumerate() {
        if end != goal {
            return Err(Fault {
                step: None,
                cause: format!("robot {robot} is at node {end}, but its goal is node {goal}"),
            });
        }
    }
    Ok(cost)
}

fn step_cost(problem: &Problem, before: &[Vertex], step: &Step) -> Result<f64, String> {
    let after = &step.positions;
    let robots = before.len();
    if after.len() != robots {
        return Err(format!(
            "there are {} positions for {robots} robots",
            after.len()
        ));
    }
    let mut costs = vec![0.0; robots];
    for robot in (0..robots).filter(|&robot| before[robot] != after[robot]) {
        let from = before[robot];
        let to = after[robot];
        let jump =
            || format!("robot {robot} moves from node {from} to node {to}, but no edge joins them");
        costs[robot] = problem.edge_between(from, to).ok_or_else(jump)?.cost;
    }
    let mut engaged = vec![false; robots];
    for &(receiver, supporter) in &step.supports {
        for robot in [receiver, supporter] {
            match engaged.get(robot) {
                None => return Err(format!("a support names robot {robot} of {robots}")),
                Some(true) => return Err(format!("robot {robot} is named twice in the supports")),
                Some(false) => engaged[robot] = true,
            }
        }
        let edge = problem.edge_between(before[receiver], after[receiver]);
        let Some((edge, supported_cost)) = edge.and_then(|edge| Some((edge, edge.supported_cost?)))
        else {
            return Err(format!(
                "robot {receiver} is supported, but crosses no risky edge"
            ));
        };
        let node = before[supporter];
        if after[supporter] != node {
            return Err(format!(
                "robot {supporter} moves while it supports robot {receiver}"
            ));
        }
        if !edge.support.contains(&node) {
            let Edge { from, to, .. } = edge;
            return Err(format!(
                "robot {supporter} is at node {node}, no support node of the edge {from}-{to}"
            ));
        }
        costs[receiver] = supported_cost;
        costs[supporter] = problem.support_cost();
    }
    Ok(costs.iter().sum())
}
