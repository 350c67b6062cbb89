//! XML with bounded size and depth, and errors that name the line.

use std::fmt::Display;

use roxmltree::{Document, Node, ParsingOptions};

use crate::{Error, Result, limits};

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
    let (mut depth, mut deepest) = (0usize, 0);
    while let Some((_, tag)) = text.split_once('<') {
        let closer = [
            ("!--", "-->"),
            ("![CDATA[", "]]>"),
            ("?", "?>"),
            ("/", ">"),
            ("!", ">"),
        ];
        if let Some((opener, closer)) = closer
            .into_iter()
            .find(|(opener, _)| tag.starts_with(opener))
        {
            depth = depth.saturating_sub(usize::from(opener == "/"));
            text = tag[opener.len()..]
                .split_once(closer)
                .map_or("", |(_, rest)| rest);
            continue;
        }
        let mut quote = None;
        let end = tag.bytes().position(|byte| {
            match (quote, byte) {
                (None, b'"' | b'\'') => quote = Some(byte),
                (Some(open), _) if open == byte => quote = None,
                _ => {}
            }
            quote.is_none() && byte == b'>'
        });
        let Some(end) = end else { break };
        depth += usize::from(!tag[..end].ends_with('/'));
        deepest = deepest.max(depth);
        text = &tag[end..];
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

pub(super) fn at(element: Node, cause: impl Display) -> Error {
    Error::invalid(
        format!(
            "line {}",
            element.document().text_pos_at(element.range().start).row
        ),
        cause,
    )
}
