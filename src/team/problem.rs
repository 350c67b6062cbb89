//! The validated problem.

use crate::error::{Error, Result};
use crate::geometry::Point;
use crate::graph::{DisjointSets, EdgeId, Graph, Vertex};
use crate::limits;

/// An undirected edge, which is risky if it has support nodes.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Edge {
    /// One end.
    pub from: Vertex,
    /// The other end.
    pub to: Vertex,
    /// What a robot pays to cross without support.
    pub cost: f64,
    /// What it pays with support; `None` unless the edge is risky.
    pub supported_cost: Option<f64>,
    /// The nodes from which a teammate can support the crossing.
    pub support: Vec<Vertex>,
}

impl Edge {
    /// An edge that always costs `cost`.
    pub fn new(from: Vertex, to: Vertex, cost: f64) -> Self {
        Self {
            from,
            to,
            cost,
            supported_cost: None,
            support: Vec::new(),
        }
    }

    /// Makes the edge cost `supported_cost` while a teammate stands on one of the `support` nodes.
    #[must_use]
    pub fn with_support(
        self,
        supported_cost: f64,
        support: impl IntoIterator<Item = Vertex>,
    ) -> Self {
        Self {
            supported_cost: Some(supported_cost),
            support: support.into_iter().collect(),
            ..self
        }
    }

    /// On failure, the key at fault and the cause.
    fn validate(&self, nodes: usize) -> Result<(), (String, String)> {
        let at = |key: &'static str| move |cause| (key.to_owned(), cause);
        known_node(self.from, nodes).map_err(at("from"))?;
        known_node(self.to, nodes).map_err(at("to"))?;
        valid_cost(self.cost).map_err(at("cost"))?;
        for (index, &node) in self.support.iter().enumerate() {
            known_node(node, nodes).map_err(|cause| (format!("support[{index}]"), cause))?;
        }
        match (self.supported_cost, self.support.is_empty()) {
            (None, true) => Ok(()),
            (Some(cost), false) => valid_cost(cost).map_err(at("supported_cost")),
            (Some(_), true) => {
                let cause = "the edge has a supported cost but no support node";
                Err(("support".into(), cause.into()))
            }
            (None, false) => {
                let cause = "the edge has support nodes but no supported cost";
                Err(("supported_cost".into(), cause.into()))
            }
        }
    }

    /// Everything but the ends.
    fn terms(&self) -> (f64, Option<f64>, &[Vertex]) {
        (self.cost, self.supported_cost, &self.support)
    }
}

/// A graph with risky edges, and a start and a goal for each robot.
#[derive(Debug, Clone, PartialEq)]
pub struct Problem {
    graph: Graph,
    edges: Vec<Edge>,
    support_cost: f64,
    starts: Vec<Vertex>,
    goals: Vec<Vertex>,
    /// For each arc, which is one direction of an edge: its index in `edges`.
    edge_of_arc: Vec<usize>,
    /// By arc.
    optimistic_costs: Vec<f64>,
    risky_arcs: Vec<EdgeId>,
}

impl Problem {
    /// A problem on nodes `0..nodes`, where a supporter pays `support_cost` for each crossing that
    /// it supports.
    ///
    /// Robot `i` goes from `starts[i]` to `goals[i]`; robots may share nodes. Support nodes are
    /// sorted.
    ///
    /// ```
    /// use discplan::team::{Edge, Problem};
    ///
    /// let risky = Edge::new(0, 1, 20.0).with_support(2.0, [2, 0]);
    /// let problem = Problem::new(3, vec![risky], 1.0, vec![0, 2], vec![1, 2])?;
    /// assert_eq!(problem.edge_between(1, 0).unwrap().support, [0, 2]);
    /// assert_eq!(problem.edge_between(0, 2), None);
    /// # Ok::<(), discplan::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a node is unknown, a cost is negative or not finite, an edge has only one of a supported
    /// cost and support nodes, two different edges join the same nodes, or starts and goals differ
    /// in number.
    pub fn new(
        nodes: usize,
        mut edges: Vec<Edge>,
        support_cost: f64,
        starts: Vec<Vertex>,
        goals: Vec<Vertex>,
    ) -> Result<Self> {
        limits::check("nodes", nodes, limits::GRAPH_VERTICES, "nodes")?;
        limits::check("edges", edges.len(), limits::TEAM_EDGES, "edges")?;
        valid_cost(support_cost).map_err(|cause| Error::invalid("support_cost", cause))?;
        validate_robots(nodes, &starts, &goals)?;
        for (index, edge) in edges.iter_mut().enumerate() {
            edge.validate(nodes)
                .map_err(|(key, cause)| Error::invalid(format!("edges[{index}].{key}"), cause))?;
            edge.support.sort_unstable();
            edge.support.dedup();
        }
        let graph = Graph::undirected(
            nodes,
            edges.iter().map(|edge| (edge.from, edge.to, edge.cost)),
        )?;
        let edge_of_arc = index_arcs(&graph, &edges)?;
        // A robot without teammates never gets support.
        let optimistic = |edge: &Edge| match edge.supported_cost {
            Some(supported) if starts.len() > 1 => edge.cost.min(supported + support_cost),
            _ => edge.cost,
        };
        let optimistic_costs: Vec<f64> = edge_of_arc
            .iter()
            .map(|&index| optimistic(&edges[index]))
            .collect();
        let arcs = 0..graph.edge_count() as EdgeId;
        let risky_arcs = arcs
            .filter(|&arc| optimistic_costs[arc as usize] < graph.length(arc))
            .collect();
        Ok(Self {
            graph,
            edges,
            support_cost,
            starts,
            goals,
            edge_of_arc,
            optimistic_costs,
            risky_arcs,
        })
    }

    /// Places the nodes in the plane. Only pictures use this.
    ///
    /// # Errors
    /// Unless there is one finite position for each node.
    pub fn with_positions(self, positions: Vec<Point>) -> Result<Self> {
        Ok(Self {
            graph: self.graph.with_positions(positions)?,
            ..self
        })
    }

    /// The graph, whose lengths are the costs without support.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The edges, in the order given.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The edge that joins two nodes, either way round.
    pub fn edge_between(&self, from: Vertex, to: Vertex) -> Option<&Edge> {
        known_node(from, self.graph.vertex_count()).ok()?;
        self.graph
            .edge_between(from, to)
            .map(|arc| &self.edges[self.edge_index(arc)])
    }

    /// What a supporter pays for each crossing that it supports.
    pub fn support_cost(&self) -> f64 {
        self.support_cost
    }

    /// Where each robot starts.
    pub fn starts(&self) -> &[Vertex] {
        &self.starts
    }

    /// Where each robot must end.
    pub fn goals(&self) -> &[Vertex] {
        &self.goals
    }

    /// The number of robots.
    pub fn robots(&self) -> usize {
        self.starts.len()
    }

    pub(super) fn edge_index(&self, arc: EdgeId) -> usize {
        self.edge_of_arc[arc as usize]
    }

    /// The cost of an arc to the team if support is at hand: the paper's ĉ, or the full cost if
    /// that is less.
    pub(super) fn optimistic_cost(&self, arc: EdgeId) -> f64 {
        self.optimistic_costs[arc as usize]
    }

    /// What the team gains by supporting a crossing; zero where support costs more than it saves.
    pub(super) fn saving(&self, arc: EdgeId) -> f64 {
        self.graph.length(arc) - self.optimistic_cost(arc)
    }

    /// The arcs with a positive saving.
    pub(super) fn risky_arcs(&self) -> &[EdgeId] {
        &self.risky_arcs
    }

    /// The support nodes of an arc, ascending.
    pub(super) fn support_nodes(&self, arc: EdgeId) -> &[Vertex] {
        &self.edges[self.edge_index(arc)].support
    }

    /// Every edge can be crossed alone, so a plan exists exactly if each goal is in its start's
    /// component.
    pub(super) fn ensure_solvable(&self) -> Result<()> {
        let mut components = DisjointSets::new(self.graph.vertex_count());
        for edge in &self.edges {
            components.join(edge.from as usize, edge.to as usize);
        }
        for (robot, (&start, &goal)) in self.starts.iter().zip(&self.goals).enumerate() {
            if components.root(start as usize) != components.root(goal as usize) {
                let reason = format!(
                    "no path leads robot {robot} from node {start} to its goal, node {goal}"
                );
                return Err(Error::NoSolution(reason));
            }
        }
        Ok(())
    }
}

fn known_node(node: Vertex, nodes: usize) -> Result<(), String> {
    if (node as usize) < nodes {
        return Ok(());
    }
    Err(format!(
        "node {node} does not exist: there are {nodes} nodes, counted from 0"
    ))
}

fn valid_cost(cost: f64) -> Result<(), String> {
    if cost < 0.0 {
        Err(format!("a cost cannot be negative, but this is {cost}"))
    } else if cost <= limits::TEAM_COST {
        Ok(())
    } else {
        Err(format!(
            "a cost must be a number up to {:e}, but this is {cost:e}",
            limits::TEAM_COST
        ))
    }
}

fn validate_robots(nodes: usize, starts: &[Vertex], goals: &[Vertex]) -> Result<()> {
    limits::check("starts", starts.len(), limits::ROBOTS, "robots")?;
    if starts.len() != goals.len() {
        return Err(Error::invalid(
            "goals",
            format!(
                "there are {} starts but {} goals",
                starts.len(),
                goals.len()
            ),
        ));
    }
    for (key, list) in [("starts", starts), ("goals", goals)] {
        for (index, &node) in list.iter().enumerate() {
            known_node(node, nodes)
                .map_err(|cause| Error::invalid(format!("{key}[{index}]"), cause))?;
        }
    }
    Ok(())
}

/// For each arc, the index of its edge. Parallel edges must be alike: a plan names only nodes, so
/// it could not say which of two different ones it takes.
fn index_arcs(graph: &Graph, edges: &[Edge]) -> Result<Vec<usize>> {
    let mut edge_of_arc = vec![None; graph.edge_count()];
    for (index, edge) in edges.iter().enumerate() {
        let Edge { from, to, .. } = *edge;
        // A loop has no arcs.
        let arcs = [graph.edge_between(from, to), graph.edge_between(to, from)];
        for arc in arcs.into_iter().flatten() {
            let first = *edge_of_arc[arc as usize].get_or_insert(index);
            if edges[first].terms() != edge.terms() {
                let cause =
                    format!("edges[{first}] already joins nodes {from} and {to}, on other terms");
                return Err(Error::invalid(format!("edges[{index}]"), cause));
            }
        }
    }
    Ok(edge_of_arc.into_iter().flatten().collect())
}
