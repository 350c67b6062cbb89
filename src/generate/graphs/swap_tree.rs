//! The trees that defeat CARP (Hvězda, Kulich and Přeučil, 2020, section 4).

use rand::RngExt;
use rustc_hash::FxHashSet;

use crate::budget::seeded_rng;
use crate::error::{Error, Result};
use crate::geometry::Point;
use crate::graph::{Graph, Vertex};
use crate::limits;
use crate::mapf::Problem;

type Cell = (i32, i32);

/// A tree on the square lattice in which pairs of agents must swap the two arms of a T.
///
/// Whichever of a pair plans first drives through the junction and corners the other, so no
/// priority order works. The tree grows at a random leaf: with equal odds the leaf becomes the
/// junction of a new pair, if there is room for the arms, or a whole new T is attached to it by its
/// stem.
///
/// ```
/// let problem = discplan::generate::graphs::swap_tree(2, 7)?;
/// assert_eq!(problem.graph().vertex_count(), 4);
/// assert_eq!(problem.starts()[0], problem.goals()[1]);
/// # Ok::<(), discplan::Error>(())
/// ```
///
/// # Errors
/// If the number of agents is odd, zero or over the limit.
pub fn swap_tree(agents: usize, seed: u64) -> Result<Problem> {
    limits::check("agents", agents, limits::ROBOTS, "agents")?;
    if agents == 0 || agents % 2 == 1 {
        return Err(Error::invalid(
            "agents",
            format!("they come in pairs, so {agents} will not do"),
        ));
    }
    let mut rng = seeded_rng(seed, 0);
    let mut tree = SwapTree::new();
    while tree.starts.len() < agents {
        let (leaf, heading) = tree
            .leaves
            .swap_remove(rng.random_range(0..tree.leaves.len()));
        // With no stem the leaf itself is the junction. A whole T has a foot and a junction.
        let stems = if rng.random() { [0, 2] } else { [2, 0] };
        let has_grown = stems.into_iter().any(|stem| tree.grow(leaf, heading, stem));
        if !has_grown && tree.leaves.is_empty() {
            // The tree has shut itself in.
            tree = SwapTree::new();
        }
    }
    let positions = tree
        .cells
        .iter()
        .map(|&(x, y)| Point::new(x.into(), y.into()))
        .collect();
    let graph = Graph::undirected(tree.cells.len(), tree.edges)?.with_positions(positions)?;
    let goals = tree
        .starts
        .chunks(2)
        .flat_map(|pair| [pair[1], pair[0]])
        .collect();
    Problem::new(graph, tree.starts, goals)
}

struct SwapTree {
    cells: Vec<Cell>,
    taken: FxHashSet<Cell>,
    edges: Vec<(Vertex, Vertex, f64)>,
    /// The leaves that may have room, each with the direction in which it points.
    leaves: Vec<(Vertex, Cell)>,
    starts: Vec<Vertex>,
}

impl SwapTree {
    /// The base problem: one T.
    fn new() -> Self {
        let taken = FxHashSet::from_iter([(0, 0)]);
        let mut tree = Self {
            cells: vec![(0, 0)],
            taken,
            edges: Vec::new(),
            leaves: vec![(0, (0, -1))],
            starts: Vec::new(),
        };
        tree.grow(0, (0, 1), 1);
        tree
    }

    /// Adds `stem` vertices beyond `leaf` and then two arms with a pair of agents, if there is
    /// room.
    fn grow(&mut self, leaf: Vertex, (dx, dy): Cell, stem: i32) -> bool {
        let (x, y) = self.cells[leaf as usize];
        let at =
            |ahead: i32, aside: i32| (x + ahead * dx - aside * dy, y + ahead * dy + aside * dx);
        let mut needed = (1..=stem)
            .map(|ahead| at(ahead, 0))
            .chain([at(stem, -1), at(stem, 1)]);
        if needed.any(|cell| self.taken.contains(&cell)) {
            return false;
        }
        let junction = (1..=stem).fold(leaf, |previous, ahead| self.attach(previous, at(ahead, 0)));
        for aside in [-1, 1] {
            let arm = self.attach(junction, at(stem, aside));
            self.leaves.push((arm, (-aside * dy, aside * dx)));
            self.starts.push(arm);
        }
        true
    }

    fn attach(&mut self, parent: Vertex, cell: Cell) -> Vertex {
        let vertex = self.cells.len() as Vertex;
        self.cells.push(cell);
        self.taken.insert(cell);
        self.edges.push((parent, vertex, 1.0));
        vertex
    }
}
