//! XML with bounded size and depth, and errors that name the line.

use std::borrow::Cow;
use std::fmt::Display;

use roxmltree::{Document, Node, ParsingOptions};

use crate::error::{Error, Result};
use crate::limits;

/// `text` without its document type declaration, and with every other line where it was.
///
/// A graph needs nothing from one, and its entities could hide any size and depth from the limits.
/// So a document that uses such an entity is refused as not well formed.
pub(super) fn without_doctype(text: &str) -> Cow<'_, str> {
    let mut rest = text.trim_start();
    while let Some(after) = skip(rest, "<?", "?>").or_else(|| skip(rest, "<!--", "-->")) {
        rest = after.trim_start();
    }
    if !rest.starts_with("<!DOCTYPE") {
        return text.into();
    }
    let Some(end) = tag_end(rest) else {
        return text.into();
    };
    let prolog = &text[..text.len() - rest.len()];
    let line_breaks = "\n".repeat(rest[..end].matches('\n').count());
    [prolog, &line_breaks, &rest[end + 1..]].concat().into()
}

/// What follows `closer`, if `text` begins with `opener`.
fn skip<'a>(text: &'a str, opener: &str, closer: &str) -> Option<&'a str> {
    let inside = text.strip_prefix(opener)?;
    Some(inside.split_once(closer).map_or("", |(_, rest)| rest))
}

/// Where the `>` is that closes a tag, outside quotes and a declaration's square brackets.
fn tag_end(tag: &str) -> Option<usize> {
    let mut closer = None;
    for (index, byte) in tag.bytes().enumerate() {
        match (closer, byte) {
            (None, b'>') => return Some(index),
            (None, b'"' | b'\'') => closer = Some(byte),
            (None, b'[') => closer = Some(b']'),
            _ if closer == Some(byte) => closer = None,
            _ => {}
        }
    }
    None
}

pub(super) fn parse(text: &str) -> Result<Document<'_>> {
    limits::check(
        "",
        depth(text),
        limits::GRAPH_XML_DEPTH,
        "levels of nesting",
    )?;
    let options = ParsingOptions {
        nodes_limit: limits::GRAPH_FILE_ITEMS as u32,
        ..ParsingOptions::default()
    };
    Document::parse_with_options(text.trim_start(), options).map_err(|cause| match cause {
        roxmltree::Error::NodesLimitReached => Error::invalid(
            "",
            format!(
                "there are more XML nodes than the limit of {}",
                limits::GRAPH_FILE_ITEMS
            ),
        ),
        cause => Error::invalid("", format!("the XML is not well formed: {cause}")),
    })
}

/// How deep the elements nest. The parser recurses, so this must be known before it runs.
pub(in crate::formats) fn depth(mut text: &str) -> usize {
    let mut depth = 0usize;
    let mut deepest = 0;
    while let Some((_, tag)) = text.split_once('<') {
        let after_other_markup = skip(tag, "!--", "-->")
            .or_else(|| skip(tag, "![CDATA[", "]]>"))
            .or_else(|| skip(tag, "?", "?>"))
            .or_else(|| skip(tag, "!", ">"));
        if let Some(rest) = after_other_markup {
            text = rest;
        } else if let Some(rest) = skip(tag, "/", ">") {
            depth = depth.saturating_sub(1);
            text = rest;
        } else if let Some(end) = tag_end(tag) {
            if !tag[..end].ends_with('/') {
                depth += 1;
            }
            deepest = deepest.max(depth);
            text = &tag[end..];
        } else {
            break;
        }
    }
    deepest
}

/// The child elements called `name`, in any namespace.
pub(super) fn children<'a, 'text>(
    parent: Node<'a, 'text>,
    name: &'static str,
) -> impl Iterator<Item = Node<'a, 'text>> {
    parent
        .children()
        .filter(move |child| child.tag_name().name() == name)
}

pub(super) fn required<'a>(element: Node<'a, '_>, attribute: &str) -> Result<&'a str> {
    let missing = || {
        at(
            element,
            format!("<{}> has no `{attribute}`", element.tag_name().name()),
        )
    };
    element
        .attribute(attribute)
        .map(str::trim)
        .ok_or_else(missing)
}

/// Bad input on the line of `element`.
pub(super) fn at(element: Node, cause: impl Display) -> Error {
    let line = element.document().text_pos_at(element.range().start).row;
    Error::invalid(format!("line {line}"), cause)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn depth_counts_only_elements() {
        let text = r#"<?xml?><a><!-- <b><b> --><b x="/>"><c/><![CDATA[<c>]]></b><b></b></a>"#;
        assert_eq!(depth(text), 2);
    }

    #[test]
    fn a_doctype_goes_and_its_lines_stay() {
        let text = "<!-- <!DOCTYPE --><!DOCTYPE a SYSTEM \">\" [\n<!ELEMENT a ANY>]><a/>";
        assert_eq!(without_doctype(text), "<!-- <!DOCTYPE -->\n<a/>");
    }
}
