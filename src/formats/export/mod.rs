//! Results for other programs: CSV, GeoJSON, VDA 5050 orders and distance matrices.

mod distances;
mod geojson;
mod trajectories;
mod vda5050;

pub use distances::write_distances;
pub use geojson::{write_free_space_geojson, write_paths_geojson, write_scene_geojson};
pub use trajectories::Samples;
pub use vda5050::{Orders, Vda5050};
