//! A tuner that is moved by running a program.

use super::Tuner;
use crate::units::{format_frequency, format_seconds};
use crate::{Error, Result};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

/// Stands for the frequency in an argument.
const PLACEHOLDER: &str = "{}";

/// Runs a program for each retune, with no shell, then waits for the tuner to settle.
#[derive(Clone, Debug)]
pub struct CommandTuner {
    program: String,
    arguments: Vec<String>,
    settle: Duration,
    timeout: Duration,
    /// How long the program took last time.
    run_time: Duration,
}

impl CommandTuner {
    /// A wait that suits most synthesizers.
    pub const DEFAULT_SETTLE: Duration = Duration::from_millis(10);

    /// `command` is the path of a program, or a program and its arguments. Quotes keep words
    /// together, and nothing is expanded. The frequency, in whole Hz, takes the place of each `{}`,
    /// or else is the last argument. A run that takes longer than `timeout` is killed.
    pub fn new(command: &str, settle: Duration, timeout: Duration) -> Result<Self> {
        let words = Self::words(command);
        let Some((program, arguments)) = words.as_deref().and_then(<[_]>::split_first) else {
            return Err(Error::Setting(format!(
                "the tune command {command:?} is empty or has an open quote: give a program and \
                 its arguments"
            )));
        };
        let mut arguments = arguments.to_vec();
        if !arguments.iter().any(|argument| argument.contains(PLACEHOLDER)) {
            arguments.push(PLACEHOLDER.into());
        }
        Ok(Self { program: program.clone(), arguments, settle, timeout, run_time: Duration::ZERO })
    }

    /// The program and the arguments in `command`, unless it has an open quote.
    #[doc(hidden)]
    pub fn words(command: &str) -> Option<Vec<String>> {
        if Path::new(command).is_file() {
            Some(vec![command.into()])
        } else if cfg!(windows) {
            split_keeping_backslashes(command)
        } else {
            shlex::split(command)
        }
    }

    /// How the program ended, if it did in time, and the last line of its standard error.
    fn run(&self, center_hz: f64) -> io::Result<(Option<ExitStatus>, String)> {
        let frequency = format!("{center_hz:.0}");
        // A pipe could fill up, or be held open by something that the program left running.
        let mut errors = tempfile::tempfile()?;
        let mut child = Command::new(&self.program)
            .args(self.arguments.iter().map(|argument| argument.replace(PLACEHOLDER, &frequency)))
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(errors.try_clone()?)
            .spawn()?;
        Ok((wait_or_kill(&mut child, self.timeout)?, last_line(&mut errors)?))
    }
}

impl Tuner for CommandTuner {
    fn tune(&mut self, center_hz: f64) -> Result<()> {
        let start = Instant::now();
        let outcome = self.run(center_hz);
        self.run_time = start.elapsed();
        let problem = match outcome {
            Ok((Some(status), _)) if status.success() => {
                std::thread::sleep(self.settle);
                return Ok(());
            }
            Ok((Some(status), said)) if said.is_empty() => format!("it failed ({status})"),
            Ok((Some(status), said)) => format!("it failed ({status}) and said {said:?}"),
            Ok((None, _)) => format!(
                "it had not ended after {}; if it needs longer, raise --tune-timeout",
                format_seconds(self.timeout.as_secs_f64())
            ),
            Err(error) => format!("{error}; --tune-command must name a program, not shell code"),
        };
        let (program, center) = (&self.program, format_frequency(center_hz));
        Err(Error::Device(format!("cannot tune to {center} with {program:?}: {problem}")))
    }

    fn retune_time(&self) -> Duration {
        self.run_time + self.settle
    }
}

/// On Windows a backslash is part of a path, and escapes nothing.
fn split_keeping_backslashes(command: &str) -> Option<Vec<String>> {
    // No argument of a program can hold this.
    const STAND_IN: &str = "\0";
    let words = shlex::split(&command.replace('\\', STAND_IN))?;
    Some(words.iter().map(|word| word.replace(STAND_IN, "\\")).collect())
}

fn wait_or_kill(child: &mut Child, timeout: Duration) -> io::Result<Option<ExitStatus>> {
    let start = Instant::now();
    loop {
        if let Some(status) = child.try_wait()? {
            return Ok(Some(status));
        }
        if start.elapsed() > timeout {
            child.kill()?;
            return child.wait().map(|_| None);
        }
        std::thread::sleep(Duration::from_millis(1));
    }
}

fn last_line(file: &mut File) -> io::Result<String> {
    const MOST_BYTES: u64 = 300;
    file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(MOST_BYTES)))?;
    let mut tail = Vec::new();
    file.take(MOST_BYTES).read_to_end(&mut tail)?;
    Ok(String::from_utf8_lossy(&tail).trim().lines().last().unwrap_or_default().into())
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    const PATIENCE: Duration = Duration::from_secs(30);

    fn tune(command: &str, timeout: Duration) -> Result<()> {
        CommandTuner::new(command, Duration::ZERO, timeout)?.tune(433.92e6)
    }

    /// The arguments that the program is given.
    fn arguments_of(arguments: &str) -> String {
        let command = format!(r#"sh -c 'printf "<%s>" "$@" >&2; exit 1' sh {arguments}"#);
        let message = tune(&command, PATIENCE).unwrap_err().to_string();
        message.split_once("said ").unwrap().1.into()
    }

    #[test]
    fn the_frequency_is_the_last_argument_or_fills_the_placeholder() {
        assert_eq!(arguments_of("F"), r#""<F><433920000>""#);
        assert_eq!(arguments_of("--hz={} now"), r#""<--hz=433920000><now>""#);
    }

    #[test]
    fn no_shell_reads_the_arguments() {
        assert_eq!(arguments_of("'a b' $HOME * ;"), r#""<a b><$HOME><*><;><433920000>""#);
    }

    #[test]
    fn a_windows_path_keeps_its_backslashes() {
        let words = split_keeping_backslashes(r#""C:\My Radio\tune.exe" \\shack\rigs\ '.\a' {}"#);
        assert_eq!(words.unwrap(), [r"C:\My Radio\tune.exe", r"\\shack\rigs\", r".\a", "{}"]);
    }

    #[test]
    fn it_waits_for_the_tuner_to_settle() {
        let settle = Duration::from_millis(50);
        let mut tuner = CommandTuner::new("true", settle, PATIENCE).unwrap();
        let start = Instant::now();
        tuner.tune(1e6).unwrap();
        assert!(start.elapsed() >= settle && tuner.retune_time() > settle);
    }

    #[test]
    fn each_failure_names_its_cause() {
        for (command, timeout, cause) in [
            ("false", PATIENCE, "cannot tune to 433.92 MHz with \"false\": it failed"),
            ("sleep", Duration::from_millis(20), "raise --tune-timeout"),
            ("./no-such-tuner", PATIENCE, "must name a program"),
            ("tune 'half", PATIENCE, "open quote"),
            (" ", PATIENCE, "is empty"),
        ] {
            let message = tune(command, timeout).unwrap_err().to_string();
            assert!(message.contains(cause), "{message}");
        }
    }
}
