//! From a sweep file to its report.

use super::averaging::{Averaging, floor_and_averaging};
use super::findings::{Judged, report};
use super::measure::{Measured, Placed, measure};
use crate::channels;
use crate::detect::{Evidence, judge};
use crate::floor::{Geometry, Marks, NoiseFloor, Standing, TraceFloor};
use crate::input::SweepFile;
use crate::report::{Report, Warning};
use crate::scan::error::ScanError;
use crate::scan::options::{Floor, Options, Passband};
use crate::units::power_ratio;
use std::time::{Instant, SystemTime};

/// Finds holes in a sweep file. Levels, and a floor that is given, are in the file's own unit.
///
/// ```no_run
/// use holescan::input::Input;
///
/// if let Input::Sweeps(file) = Input::open("venue.csv", &Default::default())? {
///     println!("{}", holescan::scan::scan_sweeps(*file, &Default::default(), &Default::default())?);
/// }
/// # Ok::<(), holescan::Error>(())
/// ```
///
/// # Errors
/// If the file is damaged, or its range or step does not suit the channels. There is no sensor, so
/// `options` must not ask for a dwell, a watch, a budget or a calibration.
pub fn scan_sweeps(
    mut file: SweepFile,
    channels: &channels::Options,
    options: &Options,
) -> Result<Report, ScanError> {
    let (started, start_time) = (Instant::now(), SystemTime::now());
    check(options)?;

    // file -> spectrum
    let mut measured = measure(&mut file, channels, options.signal_width_hz)?;
    options.check_passband(&measured.roster.channels)?;
    // spectrum -> floor
    let marks = Marks::new(&measured.spectrum, &measured.hops);
    let (floor, averaging, doubt) = floor(&mut measured, &marks, options)
        .ok_or_else(|| ScanError::NoLevels(file.name.clone()))?;
    // floor -> detect. Every channel is a chance to be wrong, so they share the error.
    let sureness = (measured.roster.channels.len() as f64 / options.search.error).ln();
    let mut evidence = Evidence::new(&measured.spectrum, &floor, options.search.gamma, sureness);
    let blocks = 0..measured.spectrum.blocks.len();
    let judge = |placed: &Option<Placed>| {
        let Placed { target, touched, share } = placed.as_ref()?;
        let coverage = measured.coverage[touched.clone()].iter().copied().fold(1.0, f64::min);
        let needed = sureness / (coverage * averaging.fresh_share);
        evidence.demand(options.search.gamma * share, needed);
        Some(Judged::new(judge(&evidence, target, &blocks), &evidence, target, coverage > 0.0))
    };
    let judged = Vec::from_iter(measured.placed.iter().map(judge));
    // detect -> select -> report
    let mut report = report(
        &file,
        measured,
        floor,
        averaging,
        &judged,
        [doubt, marks.has_leakage().then_some(Warning::SweepLeaks)],
        options,
    )?;

    report.start_time.get_or_insert(start_time);
    report.wall_time_s = started.elapsed().as_secs_f64();
    Ok(report)
}

fn check(options: &Options) -> Result<(), ScanError> {
    let unusable = [
        (options.dwell.is_some(), "a dwell"),
        (options.watch, "a watch"),
        (options.search.budget.is_some(), "a budget"),
        (matches!(options.floor, Floor::Calibrated(_)) || options.keep_floor, "a calibration"),
    ];
    if let Some((_, what)) = unusable.into_iter().find(|&(is_asked, _)| is_asked) {
        return Err(ScanError::NeedsSamples(what));
    }
    options.search.check(1)?;
    options.rules.check()?;
    options.check_floor()
}

/// The floor to test against, and what stands against it. It sets the spectrum's readings too. None
/// if nothing was measured.
fn floor(
    measured: &mut Measured,
    marks: &Marks,
    options: &Options,
) -> Option<(NoiseFloor, Averaging, Option<Warning>)> {
    let grid = measured.grid;
    let heard = match &options.passband {
        Some(Passband::Within(range_hz)) => {
            grid.between(grid.place(range_hz.start), grid.place(range_hz.end))
        }
        _ => 0..grid.bins,
    };
    let geometry = Geometry { bin_hz: grid.step_hz, marks, heard };
    let (estimated, averaging) = floor_and_averaging(measured, &geometry)?;

    let stated = match options.floor {
        Floor::Given(db) => Some(power_ratio(db - f64::from(grid.unit_db))),
        _ => None,
    };
    let doubt = match estimated {
        _ if stated.is_some() => None,
        TraceFloor { may_be_signal: true, .. } if options.passband.is_none() => {
            Some(Warning::SweepMayBeOneSignal)
        }
        _ => estimated.lacks_gap.then_some(Warning::SweepHasNoClearFloor),
    };
    let mut floor = estimated.settled(marks, stated);
    floor.demote(Standing::Ambiguous, |_| doubt.is_some());
    floor.demote(Standing::StopBand, |bin| !geometry.heard.contains(&bin));
    Some((floor, averaging, doubt))
}
