//! Blind scans of random scenes, through the library's public API. The benchmark
//! `examples/scenes.rs` shares this file with the tests.

use holescan::input::{self, Recording};
use holescan::scan::{Backend, Options, Setup, scan};
use holescan::{Error, Result, channels};
use holescan_testbench::scene::{Mark, Scene, Score};
use rayon::prelude::*;
use std::io::Write;
use std::ops::Range;

/// Scans the scene of each seed, on every core. `inspect` is shown each scene, the channels that
/// were named in it, and its mark.
pub(crate) fn score(
    seeds: Range<u64>,
    inspect: impl Fn(&Scene, &[usize], &Mark) -> Result<()> + Sync,
) -> Result<Score> {
    let mark = |seed| {
        let scene = Scene::new(seed);
        let named =
            holes(&scene).map_err(|error| Error::Input(format!("scene {seed}: {error}")))?;
        let mark = Mark::new(&scene, &named);
        inspect(&scene, &named, &mark).map(|()| mark)
    };
    seeds.into_par_iter().map(mark).collect::<Result<_>>().map(Score)
}

/// The numbers of all the channels that a scan names, in ascending order.
fn holes(scene: &Scene) -> Result<Vec<usize>> {
    // A file, since a pipe has no known length and cannot be read twice.
    let mut file = tempfile::NamedTempFile::new().map_err(Error::io("cannot make a file"))?;
    file.write_all(&scene.data).map_err(Error::io("cannot write the samples"))?;
    let mut input = input::Options::default();
    input.format = Some(scene.format.parse()?);
    (input.sample_rate_hz, input.center_hz) = (Some(scene.rate_hz), Some(scene.center_hz));
    let mut plan = channels::Options::default();
    (plan.width_hz, plan.range_hz) = (Some(scene.width_hz), Some(scene.range_hz.clone()));
    let mut options = Options::default();
    options.search.holes_wanted = None;

    let setup =
        Setup::recording(Recording::open(file.path(), &input)?, &plan, &Backend::default())?;
    let report = scan(setup, &options, &mut |_| Ok(()))?;
    let mut named =
        Vec::from_iter(report.named_holes().map(|hole| scene.channel_at(hole.channel.center_hz())));
    named.sort_unstable();
    Ok(named)
}
