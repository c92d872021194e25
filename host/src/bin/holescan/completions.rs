//! `holescan completions`

use crate::terminal;
use holescan::Result;
use std::process::ExitCode;

/// Print a script that completes commands and options in a shell
#[derive(clap::Args)]
pub(crate) struct Args {
    /// The shell to write a script for
    shell: clap_complete::Shell,
}

pub(crate) fn run(args: Args, mut command: clap::Command) -> Result<ExitCode> {
    // clap_complete panics on a failed write, so it is not given standard output.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "holescan", &mut script);
    terminal::print(String::from_utf8_lossy(&script).trim_end())?;
    Ok(ExitCode::SUCCESS)
}
