//! SVG drawings, in the units of their `viewBox`. usvg resolves styles, `use` elements and basic shapes.

use roxmltree::{Document, Node as Element, ParsingOptions};
use rustc_hash::FxHashMap;
use usvg::tiny_skia_path::{self, PathSegment};
use usvg::{FillRule, ImageHrefResolver, Node, Paint, Resolvers};

use super::drawing::{Drawing, Group, Outline, Shape, close_loops, filled};
use super::{Map, MapFormat, MapOptions};
use crate::formats::graph::xml;
use crate::geometry::Bounds;
use crate::{Error, Point, Result, limits};

const INKSCAPE: &str = "http://www.inkscape.org/namespaces/inkscape";
/// The start of the ids that are given to elements that have a name but no id, which is all that usvg keeps.
const GIVEN_ID: &str = "discplan-element-";

type Tags = Vec<(String, String)>;

pub(super) fn parse(text: &str, options: &MapOptions) -> Result<Map> {
    limits::check("", xml::depth(text), limits::NESTING, "levels of nesting")?;
    let text = text.trim_start();
    let document = parse_xml(text)?;
    let root = document.root_element();
    if root.tag_name().name() != "svg" {
        return Err(Error::invalid(
            "",
            "this XML is not SVG; a graph is for `discplan mapf`",
        ));
    }
    let view_box = view_box(root);
    let (edited, tags) = edited(text, &document, view_box.is_some());
    // A map has no use for images, and must not open the files that they name.
    let image_href = ImageHrefResolver {
        resolve_data: Box::new(|_, _, _, _| None),
        resolve_string: Box::new(|_, _, _| None),
    };
    let tree = usvg::Tree::from_xmltree(
        &parse_xml(&edited)?,
        &usvg::Options::default(),
        &Resolvers { image_href },
    )
    .map_err(|cause| Error::invalid("", format!("the SVG cannot be read: {cause}")))?;
    let corner = view_box.unwrap_or_default();
    let size = Point::new(widened(tree.size().width()), widened(tree.size().height()));
    let is_sized =
        view_box.is_some() || (root.has_attribute("width") && root.has_attribute("height"));
    let page = is_sized.then(|| Bounds::of([corner, corner + size]));
    let mut walk = Walk {
        tags,
        corner,
        drawing: Drawing {
            is_linework: true,
            page,
            ..Drawing::default()
        },
        points: 0,
        widest: 0.0,
    };
    walk.group(tree.root(), &Tags::new())?;
    let Walk {
        mut drawing,
        widest,
        ..
    } = walk;
    let count = |name| {
        document
            .descendants()
            .filter(|element| element.tag_name().name() == name)
            .count()
    };
    for name in [
        "text",
        "image",
        "foreignObject",
        "clipPath",
        "mask",
        "marker",
    ] {
        drawing
            .warnings
            .extend((count(name) > 0).then(|| format!("skipped {} <{name}>", count(name))));
    }
    drawing.warnings.extend(
        (widest > 0.0)
            .then(|| format!("strokes, up to {widest:.4} wide, are read as their centre lines")),
    );
    drawing.into_map(MapFormat::Svg, options)
}

fn parse_xml(text: &str) -> Result<Document<'_>> {
    let options = ParsingOptions {
        allow_dtd: true,
        nodes_limit: limits::DRAWING_ITEMS as u32,
        ..ParsingOptions::default()
    };
    Document::parse_with_options(text, options).map_err(|cause| match cause {
        roxmltree::Error::NodesLimitReached => Error::invalid(
            "",
            format!(
                "there are more XML nodes than the limit of {}",
                limits::DRAWING_ITEMS
            ),
        ),
        cause => Error::invalid("", format!("the XML is not well formed: {cause}")),
    })
}

/// The least corner of the `viewBox`.
fn view_box(root: Element) -> Option<Point> {
    let words = root
        .attribute("viewBox")?
        .split([' ', ',', '\t', '\n'])
        .filter(|word| !word.is_empty());
    match words
        .map(|word| word.parse().ok())
        .collect::<Option<Vec<f64>>>()?[..]
    {
        [x, y, width, height] if width > 0.0 && height > 0.0 => Some(Point::new(x, y)),
        _ => None,
    }
}

/// The text without the size that would scale a `viewBox`, and with an id on every named element; and the tags of each id.
fn edited(
    text: &str,
    document: &Document,
    has_view_box: bool,
) -> (String, FxHashMap<String, Tags>) {
    let (mut edits, mut tags_by_id) = (Vec::new(), FxHashMap::default());
    let root = document.root_element();
    let sizes = root
        .attributes()
        .filter(|attribute| has_view_box && ["width", "height"].contains(&attribute.name()));
    edits.extend(sizes.map(|attribute| (attribute.range(), String::new())));
    for element in root.descendants().skip(1).filter(Element::is_element) {
        // Without its id nothing refers to a marker, so no arrowhead becomes an obstacle.
        if element.tag_name().name() == "marker" {
            edits.extend(
                element
                    .attribute_node("id")
                    .map(|id| (id.range(), String::new())),
            );
            continue;
        }
        let label = element
            .attribute((INKSCAPE, "label"))
            .map(|label| ("label", label));
        let classes = element
            .attribute("class")
            .into_iter()
            .flat_map(str::split_whitespace)
            .map(|class| ("class", class));
        let id = element.attribute("id");
        let tags = label
            .into_iter()
            .chain(classes)
            .chain(id.map(|id| ("id", id)));
        let tags: Tags = tags
            .map(|(key, value)| (key.into(), value.into()))
            .collect();
        let Some(attribute) = element.attributes().next().filter(|_| !tags.is_empty()) else {
            continue;
        };
        let id = id.map_or_else(|| format!("{GIVEN_ID}{}", element.id().get()), String::from);
        if !element.has_attribute("id") {
            edits.push((
                attribute.range().start..attribute.range().start,
                format!("id='{id}' "),
            ));
        }
        tags_by_id.insert(id, tags);
    }
    let (mut edited, mut done) = (String::new(), 0);
    // An element that comes from an entity lies before the root, and is left as it is.
    for (range, new) in edits
        .into_iter()
        .filter(|(range, _)| range.start > root.range().start)
    {
        edited.extend([&text[done..range.start], &new]);
        done = range.end;
    }
    (edited + &text[done..], tags_by_id)
}

/// The number that was most likely written, so that 0.1 stays 0.1.
fn widened(value: f32) -> f64 {
    value.to_string().parse().unwrap_or(value.into())
}

struct Walk {
    tags: FxHashMap<String, Tags>,
    corner: Point,
    drawing: Drawing,
    points: usize,
    widest: f64,
}

impl Walk {
    fn group(&mut self, group: &usvg::Group, inherited: &Tags) -> Result<()> {
        for node in group.children() {
            let tags: Tags = self
                .tags
                .get(node.id())
                .into_iter()
                .flatten()
                .chain(inherited)
                .cloned()
                .collect();
            match node {
                Node::Group(inner) => self.group(inner, &tags)?,
                Node::Path(path) if path.is_visible() => self
                    .path(path, tags)
                    .map_err(|cause| Error::invalid(node.id(), cause))?,
                _ => {}
            }
        }
        Ok(())
    }

    fn path(&mut self, path: &usvg::Path, tags: Tags) -> Result<()> {
        let lines = self.subpaths(path)?;
        let shapes = match path.fill() {
            Some(fill) => filled(lines, fill.rule() == FillRule::EvenOdd),
            None => close_loops(lines.into_iter().map(Shape::Line).collect()),
        };
        let is_dark = path.fill().is_some_and(|fill| match fill.paint() {
            Paint::Color(color) => {
                u32::from(color.red) + u32::from(color.green) + u32::from(color.blue) < 3 * 192
            }
            _ => true,
        });
        if let Some(stroke) = path.stroke() {
            self.widest = self.widest.max(f64::from(
                stroke.width().get() * path.abs_transform().get_scale().0,
            ));
        }
        self.drawing.groups.push(Group {
            names: tags.len(),
            tags,
            role: None,
            is_dark,
            shapes,
        });
        Ok(())
    }

    fn subpaths(&mut self, path: &usvg::Path) -> Result<Vec<Outline>> {
        let matrix = path.abs_transform();
        let [across, down, shift] = [
            (matrix.sx, matrix.ky),
            (matrix.kx, matrix.sy),
            (matrix.tx, matrix.ty),
        ]
        .map(|(x, y)| Point::new(widened(x), widened(y)));
        let shift = shift + self.corner;
        let placed = |point: tiny_skia_path::Point| {
            across * widened(point.x) + down * widened(point.y) + shift
        };
        let mut lines: Vec<Outline> = Vec::new();
        for segment in path.data().segments() {
            let controls = match (segment, lines.last()) {
                (PathSegment::MoveTo(point), _) => {
                    lines.push(Outline::through([placed(point)]));
                    continue;
                }
                (PathSegment::LineTo(to), _) => vec![placed(to)],
                (PathSegment::QuadTo(control, to), _) => [control, to].map(placed).into(),
                (PathSegment::CubicTo(first, second, to), _) => {
                    [first, second, to].map(placed).into()
                }
                (PathSegment::Close, line) => line
                    .and_then(|line| line.points().next())
                    .into_iter()
                    .collect(),
            };
            let Some(line) = lines.last_mut() else {
                continue;
            };
            let mut piece = Outline::through([line.end()]);
            piece.bezier(
                &[line.end()]
                    .into_iter()
                    .chain(controls)
                    .map(|point| (point, 1.0))
                    .collect::<Vec<_>>(),
            );
            line.append(&piece);
            Shape::Line(piece).check(&mut self.points)?;
        }
        lines.retain(|line| line.point_count() > 1);
        Ok(lines)
    }
}
