//! The `agents` list, which also serves as a scenario for a graph in any other format.

use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::yaml;
use crate::error::{Error, Result};
use crate::formats::graph::graph_file::VertexIndex;
use crate::formats::graph::location::Location;
use crate::formats::graph::tasks::{AgentEntry, Scenario};

#[derive(Deserialize)]
struct AgentsDocument<L> {
    agents: Vec<YamlAgent<L>>,
}

#[derive(Deserialize)]
struct YamlAgent<L> {
    name: Option<String>,
    start: L,
    goal: Option<L>,
    #[serde(rename = "potentialGoals")]
    potential_goals: Option<Vec<L>>,
}

pub(in crate::formats::graph) fn parse_tasks(text: &str, index: &VertexIndex) -> Result<Scenario> {
    if !text.contains("agents") {
        let known = "a MovingAI scenario, Continuous-CBS tasks, or YAML with `agents`";
        return Err(Error::invalid(
            "",
            format!("this file lists no agents: expected {known}"),
        ));
    }
    // Names are read as strings, so that `y` does not turn into true, nor `007` into 7.
    match index {
        VertexIndex::Grid(_) => parse_as(text, |[x, y]: [i64; 2]| Location::Cell(x, y)),
        VertexIndex::Named(_) => parse_as(text, Location::Name),
    }
}

fn parse_as<L: DeserializeOwned>(text: &str, locate: impl Fn(L) -> Location) -> Result<Scenario> {
    let AgentsDocument::<L> { agents } = yaml::parse(text)?;
    let count = agents.len();
    let mut scenario = Scenario::default();
    // The goals of the first agent, if it may take any of as many as there are agents.
    let mut shared_goals: Option<Vec<Location>> = None;
    for (index, agent) in agents.into_iter().enumerate() {
        let invalid = |cause| Error::invalid(format!("agents[{index}]"), cause);
        let potential_goals = agent.potential_goals.into_iter().flatten();
        let mut goals: Vec<_> = agent
            .goal
            .into_iter()
            .chain(potential_goals)
            .map(&locate)
            .collect();
        goals.sort_unstable();
        goals.dedup();
        if index == 0 && goals.len() == count && count > 1 {
            shared_goals = Some(goals.clone());
        }
        let goal = match (&shared_goals, &goals[..]) {
            (_, []) => return Err(invalid("it has no `goal`")),
            (None, [goal]) => goal.clone(),
            (Some(shared), _) if *shared == goals => shared[index].clone(),
            _ => {
                return Err(invalid(
                    "`potentialGoals` must list one goal, or for all agents the same goals, as \
                     many as there are agents",
                ));
            }
        };
        scenario.list.push(AgentEntry {
            start: locate(agent.start),
            goal,
            line: None,
        });
        scenario
            .names
            .push(agent.name.unwrap_or_else(|| index.to_string()));
    }
    scenario.unlabeled = shared_goals.is_some();
    Ok(scenario)
}
