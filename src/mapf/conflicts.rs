//! Pairs of actions that robots with a body cannot take in the same step.

use crate::error::{Error, Result};
use crate::graph::{EdgeId, Graph, Vertex};

/// What one robot does in one step.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Action {
    /// It stands on a vertex.
    Wait(Vertex),
    /// It crosses a directed edge at constant speed.
    Move(EdgeId),
}

/// The vertex–vertex, vertex–edge and edge–edge conflicts of a graph, as one symmetric relation on
/// [`Action`]s.
///
/// On every graph two robots may not end a step on one vertex, nor cross one edge in opposite
/// directions. These conflicts come on top of that rule; a plain grid has none. A conflict between
/// two waits also keeps two robots from ending a step on those vertices.
///
/// Ask only about actions of the graph that the conflicts were made for; the answer for others
/// means nothing.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub struct Conflicts {
    vertices: u32,
    /// Action `i` conflicts with `others[offsets[i]..offsets[i + 1]]`, ascending. Vertex `v` has
    /// the index `v`, and edge `e` has `vertices + e`. Both are empty if there are no conflicts.
    offsets: Vec<u32>,
    others: Vec<u32>,
}

impl Conflicts {
    /// The relation that holds for each of `pairs`, in either order.
    ///
    /// ```
    /// use discplan::graph::Graph;
    /// use discplan::mapf::{Action, Conflicts};
    ///
    /// // The edge from 0 to 1 passes close to vertex 2.
    /// let graph = Graph::directed(3, [(0, 1, 1.0)])?;
    /// let conflicts = Conflicts::new(&graph, [(Action::Move(0), Action::Wait(2))])?;
    /// assert!(conflicts.between(Action::Wait(2), Action::Move(0)));
    /// assert_eq!(conflicts.of(Action::Wait(1)).count(), 0);
    /// # Ok::<(), discplan::Error>(())
    /// ```
    ///
    /// # Errors
    /// If an action names a vertex or an edge that `graph` lacks.
    pub fn new(graph: &Graph, pairs: impl IntoIterator<Item = (Action, Action)>) -> Result<Self> {
        let vertices = graph.vertex_count() as u32;
        let index = |action: Action| match action {
            Action::Wait(vertex) if vertex < vertices => Ok(vertex),
            Action::Move(edge) if (edge as usize) < graph.edge_count() => Ok(vertices + edge),
            _ => Err(Error::invalid(
                "conflicts",
                format!("{action:?} is not in the graph"),
            )),
        };
        let mut rows = vec![Vec::new(); graph.vertex_count() + graph.edge_count()];
        for (a, b) in pairs {
            let a = index(a)?;
            let b = index(b)?;
            rows[a as usize].push(b);
            rows[b as usize].push(a);
        }
        Ok(Self::from_rows(graph, rows))
    }

    /// From a row of action indices for each action. The rows must be symmetric.
    pub(crate) fn from_rows(graph: &Graph, rows: Vec<Vec<u32>>) -> Self {
        let mut offsets = vec![0];
        let mut others = Vec::new();
        for mut row in rows {
            row.sort_unstable();
            row.dedup();
            others.extend(row);
            offsets.push(others.len() as u32);
        }
        if others.is_empty() {
            return Self::default();
        }
        Self {
            vertices: graph.vertex_count() as u32,
            offsets,
            others,
        }
    }

    /// Whether there are none, as on a plain grid.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.others.is_empty()
    }

    /// Whether `a` and `b` are listed as conflicting.
    #[inline]
    pub fn between(&self, a: Action, b: Action) -> bool {
        self.row(self.index(a))
            .binary_search(&self.index(b))
            .is_ok()
    }

    /// The actions listed as conflicting with `action`: waits first, each kind ascending.
    #[inline]
    pub fn of(&self, action: Action) -> impl Iterator<Item = Action> + '_ {
        self.row(self.index(action))
            .iter()
            .map(|&index| match index.checked_sub(self.vertices) {
                None => Action::Wait(index),
                Some(edge) => Action::Move(edge),
            })
    }

    /// [`of`](Self::of) by action index, for hot loops.
    #[inline]
    pub(crate) fn row(&self, index: u32) -> &[u32] {
        match self.offsets.get(index as usize..index as usize + 2) {
            Some(&[begin, end]) => &self.others[begin as usize..end as usize],
            _ => &[],
        }
    }

    #[inline]
    fn index(&self, action: Action) -> u32 {
        match action {
            Action::Wait(vertex) => vertex,
            Action::Move(edge) => self.vertices + edge,
        }
    }
}
