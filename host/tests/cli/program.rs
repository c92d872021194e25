//! Running the program, and reading how it ended.

use serde_json::Value;
use std::io;
use std::process::{Child, Command, Output};

/// The program with these arguments, none of which has a space in it.
pub(crate) fn holescan(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_holescan"));
    command.args(arguments.split_whitespace());
    command
}

/// The JSON of a run that must have succeeded.
pub(crate) fn report(output: io::Result<Output>) -> Value {
    let Output { status, stdout, stderr } = output.unwrap();
    assert!(status.success(), "{status}: {}", String::from_utf8_lossy(&stderr));
    serde_json::from_slice(&stdout).unwrap()
}

/// The message of a run that must have failed with one line, exit status 2 and no answer.
pub(crate) fn refusal(output: io::Result<Output>) -> String {
    let Output { status, stdout, stderr } = output.unwrap();
    let message = String::from_utf8(stderr).unwrap();
    assert_eq!(
        (status.code(), message.lines().count(), stdout.len()),
        (Some(2), 1, 0),
        "{message}"
    );
    message
}

/// A process that is killed when dropped.
pub(crate) struct Running(pub(crate) Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}
