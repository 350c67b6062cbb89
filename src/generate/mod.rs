//! Seeded families of benchmark problems. Nothing here plans.
//!
//! | for | use |
//! |---|---|
//! | Robots with room between them, in a square room | [`Layout`] |
//! | Robots in each other's way | [`Traffic`] |
//! | Random robots on a map of your own | [`scatter`] |
//! | Any scene at an odd angle | [`turned`] |
//! | Agents on graphs | [`graphs`], [`team`] |

mod formation;
pub mod graphs;
mod indoors;
mod layout;
mod scatter;
pub mod team;
mod traffic;
mod turn;

pub use layout::Layout;
pub use scatter::{Placement, scatter};
pub use traffic::Traffic;
pub use turn::turned;
