//! The parsers of files and of what people type, reached as a user of the library reaches them.

use holescan::channels::{self, Plan, Preset};
use holescan::input::{self, Input, Recording, SampleFormat};
use holescan::report::{Files, Report};
use holescan::scan::{Calibration, scan_sweeps};
use holescan::units;
use holescan_testbench::Sample;
use std::path::PathBuf;
use std::sync::LazyLock;

/// Samples for a name or for metadata to describe: noise, as cu8.
static SAMPLES: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let states =
        std::iter::successors(Some(1_u32), |it| Some(it.wrapping_mul(69069).wrapping_add(1)));
    states.take(512).map(|state| 112 + (state >> 27) as u8).collect()
});

/// A file in the folder that the script has made.
fn written(name: &str, bytes: &[u8]) -> PathBuf {
    let path = std::env::temp_dir().join(name);
    std::fs::write(&path, bytes).expect("the temporary folder can be written");
    path
}

/// Reads a recording, and then its start again. Blank stretches aside, a few blocks hold it all.
fn drain(recording: &mut Recording) {
    let mut samples = [Sample::default(); 4096];
    for _ in 0..64 {
        if !matches!(recording.source.read(&mut samples), Ok(1..)) {
            break;
        }
    }
    let _ = recording.source.restart().and_then(|()| recording.source.read(&mut samples));
}

/// Only the reading of a sweep file: no channel lies in it, which ends the scan there.
pub(crate) fn sweeps(bytes: &[u8]) {
    let mut channels = channels::Options::default();
    (channels.range_hz, channels.width_hz) = (Some(-3e14..-2e14), Some(1e14));
    scan(bytes, &channels);
}

/// The whole scan of a sweep file, which is far slower.
pub(crate) fn sweep_scans(bytes: &[u8]) {
    scan(bytes, &Default::default());
}

fn scan(bytes: &[u8], channels: &channels::Options) {
    let Ok(Input::Sweeps(file)) = Input::open(written("sweeps", bytes), &Default::default()) else {
        return;
    };
    if let Ok(report) = scan_sweeps(*file, channels, &Default::default()) {
        assert!(report.named_holes().all(|hole| hole.over_floor_db().is_some()), "{report}");
        assert!(!report.to_string().is_empty() && serde_json::to_string(&report).is_ok());
    }
}

/// WAV, RF64, SDRangel, SigMF archives and raw samples, with no options and with a rate.
pub(crate) fn containers(bytes: &[u8]) {
    let (path, mut options) = (written("recording", bytes), input::Options::default());
    options.sample_rate_hz = bytes.len().is_multiple_of(2).then_some(1e6);
    Recording::open(path, &options).iter_mut().for_each(drain);
}

/// Metadata, as a recording's own and as a file that annotations are added to.
pub(crate) fn sigmf(bytes: &[u8]) {
    let (data, meta) = (written("a.sigmf-data", &SAMPLES), written("a.sigmf-meta", bytes));
    let Ok(mut recording) = Recording::open(data, &Default::default()) else { return };
    drain(&mut recording);
    let (mut report, mut files) = (Report::default(), Files::default());
    report.recording = Some(recording.metadata);
    for path in [written("b.sigmf-meta", b""), meta] {
        files.sigmf = Some(path);
        let _ = files.write(&report);
    }
}

/// A line of text as a quantity with its unit, as a sample format, and as a recording's name.
pub(crate) fn words(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let _ = (units::parse_range(&text), units::parse_duration(&text), text.parse::<SampleFormat>());
    let _ = (
        units::parse_positive_frequency(&text),
        units::parse_frequency(&text).map(units::format_frequency),
    );
    let _ = units::parse_decibels(&text);
    let name = format!("_{}", text.replace(['/', '\\', '\0'], "_"));
    // No file system takes a longer name.
    if name.len() < 256 {
        let path = written(&name, &SAMPLES);
        let _ = Recording::open(&path, &Default::default());
        std::fs::remove_file(path).expect("it was just written");
    }
}

/// A channel list, with a width for its bare centres and without.
pub(crate) fn channels(bytes: &[u8]) {
    let mut options = channels::Options::default();
    options.list = Some(written("channels", bytes));
    options.width_hz = bytes.len().is_multiple_of(2).then_some(25e3);
    if let Ok(plan) = Plan::new(470e6..490e6, &options) {
        assert!(plan.channels.iter().all(|channel| channel.width_hz().is_finite()), "{plan:?}");
    }
}

/// A band's file, as it is and with another width and step.
pub(crate) fn bands(bytes: &[u8]) {
    let Ok(preset) = Preset::find(written("band.toml", bytes)) else { return };
    for (width_hz, step_hz) in [(None, None), (Some(25e3), None), (None, Some(1e6))] {
        let Ok(channels) = preset.channels(width_hz, step_hz) else { continue };
        assert!(channels.is_sorted_by_key(|channel| channel.low_hz));
        assert!(channels.iter().all(|it| it.low_hz >= 0.0 && it.width_hz() > 0.0));
    }
}

pub(crate) fn calibration(bytes: &[u8]) {
    if let Ok(calibration) = Calibration::load(&written("calibration", bytes)) {
        assert!(calibration.loud_channels() <= calibration.channels());
        calibration.noise_floor_dbfs();
    }
}
