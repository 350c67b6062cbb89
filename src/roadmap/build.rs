//! The roadmap, and the steps that make one from a scene.

use std::sync::Arc;

use super::builder::GraphBuilder;
use super::lattice::Lattice;
use super::options::{Layout, Options, extent};
use super::{join, medial, passages, polyline};
use crate::budget::Budget;
use crate::error::Result;
use crate::free_space::FreeSpace;
use crate::graph::{Graph, Vertex};
use crate::mapf::{Conflicts, Problem};
use crate::scene::Scene;
use crate::shortest_path::TangentGraph;

/// On a lattice, a point is served by the vertices that it sees within this many spacings.
pub(super) const SIGHT: f64 = 1.5;

/// An undirected graph in the free space of a scene, whose starts and goals are among its vertices.
///
/// ```
/// use discplan::roadmap::{Layout, Options, Roadmap};
/// use discplan::{Budget, Plan, Polygon, Scene, Workspace, mapf};
///
/// let room = Workspace::new(Some(Polygon::rectangle([0.0, 0.0], [8.0, 4.0])), [])?;
/// let [left, right] = [[1.0, 2.0], [7.0, 2.0]];
/// let scene = Scene::new(room, 0.5, [left, right], [right, left])?.with_labeled(true);
/// let budget = Budget::new();
/// let roadmap = Roadmap::new(&scene, &Options::new(Layout::Square), &budget)?;
/// let options = mapf::Options::default().with_first(true);
/// let outcome = mapf::solve(&roadmap.problem(&budget)?, &options, &budget)?;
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
    /// Builds the roadmap of `scene`. In an open plane it covers the obstacles and the robots, with
    /// a margin.
    ///
    /// ```
    /// use discplan::roadmap::{Layout, Options, Roadmap};
    /// use discplan::{Budget, Polygon, Scene, Workspace};
    ///
    /// let room = Workspace::new(Some(Polygon::rectangle([0.0, 0.0], [5.0, 3.0])), [])?;
    /// let scene = Scene::new(room, 0.5, [[0.5, 0.5]], [[4.5, 2.5]])?;
    /// let options = Options::new(Layout::Square).with_spacing(1.0);
    /// let roadmap = Roadmap::new(&scene, &options, &Budget::new())?;
    /// assert_eq!(roadmap.graph().vertex_count(), 5 * 3);
    /// # Ok::<(), discplan::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Invalid`](crate::Error::Invalid) if the spacing is not positive, or so fine that
    /// the roadmap would pass the limit on its size; if the scene has several groups, spares, a
    /// margin or limits on driving, which a graph problem cannot hold; and the errors of `budget`.
    pub fn new(scene: &Scene, options: &Options, budget: &Budget) -> Result<Self> {
        scene.ensure_plain("a roadmap")?;
        let tangents = TangentGraph::new(FreeSpace::of(scene));
        let space = tangents.space();
        let spacing = options.spacing_for(scene, space)?;
        let area = extent(scene, spacing);
        let mut builder = match options.layout {
            Layout::Square => Lattice::square(area, spacing).build(space, budget)?,
            Layout::Triangular => Lattice::triangular(area, spacing).build(space, budget)?,
            Layout::MedialAxis => medial::build(space, area, spacing, budget)?,
        };
        // The medial axis may be far from the walls, and is meant to stay sparse.
        let is_medial = options.layout == Layout::MedialAxis;
        let sight = if is_medial {
            f64::INFINITY
        } else {
            SIGHT * spacing
        };
        let reach = if is_medial { spacing / 2.0 } else { sight };
        for component in space.components() {
            for boundary in component.loops() {
                let points = polyline::along(space, boundary, spacing);
                passages::add_missed(&mut builder, &points, sight, budget)?;
            }
        }
        Self::finish(scene, &tangents, builder, reach, budget)
    }

    /// Adds the starts and goals to `builder`, links them within `reach`, and joins its pieces.
    pub(super) fn finish(
        scene: &Scene,
        tangents: &TangentGraph,
        mut builder: GraphBuilder,
        reach: f64,
        budget: &Budget,
    ) -> Result<Self> {
        let [starts, goals]: [Vec<Vertex>; 2] = [scene.starts(), scene.goals()].map(|points| {
            points
                .iter()
                .map(|&point| builder.vertex_at(point))
                .collect()
        });
        let terminals = [starts.as_slice(), &goals].concat();
        for &terminal in &terminals {
            builder.check(budget)?;
            builder.link_around(terminal, reach);
        }
        join::join_pieces(&mut builder, tangents, &terminals, budget)?;
        Ok(Self {
            scene: scene.clone(),
            spacing: builder.spacing,
            graph: Arc::new(builder.into_graph()?),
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
    /// [`Error::GaveUp`](crate::Error::GaveUp) if the budget's time or memory does not suffice for
    /// the conflicts.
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
