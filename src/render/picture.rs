//! What to draw, and in which format.

use std::path::Path;

use super::drawing::Drawing;
use super::{agents, animation, html, png, roles, scene, still};
use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::motion::{Failure, Plan};
use crate::scene::{Scene, Workspace};
use crate::verify::{Fault, FaultKind, verify};
use crate::{formats, mapf};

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
    /// ```
    /// use discplan::render::Format;
    /// assert_eq!(Format::of("plan.HTML")?, Format::Html);
    /// assert!(Format::of("plan.gif").is_err());
    /// # Ok::<(), discplan::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Invalid`] unless that is `svg`, `png` or `html`.
    pub fn of(file: impl AsRef<Path>) -> Result<Self> {
        let extension = file.as_ref().extension().unwrap_or_default();
        match extension.to_ascii_lowercase().to_str() {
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
pub struct Picture {
    drawing: Drawing,
    /// A plan that nobody has vouched for. Only the page says that a plan is valid, so the cost of
    /// verifying it is put off until a page is asked for.
    unverified: Option<(Scene, Plan)>,
}

impl Picture {
    /// The obstacles, free space, starts and goals of `scene`, and the paths of `plan`.
    ///
    /// The plan need not be valid. For [`Format::Html`] it is [verified](fn@crate::verify), and the
    /// page shows its fault, or else its bounds and guarantee.
    ///
    /// ```
    /// use discplan::render::{Format, Picture};
    /// use discplan::{Options, Scene, Workspace};
    /// let scene = Scene::new(Workspace::new(None, [])?, 0.5, [[0.0, 0.0]], [[9.0, 0.0]])?;
    /// let mut plan = discplan::plan(&scene, &Options::new())?;
    /// plan.lower_bound = 1000.0;
    /// let page = Picture::of_scene(&scene, Some(&plan))?.encode(Format::Html)?;
    /// assert!(String::from_utf8_lossy(&page).contains("A false claim"));
    /// # Ok::<(), discplan::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Invalid`] if the plan names a start or a goal that the scene lacks.
    pub fn of_scene(scene: &Scene, plan: Option<&Plan>) -> Result<Self> {
        Self::oriented(scene, plan, false)
    }

    /// [`of_scene`](Self::of_scene) with y running down the page, as in an SVG floor plan or a
    /// MovingAI map.
    ///
    /// # Errors
    /// As for that function.
    pub fn of_scene_y_down(scene: &Scene, plan: Option<&Plan>) -> Result<Self> {
        Self::oriented(scene, plan, true)
    }

    fn oriented(scene: &Scene, plan: Option<&Plan>, y_down: bool) -> Result<Self> {
        Ok(Self {
            drawing: scene::draw(scene, plan, y_down)?,
            unverified: plan.map(|plan| (scene.clone(), plan.clone())),
        })
    }

    /// The grid or graph of `problem` with its agents, and their paths in `outcome`.
    ///
    /// The agents are discs of `radius`, or else of a size that suits the edges.
    /// The vertices of a graph without positions stand in a circle.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the outcome does not solve this problem, or the radius is not
    /// positive.
    pub fn of_agents(
        problem: &mapf::Problem,
        outcome: Option<&mapf::Outcome>,
        radius: Option<f64>,
    ) -> Result<Self> {
        Ok(Self {
            drawing: agents::draw(problem, outcome, radius)?,
            unverified: None,
        })
    }

    /// Adds the edges of `roadmap`, if its vertices have positions.
    #[must_use]
    pub fn with_roadmap(mut self, roadmap: &Graph) -> Self {
        if let Some(positions) = roadmap.positions() {
            self.drawing.add_edges(roadmap, positions);
        }
        self
    }

    /// Spares the page its own check of a plan that has just passed [`verify`](fn@crate::verify),
    /// or come unchanged from [`plan`](fn@crate::plan).
    #[must_use]
    pub fn already_verified(mut self) -> Self {
        self.unverified = None;
        self
    }

    /// Shows what [`verify`](fn@crate::verify) found wrong, in place of the plan's own bounds and
    /// guarantee. The fault's place is marked, and the page opens at its time.
    #[must_use]
    pub fn with_fault(mut self, fault: &Fault) -> Self {
        let headline = match fault.kind {
            FaultKind::Figures => "A false claim",
            FaultKind::Undecided => "Cannot be verified",
            _ => "Not a valid plan",
        };
        self.drawing.caption.condemn(headline, fault.to_string());
        self.drawing.marks.extend(fault.place);
        self.drawing.opening_time = fault.time.unwrap_or(0.0);
        self.already_verified()
    }

    /// Marks the places where the planner failed. The page also says why.
    #[must_use]
    pub fn with_failure(mut self, failure: &Failure) -> Self {
        let (headline, detail) = match &failure.error {
            Error::NoSolution(reason) => ("No solution exists", reason.clone()),
            Error::GaveUp(reason) => ("The planner gave up", reason.clone()),
            other => ("No plan", other.to_string()),
        };
        self.drawing.caption.condemn(headline, detail);
        self.drawing.marks.extend(&failure.places);
        self.already_verified()
    }

    /// Shows what was left out when `workspace` was read from a map: open doors in green, and all
    /// else in orange. SVG and PNG pictures have these lines, and the viewer does not.
    #[must_use]
    pub fn with_roles(mut self, workspace: &Workspace) -> Self {
        roles::add(&mut self.drawing, workspace);
        self
    }

    /// Sets the title, which may be any text.
    #[must_use]
    pub fn with_title(mut self, title: impl Into<String>) -> Self {
        self.drawing.title = title.into();
        self
    }

    /// The bytes of a file in `format`. All but PNG are UTF-8 text.
    ///
    /// # Errors
    /// [`Error::Invalid`] for PNG without the feature `png`.
    pub fn encode(&self, format: Format) -> Result<Vec<u8>> {
        match format {
            Format::Svg => Ok(still::write(&self.drawing).into_bytes()),
            Format::AnimatedSvg => Ok(animation::write(&self.drawing).into_bytes()),
            Format::Png => png::rasterize(&still::write(&self.drawing)),
            Format::Html => Ok(self.page().into_bytes()),
        }
    }

    fn page(&self) -> String {
        if let Some((scene, plan)) = &self.unverified
            && let Err(fault) = verify(scene, plan)
        {
            return html::write(&self.clone().with_fault(&fault).drawing);
        }
        html::write(&self.drawing)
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
