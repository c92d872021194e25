//! A simulated board behind a pseudo-terminal.

use super::{Activity, Board, Cable};
use crate::link::Wire;
use holescan_rtl::link::protocol::FILL;
use serialport::{SerialPort, TTYPort};
use std::io::{self, ErrorKind, Read, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// How long the board runs between looks at the terminal.
const SLICE: Duration = Duration::from_millis(5);

/// How often a host that is kept waiting is told so. Well under its shortest time-out.
const FILL_INTERVAL: Duration = Duration::from_millis(30);

/// The longest sleep, and so the delay in noticing that it is time to stop.
const NAP: Duration = Duration::from_millis(100);

/// A serial port that any program can open.
pub struct Pty {
    master: TTYPort,
    /// Without a slave that stays open, the master breaks when the first host leaves.
    slave: TTYPort,
}

impl Pty {
    /// Makes a new pseudo-terminal.
    pub fn new() -> io::Result<Self> {
        let (master, slave) = TTYPort::pair()?;
        Ok(Self { master, slave })
    }

    /// The path that a host opens.
    pub fn path(&self) -> String {
        self.slave.name().unwrap_or_default()
    }

    /// Runs `board` for one host after another until `stop` is set. Sleeps while it is idle.
    pub fn serve(&mut self, board: impl Board, stop: &AtomicBool) -> io::Result<()> {
        let mut cable = Cable::new(board);
        let mut last_sign = Instant::now();
        while !stop.load(Ordering::Relaxed) {
            let activity = cable.activity();
            cable.send(&self.read(if activity == Activity::Idle {
                NAP
            } else {
                Duration::ZERO
            })?)?;
            if activity != Activity::Answering {
                last_sign = Instant::now();
            }
            run_slice(&mut cable)?;
            let mut bytes = cable.take_received();
            // The host's time-outs suit hardware, and simulation is far slower.
            if last_sign.elapsed() >= FILL_INTERVAL {
                bytes.push(FILL);
                last_sign = Instant::now();
            }
            self.write(&bytes)?;
        }
        Ok(())
    }

    fn read(&mut self, patience: Duration) -> io::Result<Vec<u8>> {
        let mut bytes = [0; 4096];
        self.master.set_timeout(patience)?;
        let count = unless_stalled(self.master.read(&mut bytes))?;
        Ok(bytes[..count].to_vec())
    }

    /// As on a real line, bytes that nobody takes are lost.
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.master.set_timeout(Duration::ZERO)?;
        unless_stalled(self.master.write_all(bytes))
    }
}

fn unless_stalled<T: Default>(result: io::Result<T>) -> io::Result<T> {
    match result {
        Err(error) if matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::Interrupted) => {
            Ok(T::default())
        }
        other => other,
    }
}

/// Runs until the slice is used up or the activity changes, so that a reply leaves at once.
fn run_slice(cable: &mut Cable<impl Board>) -> io::Result<()> {
    let (start, activity) = (Instant::now(), cable.activity());
    while activity != Activity::Idle && cable.activity() == activity && start.elapsed() < SLICE {
        // Reading the time costs as much as a clock of a small design.
        for _ in 0..32 {
            cable.step()?;
        }
    }
    Ok(())
}
