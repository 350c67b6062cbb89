//! The marks of usvg's tree, in the order of painting.

use rustc_hash::FxHashMap;
use usvg::{MaskType, Node, PaintOrder};

use super::colour::Colour;
use super::paths::{self, affine};
use super::prepare::Element;
use crate::error::{Error, Result};
use crate::formats::map::drawing::linework::{
    Affine, CURVE_TOLERANCE, FillRule, Keep, Mark, Mask, Paint, Sketch, Unreadable,
};
use crate::formats::map::drawing::{Group, Shape, is_numbered};
use crate::formats::text::line_of;

pub(super) struct Walk<'a> {
    /// The file, for its line numbers.
    text: &'a str,
    elements: &'a FxHashMap<String, Element>,
    paper: Colour,
    /// How far small curves may stray, on the map.
    tolerance: f64,
    /// The elements round the present one, the outermost first.
    ancestors: Vec<&'a Element>,
    sketch: Sketch,
    points: usize,
}

impl<'a> Walk<'a> {
    pub fn new(text: &'a str, elements: &'a FxHashMap<String, Element>, paper: Colour) -> Self {
        Self {
            text,
            elements,
            paper,
            tolerance: 0.0,
            ancestors: Vec::new(),
            sketch: Sketch::default(),
            points: 0,
        }
    }

    pub fn sketch(mut self, tree: &usvg::Tree, to_map: &Affine) -> Result<Sketch> {
        self.tolerance =
            CURVE_TOLERANCE * f64::from(tree.size().width().hypot(tree.size().height()));
        self.group(tree.root(), to_map, 1.0)?;
        Ok(self.sketch)
    }

    fn group(&mut self, group: &usvg::Group, outer: &Affine, opacity: f32) -> Result<()> {
        let to_map = outer.after(&affine(group.transform()));
        let opacity = opacity * group.opacity().get();
        let first = self.sketch.marks.len();
        for node in group.children() {
            let known = self.ancestors.len();
            self.ancestors.extend(self.elements.get(node.id()));
            match node {
                Node::Group(inner) => self.group(inner, &to_map, opacity)?,
                Node::Path(path) => {
                    let read = self.path(path, &to_map, opacity);
                    read.map_err(|cause| Error::invalid(self.place(), cause))?;
                }
                _ => {}
            }
            self.ancestors.truncate(known);
        }
        let masks = self
            .masks(group, &to_map)
            .map_err(|cause| Error::invalid(self.place(), cause))?;
        for mask in masks {
            let shown = mask.clip(self.sketch.marks.split_off(first));
            self.sketch.marks.extend(shown);
        }
        Ok(())
    }

    fn place(&self) -> String {
        let line = |element: &&Element| format!("line {}", line_of(self.text, element.offset));
        self.ancestors.last().map(line).unwrap_or_default()
    }

    fn path(&mut self, path: &usvg::Path, to_map: &Affine, opacity: f32) -> Result<()> {
        let is_hidden = !path.is_visible() && (path.fill().is_some() || path.stroke().is_some());
        if is_hidden || Colour::of(&usvg::Paint::Color(usvg::Color::black()), opacity).is_none() {
            return Ok(());
        }
        let group = self.add_group();
        if self
            .ancestors
            .last()
            .is_some_and(|element| element.is_image)
        {
            self.sketch.groups[group]
                .tags
                .push(("type".into(), "image".into()));
            // Only the first is shown, and finding a line reads the file up to it.
            let place = if self.sketch.unreadable.len() < 100 {
                self.place()
            } else {
                String::new()
            };
            let what = "this image".into();
            self.sketch.unreadable.push(Unreadable {
                group,
                place,
                what,
                selector: "type=image".into(),
            });
            return Ok(());
        }
        let tolerance = self.tolerance / to_map.scale();
        let mut marks = self.painted(path, opacity, tolerance)?;
        let is_unpainted = marks.is_empty();
        if is_unpainted {
            marks = paths::strokes(path.data(), None, tolerance)?;
        }
        for mark in marks {
            let mark = Mark {
                group,
                ..mark.placed(to_map)
            };
            mark.check(&mut self.points)?;
            if is_unpainted {
                self.sketch.unpainted.push(mark);
            } else {
                self.sketch.marks.push(mark);
            }
        }
        Ok(())
    }

    /// The marks of a path's fill and stroke, in its own coordinates.
    fn painted(&self, path: &usvg::Path, opacity: f32, tolerance: f64) -> Result<Vec<Mark>> {
        let area = |shape: Shape, colour: &Colour| {
            let paint = colour.on(&self.paper);
            let erases = colour.is_opaque() && matches!(paint, Paint::Paper | Paint::Tint(_));
            Mark {
                erases,
                ..Mark::new(shape, paint)
            }
        };
        let mut fills = Vec::new();
        if let Some(fill) = path.fill()
            && let Some(colour) = Colour::of(fill.paint(), opacity * fill.opacity().get())
        {
            let shapes = paths::fill(path.data(), rule(fill), tolerance)?;
            fills.extend(shapes.into_iter().map(|shape| area(shape, &colour)));
        }
        let mut strokes = Vec::new();
        if let Some(stroke) = path.stroke()
            && let Some(colour) = Colour::of(stroke.paint(), opacity * stroke.opacity().get())
        {
            strokes = paths::strokes(path.data(), Some(stroke), tolerance)?;
            fills.retain(|fill| fill.shape.is_closed());
            if colour.on(&self.paper) == Paint::Paper {
                let bands = strokes.iter().flat_map(Mark::band);
                strokes = bands.map(|band| area(band.clone(), &colour)).collect();
            }
        }
        // A dark disc with an outline is one disc.
        if let ([fill], [outline]) = (&mut fills[..], &strokes[..])
            && let (Shape::Circle(_, radius), Some(stroke)) = (&mut fill.shape, &outline.stroke)
            && fill.paint == Paint::Ink
        {
            *radius += stroke.width / 2.0;
            strokes.clear();
        }
        // Paint that erases goes first either way, so that it leaves the outline whole.
        if path.paint_order() == PaintOrder::StrokeAndFill && strokes.iter().all(|mark| mark.erases)
        {
            std::mem::swap(&mut fills, &mut strokes);
        }
        fills.append(&mut strokes);
        Ok(fills)
    }

    fn add_group(&mut self) -> usize {
        let tags = self
            .ancestors
            .iter()
            .rev()
            .flat_map(|element| &element.tags);
        // Ids such as "rect1611-2" are the editor's, so a name that the author gave goes first.
        let (numbered, mut tags): (Vec<_>, Vec<_>) =
            tags.cloned().partition(|(_, name)| is_numbered(name));
        let own = self
            .ancestors
            .last()
            .map_or(&[][..], |element| &element.tags);
        let own_tags = own.iter().filter(|(_, name)| !is_numbered(name)).count();
        tags.extend(numbered);
        self.sketch.groups.push(Group {
            names: tags.len(),
            own_tags,
            tags,
            ..Group::default()
        });
        self.sketch.groups.len() - 1
    }

    /// The clip paths and masks of `group`.
    fn masks(&mut self, group: &usvg::Group, to_map: &Affine) -> Result<Vec<Mask>> {
        let mut masks = Vec::new();
        for clip in std::iter::successors(group.clip_path(), |clip| clip.clip_path()) {
            let mut shown = Mask::default();
            self.paint_mask(
                &mut shown,
                clip.root(),
                &to_map.after(&affine(clip.transform())),
                false,
            )?;
            masks.push(shown);
        }
        for mask in std::iter::successors(group.mask(), |mask| mask.mask()) {
            let mut shown = Mask::default();
            self.paint_mask(
                &mut shown,
                mask.root(),
                to_map,
                mask.kind() == MaskType::Luminance,
            )?;
            masks.push(shown);
        }
        Ok(masks)
    }

    /// Adds the shapes of `group` to `mask`. What is partly shown counts as shown.
    fn paint_mask(
        &mut self,
        mask: &mut Mask,
        group: &usvg::Group,
        outer: &Affine,
        black_hides: bool,
    ) -> Result<()> {
        let to_map = outer.after(&affine(group.transform()));
        let tolerance = self.tolerance / to_map.scale();
        let is_plain = group.clip_path().is_none() && group.mask().is_none();
        let black_hides = black_hides && is_plain && group.opacity().get() == 1.0;
        for node in group.children() {
            let path = match node {
                Node::Group(inner) => {
                    self.paint_mask(mask, inner, &to_map, black_hides)?;
                    continue;
                }
                Node::Path(path) if path.is_visible() => path,
                _ => continue,
            };
            let mut layers = Vec::new();
            if let Some(fill) = path.fill() {
                layers.push((
                    Colour::of(fill.paint(), fill.opacity().get()),
                    paths::fill(path.data(), rule(fill), tolerance)?,
                ));
            }
            if let Some(stroke) = path.stroke() {
                let lines = paths::strokes(path.data(), Some(stroke), tolerance)?;
                let band = lines.iter().flat_map(Mark::band).cloned().collect();
                layers.push((Colour::of(stroke.paint(), stroke.opacity().get()), band));
            }
            for (colour, shapes) in layers {
                let Some(colour) = colour else { continue };
                let hides = black_hides && colour.is_black();
                let mut hidden = Mask::default();
                for shape in shapes.into_iter().map(|shape| to_map.place(shape)) {
                    shape.check(&mut self.points)?;
                    if hides {
                        hidden.add(&shape)
                    } else {
                        mask.add(&shape)
                    }
                }
                if hides {
                    mask.cut(&hidden, Keep::Outside);
                }
            }
        }
        Ok(())
    }
}

fn rule(fill: &usvg::Fill) -> FillRule {
    match fill.rule() {
        usvg::FillRule::EvenOdd => FillRule::EvenOdd,
        usvg::FillRule::NonZero => FillRule::NonZero,
    }
}
