//! What to draw, and in which format.

use std::path::Path;

use super::drawing::{Claim, Drawing, Tone};
use super::{agents, animation, html, png, scene, still};
use crate::graph::Graph;
use crate::verify::Fault;
use crate::{Error, Plan, Result, Scene, formats, mapf};

/// A kind of picture file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A still vector picture, with true arcs.
    Svg,
    /// An SVG that plays the plan in a loop, with no script.
    AnimatedSvg,
    /// The still picture in pixels. It needs the feature `png`.
    Png,
    /// One self-contained page that plays the plan.
    Html,
}

impl Format {
    /// The format that the extension of `file` asks for.
    ///
    /// # Errors
    /// [`Error::Invalid`] unless that is `svg`, `png` or `html`.
    pub fn of(file: impl AsRef<Path>) -> Result<Self> {
        match file
            .as_ref()
            .extension()
            .unwrap_or_default()
            .to_ascii_lowercase()
            .to_str()
        {
            Some("svg") => Ok(Self::Svg),
            Some("png") => Ok(Self::Png),
            Some("html" | "htm") => Ok(Self::Html),
            _ => Err(
                Error::invalid("", "a picture's name must end in .svg, .png or .html")
                    .in_file(file),
            ),
        }
    }
}

/// A picture of a problem, with its solution if there is one.
///
/// ```
/// use discplan::render::{Format, Picture};
/// use discplan::{Polygon, Scene, Workspace};
/// let room = Workspace::new(Some(Polygon::rectangle([0.0, 0.0], [20.0, 10.0])), [])?;
/// let scene = Scene::new(room, 0.5, [[2.0, 5.0]], [[18.0, 5.0]])?;
/// let svg = Picture::of_scene(&scene, None)?.with_title("A room").encode(Format::Svg)?;
/// assert!(svg.starts_with(b"<svg"));
/// # Ok::<(), discplan::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Picture(Drawing);

impl Picture {
    /// The obstacles, free space, starts and goals of `scene`, and the paths of `plan`, which need not be valid.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the plan names a start or a goal that the scene lacks.
    pub fn of_scene(scene: &Scene, plan: Option<&Plan>) -> Result<Self> {
        scene::draw(scene, plan, false).map(Self)
    }

    /// [`of_scene`](Self::of_scene) with y running down the page, as in an SVG floor plan or a MovingAI map.
    ///
    /// # Errors
    /// As for that function.
    pub fn of_scene_y_down(scene: &Scene, plan: Option<&Plan>) -> Result<Self> {
        scene::draw(scene, plan, true).map(Self)
    }

    /// The grid or graph of `problem` with its agents, and their paths in `outcome`.
    ///
    /// The agents are discs of `radius`, or else of a size that suits the edges.
    /// The vertices of a graph without positions stand in a circle.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the outcome does not solve this problem, or the radius is not positive.
    pub fn of_agents(
        problem: &mapf::Problem,
        outcome: Option<&mapf::Outcome>,
        radius: Option<f64>,
    ) -> Result<Self> {
        agents::draw(problem, outcome, radius).map(Self)
    }

    /// Adds the edges of `roadmap`, if its vertices have positions.
    #[must_use]
    pub fn with_roadmap(mut self, roadmap: &Graph) -> Self {
        if let Some(positions) = roadmap.positions() {
            self.0.add_edges(roadmap, positions);
        }
        self
    }

    /// Shows what [`verify`](fn@crate::verify) found wrong, in place of the plan's own guarantee.
    #[must_use]
    pub fn with_fault(mut self, fault: &Fault) -> Self {
        self.0.guarantee = Some(Claim {
            tone: Tone::Faulty,
            headline: "Not a valid plan",
            detail: fault.to_string(),
        });
        self
    }

    /// Sets the title, which may be any text.
    #[must_use]
    pub fn with_title(mut self, title: impl Into<String>) -> Self {
        self.0.title = title.into();
        self
    }

    /// The bytes of a file in `format`. All but PNG are UTF-8 text.
    ///
    /// # Errors
    /// [`Error::Invalid`] for PNG without the feature `png`.
    pub fn encode(&self, format: Format) -> Result<Vec<u8>> {
        match format {
            Format::Svg => Ok(still::write(&self.0).into_bytes()),
            Format::AnimatedSvg => Ok(animation::write(&self.0).into_bytes()),
            Format::Png => png::rasterize(&still::write(&self.0)),
            Format::Html => Ok(html::write(&self.0).into_bytes()),
        }
    }

    /// Writes `file`, whole or not at all, in the format that its extension asks for.
    ///
    /// # Errors
    /// As [`Format::of`] and [`encode`](Self::encode), or [`Error::Io`].
    pub fn save(&self, file: impl AsRef<Path>) -> Result<()> {
        let bytes = self.encode(Format::of(&file)?)?;
        formats::write_atomically(file.as_ref(), |out| out.write_all(&bytes))
    }
}
