//! Conversions to and from the types of other crates.

mod geo;
#[cfg(feature = "nalgebra")]
mod nalgebra;
