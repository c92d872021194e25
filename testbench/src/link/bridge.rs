//! The model of the UART bridge: the same bytes and bus accesses, in no time at all.

use crate::Bus;
use holescan_rtl::link::packet::{Decoder, Packet};
use holescan_rtl::link::protocol::{MAX_REQUEST_BYTES, header, op};
use std::io;

/// Serves the serial protocol from any [`Bus`].
pub struct Bridge<B> {
    bus: B,
    decoder: Decoder,
    /// The sequence number of the session's latest request.
    last_number: Option<u8>,
}

impl<B: Bus> Bridge<B> {
    /// A bridge as at power-up.
    pub fn new(bus: B) -> Self {
        Self { bus, decoder: Decoder::new(MAX_REQUEST_BYTES), last_number: None }
    }

    /// What the bridge serves.
    pub fn bus(&self) -> &B {
        &self.bus
    }

    /// Takes bytes from the host and gives the bytes of the replies that they call for.
    pub fn receive(&mut self, bytes: &[u8]) -> io::Result<Vec<u8>> {
        let mut line = Vec::new();
        for &byte in bytes {
            let request = self.decoder.push(byte);
            if let Some(request) = request.filter(|packet| packet.header & header::REPLY == 0) {
                line.extend(self.answer(&request)?.encode());
            }
        }
        Ok(line)
    }

    fn answer(&mut self, request: &Packet) -> io::Result<Packet> {
        let step = self.last_number.map(|last| request.number.wrapping_sub(last));
        let first_time = match (request.header, step) {
            (header::RUN, Some(1)) => true,
            (header::RUN, Some(0)) | (header::OPEN, _) => false,
            _ => return Ok(Packet::new(header::REFUSED, request.number, Vec::new())),
        };
        self.last_number = Some(request.number);
        Ok(Packet::new(header::DONE, request.number, self.carry_out(&request.body, first_time)?))
    }

    fn carry_out(&mut self, mut body: &[u8], first_time: bool) -> io::Result<Vec<u8>> {
        let mut read = Vec::new();
        while let Some(number) = take_number(&mut body, op::BYTES) {
            let (first, count) = (op::ADDRESS.get(number), op::MORE.get(number) + 1);
            let addresses = (first..first + count).map(|address| op::ADDRESS.get(address));
            match op::KIND.get(number) {
                op::READ => {
                    for address in addresses {
                        read.extend(self.bus.read(address)?.to_le_bytes());
                    }
                }
                op::WRITE => {
                    for address in addresses {
                        let Some(word) = take_number(&mut body, 4) else { return Ok(read) };
                        if first_time {
                            self.bus.write(address, word)?;
                        }
                    }
                }
                op::AWAIT => {
                    let Some(mask) = take_number(&mut body, 4) else { break };
                    // With no clock to go by, a step of patience is one poll.
                    for _ in 0..count {
                        if self.bus.read(first)? & mask == 0 {
                            break;
                        }
                    }
                }
                _ => break,
            }
        }
        Ok(read)
    }
}

fn take_number(body: &mut &[u8], length: usize) -> Option<u32> {
    let bytes = body.split_off(..length)?;
    Some(bytes.iter().rfold(0, |number, &byte| (number << 8) | u32::from(byte)))
}
