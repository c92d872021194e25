//! One connection to an rtl_tcp server: commands out, dated samples in.

use super::chip::Chip;
use super::clock::StreamClock;
use super::pace::{self, Pace};
use super::settings::RtlTcpSettings;
use std::io::{self, ErrorKind, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::time::{Duration, Instant};

/// The server sends this many samples at once. Taking as many keeps their dates exact, since only
/// a block's last sample is new when it arrives.
pub(super) const BLOCK_SAMPLES: usize = 131_072;

/// The longest wait for a connection, or for any data.
pub(super) const SILENCE: Duration = Duration::from_secs(5);

/// The block that `rsp_tcp -E` sends after the greeting, and its length.
const RSP_HEADER: (&[u8; 4], usize) = (b"RSP0", 45);

/// Each is sent as its code and a big-endian word, and has no reply.
#[derive(Clone, Copy)]
pub(super) enum Command {
    Frequency = 1,
    Rate = 2,
    ManualGain = 3,
    GainTenthsDb = 4,
    Ppm = 5,
    TestMode = 7,
    DigitalAgc = 8,
    DirectSampling = 9,
}

pub(super) struct Connection {
    socket: TcpStream,
    opened: Instant,
    clock: StreamClock,
    /// The latest block: an unsigned I and Q for each sample.
    block: Vec<[u8; 2]>,
    /// Samples at the end of the block that have not been given out or discarded.
    unread: usize,
    /// The dongle's tuner chip, if it is a known one.
    pub(super) chip: Option<Chip>,
    /// The gain that was set, if the chip's steps are known.
    pub(super) gain_db: Option<f64>,
}

impl Connection {
    /// Connects, and fixes the rate and every gain.
    pub(super) fn open(address: &str, settings: &RtlTcpSettings) -> io::Result<Self> {
        let (mut socket, opened) = connect(address)?;
        socket.set_nodelay(true)?;
        socket.set_read_timeout(Some(SILENCE))?;
        socket.set_write_timeout(Some(SILENCE))?;
        let mut greeting = [[0; 4]; 3];
        socket.read_exact(greeting.as_flattened_mut())?;
        let [magic, tuner_type, gain_count] = greeting;
        if &magic != b"RTL0" {
            return Err(ErrorKind::InvalidData.into());
        }
        let chip = Chip::greeted(u32::from_be_bytes(tuner_type), u32::from_be_bytes(gain_count));
        let wanted = (settings.gain_db * 10.0).round() as i32;
        let gain = chip.as_ref().and_then(|chip| chip.gain_for(wanted));
        let mut connection = Self {
            socket,
            opened,
            clock: StreamClock::new(settings.rate_hz.round()),
            block: vec![[0; 2]; BLOCK_SAMPLES],
            unread: 0,
            chip,
            gain_db: gain.map(|tenths| f64::from(tenths) / 10.0),
        };
        // The server keeps what its last client set. Leaving direct sampling resets the tuner, so
        // it comes first.
        connection.send(Command::DirectSampling, 0)?;
        connection.send(Command::TestMode, 0)?;
        connection.send(Command::Rate, settings.rate_hz.round() as u32)?;
        connection.send(Command::Ppm, settings.ppm.cast_unsigned())?;
        connection.send(Command::DigitalAgc, 0)?;
        connection.send(Command::ManualGain, 1)?;
        connection.send(Command::GainTenthsDb, gain.unwrap_or(wanted).cast_unsigned())?;
        connection.receive_first()?;
        Ok(connection)
    }

    /// Receives a block, after any second header, which would put I and Q out of step.
    fn receive_first(&mut self) -> io::Result<()> {
        let bytes = self.block.as_flattened_mut();
        self.socket.read_exact(&mut bytes[..4])?;
        let start = match bytes[..4] {
            _ if bytes.starts_with(RSP_HEADER.0) => {
                self.socket.read_exact(&mut bytes[4..RSP_HEADER.1])?;
                0
            }
            [b'A'..=b'Z', b'A'..=b'Z', b'A'..=b'Z', b'0'..=b'9'] => {
                return Err(ErrorKind::Unsupported.into());
            }
            _ => 4,
        };
        self.receive_from(start)
    }

    /// Listens until the rate is plain. Gives it, as a multiple of `rate_hz`, if it is another.
    pub(super) fn other_rate(&mut self, rate_hz: f64) -> io::Result<Option<f64>> {
        let mut arrivals_s = Vec::new();
        loop {
            arrivals_s.push(self.opened.elapsed().as_secs_f64());
            match pace::judge(&arrivals_s, BLOCK_SAMPLES as f64 / rate_hz) {
                Pace::Unsure => self.receive()?,
                Pace::AsAsked => return Ok(None),
                Pace::Other(ratio) => return Ok(Some(ratio)),
            }
        }
    }

    /// The latest block, as it came.
    pub(super) fn bytes(&self) -> &[u8] {
        self.block.as_flattened()
    }

    pub(super) fn send(&mut self, command: Command, value: u32) -> io::Result<()> {
        let [a, b, c, d] = value.to_be_bytes();
        self.socket.write_all(&[command as u8, a, b, c, d])
    }

    /// The next samples: at least one, unless `most` is zero.
    pub(super) fn take(&mut self, most: usize) -> io::Result<&[[u8; 2]]> {
        if self.unread == 0 {
            self.receive()?;
        }
        let (start, count) = (BLOCK_SAMPLES - self.unread, most.min(self.unread));
        self.unread -= count;
        Ok(&self.block[start..start + count])
    }

    /// Discards every sample taken before `time`. False if no later one had come by `deadline`.
    pub(super) fn skip_to(&mut self, time: Instant, deadline: Instant) -> io::Result<bool> {
        let time_s = time.duration_since(self.opened).as_secs_f64();
        while self.clock.received_since(time_s) == 0 {
            if Instant::now() > deadline {
                return Ok(false);
            }
            self.receive()?;
        }
        self.unread = self.clock.received_since(time_s).min(self.unread as u64) as usize;
        Ok(true)
    }

    fn receive(&mut self) -> io::Result<()> {
        self.receive_from(0)
    }

    /// Receives a block whose first `start` bytes are there already.
    fn receive_from(&mut self, start: usize) -> io::Result<()> {
        self.unread = 0;
        self.socket.read_exact(&mut self.block.as_flattened_mut()[start..])?;
        self.clock.receive(BLOCK_SAMPLES, self.opened.elapsed().as_secs_f64());
        self.unread = BLOCK_SAMPLES;
        Ok(())
    }
}

/// The first of the host's addresses that answers, and a time before it did.
fn connect(address: &str) -> io::Result<(TcpStream, Instant)> {
    let mut failure = io::Error::other("the host has no address");
    for address in address.to_socket_addrs()? {
        let before = Instant::now();
        match TcpStream::connect_timeout(&address, SILENCE) {
            Ok(socket) => return Ok((socket, before)),
            Err(error) => failure = error,
        }
    }
    Err(failure)
}
