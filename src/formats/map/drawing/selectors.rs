//! The patterns of `--walkable`, `--obstacles` and `--ignore`.

use super::group::Group;

/// One item of a selector: a value in lower case, under one key or any.
pub(super) struct Pattern {
    key: Option<String>,
    value: String,
    pub text: String,
}

impl Pattern {
    pub fn list(selector: &str) -> Vec<Self> {
        let mut key = None;
        let pattern = |text: &str| {
            let value = text.split_once('=').map_or(text, |(new_key, value)| {
                key = Some(new_key.trim().to_lowercase());
                value
            });
            Self {
                key: key.clone(),
                value: value.trim().to_lowercase(),
                text: text.into(),
            }
        };
        selector.split(',').map(pattern).collect()
    }

    /// How closely this picks `group`, if it does; less is closer.
    pub fn rank(&self, group: &Group) -> Option<usize> {
        if self.key.is_none() && self.value == "*" {
            return Some(usize::MAX);
        }
        group.tags.iter().position(|(key, value)| {
            self.key
                .as_ref()
                .is_none_or(|wanted| *wanted == key.to_lowercase())
                && self.fits(&value.to_lowercase())
        })
    }

    /// Whether it spells out a name of `group`, with no wildcard.
    pub fn spells_out(&self, group: &Group) -> bool {
        !self.value.contains('*') && self.rank(group).is_some()
    }

    fn fits(&self, value: &str) -> bool {
        let Some((head, rest)) = self.value.split_once('*') else {
            return self.value == value;
        };
        let (middle, tail) = rest.rsplit_once('*').unwrap_or(("", rest));
        let inner = value
            .strip_prefix(head)
            .and_then(|value| value.strip_suffix(tail));
        inner
            .and_then(|inner| {
                middle
                    .split('*')
                    .try_fold(inner, |left, piece| Some(left.split_once(piece)?.1))
            })
            .is_some()
    }
}
