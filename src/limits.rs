//! The largest inputs that are accepted. `docs/limits.md` lists them for users.

use crate::error::{Error, Result};

/// Bytes in an input file.
pub(crate) const FILE_BYTES: usize = 256 << 20;
/// Lists and objects in a scene or a map.
pub(crate) const FILE_LISTS: usize = 2_500_000;
/// Values in a scene, a map or a table of positions.
pub(crate) const FILE_VALUES: usize = 6_000_000;
/// Levels of WKT parentheses, SVG elements or DXF blocks.
pub(crate) const NESTING: usize = 100;
/// Vertices and control points in a drawing, including its skipped layers.
pub(crate) const DRAWING_POINTS: usize = 4_000_000;
/// DXF entities, with blocks expanded, or XML nodes in an SVG.
#[cfg(feature = "maps")]
pub(crate) const DRAWING_ITEMS: usize = 1_000_000;
/// Pixels in a ROS map.
#[cfg(feature = "maps")]
pub(crate) const PIXELS: usize = 100_000_000;
/// Rows in a table of sampled trajectories.
pub(crate) const SAMPLES: usize = 100_000_000;
/// Corners and round obstacles in a workspace.
pub(crate) const VERTICES: usize = 1_000_000;
/// Places where one ring crosses itself. More make a scribble, and could take quadratic time to
/// look at.
pub(crate) const RING_CROSSINGS: usize = 1000;
/// Places where the rings of one fill or stroke in a drawing cross.
#[cfg(feature = "maps")]
pub(crate) const FILL_CROSSINGS: usize = 100_000;
/// The size of a coordinate or a radius; products of four stay far inside the range of `f64`.
pub(crate) const MAGNITUDE: f64 = 1e30;
/// Entries in a matrix of distances.
pub(crate) const DISTANCES: usize = 50_000_000;
/// Robots in a problem.
pub(crate) const ROBOTS: usize = 200_000;
/// Vertices in a graph.
pub(crate) const GRAPH_VERTICES: usize = 5_000_000;
/// Lattice points, or points on the walls, that the spacing of a roadmap asks for.
pub(crate) const ROADMAP_VERTICES: usize = 2_000_000;
/// Edges in a team problem.
pub(crate) const TEAM_EDGES: usize = 4_000_000;
/// Vertices, edges and conflicts in a roadmap's JSON file.
pub(crate) const ROADMAP_FILE_ITEMS: usize = 16_000_000;
/// A cost in a team problem, so that no sum of costs overflows.
pub(crate) const TEAM_COST: f64 = 1e100;
/// Elements, lists and values in a graph's XML or YAML file.
pub(crate) const GRAPH_FILE_ITEMS: usize = 8_000_000;
/// Levels of nested elements in a graph's XML file.
pub(crate) const GRAPH_XML_DEPTH: usize = 100;
/// Nodes in a generated team problem, so that its file can be read again.
pub(crate) const GENERATED_TEAM_NODES: usize = 1_000_000;
/// Pairs of a risky edge and a support node in a generated team problem.
pub(crate) const GENERATED_SUPPORT_PAIRS: usize = 5_000_000;

/// Refuses `count` things of a kind if that is more than `limit`.
pub(crate) fn check(place: &str, count: usize, limit: usize, things: &str) -> Result<()> {
    if count > limit {
        return Err(Error::invalid(
            place,
            format!("{count} {things} are over the limit of {limit}"),
        ));
    }
    Ok(())
}
