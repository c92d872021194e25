//! The bytes of a file or a pipe.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

/// The end of an extent that lasts as long as the stream.
pub(super) const OPEN_END: u64 = u64::MAX;

/// The most that one read of a pipe asks for, and how many such reads may wait.
const PIPE_BLOCK_BYTES: usize = 1 << 16;
const PIPE_BLOCKS: usize = 64;

/// How often a stalled pipe looks at the stop flag.
const STOP_POLL: Duration = Duration::from_millis(50);

enum Origin {
    File { file: File, length: u64 },
    Pipe(Receiver<io::Result<Vec<u8>>>),
}

/// Bytes that can be looked at before they are taken, and that end when a flag is raised.
pub(super) struct Stream {
    origin: Origin,
    /// Read from the origin; the first `taken` have been passed on.
    buffer: Vec<u8>,
    taken: usize,
    position: u64,
    stop: Option<&'static AtomicBool>,
}

impl Stream {
    /// Opens a file, a named pipe or a device.
    pub(super) fn open(path: &Path, stop: Option<&'static AtomicBool>) -> io::Result<Self> {
        let kind = path.metadata()?.file_type();
        if kind.is_dir() {
            Err(io::ErrorKind::IsADirectory.into())
        } else if kind.is_file() {
            Self::file(File::open(path)?, stop)
        } else {
            let path = path.to_owned();
            Ok(Self::pipe(move || File::open(path), stop))
        }
    }

    fn file(file: File, stop: Option<&'static AtomicBool>) -> io::Result<Self> {
        let length = file.metadata()?.len();
        Ok(Self::new(Origin::File { file, length }, stop))
    }

    /// Opens and reads on a thread of its own, because either can block for ever.
    pub(super) fn pipe<R: Read>(
        open: impl FnOnce() -> io::Result<R> + Send + 'static,
        stop: Option<&'static AtomicBool>,
    ) -> Self {
        let (sender, receiver) = mpsc::sync_channel(PIPE_BLOCKS);
        std::thread::spawn(move || {
            let pump = || {
                let (mut pipe, mut block) = (open()?, vec![0; PIPE_BLOCK_BYTES]);
                loop {
                    match pipe.read(&mut block) {
                        Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                        Err(error) => return Err(error),
                        Ok(0) => return Ok(()),
                        Ok(count) if sender.send(Ok(block[..count].to_vec())).is_ok() => {}
                        Ok(_) => return Ok(()),
                    }
                }
            };
            // Sending fails only when nobody is left to tell.
            pump().or_else(|error| sender.send(Err(error))).ok();
        });
        Self::new(Origin::Pipe(receiver), stop)
    }

    fn new(origin: Origin, stop: Option<&'static AtomicBool>) -> Self {
        Self { origin, buffer: Vec::new(), taken: 0, position: 0, stop }
    }

    /// The same bytes as a file, copied to a temporary one if they come from a pipe.
    pub(super) fn into_file(mut self) -> io::Result<Self> {
        if self.length().is_some() {
            return Ok(self);
        }
        let mut file = tempfile::tempfile()?;
        io::copy(&mut self, &mut file)?;
        file.rewind()?;
        Self::file(file, self.stop)
    }

    /// The size of a file; `None` for a pipe.
    pub(super) fn length(&self) -> Option<u64> {
        match self.origin {
            Origin::File { length, .. } => Some(length),
            Origin::Pipe(_) => None,
        }
    }

    pub(super) fn position(&self) -> u64 {
        self.position
    }

    pub(super) fn stopped(&self) -> bool {
        self.stop.is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    /// The next `count` bytes, or all that are left, without taking them.
    pub(super) fn peek(&mut self, count: usize) -> io::Result<&[u8]> {
        while self.buffer.len() - self.taken < count && self.fetch()? {}
        let ready = &self.buffer[self.taken..];
        Ok(&ready[..count.min(ready.len())])
    }

    /// Adds to the buffer. Returns whether there was anything to add.
    fn fetch(&mut self) -> io::Result<bool> {
        self.buffer.drain(..std::mem::take(&mut self.taken));
        while !self.stopped() {
            match &mut self.origin {
                Origin::File { file, .. } => {
                    return Ok(file.take(4096).read_to_end(&mut self.buffer)? > 0);
                }
                Origin::Pipe(blocks) => match blocks.recv_timeout(STOP_POLL) {
                    Ok(block) => {
                        self.buffer.extend(block?);
                        return Ok(true);
                    }
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(RecvTimeoutError::Disconnected) => break,
                },
            }
        }
        Ok(false)
    }

    /// Moves to `target`, or to the end if that comes first. A pipe only moves forwards.
    pub(super) fn go_to(&mut self, target: u64) -> io::Result<()> {
        let buffered = self.position..=self.position + (self.buffer.len() - self.taken) as u64;
        match &mut self.origin {
            Origin::File { file, length } if !buffered.contains(&target) => {
                self.position = file.seek(SeekFrom::Start(target.min(*length)))?;
                self.taken = self.buffer.len();
            }
            _ => {
                let distance = target.saturating_sub(self.position);
                io::copy(&mut self.take(distance), &mut io::sink())?;
            }
        }
        Ok(())
    }
}

impl Read for Stream {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let direct = self.taken == self.buffer.len() && !self.stopped();
        let count = match &mut self.origin {
            Origin::File { file, .. } if direct => file.read(bytes)?,
            _ => {
                self.peek(1)?;
                let count = (&self.buffer[self.taken..]).read(bytes)?;
                self.taken += count;
                count
            }
        };
        self.position += count as u64;
        Ok(count)
    }
}
