//! Flags whose value is one of the library's named choices.

use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use discplan::Error;

/// Parses the name of one of `choices`, and lists them all in the help and the completions.
pub fn one_of<T>(choices: &[T], name: fn(T) -> &'static str) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = Error> + Copy + Send + Sync + 'static,
{
    PossibleValuesParser::new(choices.iter().copied().map(name)).try_map(|name| name.parse::<T>())
}
