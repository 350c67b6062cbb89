//! YAML within our limits on size.

use serde::de::DeserializeOwned;

use crate::error::{Error, Result};
use crate::limits;

/// PyYAML writes a list that several agents share once, and aliases for the rest. So any number of
/// aliases is accepted, and what they stand for counts towards the limits as if it were written
/// out.
pub(super) fn parse<T: DeserializeOwned>(text: &str) -> Result<T> {
    let items = limits::GRAPH_FILE_ITEMS;
    // A list has an event for its beginning and one for its end.
    let events = 2 * items;
    let options = serde_saphyr::options! {
        budget: serde_saphyr::budget! {
            max_nodes: items,
            max_events: events,
            max_aliases: items,
            max_anchors: items,
            max_merge_keys: items,
            enforce_alias_anchor_ratio: false,
        },
        alias_limits: serde_saphyr::alias_limits! {
            max_total_replayed_events: events,
        },
    };
    serde_saphyr::from_str_with_options(text, options).map_err(|error| {
        let cause = error.without_snippet();
        if cause.to_string().contains("budget breached") {
            let cause = format!(
                "with its aliases written out, the YAML is too large or too deep; the limit is \
                 {items} lists and values"
            );
            return Error::invalid("", cause);
        }
        Error::invalid("", cause)
    })
}
