//! Shortest paths for one disc, on the tangent visibility graph.
//!
//! The disc's centre must stay one radius from the walls, so it rounds each convex corner and each
//! round obstacle on a circular arc. Other walls may cut that arc, and each free piece is a *rim*.
//! A shortest path is taut: it consists of stretches along rims, joined by straight tangents. This
//! is the graph of Liu and Arimoto, "Path Planning Using a Tangent Graph for Mobile Robots Among
//! Polygonal and Curved Obstacles" (1992). The paths are exact up to the rounding of their tangent
//! points.
//!
//! A rim can be followed with a left or a right turn, and a path leaves it in the sense in which it
//! arrived. So a vertex of the graph is a rim with a turn, and an edge is a tangent. The cost of
//! passing a vertex is the arc between the two tangents, and the searches therefore keep several
//! *labels* on a rim: the length so far, the turn and the *place* of each arrival that no other
//! dominates. A place is an angle from the middle of the rim.
//!
//! The graph is never built whole. The edges that leave a rim are found when a search first reaches
//! it, and are then kept for all threads.

// From the bottom up:
//
// edge, label    a tangent that ends on a rim; a path's arrival there, and when one dominates
// visibility     the tangents from one rim that may be clear, by a sweep with a depth buffer
// graph          tests those exactly, and caches them
// terminal       the same for a start or a goal
// crowd          standing robots, in a grid
// visited_rim    a rim in one `route` search: its labels, and the places that are blocked
// route          one path, also round a `Crowd` of standing robots: lazy A*
// single_source  the distances from one point to many: Dijkstra's search
// guided         the nearest of many goals that have tolls: A* with a shared heuristic
// regions        which points any path joins
// queries        the public calls, which check their input
// matrix         the distances of a whole scene, each group at its own size
//
// "Sweep" has two senses: the pass of `visibility` over the walls, and the signed angle of an arc.

mod crowd;
mod edge;
mod graph;
mod guided;
mod label;
mod matrix;
mod queries;
mod regions;
mod route;
mod single_source;
mod terminal;
mod visibility;
mod visited_rim;

pub(crate) use crowd::Crowd;
pub use graph::TangentGraph;
pub(crate) use guided::GuidedSearch;
pub use matrix::distances;
pub(crate) use single_source::SingleSourceSearch;
pub(crate) use terminal::Terminal;
