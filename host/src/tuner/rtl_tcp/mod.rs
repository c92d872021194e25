//! An RTL-SDR dongle behind an rtl_tcp server.

mod chip;
mod connection;
mod mark;
mod pace;
mod settings;
#[cfg(test)]
mod tests;

use super::radio::{BYTE_SAMPLE_BITS, Facts, Radio};
use super::reach::reaches;
use crate::input::{SampleFormat, likelier_format};
use crate::units::{format_frequency, format_range};
use crate::{Error, Result};
use chip::Chip;
use connection::{BLOCK_SAMPLES, Connection, SILENCE};
use holescan_testbench::Sample;
pub use settings::RtlTcpSettings;
use std::io::{self, ErrorKind};
use std::ops::{Range, RangeInclusive};
use std::time::{Duration, Instant};

/// What any server might give: below this a block outlasts [`SILENCE`], and above it no network
/// keeps up.
const RATES_HZ: RangeInclusive<f64> = 32e3..=100e6;

/// An RTL-SDR ignores any other rate, and the server does not say so.
const DONGLE_RATES_HZ: [RangeInclusive<f64>; 2] = [225_001.0..=300_000.0, 900_001.0..=3_200_000.0];

/// A stream that is further behind than this is given up for a new connection, which has no queue.
const CATCH_UP: Duration = Duration::from_secs(2);

/// An rtl_tcp client.
pub(crate) struct RtlTcp {
    address: String,
    settings: RtlTcpSettings,
    /// None after a failure: the stream may then be out of step.
    connection: Option<Connection>,
    center_hz: u32,
    /// The server has been heard to send what it was asked for.
    is_checked: bool,
}

impl RtlTcp {
    /// Connects to `address`, which is `HOST:PORT`. What the server sends is checked during the
    /// first retune.
    pub(crate) fn connect(address: &str, settings: RtlTcpSettings) -> Result<Self> {
        if !RATES_HZ.contains(&settings.rate_hz) {
            return Err(Error::Setting(format!(
                "rtl_tcp cannot sample at {}: use a --rate from 32k to 100M",
                format_frequency(settings.rate_hz)
            )));
        }
        if !(-10.0..=60.0).contains(&settings.gain_db) {
            return Err(Error::Setting(format!(
                "no RTL-SDR has a gain of {} dB: give --gain in dB, from -10 to 60",
                settings.gain_db
            )));
        }
        if address.rsplit_once(':').is_none_or(|(_, port)| port.parse::<u16>().is_err()) {
            return Err(Error::Setting(format!(
                "{address:?} is not a host and a port: write rtl_tcp://HOST:PORT"
            )));
        }
        let connection = Connection::open(address, &settings)
            .map_err(|error| Error::Device(explain(address, &error)))?;
        let (address, connection) = (address.into(), Some(connection));
        Ok(Self { address, settings, connection, center_hz: 0, is_checked: false })
    }

    /// A warning if the dongle's tuner chip is not made for all of some channels, which the server
    /// does not say. It is no error, since converters and other radios are served under the same
    /// chips' names.
    pub(crate) fn range_warning(
        &self,
        mut channels_hz: impl Iterator<Item = Range<f64>>,
    ) -> Option<String> {
        let &Chip { name: chip, reach_hz, .. } = self.connection.as_ref()?.chip.as_ref()?;
        channels_hz.any(|range_hz| !reaches(reach_hz, &range_hz)).then(|| {
            let reach = Vec::from_iter(reach_hz.iter().map(format_range)).join(" and ");
            format!(
                "the dongle's {chip} tunes from {reach}: beyond that, any channel may seem free"
            )
        })
    }

    /// A sentence on the gain that the tuner has, if that is known.
    fn gain_note(&self) -> Option<String> {
        let connection = self.connection.as_ref()?;
        let (chip, gain_db) = (connection.chip.as_ref()?.name, connection.gain_db?);
        Some(format!("gain {gain_db} dB, the {chip}'s step for --gain {}", self.settings.gain_db))
    }

    fn block_time(&self) -> Duration {
        Duration::from_secs_f64(BLOCK_SAMPLES as f64 / self.settings.rate_hz)
    }

    /// Does something with the connection, which is dropped if that fails.
    fn with_connection<T>(
        &mut self,
        work: impl FnOnce(&Self, Connection) -> io::Result<(Connection, T)>,
    ) -> Result<T> {
        let connection = self.connection.take().ok_or(ErrorKind::NotConnected.into());
        let (connection, result) = connection
            .and_then(|connection| work(self, connection))
            .map_err(|error| Error::Device(explain(&self.address, &error)))?;
        self.connection = Some(connection);
        Ok(result)
    }

    /// Refuses a server whose format or rate is not the one asked for.
    fn check(&mut self) -> Result<()> {
        let fault = self.with_connection(|this, mut connection| {
            let other_rate = connection.other_rate(this.settings.rate_hz)?;
            let fault = misfit(connection.bytes(), this.settings.rate_hz, other_rate);
            Ok((connection, fault))
        })?;
        let address = self.address.escape_debug();
        fault.map_or(Ok(()), |fault| Err(Error::Device(format!("rtl_tcp at {address} {fault}"))))
    }

    /// Discards all samples up to the end of a retune if one `is_under_way`, or else up to now.
    fn refresh(&mut self, is_under_way: bool) -> Result<()> {
        self.with_connection(|this, mut connection| {
            let is_level = match is_under_way {
                true => this.skip_retune(&mut connection, CATCH_UP)?,
                false => this.skip_to(&mut connection, Instant::now(), CATCH_UP)?,
            };
            if !is_level {
                // The server takes one client at a time.
                drop(connection);
                connection = Connection::open(&this.address, &this.settings)?;
                connection.tune(this.center_hz)?;
                if !this.skip_retune(&mut connection, 2 * SILENCE)? {
                    return Err(io::Error::other(
                        "its samples come far slower than the sample rate",
                    ));
                }
            }
            Ok((connection, ()))
        })
    }

    /// Discards what may be from before the last retune. False if the stream is over `patience`
    /// behind.
    fn skip_retune(&self, connection: &mut Connection, patience: Duration) -> io::Result<bool> {
        let deadline = Instant::now() + self.settings.settle + self.block_time() + patience;
        if !connection.skip_mark(&self.settings, deadline)? {
            return Ok(false);
        }
        if connection.is_marked() && self.settings.trust_marks {
            return Ok(true);
        }
        // A stalled server or network holds the command up too. So the settling time counts from
        // the arrival of a sample that was taken after the command was sent.
        Ok(self.skip_to(connection, connection.tuned_at(), patience)?
            && self.skip_to(connection, Instant::now() + self.settings.settle, patience)?)
    }

    fn skip_to(
        &self,
        connection: &mut Connection,
        time: Instant,
        patience: Duration,
    ) -> io::Result<bool> {
        connection.skip_to(time, time.max(Instant::now()) + self.block_time() + patience)
    }
}

impl Radio for RtlTcp {
    fn facts(&self) -> Facts {
        let RtlTcpSettings { rate_hz, gain_db, .. } = self.settings;
        let notes = self.gain_note().into_iter().collect();
        Facts { rate_hz, sample_bits: BYTE_SAMPLE_BITS, gain_db, notes }
    }

    fn begin_tune(&mut self, center_hz: f64) -> Result<()> {
        if !(1.0..=f64::from(u32::MAX)).contains(&center_hz) {
            return Err(Error::Setting(format!(
                "rtl_tcp cannot tune to {}: give a --range or --center above 0 and under 4.29 GHz",
                format_frequency(center_hz)
            )));
        }
        self.center_hz = center_hz.round() as u32;
        self.with_connection(|this, mut connection| {
            connection.tune(this.center_hz).map(|()| (connection, ()))
        })
    }

    fn finish_tune(&mut self) -> Result<()> {
        if !self.is_checked {
            self.check()?;
            self.is_checked = true;
        }
        self.refresh(true)
    }

    fn retune_time(&self) -> Duration {
        let is_marked = self.connection.as_ref().is_some_and(Connection::is_marked);
        match is_marked && self.settings.trust_marks {
            true => self.block_time(),
            false => self.block_time() + self.settings.settle,
        }
    }

    fn read(&mut self, samples: &mut [Sample]) -> io::Result<usize> {
        let lowest = i16::MIN >> (16 - BYTE_SAMPLE_BITS);
        // Zero lies midway between codes 127 and 128. The end codes go to the sensor's own ends,
        // where it counts them as clipped.
        let widen = |code: u8| match code {
            0 => lowest,
            255 => !lowest,
            _ => (2 * i16::from(code) - 255) << (BYTE_SAMPLE_BITS - 9),
        };
        let read = self.with_connection(|_, mut connection| {
            let codes = connection.take(samples.len())?;
            for (sample, &[i, q]) in samples.iter_mut().zip(codes) {
                *sample = Sample { i: widen(i), q: widen(q) };
            }
            let count = codes.len();
            Ok((connection, count))
        });
        read.map_err(io::Error::other)
    }

    fn discard(&mut self) -> io::Result<()> {
        self.refresh(false).map_err(io::Error::other)
    }
}

/// What is wrong with a server that sends `bytes`, perhaps at `other_rate` times `rate_hz`.
fn misfit(bytes: Option<&[u8]>, rate_hz: f64, other_rate: Option<f64>) -> Option<String> {
    if let Some(format) = bytes.and_then(|bytes| likelier_format(SampleFormat::CU8, bytes)) {
        let bits = 4 * format.bytes();
        return Some(format!("sends {format} ({bits} bits), not cu8: set it to 8 unsigned bits"));
    }
    let ratio = other_rate?;
    let cure = if ratio < 1.0 && DONGLE_RATES_HZ.iter().any(|rates_hz| rates_hz.contains(&rate_hz))
    {
        "give its own rate as --rate, or a lower one if the network is too slow"
    } else {
        "give its own rate as --rate (an RTL-SDR takes 226k to 300k, or 901k to 3.2M)"
    };
    let found = format_frequency((ratio * rate_hz / 1e3).round() * 1e3);
    Some(format!("sends at a rate of about {found}, not {}: {cure}", format_frequency(rate_hz)))
}

fn explain(address: &str, error: &io::Error) -> String {
    use ErrorKind::*;
    let problem = match error.kind() {
        ConnectionRefused => {
            "refused the connection: start it there, with -a and -p to match".into()
        }
        UnexpectedEof | ConnectionReset | ConnectionAborted | BrokenPipe | NotConnected => {
            "closed the connection: see whether it is still running and has its dongle".into()
        }
        TimedOut | WouldBlock => format!(
            "sent nothing for {} s: check the network, and that it has no other client",
            SILENCE.as_secs()
        ),
        ResourceBusy => "retuned later than was allowed for: raise the settling time".into(),
        InvalidData => "did not greet as rtl_tcp does: check the port".into(),
        Unsupported => "sends a second header of an unknown kind: turn its extensions off".into(),
        _ => format!("cannot be used ({error}): check the address and the network"),
    };
    format!("rtl_tcp at {} {problem}", address.escape_debug())
}
