//! The `agents` list, which also serves as a scenario for a graph in any other format.

use std::collections::BTreeSet;

use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::formats::graph::map::Index;
use crate::formats::graph::tasks::{Location, Task, Tasks};
use crate::{Error, Result};

#[derive(Deserialize)]
struct Document<L> {
    agents: Vec<Agent<L>>,
}

#[derive(Deserialize)]
struct Agent<L> {
    name: Option<String>,
    start: L,
    goal: Option<L>,
    #[serde(rename = "potentialGoals")]
    potential_goals: Option<Vec<L>>,
}

pub(in crate::formats::graph) fn parse_tasks(text: &str, index: &Index) -> Result<Tasks> {
    if !text.contains("agents") {
        let known = "a MovingAI scenario, Continuous-CBS tasks, or YAML with `agents`";
        return Err(Error::invalid(
            "",
            format!("this file lists no agents: expected {known}"),
        ));
    }
    // Names are read as strings, so that `y` does not turn into true, nor `007` into 7.
    match index {
        Index::Grid(_) => parse_as(text, |[x, y]: [i64; 2]| Location::Cell(x, y)),
        Index::Named(_) => parse_as(text, Location::Name),
    }
}

fn parse_as<L: DeserializeOwned>(text: &str, locate: impl Fn(L) -> Location) -> Result<Tasks> {
    let Document::<L> { agents } = super::parse(text)?;
    let count = agents.len();
    let mut tasks = Tasks::default();
    let mut shared = BTreeSet::new();
    let mut unclaimed = Vec::new();
    for (
        index,
        Agent {
            name,
            start,
            goal,
            potential_goals,
        },
    ) in agents.into_iter().enumerate()
    {
        let place = || format!("agents[{index}]");
        let goals: BTreeSet<_> = goal
            .into_iter()
            .chain(potential_goals.into_iter().flatten())
            .map(&locate)
            .collect();
        let Some(own) = goals.first().cloned() else {
            return Err(Error::invalid(place(), "it has no `goal`"));
        };
        if index == 0 && goals.len() == count && count > 1 {
            (tasks.unlabeled, unclaimed, shared) =
                (true, goals.iter().rev().cloned().collect(), goals.clone());
        }
        if if tasks.unlabeled {
            goals != shared
        } else {
            goals.len() > 1
        } {
            let cause = "`potentialGoals` must list one goal, or for all agents the same goals, as many as there are agents";
            return Err(Error::invalid(place(), cause));
        }
        tasks.list.push(Task {
            start: locate(start),
            goal: unclaimed.pop().unwrap_or(own),
            line: None,
        });
        tasks.names.push(name.unwrap_or_else(|| index.to_string()));
    }
    Ok(tasks)
}
