//! A real serial port.

use crate::{Error, Result};
use holescan_testbench::link::Wire;
use serialport::{ClearBuffer, SerialPort};
use std::io::{self, ErrorKind};
use std::time::{Duration, Instant};

/// A port that takes no byte for this long has stopped for good.
const WRITE_PATIENCE: Duration = Duration::from_secs(2);

/// No adapter goes slower, and a rate of zero would hang up the line.
const LOWEST_BAUD: u32 = 300;

pub(in crate::link) struct Port {
    port: Box<dyn SerialPort>,
    opened: Instant,
}

impl Port {
    pub(in crate::link) fn open(path: &str, baud: u32) -> Result<Self> {
        if baud < LOWEST_BAUD {
            return Err(Error::Setting(format!("--baud must be at least {LOWEST_BAUD}")));
        }
        let port =
            open_alone(serialport::new(path, baud)).map_err(|error| explain(path, &error))?;
        // Whatever is waiting was meant for an earlier host. The protocol copes if this fails.
        let _ = port.clear(ClearBuffer::Input);
        Ok(Self { port, opened: Instant::now() })
    }
}

/// Locks the port in a way that ends with this process. The terminal's own exclusive mode would
/// outlive a killed host on a pseudo-terminal, and keep every later one out.
#[cfg(unix)]
fn open_alone(settings: serialport::SerialPortBuilder) -> serialport::Result<Box<dyn SerialPort>> {
    use rustix::fs::{FlockOperation, OFlags, fcntl_setfl, flock};
    use std::os::fd::{AsRawFd, BorrowedFd};

    let port = settings.exclusive(false).open_native()?;
    #[allow(unsafe_code, reason = "serialport gives only a raw descriptor")]
    // SAFETY: `port` keeps the descriptor open for longer than it is borrowed.
    let descriptor = unsafe { BorrowedFd::borrow_raw(port.as_raw_fd()) };
    flock(descriptor, FlockOperation::NonBlockingLockExclusive).map_err(io::Error::from)?;
    // A blocking write to a port that has stopped would never time out.
    fcntl_setfl(descriptor, OFlags::NONBLOCK).map_err(io::Error::from)?;
    Ok(Box::new(port))
}

#[cfg(not(unix))]
fn open_alone(settings: serialport::SerialPortBuilder) -> serialport::Result<Box<dyn SerialPort>> {
    settings.open()
}

fn explain(path: &str, error: &serialport::Error) -> Error {
    use serialport::ErrorKind::{Io, NoDevice};
    Error::Device(match error.kind() {
        Io(ErrorKind::NotFound) => {
            format!("there is no serial port {path}: `holescan devices` lists the likely ones")
        }
        Io(ErrorKind::PermissionDenied) => {
            format!("no permission to open {path}: join the group that owns it, usually dialout")
        }
        // On Windows this stands for a port that is missing as well as for one that is taken.
        NoDevice if cfg!(windows) => format!(
            "cannot open {path} ({error}): `holescan devices` lists the likely ports, such as COM3; \
             close any program that has it open"
        ),
        NoDevice | Io(ErrorKind::WouldBlock) => {
            format!("{path} is in use or gone ({error}): close any program that has it open")
        }
        _ => format!(
            "cannot use {path} as a serial port ({error}): `holescan devices` lists the likely ones"
        ),
    })
}

impl Wire for Port {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.port.set_timeout(WRITE_PATIENCE)?;
        self.port.write_all(bytes)
    }

    fn receive(&mut self, patience: Duration) -> io::Result<Vec<u8>> {
        let mut bytes = [0; 1024];
        self.port.set_timeout(patience)?;
        match self.port.read(&mut bytes) {
            Ok(0) => Err(io::Error::other("the port closed")),
            Ok(count) => Ok(bytes[..count].to_vec()),
            Err(error) => match error.kind() {
                ErrorKind::TimedOut | ErrorKind::Interrupted | ErrorKind::WouldBlock => Ok(vec![]),
                _ => Err(error),
            },
        }
    }

    fn now(&self) -> Duration {
        self.opened.elapsed()
    }
}
