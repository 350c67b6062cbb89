//! Points, segments and arcs, the contact rule, and every predicate on them.
//!
//! Predicates are exact and constructions are rounded. `docs/exactness.md` says what follows from
//! that.

mod bounds;
mod box_tree;
mod capsule;
mod contact;
mod crossings;
mod curve;
mod exact;
mod grid;
mod point;
pub(crate) mod predicates;
mod tangent;

pub use bounds::Bounds;
pub(crate) use box_tree::BoxTree;
pub(crate) use capsule::Capsule;
pub(crate) use contact::Contact;
pub(crate) use crossings::{Span, remainder, spans_where};
pub use curve::Curve;
pub(crate) use grid::{Grid, cell_size};
pub use point::Point;
pub(crate) use tangent::{DirectedCircle, Tangent, Turn};
