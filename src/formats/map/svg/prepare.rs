//! Writes an SVG again, in the form that usvg needs to keep all that a floor plan says.
//!
//! usvg keeps only ids, and not those under a `use`. So each named element gets an id, and each
//! `use` becomes a copy. Text and markers are left out, and an image becomes a rectangle in its
//! place.

use std::collections::BTreeMap;
use std::fmt::Write;

use roxmltree::{Document, Node};
use rustc_hash::FxHashMap;

use super::css::{self, Variables};
use crate::error::{Error, Result};
use crate::limits;

const SVG: &str = "http://www.w3.org/2000/svg";
const XLINK: &str = "http://www.w3.org/1999/xlink";
const INKSCAPE: &str = "http://www.inkscape.org/namespaces/inkscape";
/// The elements that are left out with a warning.
const ANNOTATIONS: [&str; 4] = ["text", "flowRoot", "foreignObject", "marker"];

/// What is known of an element that has an id in the prepared text.
#[derive(Debug, Clone)]
pub(super) struct Element {
    /// Its label, classes and id.
    pub tags: Vec<(String, String)>,
    /// Where it begins in the file.
    pub offset: usize,
    pub is_image: bool,
}

#[derive(Default)]
pub(super) struct Prepared {
    pub text: String,
    /// By id.
    pub elements: FxHashMap<String, Element>,
    /// How many of each kind of annotation were left out.
    pub skipped: BTreeMap<String, usize>,
}

/// With a `view_size`, that replaces the root's own size, so that nothing scales the `viewBox`.
pub(super) fn prepare(document: &Document, view_size: Option<[f64; 2]>) -> Result<Prepared> {
    let mut writer = Writer {
        prepared: Prepared::default(),
        variables: Variables::default(),
        by_id: FxHashMap::default(),
        view_size,
        count: 0,
    };
    for node in document.descendants() {
        if let Some(id) = node.attribute("id") {
            writer.by_id.entry(id).or_insert(node);
        }
        if node
            .parent()
            .is_some_and(|parent| parent.tag_name().name() == "style")
        {
            writer
                .variables
                .define_globally(node.text().unwrap_or_default());
        }
    }
    writer.element(document.root_element(), None, 0)?;
    Ok(writer.prepared)
}

struct Writer<'a> {
    prepared: Prepared,
    variables: Variables<'a>,
    by_id: FxHashMap<&'a str, Node<'a, 'a>>,
    view_size: Option<[f64; 2]>,
    count: usize,
}

impl<'a> Writer<'a> {
    /// Writes `node` with all that is in it. `user` is the `use` element that it is a copy for.
    fn element(
        &mut self,
        node: Node<'a, 'a>,
        user: Option<Node<'a, 'a>>,
        depth: usize,
    ) -> Result<()> {
        let name = node.tag_name().name();
        if !node.is_element()
            || node
                .tag_name()
                .namespace()
                .is_some_and(|space| space != SVG)
        {
            return Ok(());
        }
        // draw.io follows each label with a picture of it, for programs that show no HTML.
        let is_fallback = node
            .parent()
            .is_some_and(|parent| parent.tag_name().name() == "switch")
            && node
                .prev_sibling_element()
                .is_some_and(|label| label.tag_name().name() == "foreignObject");
        if is_fallback && ["image", "text"].contains(&name) {
            return Ok(());
        }
        if ANNOTATIONS.contains(&name) {
            *self.prepared.skipped.entry(name.into()).or_default() += 1;
            return Ok(());
        }
        self.count += 1;
        limits::check(
            "",
            self.count,
            limits::DRAWING_ITEMS,
            "elements, with each <use> expanded,",
        )?;
        limits::check(
            "",
            self.prepared.text.len(),
            limits::FILE_BYTES,
            "bytes, with each <use> expanded,",
        )?;
        if depth > limits::NESTING {
            let cause = format!(
                "a <use> refers to itself, or elements nest over the limit of {}",
                limits::NESTING
            );
            return Err(Error::invalid("", cause));
        }
        let target = (name == "use").then(|| self.target(node)).flatten();
        let written = match name {
            "use" if target.is_some() => "g",
            "use" if href(node).is_none_or(|link| link.starts_with('#')) => return Ok(()),
            "use" | "image" => "rect",
            "symbol" if user.is_some() => "svg",
            _ => name,
        };
        let style = node.attribute("style").unwrap_or_default();
        self.variables.enter(style);
        self.open(node, written, user, depth == 0);
        if let Some(target) = target {
            self.element(target, Some(node), depth + 1)?;
        } else if name == "style" {
            let sheet: String = node.children().filter_map(|child| child.text()).collect();
            let sheet = self.variables.resolve_all(&sheet);
            self.prepared.text.push_str(&escaped(&sheet));
        } else {
            node.children()
                .try_for_each(|child| self.element(child, None, depth + 1))?;
        }
        self.variables.leave(style);
        self.prepared.text.extend(["</", written, ">"]);
        Ok(())
    }

    fn target(&self, user: Node) -> Option<Node<'a, 'a>> {
        self.by_id.get(href(user)?.strip_prefix('#')?).copied()
    }

    /// Writes the start tag.
    fn open(&mut self, node: Node, written: &str, user: Option<Node>, is_root: bool) {
        let mut attributes: BTreeMap<&str, String> = BTreeMap::new();
        for attribute in node.attributes() {
            let name = attribute.name();
            let value = match (attribute.namespace(), name) {
                (None, "style") => self.variables.resolve_all(attribute.value()),
                (None, "id" | "class" | "d" | "points") | (Some(XLINK), "href") => {
                    attribute.value().into()
                }
                (None, _) => self.variables.resolve(name, attribute.value()),
                _ => continue,
            };
            attributes.insert(name, value);
        }
        let mut styles = Vec::from_iter(attributes.remove("style"));
        if node.attribute("vector-effect") == Some("non-scaling-stroke") {
            styles.push(css::hairline());
        }
        let is_image = written == "rect" && node.tag_name().name() != "rect";
        if is_image {
            attributes.remove("href");
            for size in ["width", "height"] {
                attributes.entry(size).or_insert("1".into());
            }
            styles.push("fill:black;fill-opacity:1".into());
        } else if node.tag_name().name() == "use" {
            let [x, y] =
                ["x", "y"].map(|name| user_units(attributes.get(name), self.view_size, name));
            let transform = attributes.entry("transform").or_default();
            write!(transform, " translate({x} {y})").ok();
        }
        styles.retain(|style| !style.trim().is_empty());
        let styles: Vec<&str> = styles
            .iter()
            .map(|style| style.trim().trim_end_matches(';'))
            .collect();
        attributes.insert("style", styles.join(";"));
        for (index, name) in ["width", "height"].into_iter().enumerate() {
            let of_view = self
                .view_size
                .filter(|_| is_root)
                .map(|size| size[index].to_string());
            let of_user = user
                .filter(|_| written == "svg")
                .and_then(|user| user.attribute(name));
            attributes.extend(
                of_view
                    .or(of_user.map(String::from))
                    .map(|size| (name, size)),
            );
        }
        if is_root {
            attributes.insert("xmlns", SVG.into());
        } else {
            let element = Element {
                tags: tags(node),
                offset: node.range().start,
                is_image,
            };
            // Elements that share an id by mistake must not share their other names.
            let known = attributes
                .get("id")
                .and_then(|id| self.prepared.elements.get(id));
            if known.is_some_and(|other| other.tags != element.tags || other.is_image != is_image) {
                attributes.remove("id");
            }
            // An id of the form #n is no valid one, so no other element has it.
            let id = attributes
                .entry("id")
                .or_insert_with(|| format!("#{}", node.id().get()));
            self.prepared.elements.insert(id.clone(), element);
        }
        self.prepared.text.extend(["<", written]);
        for (name, value) in attributes {
            self.prepared
                .text
                .extend([" ", name, "=\"", &escaped(&value), "\""]);
        }
        self.prepared.text.push('>');
    }
}

fn href<'a>(node: Node<'a, 'a>) -> Option<&'a str> {
    node.attribute("href")
        .or(node.attribute((XLINK, "href")))
        .map(str::trim)
}

/// The `x` or `y` of a `use`.
fn user_units(length: Option<&String>, view_size: Option<[f64; 2]>, axis: &str) -> f64 {
    use svgtypes::LengthUnit::{Cm, Em, Ex, In, Mm, Pc, Percent, Pt};
    let length: svgtypes::Length = length
        .and_then(|text| text.parse().ok())
        .unwrap_or_default();
    // CSS has 96 pixels to the inch, and usvg's font is 12 high.
    let unit = match length.unit {
        In => 96.0,
        Cm => 96.0 / 2.54,
        Mm => 96.0 / 25.4,
        Pt => 96.0 / 72.0,
        Pc => 16.0,
        Em => 12.0,
        Ex => 6.0,
        Percent => view_size.map_or(1.0, |size| size[usize::from(axis == "y")] / 100.0),
        _ => 1.0,
    };
    length.number * unit
}

fn tags(node: Node) -> Vec<(String, String)> {
    let label = node
        .attribute((INKSCAPE, "label"))
        .map(|label| ("label", label));
    let classes = node
        .attribute("class")
        .into_iter()
        .flat_map(str::split_whitespace);
    let id = node.attribute("id").map(|id| ("id", id));
    let tags = label
        .into_iter()
        .chain(classes.map(|class| ("class", class)))
        .chain(id);
    tags.map(|(key, value)| (key.into(), value.into()))
        .collect()
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}
