//! Every subcommand, argument, flag and named value of version 0.1.0 is still accepted.

use std::path::Path;

use crate::command::discplan;

/// A subcommand with its arguments, and then each flag on an indented line, with sample values.
const RELEASED: &str = include_str!("flags.txt");

#[test]
fn every_released_flag_is_accepted() {
    // Arguments are parsed in order, so `--help` is reached only if all before it are right.
    let accepts = |arguments: &str| discplan(Path::new("."), &format!("{arguments} --help")).0 == 0;
    assert!(!accepts("plan --no-such-flag"));
    assert!(!accepts("plan --solver no-such-name"));
    assert!(!accepts("plan --sequential=1"));

    let mut subcommand = "";
    for line in RELEASED.lines() {
        let Some(flag) = line.strip_prefix("  ") else {
            subcommand = line;
            assert!(accepts(subcommand), "{subcommand}");
            continue;
        };
        let uses = match flag.split_once(' ') {
            Some((flag, values)) => values
                .split('|')
                .map(|value| format!("{flag}={value}"))
                .collect(),
            None => vec![flag.to_owned()],
        };
        for usage in uses {
            assert!(
                accepts(&format!("{subcommand} {usage}")),
                "{subcommand} {usage}"
            );
        }
    }
}
