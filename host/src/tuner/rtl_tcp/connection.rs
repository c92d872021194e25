//! One connection to an rtl_tcp server: commands out, dated samples in.

use super::clock::StreamClock;
use super::settings::RtlTcpSettings;
use std::io::{self, ErrorKind, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::time::{Duration, Instant};

/// The server sends this many samples at once. Taking as many keeps their dates exact, since only
/// a block's last sample is new when it arrives.
pub(super) const BLOCK_SAMPLES: usize = 131_072;

/// The longest wait for a connection, or for any data.
pub(super) const SILENCE: Duration = Duration::from_secs(5);

/// Each is sent as its code and a big-endian word, and has no reply.
#[derive(Clone, Copy)]
pub(super) enum Command {
    Frequency = 1,
    Rate = 2,
    ManualGain = 3,
    GainTenthsDb = 4,
    Ppm = 5,
    DigitalAgc = 8,
}

pub(super) struct Connection {
    socket: TcpStream,
    opened: Instant,
    clock: StreamClock,
    /// The latest block: an unsigned I and Q for each sample.
    block: Vec<[u8; 2]>,
    /// Samples at the end of the block that have not been given out or discarded.
    unread: usize,
    /// The server's code for the dongle's tuner chip.
    pub(super) tuner_type: u32,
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
        let [magic, tuner_type, _gain_count] = greeting;
        if &magic != b"RTL0" {
            return Err(ErrorKind::InvalidData.into());
        }
        let mut connection = Self {
            socket,
            opened,
            clock: StreamClock::new(settings.rate_hz.round()),
            block: vec![[0; 2]; BLOCK_SAMPLES],
            unread: 0,
            tuner_type: u32::from_be_bytes(tuner_type),
        };
        connection.send(Command::Rate, settings.rate_hz.round() as u32)?;
        connection.send(Command::Ppm, settings.ppm.cast_unsigned())?;
        connection.send(Command::DigitalAgc, 0)?;
        connection.send(Command::ManualGain, 1)?;
        let gain = (settings.gain_db * 10.0).round() as i32;
        connection.send(Command::GainTenthsDb, gain.cast_unsigned())?;
        Ok(connection)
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
        self.unread = 0;
        self.socket.read_exact(self.block.as_flattened_mut())?;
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
