//! An RTL-SDR dongle behind an rtl_tcp server.

mod clock;
mod connection;
mod settings;
#[cfg(test)]
mod tests;

use super::Tuner;
use crate::units::{format_frequency, format_range};
use crate::{Error, Result};
use connection::{BLOCK_SAMPLES, Command, Connection, SILENCE};
use holescan_rtl::Params;
use holescan_testbench::{Sample, Source};
pub use settings::RtlTcpSettings;
use std::io::{self, ErrorKind};
use std::ops::{Range, RangeInclusive};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

/// The dongle ignores any other rate, and the server does not say so.
const RATES_HZ: [RangeInclusive<f64>; 2] = [225_001.0..=300_000.0, 900_001.0..=3_200_000.0];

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
        if !RATES_HZ.iter().any(|rates_hz| rates_hz.contains(&settings.rate_hz)) {
            return Err(Error::Setting(format!(
                "an RTL-SDR cannot sample at {}: use a --rate above 225k and up to 300k, or above \
                 900k and up to 3.2M",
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
        let state = State { connection: Some(connection), center_hz: None, fresh: false };
        let (address, state) = (address.into(), Arc::new(Mutex::new(state)));
        Ok(Self { address, settings, sample_bits: params.sample_bits(), state })
    }

    /// A warning if the dongle's tuner chip is not made for all of `range_hz`. Out of its range it
    /// gives plain noise, and the server does not say so. It is no error, since converters and other
    /// radios are served under the same chips' names.
    pub(crate) fn range_warning(&self, range_hz: &Range<f64>) -> Option<String> {
        let (chip, reach_hz) = match self.state().connection.as_ref()?.tuner_type {
            1 => ("E4000", 52e6..2200e6),
            2 => ("FC0012", 22e6..948e6),
            3 => ("FC0013", 22e6..1100e6),
            4 => ("FC2580", 146e6..924e6),
            5 => ("R820T", 24e6..1766e6),
            6 => ("R828D", 24e6..1766e6),
            _ => return None,
        };
        (range_hz.start < reach_hz.start || range_hz.end > reach_hz.end).then(|| {
            let reach = format_range(&reach_hz);
            format!(
                "the dongle's {chip} tunes from {reach}: beyond that, any channel may seem free"
            )
        })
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
        _ => format!("cannot be used ({error}): check the address and the network"),
    };
    format!("rtl_tcp at {} {problem}", address.escape_debug())
}
