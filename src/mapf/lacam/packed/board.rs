//! Agents that move one at a time, and the operations of Luna and Bekris, "Push and Swap: Fast
//! Cooperative Path-Finding with Completeness Guarantees".

use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::graph::{Graph, Vertex};
use crate::mapf::lacam::network::{Agent, NONE};
use crate::mapf::solution::Solution;

/// A move along one edge, by whoever stands there.
#[derive(Clone, Copy, PartialEq)]
struct Slide {
    from: Vertex,
    to: Vertex,
}

/// Who is where, and the moves that led there.
pub(super) struct Board<'a> {
    graph: &'a Graph,
    /// By vertex, or `NONE`.
    occupants: Vec<Agent>,
    /// By agent.
    positions: Vec<Vertex>,
    /// The moves in order, with `None` for one that was taken back.
    history: Vec<Option<Slide>>,
    /// By vertex: the indices of the moves in `history` that enter or leave it.
    moves_at: Vec<Vec<usize>>,
    /// The moves of the exchange that is being prepared.
    preparation: Vec<Slide>,
}

impl<'a> Board<'a> {
    pub fn new(graph: &'a Graph, config: &[Vertex]) -> Self {
        Self {
            graph,
            occupants: occupants(graph, config.iter().copied()),
            positions: config.to_vec(),
            history: Vec::new(),
            moves_at: vec![Vec::new(); graph.vertex_count()],
            preparation: Vec::new(),
        }
    }

    /// The lists grow by doubling.
    pub fn bytes(&self) -> usize {
        2 * self.history.len() * (size_of::<Option<Slide>>() + 2 * size_of::<usize>())
    }

    pub fn position(&self, agent: Agent) -> Vertex {
        self.positions[agent as usize]
    }

    pub fn occupant(&self, vertex: Vertex) -> Option<Agent> {
        Some(self.occupants[vertex as usize]).filter(|&agent| agent != NONE)
    }

    /// Moves the agents on `path` one vertex along it. Only its last vertex must be free.
    pub fn shift_along(&mut self, path: &[Vertex]) {
        for pair in path.windows(2).rev() {
            self.slide(pair[0], pair[1]);
        }
    }

    /// Makes the agents on two neighbouring vertices change places, and leaves all others where
    /// they were. Returns `false`, with nothing changed, if it finds no way or the budget ends.
    ///
    /// The pair goes to a junction, pushing others aside, and changes places there. Then all the
    /// moves that brought it there are made backwards. Junctions are tried nearest first.
    pub fn exchange(&mut self, a: Vertex, b: Vertex, budget: &Budget) -> bool {
        let mut search = LazySearch::new(self.graph, &[a, b]);
        while let Some(junction) = search.expand(|_| true) {
            if self.graph.neighbors(junction).len() < 3 {
                continue;
            }
            let path = search.path_to(junction);
            let follower = if path[0] == a { b } else { a };
            self.preparation.clear();
            let is_done = self.exchange_at_end_of(&path, follower).is_some();
            for slide in std::mem::take(&mut self.preparation).into_iter().rev() {
                self.slide(slide.to, slide.from);
            }
            if is_done || budget.check().is_err() {
                return is_done;
            }
        }
        false
    }

    /// Leads the agent on the first vertex of `path` to its last, with that on `behind` following,
    /// and makes the two change places there.
    fn exchange_at_end_of(&mut self, path: &[Vertex], mut behind: Vertex) -> Option<()> {
        for pair in path.windows(2) {
            self.clear(pair[1], &[pair[0], behind])?;
            self.prepare(&[behind, pair[0], pair[1]]);
            behind = pair[0];
        }
        let junction = path[path.len() - 1];
        let mut sides = self.graph.neighbors(junction).to_vec();
        sides.sort_by_key(|&side| self.occupant(side).is_some());
        let mut kept = vec![junction, behind];
        for side in sides {
            if kept.len() < 4 && side != behind && self.clear(side, &kept).is_some() {
                kept.push(side);
            }
        }
        let &[_, _, left, right] = &kept[..] else {
            return None;
        };
        // The leader waits on one side while the follower passes to the other, and goes back first.
        self.shift_along(&[behind, junction, left]);
        self.slide(junction, right);
        self.slide(left, junction);
        self.shift_along(&[right, junction, behind]);
        Some(())
    }

    /// Frees `vertex` by pushing agents towards the nearest free vertex, without touching `kept`.
    fn clear(&mut self, vertex: Vertex, kept: &[Vertex]) -> Option<()> {
        let mut search = LazySearch::new(self.graph, &[vertex]);
        loop {
            let reached = search.expand(|next| !kept.contains(&next))?;
            if self.occupant(reached).is_none() {
                self.prepare(&search.path_to(reached));
                return Some(());
            }
        }
    }

    /// As [`shift_along`](Self::shift_along), with moves that will be made backwards afterwards.
    fn prepare(&mut self, path: &[Vertex]) {
        self.shift_along(path);
        let slides = path.windows(2).rev().map(|pair| Slide {
            from: pair[0],
            to: pair[1],
        });
        self.preparation.extend(slides);
    }

    fn slide(&mut self, from: Vertex, to: Vertex) {
        let agent = std::mem::replace(&mut self.occupants[from as usize], NONE);
        debug_assert!(agent != NONE && self.occupant(to).is_none());
        self.occupants[to as usize] = agent;
        self.positions[agent as usize] = to;
        // If the last move at both ends was the opposite one, nobody has needed it, and the two
        // cancel. So a junction that fails leaves no moves behind.
        let last_at = |vertex: Vertex| self.moves_at[vertex as usize].last().copied();
        if let Some(last) = last_at(from)
            && last_at(to) == Some(last)
        {
            self.history[last] = None;
            self.moves_at[from as usize].pop();
            self.moves_at[to as usize].pop();
            while self.history.pop_if(|slide| slide.is_none()).is_some() {}
        } else {
            self.moves_at[from as usize].push(self.history.len());
            self.moves_at[to as usize].push(self.history.len());
            self.history.push(Some(Slide { from, to }));
        }
    }

    /// The paths of `beginning`, and then all moves, each in the earliest step that keeps the order
    /// in which agents visit each vertex. `None` if the paths would take more than `memory` bytes.
    pub fn schedule(&self, beginning: &Solution, memory: usize) -> Option<Solution> {
        let mut paths = beginning.paths().to_vec();
        let mut occupants = occupants(self.graph, beginning.configuration(usize::MAX));
        // By vertex: the step at whose end its last visitor is elsewhere. Another may arrive then.
        let mut vacated = vec![0; self.graph.vertex_count()];
        for path in &paths {
            for (step, &vertex) in path.iter().enumerate() {
                vacated[vertex as usize] = vacated[vertex as usize].max(step + 1);
            }
        }
        let mut bytes = 0;
        for &Slide { from, to } in self.history.iter().flatten() {
            let agent = occupants[from as usize];
            occupants[to as usize] = agent;
            let path = &mut paths[agent as usize];
            let arrival = path.len().max(vacated[to as usize]);
            bytes += 2 * size_of::<Vertex>() * (arrival + 1 - path.len());
            if bytes > memory {
                return None;
            }
            path.resize(arrival, from);
            path.push(to);
            vacated[from as usize] = arrival;
        }
        Some(Solution::new(paths))
    }
}

fn occupants(graph: &Graph, config: impl Iterator<Item = Vertex>) -> Vec<Agent> {
    let mut occupants = vec![NONE; graph.vertex_count()];
    for (vertex, agent) in config.zip(0..) {
        occupants[vertex as usize] = agent;
    }
    occupants
}

/// A breadth-first search that goes only as far as it is asked to, which is mostly a few vertices.
struct LazySearch<'a> {
    graph: &'a Graph,
    parents: FxHashMap<Vertex, Vertex>,
    found: Vec<Vertex>,
    expanded: usize,
}

impl<'a> LazySearch<'a> {
    fn new(graph: &'a Graph, sources: &[Vertex]) -> Self {
        Self {
            graph,
            parents: sources.iter().map(|&source| (source, NONE)).collect(),
            found: sources.to_vec(),
            expanded: 0,
        }
    }

    /// The next nearest vertex, by way of those that it `may_enter`.
    fn expand(&mut self, may_enter: impl Fn(Vertex) -> bool) -> Option<Vertex> {
        let vertex = *self.found.get(self.expanded)?;
        self.expanded += 1;
        for &next in self.graph.neighbors(vertex) {
            if may_enter(next) && !self.parents.contains_key(&next) {
                self.parents.insert(next, vertex);
                self.found.push(next);
            }
        }
        Some(vertex)
    }

    /// From a source to a `vertex` that has been found.
    fn path_to(&self, vertex: Vertex) -> Vec<Vertex> {
        let parent = |vertex: &Vertex| Some(self.parents[vertex]).filter(|&parent| parent != NONE);
        let mut path: Vec<Vertex> = std::iter::successors(Some(vertex), parent).collect();
        path.reverse();
        path
    }
}
