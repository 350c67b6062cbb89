//! Roadmaps: the free space as a graph that discs can drive, and graph paths back to motion.
//!
//! A layout gives the first vertices and edges. A walk along the boundary of the free space adds the passages that the
//! layout missed, and shortest paths join whatever is still apart. So every edge is straight and free, and two vertices
//! are joined exactly if the free space joins them. `docs/roadmaps.md` has the details and the file formats.

mod draft;
mod graded;
mod join;
mod lattice;
mod medial;
mod motion;
mod options;
mod polyline;
mod risky_edges;
mod shore;
mod triangulation;

use std::sync::Arc;

use self::draft::Draft;
use self::lattice::Lattice;
pub use self::options::{Layout, Options};
use crate::free_space::FreeSpace;
use crate::geometry::Bounds;
use crate::graph::{Graph, Vertex};
use crate::mapf::{Conflicts, Problem};
use crate::shortest_path::TangentGraph;
use crate::{Budget, Result, Scene};

/// On a lattice, a point is served by the vertices that it sees within this many spacings.
const SIGHT: f64 = 1.5;

/// An undirected graph in the free space of a scene, whose starts and goals are among its vertices.
///
/// ```
/// use discplan::roadmap::{Layout, Options, Roadmap};
/// use discplan::{Budget, Plan, Polygon, Scene, Workspace, mapf};
///
/// let room = Workspace::new(Some(Polygon::rectangle([0.0, 0.0], [8.0, 4.0])), [])?;
/// let scene = Scene::new(room, 0.5, [[1.0, 2.0], [7.0, 2.0]], [[7.0, 2.0], [1.0, 2.0]])?.with_labeled(true);
/// let budget = Budget::new();
/// let roadmap = Roadmap::new(&scene, &Options::new(Layout::Square), &budget)?;
/// let outcome = mapf::solve(&roadmap.problem(&budget)?, &mapf::Options::default().with_first(true), &budget)?;
/// let plan = Plan::new("lacam", roadmap.trajectories(&outcome.solution)?);
/// assert!(discplan::verify(&scene, &plan).is_ok());
/// # Ok::<(), discplan::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Roadmap {
    scene: Scene,
    graph: Arc<Graph>,
    spacing: f64,
    starts: Vec<Vertex>,
    goals: Vec<Vertex>,
}

impl Roadmap {
    /// Builds the roadmap of `scene`. In an open plane it covers the obstacles and the robots, with a margin.
    ///
    /// # Errors
    /// [`Error::Invalid`](crate::Error::Invalid) if the spacing is not positive, or so fine that the roadmap would pass
    /// the limit on its size; and the errors of `budget`.
    pub fn new(scene: &Scene, options: &Options, budget: &Budget) -> Result<Self> {
        let tangents = TangentGraph::new(FreeSpace::of(scene));
        let space = tangents.space();
        let spacing = options.spacing_for(scene, space)?;
        let area = extent(scene, spacing);
        let (mut draft, sight) = match options.layout {
            Layout::Square => (
                Lattice::square(area, spacing).draft(space, budget)?,
                SIGHT * spacing,
            ),
            Layout::Triangular => (
                Lattice::triangular(area, spacing).draft(space, budget)?,
                SIGHT * spacing,
            ),
            Layout::MedialAxis => (medial::draft(space, area, spacing, budget)?, f64::INFINITY),
        };
        for shore in space
            .components()
            .iter()
            .flat_map(|component| component.loops())
        {
            shore::follow(
                &mut draft,
                &polyline::along(space, shore, spacing),
                sight,
                budget,
            )?;
        }
        let reach = if options.layout == Layout::MedialAxis {
            spacing / 2.0
        } else {
            sight
        };
        Self::finish(scene, &tangents, draft, reach, budget)
    }

    /// Adds the starts and goals to `draft`, links them within `reach`, and joins its pieces.
    fn finish(
        scene: &Scene,
        tangents: &TangentGraph,
        mut draft: Draft,
        reach: f64,
        budget: &Budget,
    ) -> Result<Self> {
        let [starts, goals]: [Vec<Vertex>; 2] = [scene.starts(), scene.goals()]
            .map(|points| points.iter().map(|&point| draft.vertex_at(point)).collect());
        let terminals = [starts.as_slice(), &goals].concat();
        for &terminal in &terminals {
            draft.check(budget)?;
            draft.link_around(terminal, reach);
        }
        join::pieces(&mut draft, tangents, &terminals, budget)?;
        Ok(Self {
            scene: scene.clone(),
            spacing: draft.spacing,
            graph: Arc::new(draft.into_graph()?),
            starts,
            goals,
        })
    }

    /// The scene that it was built for.
    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    /// The vertices with their positions, and each edge in both directions with its length.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The spacing that was asked for, or chosen.
    pub fn spacing(&self) -> f64 {
        self.spacing
    }

    /// The vertex at each of the scene's starts.
    pub fn starts(&self) -> &[Vertex] {
        &self.starts
    }

    /// The vertex at each of the scene's goals.
    pub fn goals(&self) -> &[Vertex] {
        &self.goals
    }

    /// The scene's task on this graph, with the conflicts of its discs, for any graph planner.
    ///
    /// # Errors
    /// [`Error::GaveUp`](crate::Error::GaveUp) if the budget's time or memory does not suffice for the conflicts.
    pub fn problem(&self, budget: &Budget) -> Result<Problem> {
        let conflicts = Conflicts::for_contact(&self.graph, self.scene.contact(), budget)?;
        let problem = Problem::new(
            Arc::clone(&self.graph),
            self.starts.clone(),
            self.goals.clone(),
        )?;
        Ok(problem
            .with_conflicts(conflicts)
            .with_labeled(self.scene.is_labeled()))
    }
}

/// A box for the robots' centres: inside the boundary, or round everything with room for the robots to pass.
fn extent(scene: &Scene, spacing: f64) -> Bounds {
    match scene.workspace().boundary() {
        Some(boundary) => Bounds::of(boundary.outer.iter().copied()).grown(-scene.radius()),
        None if scene.bounds().is_empty() => Bounds::EMPTY,
        None => scene
            .bounds()
            .grown(spacing + scene.radius() * (3.0 + (scene.starts().len() as f64).sqrt())),
    }
}
