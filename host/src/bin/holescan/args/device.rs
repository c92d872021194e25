//! Options that choose the sensor, and the setup that follows from them.

use super::drivers::{self, Class, Request};
use super::{channels, input, tuner};
use crate::{status, stop, terminal};
use holescan::input::{Input, Recording};
use holescan::output::write_whole;
use holescan::scan::{Backend, Setup};
use holescan::{Error, Result, link};
use holescan_testbench::sim::Waveform;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[group(id = "device-options")]
#[command(next_help_heading = "Device")]
pub(crate) struct Args {
    /// The sensor: model, rtl, a serial port's path, pcie:ADDRESS, rtl_tcp://HOST:PORT, or soapy:driver=NAME; `holescan devices` lists what is plugged in
    #[arg(long, default_value = "model", value_hint = clap::ValueHint::FilePath)]
    device: String,
    /// The serial port's speed
    #[arg(long, default_value_t = link::DEFAULT_BAUD)]
    baud: u32,
    /// Check the device against the bit-accurate model, cycle by cycle
    #[arg(long)]
    verify: bool,
    /// Write the waveforms of --device rtl to this file
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    vcd: Option<PathBuf>,
    /// The FFT size of the model or the RTL [default: eight bins to the narrowest channel]
    #[arg(long)]
    points: Option<usize>,
    /// Which built-in band to scan when there is no input
    #[arg(long, default_value_t = 1, conflicts_with = "path")]
    seed: u64,
    #[command(flatten)]
    adc: super::adc::Args,
    #[command(flatten)]
    input: input::Args,
    #[command(flatten)]
    channels: channels::Args,
    #[command(flatten)]
    tuner: tuner::Args,
}

impl Args {
    /// The files that will be read.
    pub(crate) fn inputs(&self) -> impl Iterator<Item = PathBuf> {
        let port = Some(PathBuf::from(&self.device)).filter(|port| port.exists());
        let named = [self.input.path.clone(), self.channels.file(), port];
        named.into_iter().flatten().chain(self.tuner.files())
    }

    /// The file that waveforms will be written to.
    pub(crate) fn vcd(&self) -> Option<&Path> {
        self.vcd.as_deref()
    }

    pub(crate) fn input(&self) -> &input::Args {
        &self.input
    }

    pub(crate) fn channels(&self) -> holescan::channels::Options {
        self.channels.options()
    }

    /// The options that were given and that only samples can use.
    pub(crate) fn for_samples(&self) -> impl Iterator<Item = (bool, &'static str)> {
        let own = [
            (self.device != "model", "--device"),
            (self.verify, "--verify"),
            (self.points.is_some(), "--points"),
        ];
        own.into_iter().chain(self.input.for_samples())
    }

    /// Opens the input, unless it is a recording for a board, which must first say how wide its samples are.
    pub(crate) fn open_input(&self) -> Result<Option<Input>> {
        self.check()?;
        let Some(path) = &self.input.path else { return Ok(None) };
        status::waiting("opening the input");
        let open = || Input::open(path, &self.input.options());
        match self.class() {
            Class::Simulated => open().map(Some),
            _ => Ok(path
                .is_file()
                .then(open)
                .and_then(Result::ok)
                .filter(|it| matches!(it, Input::Sweeps(_)))),
        }
    }

    /// Tells the user of some work on the samples. On a radio, a board or a pipe it takes as long as
    /// the signal does; otherwise it is all computing.
    pub(crate) fn announce(&self, doing: &str) {
        let is_piped = self.input.path.as_deref().is_some_and(|path| !path.is_file());
        match self.class() == Class::Simulated && !is_piped {
            true => status::working(doing),
            false => status::waiting(doing),
        }
    }

    fn class(&self) -> Class {
        drivers::find(&self.device).0.class()
    }

    /// Refuses options that the device would have to ignore.
    fn check(&self) -> Result<()> {
        let (class, has_input) = (self.class(), self.input.path.is_some());
        let (is_radio, has_command) = (class == Class::Radio, self.tuner.has_command());
        let is_tuned = is_radio || has_command;
        let is_built_in = class == Class::Simulated && !has_input;
        let refusals = [
            (
                self.vcd.is_some() && self.device != drivers::RTL,
                "only the RTL has waveforms: add --device rtl",
            ),
            (
                self.adc.any() && class != Class::Board,
                "the --adc flags are for a board: give its port as --device",
            ),
            (
                is_tuned && has_input,
                "a recording cannot be retuned: leave out the input, or the tuner",
            ),
            (is_radio && has_command, "a radio tunes by itself: leave out --tune-command"),
            (
                !is_radio && self.tuner.gain.is_some(),
                "--gain sets up a radio: add --device rtl_tcp://HOST:PORT or --device soapy:driver=NAME",
            ),
            (
                !is_tuned && self.tuner.has_correction(),
                "--ppm and --offset correct a tuner: add a radio as --device, or --tune-command; for a recording, give the true --center",
            ),
            (
                !is_tuned && !is_built_in && self.tuner.settle.is_some(),
                "--settle needs a tuner: add a radio as --device, or --tune-command",
            ),
        ];
        let refusal = refusals.into_iter().find(|&(applies, _)| applies);
        refusal.map_or(Ok(()), |(_, refusal)| Err(Error::Setting(refusal.into())))
    }

    /// Opens the sensor, and the input unless it is `opened`, and does `work` with them. Waveforms
    /// are written even if it fails, since that is when they are wanted most.
    pub(crate) fn with_setup<T>(
        &self,
        signal_width_hz: Option<f64>,
        opened: Option<Recording>,
        work: impl FnOnce(Setup) -> Result<T>,
    ) -> Result<T> {
        self.check()?;
        let waveform = self.vcd.as_ref().map(|_| Waveform::default());
        let mut backend = Backend::default();
        (backend.verify, backend.points) = (self.verify, self.points);
        backend.signal_width_hz = signal_width_hz;
        let request = Request {
            input: &self.input,
            opened,
            channels: self.channels(),
            tuner: &self.tuner,
            adc: &self.adc,
            backend,
            waveform: waveform.clone(),
            baud: self.baud,
            seed: self.seed,
        };
        let (driver, address) = drivers::find(&self.device);
        status::waiting("opening the device");
        let result = work(driver.open(address, request)?.with_stop_flag(stop::flag()));
        if let Some((path, waveform)) = self.vcd.as_ref().zip(waveform) {
            if waveform.is_full() {
                let limit = Waveform::LIMIT_BYTES >> 20;
                terminal::note(format_args!(
                    "note: the waveforms stop at {limit} MB; --start and --duration choose a part"
                ));
            }
            write_whole(path, &waveform.into_bytes())?;
        }
        result
    }
}
