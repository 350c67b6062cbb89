//! Robots and each other, in continuous time: when two motions collide, and tables of the motions
//! that are reserved.
//!
//! Every planner that times its robots asks this module. It treats a motion as straight
//! [`Sweep`]s at constant velocity, for which every question has a closed form. An arc becomes a
//! few chords with a slightly larger disc, so an answer errs only towards safety. The verifier
//! shares none of this code, and so checks it.
//!
//! | table | holds | serves |
//! |---|---|---|
//! | [`ReservationTable`] | Discs of any size, anywhere in the plane | The planners in the plane |
//! | [`ResourceTable`] | Closed intervals of numbered resources | Planners on a fixed graph |

pub(crate) mod gates;
mod interval;
mod reservation;
mod resource_table;
mod sweep;
mod table;

pub(crate) use interval::Interval;
pub(crate) use reservation::Reservation;
pub(crate) use resource_table::{Resource, ResourceTable};
pub(crate) use sweep::Sweep;
pub(crate) use table::ReservationTable;
