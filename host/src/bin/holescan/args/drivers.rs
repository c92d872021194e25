//! The kinds of device that `--device` can name. To add one, implement [`Driver`] and list it in
//! [`DRIVERS`].

use super::{adc, input, tuner};
use crate::{flags, status, terminal};
use holescan::device::Sensor;
use holescan::input::Recording;
use holescan::link::{self, Candidate};
use holescan::scan::{Backend, Setup};
use holescan::tuner::local_radios;
use holescan::{Error, Result, channels};
use holescan_testbench::sim::{Engine, Simulator, Waveform};
use std::path::Path;

/// A name goes to the first that claims it.
pub(crate) const DRIVERS: [&dyn Driver; 4] = [&Simulated, &RtlTcp, &Soapy, &Board];

/// A kind of device.
pub(crate) trait Driver {
    /// If `device` is of this kind: the part of it that says which one.
    fn claim<'a>(&self, device: &'a str) -> Option<&'a str>;

    fn class(&self) -> Class;

    fn open(&self, address: &str, request: Request<'_>) -> Result<Setup>;

    /// Those that are plugged into this computer. It never searches a network.
    fn list(&self) -> Result<Vec<Candidate>> {
        Ok(Vec::new())
    }
}

/// What a device is, as far as that decides which options it can use.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Class {
    /// A sensor on this computer, which reads the input or the built-in band.
    Simulated,
    /// A receiver that is tuned from here, and whose samples come here.
    Radio,
    /// A sensor with a converter of its own.
    Board,
}

/// What the command line asks of a device.
pub(crate) struct Request<'a> {
    pub(crate) input: &'a input::Args,
    /// The input, if it has been opened already.
    pub(crate) opened: Option<Recording>,
    pub(crate) channels: channels::Options,
    pub(crate) tuner: &'a tuner::Args,
    pub(crate) adc: &'a adc::Args,
    pub(crate) backend: Backend,
    pub(crate) waveform: Option<Waveform>,
    pub(crate) baud: u32,
    pub(crate) seed: u64,
}

/// The driver for `device`, and the part of the name that is left for it.
pub(crate) fn find(device: &str) -> (&'static dyn Driver, &str) {
    let claim = |driver: &'static dyn Driver| Some((driver, driver.claim(device)?));
    DRIVERS.into_iter().find_map(claim).expect("a board claims any name")
}

/// The name of the RTL in a simulator.
pub(crate) const RTL: &str = "rtl";

/// What the user is told while Verilator compiles.
pub(crate) const BUILDING_SIMULATOR: &str =
    "building the simulator, which takes up to a minute for each new size";

struct Simulated;

impl Driver for Simulated {
    fn claim<'a>(&self, device: &'a str) -> Option<&'a str> {
        ["model", RTL].contains(&device).then_some(device)
    }

    fn class(&self) -> Class {
        Class::Simulated
    }

    fn open(&self, address: &str, request: Request<'_>) -> Result<Setup> {
        let Request { input, opened, channels, tuner, mut backend, waveform, seed, .. } = request;
        backend.rtl = (address == RTL).then(|| simulator(waveform));
        if let Some(path) = &input.path {
            let recording = opened.map_or_else(|| open_recording(input, path, None), Ok)?;
            return Setup::recording(recording, &channels, &backend);
        }
        if input.swap_iq {
            let cause = "the built-in band is not mirrored: leave out --swap-iq";
            return Err(Error::Setting(cause.into()));
        }
        match tuner.simulated_settle() {
            Some(settle) => Setup::built_in_sweep(
                seed,
                input.rate,
                settle,
                tuner.command()?,
                &channels,
                &backend,
            ),
            None => Setup::built_in(seed, input.center, input.rate, &channels, &backend),
        }
    }
}

struct RtlTcp;

impl Driver for RtlTcp {
    fn claim<'a>(&self, device: &'a str) -> Option<&'a str> {
        Some(device.strip_prefix("rtl_tcp://")?.trim_end_matches('/'))
    }

    fn class(&self) -> Class {
        Class::Radio
    }

    fn open(&self, address: &str, request: Request<'_>) -> Result<Setup> {
        let Request { input, channels, tuner, backend, .. } = request;
        Setup::rtl_tcp(address, &tuner.rtl_tcp(input), input.center, &channels, &backend)
    }
}

struct Soapy;

impl Driver for Soapy {
    fn claim<'a>(&self, device: &'a str) -> Option<&'a str> {
        let arguments = device.strip_prefix("soapy:").map(|rest| rest.trim_start_matches('/'));
        arguments.or((device == "soapy").then_some(""))
    }

    fn class(&self) -> Class {
        Class::Radio
    }

    fn open(&self, address: &str, request: Request<'_>) -> Result<Setup> {
        let Request { input, channels, tuner, backend, .. } = request;
        Setup::soapy(address, &tuner.soapy(input), input.center, &channels, &backend)
            .map_err(flags::name_in_soapy_error)
    }

    fn list(&self) -> Result<Vec<Candidate>> {
        Ok(local_radios()?)
    }
}

struct Board;

impl Driver for Board {
    fn claim<'a>(&self, device: &'a str) -> Option<&'a str> {
        Some(device)
    }

    fn class(&self) -> Class {
        Class::Board
    }

    fn open(&self, name: &str, request: Request<'_>) -> Result<Setup> {
        let Request { input, channels, tuner, adc, backend, baud, .. } = request;
        let sensor = Sensor::open(link::open(name, baud)?)?;
        if input.path.is_some() && !sensor.info().paced && adc.any() {
            let cause =
                "an injected recording does not pass the converter: leave out the --adc flags";
            return Err(Error::Setting(cause.into()));
        }
        let sensor = adc.apply(sensor, input.swap_iq && input.path.is_none())?;
        let params = sensor.info().params;
        if backend.points.is_some_and(|points| points != params.points()) {
            return Err(Error::Setting(format!(
                "this sensor was built with {} points: leave out --points",
                params.points()
            )));
        }
        if let Some(path) = &input.path {
            let copy = open_recording(input, path, Some(params.sample_bits()))?;
            return Setup::replay(sensor, name, copy, &channels, backend.verify);
        }
        let sensor = if backend.verify { sensor.tried_against_model()? } else { sensor };
        let rate_hz = input.rate.unwrap_or(sensor.info().sample_rate_hz);
        let sensor = sensor.with_rate(rate_hz);
        match tuner.command()? {
            Some(tuner) => Setup::tuned(sensor, name, tuner, input.center, &channels),
            None => Setup::board(sensor, name, input.center, &channels),
        }
    }

    fn list(&self) -> Result<Vec<Candidate>> {
        Ok(link::candidates())
    }
}

fn open_recording(input: &input::Args, path: &Path, sample_bits: Option<u32>) -> Result<Recording> {
    let mut options = input.options();
    options.sample_bits = sample_bits;
    Recording::open(path, &options)
}

fn simulator(waveform: Option<Waveform>) -> Simulator {
    status::working(BUILDING_SIMULATOR);
    let mut simulator = Simulator::default();
    simulator.waveform = waveform;
    if simulator.engine == Engine::RustHdl {
        let place = if cfg!(windows) { "in WSL, " } else { "" };
        terminal::note(format_args!(
            "note: simulating in rust-hdl; Verilator is about a thousand times faster ({place}apt install verilator)",
        ));
    }
    simulator
}
