//! Says what the program is doing, whenever it has kept the user waiting.
//!
//! A terminal gets a line that moves, and is cleared before anything else is printed. A file or a
//! pipe gets one plain line for each piece of work.

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use std::io::{self, IsTerminal, Write};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// A silence of two seconds feels like a hang. This leaves time for a tick, on a busy machine.
const PATIENCE: Duration = Duration::from_millis(1500);

/// Often enough for a spinner to look as if it turns.
const TICK: Duration = Duration::from_millis(100);

/// The length of a bar: finer than a terminal can draw.
const STEPS: f64 = 1000.0;

static STATUS: LazyLock<Mutex<Status>> = LazyLock::new(|| {
    // Without this thread there is no status, and the command works all the same.
    let _ = std::thread::Builder::new().name("status".into()).spawn(|| {
        loop {
            std::thread::sleep(TICK);
            status().tick();
        }
    });
    Mutex::new(Status { task: None, silent_since: Instant::now(), line: None })
});

struct Status {
    task: Option<Task>,
    silent_since: Instant,
    /// What is on the terminal. Dropping it clears it.
    line: Option<ProgressBar>,
}

struct Task {
    doing: String,
    began: Instant,
    /// How much of it is done, from 0 to 1, if that is known.
    share: Option<f64>,
    /// Where no line can be drawn, a plain one is still to be printed.
    is_untold: bool,
}

fn status() -> MutexGuard<'static, Status> {
    STATUS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Begins some work, such as "reading the file". It lasts until the next begins.
pub(crate) fn working(doing: impl Into<String>) {
    begin(doing.into(), true);
}

/// As [`working`], but told only to a terminal. It is for a wait that was asked for or announced, such
/// as listening to a radio, which a script's log need not hear of.
pub(crate) fn waiting(doing: impl Into<String>) {
    begin(doing.into(), io::stderr().is_terminal());
}

fn begin(doing: String, is_untold: bool) {
    let mut status = status();
    status.line = None;
    status.task = Some(Task { doing, began: Instant::now(), share: None, is_untold });
}

/// Says how much of the present work is done, from 0 to 1.
pub(crate) fn progress(share: f64) {
    if let Some(task) = &mut status().task {
        task.share = Some(share);
    }
}

/// There is nothing more to wait for.
pub(crate) fn rest() {
    let mut status = status();
    (status.task, status.line) = (None, None);
}

/// Prints something, with the terminal to itself.
pub(crate) fn aside<T>(print: impl FnOnce() -> T) -> T {
    let mut status = status();
    (status.line, status.silent_since) = (None, Instant::now());
    print()
}

impl Status {
    fn tick(&mut self) {
        let Some(task) = &mut self.task else { return };
        if self.silent_since.elapsed() < PATIENCE {
            return;
        }
        if !ProgressDrawTarget::stderr().is_hidden() {
            let new = || ProgressBar::new(STEPS as u64).with_finish(ProgressFinish::AndClear);
            task.draw(self.line.get_or_insert_with(new));
        } else if std::mem::take(&mut task.is_untold) {
            // With standard error gone there is nobody to tell.
            let _ = writeln!(io::stderr().lock(), "{} ...", task.doing);
        }
    }
}

impl Task {
    fn draw(&self, line: &ProgressBar) {
        // A full bar would look stuck while the last step runs.
        let share = self.share.filter(|&share| 0.0 < share && share < 1.0);
        let template = match share {
            Some(_) => "{spinner} {msg} {wide_bar} {percent}%",
            None => "{spinner} {wide_msg}",
        };
        let style = ProgressStyle::with_template(template).expect("the template is valid");
        // Windows' console has no glyphs for the default spinner's dots.
        line.set_style(style.tick_chars("|/-\\ "));
        line.set_message(format!("{}, for {} s", self.doing, self.began.elapsed().as_secs()));
        line.set_position((share.unwrap_or(0.0) * STEPS) as u64);
        line.tick();
    }
}
