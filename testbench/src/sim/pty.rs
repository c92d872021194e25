//! A simulated board behind a pseudo-terminal.

use super::{Activity, Board, Cable};
use crate::link::Wire;
use holescan_rtl::link::protocol::FILL;
use serialport::{SerialPort, TTYPort};
use std::io::{self, ErrorKind, Read, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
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
        let (answering, port) = (&AtomicBool::new(false), self.master.try_clone_native()?);
        thread::scope(|scope| {
            let (_serving, ended) = mpsc::channel();
            scope.spawn(move || keep_host_waiting(port, answering, &ended));
            let mut cable = Cable::new(board);
            while !stop.load(Ordering::Relaxed) {
                let idle = cable.activity() == Activity::Idle;
                cable.send(&read(&mut self.master, if idle { NAP } else { Duration::ZERO })?)?;
                answering.store(cable.activity() == Activity::Answering, Ordering::Relaxed);
                run_slice(&mut cable)?;
                answering.store(cable.activity() == Activity::Answering, Ordering::Relaxed);
                write(&mut self.master, &cable.take_received())?;
            }
            Ok(())
        })
    }
}

/// A host's time-outs suit hardware. Simulation is far slower, and may be held up by its input.
fn keep_host_waiting(mut port: TTYPort, answering: &AtomicBool, ended: &Receiver<()>) {
    while ended.recv_timeout(FILL_INTERVAL) == Err(RecvTimeoutError::Timeout) {
        if answering.load(Ordering::Relaxed) || port.bytes_to_read().is_ok_and(|count| count > 0) {
            // The serving thread meets the same error, and reports it.
            let _ = write(&mut port, &[FILL]);
        }
    }
}

fn read(port: &mut TTYPort, patience: Duration) -> io::Result<Vec<u8>> {
    let mut bytes = [0; 4096];
    port.set_timeout(patience)?;
    let count = unless_stalled(port.read(&mut bytes))?;
    Ok(bytes[..count].to_vec())
}

/// As on a real line, bytes that nobody takes are lost.
fn write(port: &mut TTYPort, bytes: &[u8]) -> io::Result<()> {
    port.set_timeout(NAP)?;
    unless_stalled(port.write_all(bytes))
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
