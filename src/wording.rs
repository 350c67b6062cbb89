//! The words that users type and read: the names of choices, and counts with their nouns.

use crate::error::{Error, Result};

/// Implements `Display` and `FromStr` for an enum that users choose from by name.
///
/// The enum provides `const ALL: &[Self]` and `fn name(self) -> &'static str`. The second argument
/// is what an error calls the choice, as in `impl_name_traits!(Layout, "layout")`.
macro_rules! impl_name_traits {
    ($choice:ty, $place:literal) => {
        impl std::fmt::Display for $choice {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $choice {
            type Err = $crate::error::Error;

            fn from_str(name: &str) -> $crate::error::Result<Self> {
                $crate::wording::choose($place, name, Self::ALL, Self::name)
            }
        }
    };
}
pub(crate) use impl_name_traits;

/// The one of `choices` that is called `name`, or else an error at `place` that lists them all.
pub(crate) fn choose<T: Copy>(
    place: &str,
    name: &str,
    choices: &[T],
    name_of: fn(T) -> &'static str,
) -> Result<T> {
    if let Some(&choice) = choices.iter().find(|&&choice| name_of(choice) == name) {
        return Ok(choice);
    }
    let names: Vec<_> = choices.iter().copied().map(name_of).collect();
    let cause = format!("{name:?} is not one of {}", names.join(", "));
    Err(Error::invalid(place, cause))
}

/// A count with its noun, as in `1 robot` and `2 robots`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `cell` so that a spreadsheet shows it as text, and does not run it as a formula.
pub fn spreadsheet_text(cell: String) -> String {
    // An apostrophe is doubled too, so that a reader can always take one off.
    let is_formula = cell.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula || cell.starts_with(['\'', '\t', '\r', '\n']) {
        format!("'{cell}")
    } else {
        cell
    }
}
