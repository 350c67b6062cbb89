//! SVG drawings, in the units of their `viewBox`. usvg resolves styles, units and basic shapes.

mod colour;
mod css;
mod paths;
mod prepare;
mod walk;

use roxmltree::{Document, Node, ParsingOptions};
use usvg::{ImageHrefResolver, Resolvers};

use self::colour::Colour;
use self::paths::widened;
use self::walk::Walk;
use super::Map;
use super::drawing::linework::{Affine, Paint};
use super::format::MapFormat;
use super::options::MapOptions;
use crate::error::{Error, Result};
use crate::formats::graph::xml;
use crate::formats::text::{at_line, quoted};
use crate::geometry::{Bounds, Point};
use crate::limits;

pub(super) fn parse(text: &str, options: &MapOptions) -> Result<Map> {
    limits::check("", xml::depth(text), limits::NESTING, "levels of nesting")?;
    // Nothing may come before an XML declaration.
    let text = Some(text.trim_start())
        .filter(|text| text.starts_with("<?xml"))
        .unwrap_or(text);
    let document = parse_xml(text)?;
    let root = document.root_element();
    if root.tag_name().name() != "svg" {
        return Err(Error::invalid(
            "",
            "this XML is not SVG; a graph is for `discplan mapf`",
        ));
    }
    let view_box = view_box(root);
    let prepared = prepare::prepare(
        &document,
        view_box.map(|[_, _, width, height]| [width, height]),
    )?;
    let tree = tree(&prepared.text)?;

    let corner = view_box.map_or(Point::default(), |[x, y, ..]| Point::new(x, y));
    let size = Point::new(widened(tree.size().width()), widened(tree.size().height()));
    let is_length = |name| {
        root.attribute(name)
            .is_some_and(|size| !size.trim().ends_with('%'))
    };
    let is_sized = view_box.is_some() || (is_length("width") && is_length("height"));
    let read = |paper| {
        Walk::new(text, &prepared.elements, paper).sketch(&tree, &Affine::translation(corner))
    };
    let mut paths = Vec::new();
    collect_paths(tree.root(), &mut paths);
    let background = background(&paths, size);
    let mut sketch = read(background.unwrap_or(Colour::WHITE))?;
    // A drawing that is all white was made for a dark page, unless it is just one white floor.
    let is_blank = sketch.marks.iter().all(|mark| mark.paint == Paint::Paper);
    let is_drawn = sketch.marks.len() > 1 || paths.iter().any(|path| path.stroke().is_some());
    if is_blank && is_drawn && background.is_none() {
        sketch = read(Colour::BLACK)?;
    }
    sketch.page = is_sized.then(|| Bounds::of([corner, corner + size]));
    for (name, count) in &prepared.skipped {
        sketch.warnings.push(format!("skipped {count} <{name}>"));
    }
    sketch.into_map(MapFormat::Svg, options)
}

fn parse_xml(text: &str) -> Result<Document<'_>> {
    use roxmltree::Error as Flaw;
    let limit = limits::DRAWING_ITEMS;
    let options = ParsingOptions {
        allow_dtd: true,
        nodes_limit: limit as u32,
        ..ParsingOptions::default()
    };
    Document::parse_with_options(text, options).map_err(|flaw| {
        let mut line = flaw.pos().row as usize;
        let cause = match flaw {
            Flaw::NodesLimitReached => {
                return Error::invalid(
                    "",
                    format!("there are more XML nodes than the limit of {limit}"),
                );
            }
            Flaw::UnclosedRootNode | Flaw::UnexpectedEndOfStream | Flaw::NoRootNode => {
                line = text.lines().count();
                "the file ends too early".into()
            }
            Flaw::UnexpectedCloseTag(open, ..) => {
                format!("the element {} is not closed", quoted(&open))
            }
            Flaw::UnknownNamespace(prefix, _) => {
                format!("the prefix {} is not declared", quoted(&prefix))
            }
            Flaw::UnknownEntityReference(name, _) => {
                format!("the entity {} is not declared", quoted(&name))
            }
            Flaw::DuplicatedAttribute(name, _) => {
                format!("the attribute {} is given twice", quoted(&name))
            }
            _ => format!(
                "there is a stray or missing character at column {}",
                flaw.pos().col
            ),
        };
        at_line(line, format!("the XML is not well formed: {cause}"))
    })
}

fn tree(prepared: &str) -> Result<usvg::Tree> {
    // A map must not open the files that it names.
    let image_href = ImageHrefResolver {
        resolve_data: Box::new(|_, _, _, _| None),
        resolve_string: Box::new(|_, _, _| None),
    };
    let document = parse_xml(prepared)?;
    usvg::Tree::from_xmltree(
        &document,
        &usvg::Options::default(),
        &Resolvers { image_href },
    )
    .map_err(|flaw| {
        let cause = match flaw {
            usvg::Error::InvalidSize => "the SVG's width and height must be positive",
            _ => "the SVG has too many elements, or they nest too deeply",
        };
        Error::invalid("", cause)
    })
}

/// The least corner, the width and the height of the `viewBox`.
fn view_box(root: Node) -> Option<[f64; 4]> {
    let svgtypes::ViewBox { x, y, w, h } = root.attribute("viewBox")?.parse().ok()?;
    Some([x, y, w, h])
}

/// The colour of a rectangle that is painted first, over the whole page.
///
/// It is no background if a third of the page is then filled: those are rooms, and it is their
/// walls.
fn background(paths: &[&usvg::Path], page: Point) -> Option<Colour> {
    let share = |path: &&usvg::Path| {
        let bounds = path.abs_bounding_box()?;
        Some(f64::from(bounds.width()) * f64::from(bounds.height()) / (page.x * page.y))
    };
    let (first, others) = paths.split_first()?;
    let colour = Colour::of(first.fill()?.paint(), first.fill()?.opacity().get())?;
    let is_rectangle = (4..=5).contains(&first.data().points().len());
    let filled: f64 = others
        .iter()
        .filter(|path| path.fill().is_some())
        .filter_map(share)
        .sum();
    let bounds = first.abs_bounding_box()?;
    let covers_page = bounds.left() <= 0.0
        && bounds.top() <= 0.0
        && widened(bounds.right()) >= page.x
        && widened(bounds.bottom()) >= page.y;
    (is_rectangle && covers_page && colour.is_opaque() && filled < 1.0 / 3.0).then_some(colour)
}

fn collect_paths<'a>(group: &'a usvg::Group, paths: &mut Vec<&'a usvg::Path>) {
    for node in group.children() {
        match node {
            usvg::Node::Group(inner)
                if inner.opacity().get() == 1.0 && inner.clip_path().is_none() =>
            {
                collect_paths(inner, paths);
            }
            usvg::Node::Path(path) if path.is_visible() => paths.push(path),
            _ => {}
        }
    }
}
