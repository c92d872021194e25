//! An RTL-SDR dongle behind an rtl_tcp server.

mod chip;
mod clock;
mod connection;
mod pace;
mod settings;
#[cfg(test)]
mod tests;

use super::Tuner;
use crate::input::{SampleFormat, likelier_format};
use crate::units::{format_frequency, format_range};
use crate::{Error, Result};
use chip::Chip;
use connection::{BLOCK_SAMPLES, Command, Connection, SILENCE};
use holescan_rtl::Params;
use holescan_testbench::{Sample, Source};
pub use settings::RtlTcpSettings;
use std::io::{self, ErrorKind};
use std::ops::{Range, RangeInclusive};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

/// What any server might give: below this a block outlasts [`SILENCE`], and above it no network
/// keeps up.
const RATES_HZ: RangeInclusive<f64> = 32e3..=100e6;

/// An RTL-SDR ignores any other rate, and the server does not say so.
const DONGLE_RATES_HZ: [RangeInclusive<f64>; 2] = [225_001.0..=300_000.0, 900_001.0..=3_200_000.0];

/// A stream that is further behind than this is given up for a new connection, which has no queue.
const CATCH_UP: Duration = Duration::from_secs(2);

/// An rtl_tcp client, as both a [`Tuner`] and a [`Source`]. Clones share the connection, so give
/// one to the sensor and keep one to tune with. Tune before the first read.
#[derive(Clone)]
pub(crate) struct RtlTcp {
    address: String,
    settings: RtlTcpSettings,
    sample_bits: u32,
    state: Arc<Mutex<State>>,
}

struct State {
    /// None after a failure: the stream may then be out of step.
    connection: Option<Connection>,
    center_hz: Option<u32>,
    /// Nothing has been read since old samples were last discarded.
    fresh: bool,
}

impl RtlTcp {
    /// Connects to `address`, which is `HOST:PORT`. Samples are scaled to the width in `params`.
    pub(crate) fn connect(
        address: &str,
        params: &Params,
        settings: RtlTcpSettings,
    ) -> Result<Self> {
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
        let failed = |error| Error::Device(explain(address, &error));
        let mut connection = Connection::open(address, &settings).map_err(failed)?;
        let other_rate = connection.other_rate(settings.rate_hz).map_err(failed)?;
        if let Some(fault) = misfit(connection.bytes(), settings.rate_hz, other_rate) {
            return Err(Error::Device(format!("rtl_tcp at {} {fault}", address.escape_debug())));
        }
        let state = State { connection: Some(connection), center_hz: None, fresh: false };
        let (address, state) = (address.into(), Arc::new(Mutex::new(state)));
        Ok(Self { address, settings, sample_bits: params.sample_bits(), state })
    }

    /// A warning if the dongle's tuner chip is not made for all of `range_hz`. Out of its range it
    /// gives plain noise, and the server does not say so. It is no error, since converters and other
    /// radios are served under the same chips' names.
    pub(crate) fn range_warning(&self, range_hz: &Range<f64>) -> Option<String> {
        let Chip { name: chip, reach_hz, .. } = self.state().connection.as_ref()?.chip.clone()?;
        (range_hz.start < reach_hz.start || range_hz.end > reach_hz.end).then(|| {
            let reach = format_range(&reach_hz);
            format!(
                "the dongle's {chip} tunes from {reach}: beyond that, any channel may seem free"
            )
        })
    }

    /// A sentence on the gain that the tuner has, if that is known.
    pub(crate) fn gain_note(&self) -> Option<String> {
        let state = self.state();
        let connection = state.connection.as_ref()?;
        let (chip, gain_db) = (connection.chip.as_ref()?.name, connection.gain_db?);
        Some(format!("gain {gain_db} dB, the {chip}'s step for --gain {}", self.settings.gain_db))
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().expect("no thread panics while it holds the connection")
    }

    fn block_time(&self) -> Duration {
        Duration::from_secs_f64(BLOCK_SAMPLES as f64 / self.settings.rate_hz)
    }

    /// Discards all samples up to now, and up to the end of a retune if `retune` is set.
    fn refresh(&self, state: &mut State, retune: bool) -> io::Result<()> {
        let mut connection = state.connection.take().ok_or(ErrorKind::NotConnected)?;
        if !self.catch_up(&mut connection, state.center_hz.filter(|_| retune), CATCH_UP)? {
            // The server takes one client at a time.
            drop(connection);
            connection = Connection::open(&self.address, &self.settings)?;
            if !self.catch_up(&mut connection, state.center_hz, 2 * SILENCE)? {
                return Err(io::Error::other("its samples come far slower than the sample rate"));
            }
        }
        state.connection = Some(connection);
        state.fresh = true;
        Ok(())
    }

    /// One attempt at [`refresh`](Self::refresh). False if the stream is over `patience` behind.
    fn catch_up(
        &self,
        connection: &mut Connection,
        center_hz: Option<u32>,
        patience: Duration,
    ) -> io::Result<bool> {
        let skip = |connection: &mut Connection, ahead: Duration| {
            let time = Instant::now() + ahead;
            connection.skip_to(time, time + self.block_time() + patience)
        };
        let Some(center_hz) = center_hz else { return skip(connection, Duration::ZERO) };
        connection.send(Command::Frequency, center_hz)?;
        // A stalled server or network holds the command up too. So the settling time counts from
        // the arrival of a sample that was taken after the command was sent.
        Ok(skip(connection, Duration::ZERO)? && skip(connection, self.settings.settle)?)
    }
}

impl Tuner for RtlTcp {
    fn tune(&mut self, center_hz: f64) -> Result<()> {
        if !(1.0..=f64::from(u32::MAX)).contains(&center_hz) {
            return Err(Error::Setting(format!(
                "rtl_tcp cannot tune to {}: give a --range or --center above 0 and under 4.29 GHz",
                format_frequency(center_hz)
            )));
        }
        let mut state = self.state();
        state.center_hz = Some(center_hz.round() as u32);
        self.refresh(&mut state, true)
            .map_err(|error| Error::Device(explain(&self.address, &error)))
    }

    fn retune_time(&self) -> Duration {
        self.settings.settle + self.block_time()
    }
}

impl Source for RtlTcp {
    fn read(&mut self, samples: &mut [Sample]) -> io::Result<usize> {
        let mut state = self.state();
        let failed = |error| io::Error::other(explain(&self.address, &error));
        let mut connection =
            state.connection.take().ok_or_else(|| failed(ErrorKind::NotConnected.into()))?;
        let codes = connection.take(samples.len()).map_err(failed)?;
        let lowest = i16::MIN >> (16 - self.sample_bits);
        // Zero lies midway between codes 127 and 128. The end codes go to the sensor's own ends,
        // where it counts them as clipped.
        let widen = |code: u8| match code {
            0 => lowest,
            255 => !lowest,
            _ => (2 * i16::from(code) - 255) << (self.sample_bits - 9),
        };
        for (sample, &[i, q]) in samples.iter_mut().zip(codes) {
            let [i, q] = if self.settings.swap_iq { [q, i] } else { [i, q] };
            *sample = Sample { i: widen(i), q: widen(q) };
        }
        let count = codes.len();
        state.connection = Some(connection);
        state.fresh = false;
        Ok(count)
    }

    fn restart(&mut self) -> io::Result<()> {
        let mut state = self.state();
        if state.fresh {
            return Ok(());
        }
        self.refresh(&mut state, false)
            .map_err(|error| io::Error::other(explain(&self.address, &error)))
    }
}

/// What is wrong with a server that sends `bytes`, perhaps at `other_rate` times `rate_hz`.
fn misfit(bytes: &[u8], rate_hz: f64, other_rate: Option<f64>) -> Option<String> {
    if let Some(format) = likelier_format(SampleFormat::CU8, bytes) {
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
        InvalidData => "did not greet as rtl_tcp does: check the port".into(),
        Unsupported => "sends a second header of an unknown kind: turn its extensions off".into(),
        _ => format!("cannot be used ({error}): check the address and the network"),
    };
    format!("rtl_tcp at {} {problem}", address.escape_debug())
}
