//! Roadmaps: the free space as a graph that discs can drive, and graph paths back to motion.
//!
//! A layout gives the first vertices and edges (`lattice`, `medial`). A walk along the boundary of
//! the free space adds the passages that the layout missed (`passages`), and shortest paths join
//! whatever is still apart (`join`). So every edge is straight and free, and two vertices are
//! joined exactly if the free space joins them. `docs/roadmaps.md` has the details and the file
//! formats.

mod build;
mod builder;
mod graded;
mod join;
mod lattice;
mod medial;
mod motion;
mod options;
mod passages;
pub(crate) mod polyline;
mod risky_edges;
mod triangulation;

pub use self::build::Roadmap;
pub use self::options::{Layout, Options};
