//! Agents as a file gave them, before they are placed on a map.

use std::sync::Arc;

use super::graph_file::{GraphFile, VertexIndex};
use super::location::Location;
use crate::error::{Error, Result};
use crate::mapf::{Grid, Names, Problem};

pub(super) struct AgentEntry {
    pub start: Location,
    pub goal: Location,
    /// Its line in the file, if known.
    pub line: Option<usize>,
}

#[derive(Default)]
pub(super) struct Scenario {
    pub list: Vec<AgentEntry>,
    /// One for each task, or none.
    pub names: Vec<String>,
    pub unlabeled: bool,
    /// The width and height of the grid that the file says it is for.
    pub grid_size: Option<(usize, usize)>,
}

impl Scenario {
    /// The problem for the first `agents` tasks, or for all.
    pub fn place_on(self, map: GraphFile, agents: Option<usize>) -> Result<Problem> {
        let listed = self.list.len();
        let wanted = agents.unwrap_or(listed);
        if listed == 0 && agents != Some(0) {
            return Err(Error::invalid("", "the file lists no agents"));
        }
        if wanted > listed {
            return Err(Error::invalid(
                "",
                format!("{wanted} agents were asked for, but the file lists only {listed}"),
            ));
        }
        // Some programs write the height first, so either order will do.
        if let (Some((w, h)), &VertexIndex::Grid(Grid { width, height, .. })) =
            (self.grid_size, &map.index)
            && (w, h) != (width, height)
            && (h, w) != (width, height)
        {
            return Err(Error::invalid(
                "",
                format!("the scenario is for a {w}×{h} map, but the map is {width}×{height}"),
            ));
        }
        let mut names = Names {
            agents: self.names,
            ..Names::default()
        };
        let mut starts = Vec::new();
        let mut goals = Vec::new();
        for (agent, entry) in self.list[..wanted].iter().enumerate() {
            let find = |role: &str, location: &Location| {
                map.index.find(location).map_err(|cause| {
                    let place = match entry.line {
                        Some(line) => format!("line {line}, {}", names.agent(agent)),
                        None => names.agent(agent),
                    };
                    Error::invalid(place, format!("its {role} {location} {cause}"))
                })
            };
            starts.push(find("start", &entry.start)?);
            goals.push(find("goal", &entry.goal)?);
        }
        let locations = self
            .list
            .iter()
            .flat_map(|entry| [&entry.start, &entry.goal]);
        names.vertices = map.index.into_names(locations);
        let problem = Problem::named(Arc::new(map.graph), starts, goals, names)?;
        Ok(problem
            .with_conflicts(map.conflicts)
            .with_labeled(!self.unlabeled))
    }
}
