//! `discplan completions`: a script that completes commands and flags in a shell.

use std::path::Path;
use std::process::ExitCode;

use clap::{Args, Command};
use clap_complete::Shell;
use discplan::Result;

use crate::output;

#[derive(Args)]
#[command(after_help = "Example:\n  source <(discplan completions bash)")]
pub struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    /// Prints the script for the whole command line, which is `cli`.
    pub fn run(self, mut cli: Command) -> Result<ExitCode> {
        // The generator panics if its writer fails, so it gets one that cannot.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut cli, "discplan", &mut script);
        output::write(Path::new("-"), |out| out.write_all(&script))?;
        Ok(ExitCode::SUCCESS)
    }
}
