//! The host's end of the serial protocol, which `docs/protocol.md` describes.

mod batch;
#[cfg(test)]
mod faulty;
mod port;
#[cfg(test)]
mod scans;
#[cfg(test)]
mod tests;

pub(super) use port::Port;

use super::{Link, Op};
use crate::{Error, Result};
use batch::{Batch, batches};
use holescan_rtl::link::packet::{Decoder, Packet};
use holescan_rtl::link::protocol::{CRC_BYTES, FILL, HEADER_BYTES, VERSION, header};
use holescan_testbench::link::Wire;
use std::io;
use std::time::Duration;

/// Allowed for a reply on top of its time on the line. A USB adapter alone can take 16 ms.
const SLACK: Duration = Duration::from_millis(100);

/// A device that sends [`FILL`] is a simulation, and shares its processor with everything else.
const SLACK_AFTER_FILL: Duration = Duration::from_millis(500);

/// A request gets as many tries as take this long on a silent line, and [`FEWEST_TRIES`] at least.
const GIVE_UP: Duration = Duration::from_secs(3);
const FEWEST_TRIES: usize = 4;

/// The longest that a slow device's [`FILL`] bytes can hold off the time-out of one request.
const LONGEST_STALL: Duration = Duration::from_secs(120);

/// The longest reply on a good line. A USB adapter can add 16 ms to each, which would be most of the
/// time that a capture takes to read in short ones.
const MOST_REPLY_WORDS: usize = 1024;
const LONGEST_REPLY_BYTES: usize = HEADER_BYTES + 4 * MOST_REPLY_WORDS + CRC_BYTES;

/// A joined reply lasts no longer on the line, so a killed host's does not keep the next one out.
const LONGEST_JOINED: Duration = Duration::from_millis(50);

/// A long reply is seldom whole on a poor line. So a lost one makes the next so many times shorter,
/// and each that comes lets the next be so many words longer.
const SHORTER_AFTER_LOSS: usize = 4;
const LONGER_AFTER_REPLY: usize = 8;

/// A link that retries until each request is answered, and never has one carried out twice.
pub struct Serial<W> {
    wire: W,
    name: String,
    baud: u32,
    decoder: Decoder,
    number: u8,
    heard: Heard,
    /// The longest reply for which batches are joined.
    joined_words: usize,
    /// After a failure nobody knows what the board did, so the session cannot go on.
    failure: Option<String>,
}

/// The most telling thing that came instead of the reply.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Heard {
    Nothing,
    Rubbish,
    Echo,
}

impl<W: Wire> Serial<W> {
    /// Begins a session, whatever state an earlier host left the board in. `name` is for messages.
    pub fn open(wire: W, name: &str, baud: u32) -> Result<Self> {
        let mut link = Self {
            wire,
            name: name.to_owned(),
            baud,
            decoder: Decoder::new(LONGEST_REPLY_BYTES),
            number: 0,
            heard: Heard::Nothing,
            joined_words: MOST_REPLY_WORDS,
            failure: None,
        };
        // Replies to an earlier host may still be on their way, with two successive numbers at
        // most. They could pass for the answer to one of these, but then none is left.
        for number in [0x80, 0] {
            link.number = number;
            link.exchange(header::OPEN, &Batch::default(), usize::MAX)?;
        }
        Ok(link)
    }

    /// Carries out one or more of the first batches. Gives the reply's body, and how many they were.
    fn run(&mut self, batches: &[Batch]) -> Result<(Vec<u8>, usize)> {
        self.number = self.number.wrapping_add(1);
        let line_words = (LONGEST_JOINED * self.baud).as_secs() as usize / 40;
        self.joined_words =
            (self.joined_words + LONGER_AFTER_REPLY).min(MOST_REPLY_WORDS).min(line_words);
        while let Some((joined, count)) = Batch::joined(batches, self.joined_words) {
            match self.exchange(header::RUN, &joined, 1) {
                Ok(body) => return Ok((body, count)),
                // All its writes are the first batch's, so a shorter request can have its number,
                // whether or not the board heard it.
                Err(_) if joined.reply_words > 0 => {
                    self.joined_words = joined.reply_words / SHORTER_AFTER_LOSS;
                }
                Err(_) => break,
            }
        }
        Ok((self.exchange(header::RUN, &batches[0], usize::MAX)?, 1))
    }

    /// Sends one request until it is answered, but at most so often. Gives the body of the reply.
    fn exchange(&mut self, header: u8, batch: &Batch, most_tries: usize) -> Result<Vec<u8>> {
        let request = Packet::new(header, self.number, batch.body.clone()).encode();
        // Escapes can double a reply, and the bridge's timer runs a little long.
        let line_bytes = request.len() + 2 * (HEADER_BYTES + 4 * batch.reply_words + CRC_BYTES + 1);
        let line_time = Duration::from_secs(10 * line_bytes as u64) / self.baud.max(1);
        let allowed = line_time + batch.patience.mul_f64(1.25) + SLACK;
        let (start, mut received) = (self.wire.now(), 0);
        self.heard = Heard::Nothing;
        let patient_tries = FEWEST_TRIES.max(GIVE_UP.div_duration_f64(allowed).ceil() as usize);
        for tries in 1..=patient_tries.min(most_tries) {
            self.wire.send(&request).map_err(|error| self.gone(&error))?;
            let mut deadline = self.wire.now() + allowed;
            while let Some(left) = deadline.checked_sub(self.wire.now()).filter(|t| !t.is_zero()) {
                let bytes = self.wire.receive(left).map_err(|error| self.gone(&error))?;
                if let Some(body) = self.find_reply(&bytes, header, batch.reply_words)? {
                    return Ok(body);
                }
                // Noise has its share of fill bytes, but soon runs longer than any replies.
                received += bytes.iter().filter(|&&byte| byte != FILL).count();
                let credible = received <= tries * line_bytes + LONGEST_REPLY_BYTES;
                if credible && bytes.contains(&FILL) && self.wire.now() < start + LONGEST_STALL {
                    deadline = deadline.max(self.wire.now() + SLACK_AFTER_FILL);
                }
            }
        }
        Err(self.unanswered(header))
    }

    fn find_reply(&mut self, bytes: &[u8], request: u8, words: usize) -> Result<Option<Vec<u8>>> {
        let mut found = None;
        for &byte in bytes.iter().filter(|&&byte| byte != FILL) {
            self.heard = self.heard.max(Heard::Rubbish);
            let Some(reply) = self.decoder.push(byte) else { continue };
            let version = reply.header & header::VERSION_MASK;
            if reply.header & header::REPLY == 0 {
                self.heard = Heard::Echo;
            } else if version != VERSION {
                return Err(Error::Device(format!(
                    "the board on {} speaks protocol version {version} and this holescan speaks \
                     version {VERSION}: load a bitstream made by this `holescan build`",
                    self.name
                )));
            } else if reply.number != self.number {
                // A late answer to an earlier request, so its bytes were no rubbish after all.
                self.heard = Heard::Nothing;
            } else if reply.header == header::DONE && reply.body.len() == 4 * words {
                found.get_or_insert(reply.body);
            } else if reply.header == header::REFUSED && request == header::RUN {
                return Err(Error::Device(format!(
                    "the board on {} was reset or used by another program, and has lost its \
                     settings: check its power, then try again",
                    self.name
                )));
            }
        }
        Ok(found)
    }

    fn gone(&self, error: &io::Error) -> Error {
        Error::Device(format!("lost {} ({error}): check that it is still plugged in", self.name))
    }

    fn unanswered(&self, request: u8) -> Error {
        let Self { name, baud, .. } = self;
        Error::Device(match (request, self.heard) {
            (header::OPEN, Heard::Nothing) => format!(
                "timed out with no answer from {name} at {baud} baud: check that the board is \
                 programmed, that this is its UART (the second port of an FT2232H), and --baud"
            ),
            (header::OPEN, Heard::Rubbish) => format!(
                "timed out with nothing but rubbish from {name} at {baud} baud: check --baud, and \
                 that the board holds a holescan bitstream"
            ),
            (_, Heard::Echo) => {
                format!("{name} echoes what it is sent: check that TX is not wired to RX")
            }
            (_, Heard::Nothing) => {
                format!(
                    "timed out: the board on {name} stopped answering; check its cable and power"
                )
            }
            (_, Heard::Rubbish) => format!(
                "timed out: every reply on {name} was damaged; check the cable, or build for a \
                 lower baud rate"
            ),
        })
    }
}

impl<W: Wire> Link for Serial<W> {
    fn transact(&mut self, ops: &[Op]) -> Result<Vec<u32>> {
        if let Some(failure) = &self.failure {
            return Err(Error::Device(failure.clone()));
        }
        let (batches, mut done, mut words) = (batches(ops)?, 0, Vec::new());
        while done < batches.len() {
            let reply = self.run(&batches[done..]);
            let (body, count) =
                reply.inspect_err(|error| self.failure = Some(error.to_string()))?;
            done += count;
            words.extend(body.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)));
        }
        Ok(words)
    }
}
