//! `holescan emulate`.

use crate::args::{self, drivers};
use crate::{status, stop, terminal};
use holescan::channels::Channel;
use holescan::device::Layout;
use holescan::input::Recording;
use holescan::units::{decibels, format_frequency, parse_positive_frequency};
use holescan::{Error, Result};
use holescan_rtl::Params;
use holescan_testbench::board::{Fault, Miswired};
use holescan_testbench::signal::CongestedBand;
use holescan_testbench::sim::{Excerpt, Pty, Simulator, VirtualBoard};
use holescan_testbench::{Source, Straps};
use std::process::ExitCode;

/// As on the ULX3S 25F.
const DEFAULT_POINTS: usize = 1024;

/// A scan watches its holes until a paced input ends, so the built-in band must end.
const BUILT_IN_FRAMES: usize = 256;

/// A scan with no range centres a channel on the board's frequency, so one of the band's is there.
const BUILT_IN_CENTER_HZ: f64 = CongestedBand::CENTER_HZ + CongestedBand::CHANNEL_WIDTH_HZ / 2.0;

/// Serve the simulated RTL on a pseudo-terminal, whose path is the first line printed
#[derive(clap::Args)]
pub(crate) struct Args {
    /// The FFT size, a power of two from 64 to 65536 [default: 1024]
    #[arg(long)]
    points: Option<usize>,
    /// Use the FFT size that `scan` would choose for channels this wide
    #[arg(long, value_name = "HZ", value_parser = parse_positive_frequency, conflicts_with = "points")]
    channel_width: Option<f64>,
    /// Which built-in band to serve, when there is no INPUT
    #[arg(long, default_value_t = 1, conflicts_with = "path")]
    seed: u64,
    /// Repeat the input and never wait for the sensor, as a real converter does
    #[arg(long)]
    live: bool,
    /// A wiring mistake for `selftest` to find: offset-binary, reversed, stuck-low:i3,
    /// stuck-high:q11 or crossed:i9:i10
    #[arg(long, value_delimiter = ',')]
    fault: Vec<Fault>,
    #[command(flatten)]
    input: args::input::Args,
}

/// What the board's converter hears.
struct Feed {
    params: Params,
    source: Box<dyn Source>,
    straps: Straps,
    center_hz: Option<f64>,
}

pub(crate) fn run(args: Args) -> Result<ExitCode> {
    let Feed { params, source, straps, center_hz } = args.feed()?;
    let source = Miswired::new(source, &args.fault, params.sample_bits());
    let source = Box::new(source.map_err(|error| Error::Setting(error.to_string()))?);
    status::working(drivers::BUILDING_SIMULATOR);
    let board = VirtualBoard::new(params, source, straps, Simulator::default());
    let board = board.map_err(Error::io("cannot start the simulator"))?;
    let board = if args.live { board.live() } else { board };
    let mut pty = Pty::new().map_err(Error::io("cannot make a pseudo-terminal"))?;
    status::rest();
    let stop = stop::flag();
    terminal::print(pty.path())?;
    let width_hz = args.input.path.is_none().then_some(CongestedBand::CHANNEL_WIDTH_HZ);
    let option = |name, hz: Option<f64>| hz.map(|hz| format!(" --{name} {hz}")).unwrap_or_default();
    terminal::note(format_args!(
        "A virtual board of {} points at {} is running until Ctrl-C. Try:\n  \
         holescan scan --device {}{}{}",
        params.points(),
        format_frequency(straps.sample_rate_hz.into()),
        pty.path(),
        option("center", center_hz),
        option("channel-width", args.channel_width.or(width_hz)),
    ));
    pty.serve(board, stop).map_err(Error::io("the virtual board stopped"))?;
    Ok(ExitCode::SUCCESS)
}

impl Args {
    fn feed(&self) -> Result<Feed> {
        let Some(path) = &self.input.path else { return self.built_in_band() };
        let Recording { metadata, source, .. } = Recording::open(path, &self.input.options())?;
        for assumption in &metadata.assumptions {
            terminal::note(format_args!("assumed: {assumption}"));
        }
        if metadata.gain != 1.0 {
            terminal::note(format_args!(
                "note: the board reads {:+.1} dB against the recording; name the file to `scan` too, for true levels, a given floor or a calibration",
                decibels(metadata.gain.powi(2))
            ));
        }
        let rate_hz = metadata.sample_rate_hz;
        Ok(Feed {
            params: self.params(rate_hz, metadata.sample_bits)?,
            source,
            straps: straps(rate_hz, metadata.format.is_real())?,
            center_hz: metadata.center_hz,
        })
    }

    fn built_in_band(&self) -> Result<Feed> {
        if self.input.swap_iq {
            return Err(Error::Setting("--swap-iq is for a recording: name one".into()));
        }
        let rate_hz = self.input.rate.unwrap_or(CongestedBand::RATE_HZ);
        let center_hz = self.input.center.unwrap_or(BUILT_IN_CENTER_HZ);
        let (params, straps) = (self.params(rate_hz, 12)?, straps(rate_hz, false)?);
        let length = self.input.duration.map(|time| (time.as_secs_f64() * rate_hz) as usize);
        // Repeating an excerpt would splatter strong signals over the holes at every seam.
        let length = length.unwrap_or(if self.live {
            usize::MAX
        } else {
            BUILT_IN_FRAMES * params.points()
        });
        let source = CongestedBand::new(self.seed).source(&params, center_hz, rate_hz);
        let source = Box::new(Excerpt::new(source, length));
        Ok(Feed { params, source, straps, center_hz: Some(center_hz) })
    }

    fn params(&self, rate_hz: f64, sample_bits: u32) -> Result<Params> {
        let suited = |width_hz| Layout::points_for(&[Channel::new(0.0..width_hz)], rate_hz);
        let points = self.points.or(self.channel_width.map(suited));
        // A down-converter slows the simulation, and an FFT that was chosen for the channels needs none.
        let zooms = self.points.is_some() || self.channel_width.is_none();
        let params = Params::new(points.unwrap_or(DEFAULT_POINTS), sample_bits)?;
        Ok(params.with_zoom(zooms).with_moments(true))
    }
}

fn straps(rate_hz: f64, real: bool) -> Result<Straps> {
    if !(1.0..=u32::MAX.into()).contains(&rate_hz) {
        return Err(Error::Setting("a board's --rate must be from 1 Hz to 4.29 GHz".into()));
    }
    Ok(Straps { sample_rate_hz: rate_hz.round() as u32, real })
}
