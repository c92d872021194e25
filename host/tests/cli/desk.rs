//! A folder in which to run the program.

use serde_json::Value;
use std::io::{BufRead, BufReader};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use tempfile::TempDir;

pub(crate) struct Desk(TempDir);

impl Desk {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub(crate) fn with(files: &[(&str, &[u8])]) -> Self {
        let desk = Self::new();
        files.iter().for_each(|(name, bytes)| std::fs::write(desk.path(name), bytes).unwrap());
        desk
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn text(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The program with these arguments, split at spaces, and with its three streams piped.
    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_holescan"));
        command.args(arguments.split_whitespace()).current_dir(&self.0);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub(crate) fn run(&self, arguments: &str) -> Ran {
        self.command(arguments).output().unwrap().into()
    }

    /// Runs with `--json`, and checks the exit status.
    pub(crate) fn json(&self, arguments: &str, status: i32) -> Value {
        let ran = self.run(&format!("{arguments} --json"));
        assert_eq!(ran.status, status, "{arguments}: {}{}", ran.stderr, ran.stdout);
        ran.json()
    }

    /// Starts `holescan emulate`.
    pub(crate) fn emulate(&self, arguments: &str) -> VirtualBoard {
        VirtualBoard::start(&mut self.command(&format!("emulate {arguments}")))
    }
}

/// A finished run of the program.
#[derive(Debug)]
pub(crate) struct Ran {
    pub(crate) status: i32,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
        Self { status: output.status.code().expect("it was killed"), stdout, stderr }
    }
}

impl Ran {
    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|_| panic!("not JSON: {self:?}"))
    }

    /// Checks that it exited with 2 and one line that says `cause`. On a busy machine it may first have
    /// said what was keeping it.
    pub(crate) fn assert_refused(&self, cause: &str) {
        let lines = self.stderr.lines().skip_while(|line| line.ends_with(" ..."));
        assert_eq!((self.status, lines.count()), (2, 1), "{self:?}");
        assert!(self.stderr.contains(cause), "no \"{cause}\" in {}", self.stderr);
    }
}

/// `holescan emulate`, which ends when this is dropped.
pub(crate) struct VirtualBoard {
    pub(crate) child: Child,
    pub(crate) port: String,
}

impl VirtualBoard {
    pub(crate) fn start(command: &mut Command) -> Self {
        let mut child = command.stderr(Stdio::inherit()).spawn().unwrap();
        let mut port = String::new();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut port).unwrap();
        let board = Self { child, port: port.trim().to_owned() };
        assert!(board.port.starts_with("/dev/"), "{command:?} gave no port");
        board
    }
}

impl Drop for VirtualBoard {
    fn drop(&mut self) {
        // It may have been ended already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// The holes of a scan's report, best first.
pub(crate) fn holes(report: &Value) -> Vec<Range<f64>> {
    let hz = |hole: &Value, edge| hole[edge].as_f64().unwrap();
    report["holes"]
        .as_array()
        .unwrap()
        .iter()
        .map(|hole| hz(hole, "low_hz")..hz(hole, "high_hz"))
        .collect()
}

/// The lower edges of the holes, in ascending order.
pub(crate) fn low_edges(report: &Value) -> Vec<f64> {
    let mut edges: Vec<f64> = holes(report).iter().map(|hole| hole.start).collect();
    edges.sort_by(f64::total_cmp);
    edges
}

/// The path of a real recording.
pub(crate) fn recording(name: &str) -> PathBuf {
    let folder = std::env::var_os("HOLESCAN_RECORDINGS").expect("set HOLESCAN_RECORDINGS");
    Path::new(&folder).join(name).canonicalize().expect("the recording is missing")
}
