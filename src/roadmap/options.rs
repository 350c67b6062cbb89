//! What a caller can choose about a roadmap.

use std::f64::consts::SQRT_2;

use super::lattice::Lattice;
use crate::error::{Error, Result};
use crate::free_space::FreeSpace;
use crate::geometry::Bounds;
use crate::limits;
use crate::motion::Path;
use crate::scene::Scene;
use crate::wording::impl_name_traits;

/// A default spacing grows until it gives about this many vertices at most.
const DEFAULT_VERTICES: f64 = 100_000.0;

/// Where a roadmap's vertices lie.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Layout {
    /// A lattice with four neighbours. Its default spacing, 2√2 radii, lets one disc follow another
    /// round a corner.
    #[default]
    Square,
    /// A lattice with six neighbours. Its default spacing, 4/√3 radii, lets a disc pass one on any
    /// other vertex.
    Triangular,
    /// A sparse graph along the middle of the free space, as far from the walls as can be. By
    /// default 4 radii apart.
    MedialAxis,
}

impl Layout {
    /// Every layout.
    pub const ALL: &[Self] = &[Self::Square, Self::Triangular, Self::MedialAxis];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Square => "square",
            Self::Triangular => "triangular",
            Self::MedialAxis => "medial-axis",
        }
    }

    /// The default spacing in radii. The lattices' are rounded up, so that discs do not depend on
    /// touching.
    pub(super) fn natural_spacing(self) -> f64 {
        match self {
            Self::Square => 2.0 * SQRT_2 + 1e-3,
            Self::Triangular => 4.0 / 3f64.sqrt() + 1e-3,
            Self::MedialAxis => 4.0,
        }
    }

    /// About how many points a roadmap has to look at: those of the layout, or those along the
    /// free space's `perimeter` if they are more.
    fn estimate_vertices(self, scene: &Scene, perimeter: f64, spacing: f64) -> f64 {
        if scene.bounds().is_empty() {
            return 0.0;
        }
        let area = extent(scene, spacing);
        let inside = match self {
            Self::Square => Lattice::square(area, spacing).size(),
            Self::Triangular => Lattice::triangular(area, spacing).size(),
            Self::MedialAxis => area.size().norm().min(f64::MAX) / spacing,
        };
        inside.max(perimeter / spacing)
    }
}

impl_name_traits!(Layout, "layout");

/// The choices for [`Roadmap::new`](super::Roadmap::new).
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Options {
    /// Where the vertices lie.
    pub layout: Layout,
    /// The distance between neighbours, in the scene's units. By default the layout's own, or more
    /// on a vast floor.
    pub spacing: Option<f64>,
}

impl Options {
    /// `layout` with its default spacing.
    pub fn new(layout: Layout) -> Self {
        Self {
            layout,
            spacing: None,
        }
    }

    /// Sets [`spacing`](Self::spacing).
    #[must_use]
    pub fn with_spacing(self, spacing: f64) -> Self {
        Self {
            spacing: Some(spacing),
            ..self
        }
    }

    /// The spacing that was asked for, if it is usable, or else the default.
    pub(super) fn spacing_for(&self, scene: &Scene, space: &FreeSpace) -> Result<f64> {
        let loops = space.components().iter().flat_map(|part| part.loops());
        let perimeter: f64 = loops.map(Path::length).sum();
        let vertices = |spacing| self.layout.estimate_vertices(scene, perimeter, spacing);
        let Some(spacing) = self.spacing else {
            let mut spacing = self.layout.natural_spacing() * scene.radius();
            while vertices(spacing) > DEFAULT_VERTICES {
                spacing *= 1.1;
            }
            return Ok(spacing);
        };
        if !(spacing > 0.0 && spacing <= limits::MAGNITUDE) {
            let cause = format!("must be a positive, finite number, but is {spacing:?}");
            return Err(Error::invalid("spacing", cause));
        }
        let count = vertices(spacing);
        let limit = limits::ROADMAP_VERTICES;
        if count > limit as f64 {
            let cause = format!(
                "{spacing:?} is too fine: about {count:.1e} vertices are over the limit of {limit}"
            );
            return Err(Error::invalid("spacing", cause));
        }
        Ok(spacing)
    }
}

/// A box for the robots' centres: inside the boundary, or else round everything.
pub(super) fn extent(scene: &Scene, spacing: f64) -> Bounds {
    if let Some(boundary) = scene.workspace().boundary() {
        return Bounds::of(boundary.outer.iter().copied()).grown(-scene.radius());
    }
    if scene.bounds().is_empty() {
        return Bounds::EMPTY;
    }
    // The margin lets robots pass, and grows with the radius of a pack of all of them.
    let pack = (scene.starts().len() as f64).sqrt();
    scene
        .bounds()
        .grown(spacing + scene.radius() * (3.0 + pack))
}
