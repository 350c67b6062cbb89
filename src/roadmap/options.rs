//! What a caller can choose about a roadmap.

use std::f64::consts::SQRT_2;

use super::lattice::Lattice;
use crate::free_space::FreeSpace;
use crate::wording::impl_name_traits;
use crate::{Error, Path, Result, Scene, limits};

/// A default spacing grows until it gives about this many vertices at most.
const DEFAULT_VERTICES: f64 = 100_000.0;

/// Where a roadmap's vertices lie.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Layout {
    /// A lattice with four neighbours. Its default spacing, 2√2 radii, lets one disc follow another round a corner.
    #[default]
    Square,
    /// A lattice with six neighbours. Its default spacing, 4/√3 radii, lets a disc pass one on any other vertex.
    Triangular,
    /// A sparse graph along the middle of the free space, as far from the walls as can be. By default 4 radii apart.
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

    /// The default spacing in radii. The lattices' are rounded up, so that discs do not depend on touching.
    pub(super) fn natural_spacing(self) -> f64 {
        match self {
            Self::Square => 2.0 * SQRT_2 + 1e-3,
            Self::Triangular => 4.0 / 3f64.sqrt() + 1e-3,
            Self::MedialAxis => 4.0,
        }
    }
}

impl_name_traits!(Layout, "layout");

/// The choices for [`Roadmap::new`](super::Roadmap::new).
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Options {
    /// Where the vertices lie.
    pub layout: Layout,
    /// The distance between neighbours, in the scene's units. By default the layout's own, or more on a vast floor.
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

    pub(super) fn spacing_for(&self, scene: &Scene, space: &FreeSpace) -> Result<f64> {
        let shores: f64 = space
            .components()
            .iter()
            .flat_map(|component| component.loops())
            .map(Path::length)
            .sum();
        let vertices = |spacing: f64| match self.layout {
            Layout::Square => Lattice::square(super::extent(scene, spacing), spacing).size(),
            Layout::Triangular => {
                Lattice::triangular(super::extent(scene, spacing), spacing).size()
            }
            Layout::MedialAxis => {
                super::extent(scene, spacing).size().norm().min(f64::MAX) / spacing
            }
        };
        let size = |spacing: f64| {
            if scene.bounds().is_empty() {
                0.0
            } else {
                vertices(spacing).max(shores / spacing)
            }
        };
        let Some(spacing) = self.spacing else {
            let mut spacing = self.layout.natural_spacing() * scene.radius();
            while size(spacing) > DEFAULT_VERTICES {
                spacing *= 1.1;
            }
            return Ok(spacing);
        };
        if !(spacing > 0.0 && spacing <= limits::MAGNITUDE) {
            return Err(Error::invalid(
                "spacing",
                format!("must be a positive, finite number, but is {spacing:?}"),
            ));
        }
        if size(spacing) > limits::ROADMAP_VERTICES as f64 {
            let (size, limit) = (size(spacing), limits::ROADMAP_VERTICES);
            let cause = format!(
                "{spacing:?} is too fine: about {size:.1e} vertices are over the limit of {limit}"
            );
            return Err(Error::invalid("spacing", cause));
        }
        Ok(spacing)
    }
}
