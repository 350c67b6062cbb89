//! Agents as a file gave them, before they are placed on a map.

use std::fmt;
use std::sync::Arc;

use super::map::{Index, Map};
use crate::mapf::{Grid, Names, Problem};
use crate::{Error, Result};

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Location {
    Cell(i64, i64),
    Name(String),
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Cell(x, y) => write!(f, "({x}, {y})"),
            Self::Name(name) => write!(f, "{name:?}"),
        }
    }
}

pub(super) struct Task {
    pub start: Location,
    pub goal: Location,
    /// Its line in the file, if known.
    pub line: Option<usize>,
}

#[derive(Default)]
pub(super) struct Tasks {
    pub list: Vec<Task>,
    /// One for each task, or none.
    pub names: Vec<String>,
    pub unlabeled: bool,
    /// The width and height of the grid that the file says it is for.
    pub grid_size: Option<(usize, usize)>,
}

impl Tasks {
    /// The problem for the first `agents` tasks, or for all.
    pub fn place_on(self, map: Map, agents: Option<usize>) -> Result<Problem> {
        let (listed, wanted) = (self.list.len(), agents.unwrap_or(self.list.len()));
        if listed == 0 && agents != Some(0) {
            return Err(Error::invalid("", "the file lists no agents"));
        }
        if wanted > listed {
            return Err(Error::invalid(
                "",
                format!("{wanted} agents were asked for, but the file lists only {listed}"),
            ));
        }
        if let (Some((w, h)), &Index::Grid(Grid { width, height, .. })) =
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
        let (mut starts, mut goals) = (Vec::new(), Vec::new());
        for (agent, task) in self.list[..wanted].iter().enumerate() {
            for (role, location, vertices) in [
                ("start", &task.start, &mut starts),
                ("goal", &task.goal, &mut goals),
            ] {
                vertices.push(map.index.find(location).map_err(|cause| {
                    let line = task
                        .line
                        .map(|line| format!("line {line}, "))
                        .unwrap_or_default();
                    Error::invalid(
                        line + &names.agent(agent),
                        format!("its {role} {location} {cause}"),
                    )
                })?);
            }
        }
        names.vertices = map.index.into_names();
        let problem = Problem::named(Arc::new(map.graph), starts, goals, names)?;
        Ok(problem
            .with_conflicts(map.conflicts)
            .with_labeled(!self.unlabeled))
    }
}
