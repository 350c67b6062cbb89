//! The problem that every graph planner solves.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::conflicts::Conflicts;
use super::names::Names;
use crate::error::{Error, Result};
use crate::graph::{Graph, Vertex};
use crate::limits;

/// Agents on a graph. In each step every agent waits or crosses one edge.
///
/// ```
/// use discplan::{graph::Graph, mapf::Problem};
///
/// let line = Graph::undirected(3, [(0, 1, 1.0), (1, 2, 1.0)])?;
/// let problem = Problem::new(line.clone(), vec![0, 1], vec![2, 1])?.with_labeled(false);
/// assert_eq!(problem.goals(), [2, 1]);
/// assert!(Problem::new(line, vec![0, 0], vec![1, 2]).is_err(), "two agents share a start");
/// # Ok::<(), discplan::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Problem {
    graph: Arc<Graph>,
    conflicts: Arc<Conflicts>,
    starts: Vec<Vertex>,
    goals: Vec<Vertex>,
    labeled: bool,
    names: Arc<Names>,
}

impl Problem {
    /// The labeled problem in which agent `i` goes from `starts[i]` to `goals[i]`.
    ///
    /// # Errors
    /// If the counts differ, or a start or goal is unknown or repeated.
    pub fn new(
        graph: impl Into<Arc<Graph>>,
        starts: Vec<Vertex>,
        goals: Vec<Vertex>,
    ) -> Result<Self> {
        Self::named(graph.into(), starts, goals, Names::default())
    }

    /// As [`new`](Self::new), with the user's terms for messages and output files.
    pub(crate) fn named(
        graph: Arc<Graph>,
        starts: Vec<Vertex>,
        goals: Vec<Vertex>,
        names: Names,
    ) -> Result<Self> {
        limits::check("starts", starts.len(), limits::ROBOTS, "agents")?;
        if starts.len() != goals.len() {
            return Err(Error::invalid(
                "goals",
                format!("{} goals for {} starts", goals.len(), starts.len()),
            ));
        }
        check_distinct(&graph, &names, "start", &starts)?;
        check_distinct(&graph, &names, "goal", &goals)?;
        Ok(Self {
            graph,
            conflicts: Arc::default(),
            starts,
            goals,
            labeled: true,
            names: Arc::new(names),
        })
    }

    /// Adds the conflicts of robots with a body. They must have been made for this graph: with
    /// those of another, [`solve`](super::solve) and [`validate`](super::validate) may panic or
    /// misjudge.
    #[must_use]
    pub fn with_conflicts(mut self, conflicts: impl Into<Arc<Conflicts>>) -> Self {
        self.conflicts = conflicts.into();
        self
    }

    /// Chooses whether agent `i` must reach goal `i`, or any agent may take any goal.
    #[must_use]
    pub fn with_labeled(mut self, labeled: bool) -> Self {
        self.labeled = labeled;
        self
    }

    /// The graph.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The conflicts beyond shared vertices and swaps.
    pub fn conflicts(&self) -> &Conflicts {
        &self.conflicts
    }

    /// Where the agents begin.
    pub fn starts(&self) -> &[Vertex] {
        &self.starts
    }

    /// Where the agents end.
    pub fn goals(&self) -> &[Vertex] {
        &self.goals
    }

    /// Whether agent `i` must reach goal `i`.
    pub fn is_labeled(&self) -> bool {
        self.labeled
    }

    /// The labeled problem in which agent `i` goes to `goals[i]`, a permutation of this problem's
    /// goals.
    pub(crate) fn with_assigned_goals(&self, goals: Vec<Vertex>) -> Self {
        Self {
            goals,
            labeled: true,
            ..self.clone()
        }
    }

    /// The problem of one agent, without the others.
    pub(crate) fn alone(&self, agent: usize) -> Self {
        Self {
            graph: Arc::clone(&self.graph),
            conflicts: Arc::default(),
            starts: vec![self.starts[agent]],
            goals: vec![self.goals[agent]],
            labeled: true,
            names: Arc::default(),
        }
    }

    pub(crate) fn names(&self) -> &Names {
        &self.names
    }

    /// For messages, such as `agent 3`.
    pub(crate) fn agent_name(&self, agent: usize) -> String {
        self.names.agent(agent)
    }

    /// For messages, such as `cell (4, 7)` or `vertex "dock"`.
    pub(crate) fn vertex_name(&self, vertex: Vertex) -> String {
        self.names.vertex(&self.graph, vertex)
    }
}

fn check_distinct(graph: &Graph, names: &Names, role: &str, vertices: &[Vertex]) -> Result<()> {
    let mut owners = FxHashMap::default();
    for (agent, &vertex) in vertices.iter().enumerate() {
        let cause = if vertex as usize >= graph.vertex_count() {
            format!("its {role}, vertex {vertex}, does not exist")
        } else if let Some(other) = owners.insert(vertex, agent) {
            format!(
                "its {role}, {}, repeats that of {}",
                names.vertex(graph, vertex),
                names.agent(other)
            )
        } else {
            continue;
        };
        return Err(Error::invalid(names.agent(agent), cause));
    }
    Ok(())
}
