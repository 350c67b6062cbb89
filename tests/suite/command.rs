//! Running the `discplan` binary.

use std::path::Path;
use std::process::Command;

/// Runs `discplan` in `folder`. Returns the exit code, and standard output on success or else standard error.
pub fn discplan(folder: &Path, arguments: &str) -> (i32, String) {
    let (code, out, error) = run(folder, arguments);
    (code, if code == 0 { out } else { error })
}

/// As [`discplan`], but returns all that was printed, including warnings.
pub fn transcript(folder: &Path, arguments: &str) -> (i32, String) {
    let (code, out, error) = run(folder, arguments);
    (code, out + &error)
}

fn run(folder: &Path, arguments: &str) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_discplan"));
    let output = command
        .current_dir(folder)
        .args(arguments.split(' '))
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (
        output.status.code().unwrap(),
        text(output.stdout),
        text(output.stderr),
    )
}
