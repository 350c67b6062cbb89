//! The native half of the Python package, `discplan._core`. What users call is in `python/discplan`.
//!
//! Only plain values cross: lists and text go in, and arrays come out as bytes. `_core.pyi` gives the types.

mod errors;
mod mapf;
mod picture;
mod plan;
mod roadmap;
mod scene;
mod team;
mod work;

use std::io;

use pyo3::prelude::*;

use crate::Point;

#[pymodule]
mod _core {
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::{
        mapf::GraphProblem, picture::Picture, plan::Plan, roadmap::Roadmap, scene::Map,
        scene::Scene, team::TeamProblem,
    };

    /// The release, and the names of each kind of solver.
    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        fn names(solvers: &[impl ToString]) -> Vec<String> {
            solvers.iter().map(ToString::to_string).collect()
        }
        module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
        module.add("PLAN_SOLVERS", names(crate::Solver::ALL))?;
        module.add("MAPF_SOLVERS", names(crate::mapf::Solver::ALL))?;
        module.add("TEAM_SOLVERS", names(crate::team::Solver::ALL))
    }
}

/// Numbers as the bytes of a numpy array of `float64`.
fn floats(values: impl IntoIterator<Item = f64>) -> Vec<u8> {
    values.into_iter().flat_map(f64::to_ne_bytes).collect()
}

/// Points as the bytes of a numpy array with two columns.
fn coordinates(points: &[Point]) -> Vec<u8> {
    floats(points.iter().flat_map(|point| [point.x, point.y]))
}

/// What one of the writers in [`formats`](crate::formats) writes.
fn text(write: impl FnOnce(&mut dyn io::Write) -> io::Result<()>) -> PyResult<String> {
    let mut bytes = Vec::new();
    write(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
