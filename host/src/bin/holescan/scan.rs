//! `holescan scan`.

use crate::args::search::{HolesWanted, SearchArgs};
use crate::args::{device, outputs, rules};
use crate::{flags, status, terminal};
use holescan::input::{Input, Recording, SweepFile};
use holescan::procedure::Procedure;
use holescan::report::Report;
use holescan::scan::{Calibration, Floor, Notice, Options, Passband, scan_sweeps, try_scan};
use holescan::units::{parse_decibels, parse_duration, parse_positive_frequency, parse_range};
use holescan::{Error, Result};
use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

/// What `--help` starts with.
const EXAMPLES: &str = "\
Find free channels in a recording or a sweep file, on a device, or in a simulated band

Examples:
  holescan scan
      A simulated band, with its truth beside the answer
  holescan scan band.cs8 --rate 24M --center 98M --band fm-eu --plot band.png
      A recording; `holescan demo` makes this one
  holescan scan --device soapy:driver=rtlsdr --band fm-eu --dwell 1s --web 8080
      A dongle, with a live page
  holescan scan venue.csv --band mics-eu --holes 12 --intermod digital
      Twelve wireless microphones, from a spectrum analyser's file

Most scans need only:
  what to listen to    INPUT (with --rate and --center), or --device
  which channels       --band, or --range and --channel-width
  what to find         --holes, and --dwell for signals that pause

Exits with 0 if all the holes asked for were found, 1 if fewer were, 2 on an error, and 3 if the \
device disagrees with the model.";

#[derive(clap::Args)]
#[command(about = EXAMPLES.lines().next(), long_about = EXAMPLES)]
pub(crate) struct Args {
    /// How many free channels to find, or "all": with --spacing or --intermod, as many as fit
    #[arg(long, default_value = "3", value_name = "COUNT")]
    holes: HolesWanted,
    /// How long a hole must stay quiet [default: all of a recording; no time on a live source]
    #[arg(long, value_name = "TIME", value_parser = parse_duration, allow_hyphen_values = true)]
    dwell: Option<Duration>,
    /// Keep going: print a line when a hole is found or lost, and replace lost ones
    #[arg(long)]
    watch: bool,
    /// The level of a free channel in dBFS or a sweep file's own unit, or "blind" [default: estimated from the band]
    #[arg(long, value_name = "DBFS", value_parser = parse_floor, allow_hyphen_values = true)]
    noise_floor: Option<StatedFloor>,
    /// Take each channel's floor from a file that --save-calibration or `holescan calibrate` wrote
    #[arg(long, value_name = "FILE", conflicts_with = "noise_floor", value_hint = clap::ValueHint::FilePath)]
    calibration: Option<PathBuf>,
    /// Keep the floor that this scan finds, for --calibration; a sweep then visits all of its range
    #[arg(long, value_name = "FILE", conflicts_with = "calibration", value_hint = clap::ValueHint::FilePath)]
    save_calibration: Option<PathBuf>,
    /// Where the receiver hears, such as 99.5M:100.5M, or "full" [default: read from the band's shape]
    #[arg(long, value_name = "LOW:HIGH", value_parser = parse_passband, allow_hyphen_values = true)]
    passband: Option<Passband>,
    /// The narrowest signal that must be seen at --min-snr [default: the channel's width, at most 200k]
    #[arg(long, value_name = "HZ", value_parser = parse_positive_frequency, allow_hyphen_values = true)]
    signal_width: Option<f64>,
    /// Run one cycle at a time instead of queueing them all; the answer is the same
    #[arg(long)]
    stepped: bool,
    #[command(flatten)]
    device: device::Args,
    #[command(flatten)]
    rules: rules::Args,
    #[command(flatten)]
    outputs: outputs::Args,
    #[command(flatten)]
    search: SearchArgs,
}

/// The value of `--noise-floor`.
#[derive(Clone)]
struct StatedFloor {
    floor: Floor,
    /// It was written in dBm, which only a sweep file's levels can be.
    is_dbm: bool,
}

fn parse_floor(text: &str) -> std::result::Result<StatedFloor, &'static str> {
    let text = text.trim().to_ascii_lowercase();
    let in_dbm = text.strip_suffix("dbm");
    let floor = match parse_decibels(in_dbm.unwrap_or(&text)) {
        Ok(dbfs) => Floor::Given(dbfs),
        Err(_) if text == "blind" => Floor::Blind,
        Err(_) => return Err("give a level in dBFS, such as -62.5, or \"blind\""),
    };
    Ok(StatedFloor { floor, is_dbm: in_dbm.is_some() })
}

fn parse_passband(text: &str) -> Result<Passband> {
    match text.trim().eq_ignore_ascii_case("full") {
        true => Ok(Passband::Full),
        false => parse_range(text).map(Passband::Within),
    }
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    let files = args.outputs.files();
    let inputs = Vec::from_iter(args.device.inputs().chain(args.calibration.clone()));
    let more =
        Vec::from_iter(args.device.vcd().into_iter().chain(args.save_calibration.as_deref()));
    args.outputs.check(&more, &inputs)?;
    let input = args.device.input();

    let mut options = Options::default();
    options.search = args.search.settings(Procedure::Sequential, args.holes)?;
    options.rules = args.rules.rules();
    // The plot shows who survived each cycle, so it needs cycles to show.
    options.search.stepped = args.stepped || files.plot.is_some();
    options.floor = match &args.calibration {
        Some(path) => Floor::Calibrated(Calibration::load(path)?),
        None => args.noise_floor.clone().map(|stated| stated.floor).unwrap_or_default(),
    };
    (options.dwell, options.watch, options.all_levels) =
        (args.dwell, args.watch, files.need_levels());
    options.keep_floor = args.save_calibration.is_some();
    options.whole_range = files.need_whole_range() || options.keep_floor;
    (options.passband, options.signal_width_hz) = (args.passband.clone(), args.signal_width);
    options.duration = input.duration.filter(|_| input.path.is_none());

    let is_complete = match args.outputs.page()? {
        Some(page) => page.show(|feed| {
            // The page shows every level, and its downloads are the spectra for other tools.
            (options.feed, options.all_levels, options.whole_range) = (Some(feed), true, true);
            scan(args, options)
        })?,
        None => scan(args, options)?.is_complete(),
    };
    Ok(ExitCode::from(u8::from(!is_complete)))
}

/// Scans, and delivers the report.
fn scan(args: &Args, mut options: Options) -> Result<Report> {
    let (input, has_page) = (args.device.input(), options.feed.is_some());
    let is_piped = input.path.as_deref() == Some(Path::new("-"));
    let is_open_ended = is_piped && !args.watch && args.dwell.or(input.duration).is_none();
    if is_open_ended && !has_page && std::io::stderr().is_terminal() {
        terminal::note("watching until the input ends: Ctrl-C or --dwell gives an answer sooner");
    }
    let opened = args.device.open_input()?;
    let is_live = match &opened {
        Some(Input::Recording(recording)) => !recording.metadata.rewinds,
        Some(_) => false,
        None => !input.path.as_deref().is_some_and(Path::is_file),
    };
    options.watch |= has_page && is_live;
    let mut floor = None;
    let mut report = match opened {
        Some(Input::Sweeps(file)) => scan_file(args, *file, &options)?,
        Some(Input::Recording(recording)) => {
            scan_samples(args, Some(*recording), &options, &mut floor)?
        }
        _ => scan_samples(args, None, &options, &mut floor)?,
    };
    let saved = args.save_calibration.as_deref().map_or(Ok(()), |path| save(floor, path));
    args.outputs.deliver(&mut report, options.watch).and(saved)?;
    Ok(report)
}

fn save(floor: Option<Calibration>, path: &Path) -> Result<()> {
    let lacking = "was not written: the scan was stopped early, or found no floor to trust; scan a range with more free channels, or run `holescan calibrate`";
    floor.ok_or_else(|| Error::Input(format!("{} {lacking}", path.display())))?.save(path)
}

fn scan_file(args: &Args, file: SweepFile, options: &Options) -> Result<Report> {
    let own = [
        (args.watch, "--watch"),
        (args.dwell.is_some(), "--dwell"),
        (args.calibration.is_some(), "--calibration"),
        (args.save_calibration.is_some(), "--save-calibration"),
        (args.stepped, "--stepped"),
        (args.outputs.files().sigmf.is_some(), "--sigmf"),
    ];
    let all = own.into_iter().chain(args.search.for_samples()).chain(args.device.for_samples());
    let given = Vec::from_iter(all.filter_map(|(is_given, flag)| is_given.then_some(flag)));
    if !given.is_empty() {
        let flags = given.join(", ");
        return Err(Error::Setting(format!(
            "the input is a sweep file, which holds levels and no samples: leave out {flags}"
        )));
    }
    args.device.announce(&then_choosing("reading the sweeps", options));
    scan_sweeps(file, &args.device.channels(), options).map_err(flags::name_in_error)
}

/// What a scan is `doing`, with the search for a set if there will be one, as that can take longer.
fn then_choosing(doing: &str, options: &Options) -> String {
    format!("{doing}{}", if options.rules.any() { " and choosing a set" } else { "" })
}

/// The floor is put in `floor`, if the options say to keep it.
fn scan_samples(
    args: &Args,
    opened: Option<Recording>,
    options: &Options,
    floor: &mut Option<Calibration>,
) -> Result<Report> {
    if args.noise_floor.as_ref().is_some_and(|stated| stated.is_dbm) {
        return Err(Error::Setting(
            "samples have no level in dBm: give --noise-floor in dBFS".into(),
        ));
    }
    args.device.with_setup(args.signal_width, opened, |setup| {
        match options.watch {
            true => status::waiting("watching"),
            false => args.device.announce(&then_choosing("scanning", options)),
        }
        let listener = &mut |notice| {
            match notice {
                Notice::Event(event) => args.outputs.print_event(&event)?,
                Notice::Calibration(kept) => *floor = Some(kept),
                // Of a watch it would be one search's share, and not the watch's.
                Notice::Progress(share) if !options.watch => status::progress(share),
                _ => {}
            }
            Ok(())
        };
        try_scan(setup, options, listener).map_err(flags::name_in_error)
    })
}
