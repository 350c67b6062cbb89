//! Which agents make a problem hard.

use super::priorities::Priorities;
use super::stepwise::StepCarp;
use crate::budget::Budget;
use crate::error::Result;
use crate::mapf::problem::Problem;

/// How many priority orders are tried.
const ORDERS: usize = 4;

/// The agents that find no route even after those that failed before them have gone first, most
/// often failing first.
pub(crate) fn stuck_agents(problem: &Problem, budget: &Budget) -> Result<Vec<usize>> {
    let mut carp = StepCarp::new(problem, budget);
    let mut priorities = Priorities::new(problem.starts().len(), budget.rng(0));
    let mut failures = vec![0; problem.starts().len()];
    for order in 0..ORDERS {
        let attempt = carp.plan(
            problem.starts(),
            problem.goals(),
            priorities.order(),
            usize::MAX,
        )?;
        let Err(stuck) = attempt else {
            break;
        };
        for agent in stuck {
            // A failure after more promotions says more.
            failures[agent] += 1 << order;
            priorities.promote(agent);
        }
    }
    let mut agents: Vec<usize> = (0..failures.len())
        .filter(|&agent| failures[agent] > 0)
        .collect();
    agents.sort_by_key(|&agent| std::cmp::Reverse(failures[agent]));
    Ok(agents)
}
