//! Channel plans: which ranges of frequency to judge.
//!
//! ```
//! use holescan::channels::{Options, Plan};
//!
//! let mut options = Options::default();
//! options.width_hz = Some(200e3);
//! options.excluded_hz.push(98e6..99e6);
//! assert_eq!(Plan::new(88e6..108e6, &options)?.channels.len(), 95);
//! # Ok::<(), holescan::Error>(())
//! ```

mod bands;
mod channel;
mod columns;
mod equal;
mod list;
mod number;
mod overlaps;
mod table;

use crate::text::printable;
use crate::units::format_range;
use crate::{Error, Result};
pub use bands::Preset;
use channel::STEPS_PER_HZ;
pub use channel::{Channel, MAX_CHANNELS};
pub(crate) use channel::{any_overlap, flank, span_hz};
pub(crate) use equal::assumed_width;
use equal::divide;
use std::ops::Range;
use std::path::PathBuf;

/// What the user asks of a plan. Frequencies are absolute.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The width of every channel, or of those for which a list gives only a centre.
    pub width_hz: Option<f64>,
    /// Where to search. Channels of equal width start at its low end.
    pub range_hz: Option<Range<f64>>,
    /// Channels that overlap any of these are left out.
    pub excluded_hz: Vec<Range<f64>>,
    /// A CSV file of channels, to use in place of equal ones.
    pub list: Option<PathBuf>,
    /// How far apart equal channels start, if not by their width. They may then overlap.
    pub step_hz: Option<f64>,
    /// A preset plan, to use in place of equal channels. A width or a step overrides its own.
    pub band: Option<Preset>,
}

impl Options {
    /// Whether a list or a preset says where the channels are.
    pub(crate) fn is_listed(&self) -> bool {
        self.list.is_some() || self.band.is_some()
    }

    fn check(&self) -> Result<()> {
        let is_bad = |hz: f64| !(1.0 / STEPS_PER_HZ..f64::INFINITY).contains(&hz);
        let refusals = [
            (self.width_hz.is_some_and(is_bad), "--channel-width must be at least 0.001 Hz"),
            (self.step_hz.is_some_and(is_bad), "--step must be at least 0.001 Hz"),
            (
                self.list.is_some() && (self.step_hz.is_some() || self.band.is_some()),
                "--channels says where each channel is: leave out --step and --band",
            ),
        ];
        let refusal = refusals.into_iter().find(|&(applies, _)| applies);
        refusal.map_or(Ok(()), |(_, refusal)| Err(Error::Setting(refusal.to_owned())))
    }
}

/// The channels to judge.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// At least one, in ascending order of their lower edges. They overlap only if a step, a list or
    /// a preset has them do so.
    pub channels: Vec<Channel>,
    /// What the options did not say, and what was taken instead.
    pub assumptions: Vec<String>,
    /// The excluded ranges that hold no channel.
    pub(crate) idle_exclusions_hz: Vec<Range<f64>>,
    /// The width of the narrowest channel, before the range and the exclusions removed any.
    pub(crate) narrowest_hz: f64,
    /// If channels overlap, the narrowest [`flank`] of any, likewise.
    pub(crate) flank_hz: Option<f64>,
}

impl Plan {
    /// Makes a plan. `usable_hz` is the range to divide if the options give neither range nor
    /// list; whether the channels fit a receiver is not checked. A list with no unit is read in
    /// the one that puts it in that range, and a preset keeps the channels that lie in it.
    ///
    /// # Errors
    /// If the list cannot be read, or there are no channels or too many.
    pub fn new(usable_hz: Range<f64>, options: &Options) -> Result<Self> {
        options.check()?;
        let mut assumptions = Vec::new();
        let range_hz = options.range_hz.clone().unwrap_or(usable_hz);
        let mut channels = match (&options.list, &options.band) {
            (Some(path), _) => list::read(path, options.width_hz, &range_hz, &mut assumptions)?,
            (None, Some(preset)) => preset.channels(options.width_hz, options.step_hz)?,
            (None, None) => divide(&range_hz, options.width_hz, options.step_hz, &mut assumptions)?,
        };
        let listed_hz = || channels.iter().map(Channel::width_hz).fold(f64::MAX, f64::min);
        let narrowest_hz =
            options.width_hz.filter(|_| options.list.is_none()).unwrap_or_else(listed_hz);
        let flank_hz = flank_hz(&channels, narrowest_hz, options);
        if let Some(preset) = &options.band {
            narrow(preset, &mut channels, &range_hz, options.range_hz.is_some(), &mut assumptions)?;
        } else if options.list.is_some() && options.range_hz.is_some() {
            channels.retain(|channel| channel.lies_within(&range_hz));
        }
        if channels.is_empty() {
            return Err(Error::Setting(
                "no listed channel lies within --range: widen it".to_owned(),
            ));
        }
        let in_vain = |range: &&Range<f64>| !channels.iter().any(|channel| channel.overlaps(range));
        let idle_exclusions_hz = options.excluded_hz.iter().filter(in_vain).cloned().collect();
        channels.retain(|channel| !options.excluded_hz.iter().any(|range| channel.overlaps(range)));
        if channels.is_empty() {
            return Err(Error::Setting("--exclude leaves no channel: exclude less".to_owned()));
        }
        if options.list.is_some() {
            channels = overlaps::tidy(channels, &mut assumptions);
        }

        Ok(Self { channels, assumptions, idle_exclusions_hz, narrowest_hz, flank_hz })
    }

    /// From the lowest edge to the highest.
    pub fn span_hz(&self) -> Range<f64> {
        span_hz(&self.channels)
    }
}

/// The narrowest flank among all the channels that some options describe. It sets the FFT's size and
/// the tests, so it must not depend on which of them are asked about.
fn flank_hz(channels: &[Channel], narrowest_hz: f64, options: &Options) -> Option<f64> {
    let among = |ascending: &[Channel]| {
        let pairs = ascending.windows(2).filter(|pair| any_overlap(pair));
        let of_pair = |pair: &[Channel]| flank(pair[0].width_hz(), pair[1].low_hz - pair[0].low_hz);
        pairs.map(of_pair).reduce(f64::min)
    };
    match (&options.list, &options.band) {
        // An overlap that comes from rounding is none.
        (Some(_), _) => among(&overlaps::tidy(channels.to_vec(), &mut Vec::new())),
        (None, Some(_)) => among(channels),
        // The range may have room for only one.
        (None, None) => {
            let step_hz = options.step_hz.filter(|&step_hz| step_hz < narrowest_hz)?;
            Some(flank(narrowest_hz, step_hz))
        }
    }
}

/// Keeps those of a preset's channels that lie in a range, which `is_given` or else all that the
/// input covers.
fn narrow(
    preset: &Preset,
    channels: &mut Vec<Channel>,
    range_hz: &Range<f64>,
    is_given: bool,
    assumptions: &mut Vec<String>,
) -> Result<()> {
    let (name, all, span) =
        (printable(&preset.name), channels.len(), format_range(&span_hz(&*channels)));
    channels.retain(|channel| channel.lies_within(range_hz));
    let range = format_range(range_hz);
    if channels.is_empty() {
        let (what, cure) = match is_given {
            true => ("--range", "widen it"),
            false => ("what the input covers", "check --center, or choose another --band"),
        };
        return Err(Error::Setting(format!(
            "{name} runs from {span}, and no channel of it lies within {what}, {range}: {cure}"
        )));
    }
    if channels.len() < all && !is_given {
        let kept = channels.len();
        assumptions
            .push(format!("only {kept} of the {all} channels of {name} lie in the input, {range}"));
    }
    assumptions.push(format!("you may transmit in {name}. {}", Preset::CAUTION));
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn plan(range_hz: Range<f64>, width_hz: f64, excluded_hz: Option<Range<f64>>) -> Result<Plan> {
        let excluded_hz = Vec::from_iter(excluded_hz);
        let options = Options {
            width_hz: Some(width_hz),
            range_hz: Some(range_hz),
            excluded_hz,
            ..Options::default()
        };
        Plan::new(0.0..1.0, &options)
    }

    #[test]
    fn channels_start_at_the_low_end_and_touching_an_exclusion_is_allowed() {
        let plan = plan(200.0..430.0, 50.0, Some(250.0..301.0)).unwrap();
        assert_eq!(plan.channels, [Channel::new(200.0..250.0), Channel::new(350.0..400.0)]);
        assert!(plan.idle_exclusions_hz.is_empty());
    }

    #[test]
    fn an_exclusion_that_meets_no_channel_is_noted() {
        assert_eq!(plan(2e6..4e6, 1e5, Some(2.0..3.0)).unwrap().idle_exclusions_hz, [2.0..3.0; 1]);
    }

    #[test]
    fn without_a_width_a_round_one_is_chosen_and_reported() {
        let plan = Plan::new(-9.6e6..9.6e6, &Options::default()).unwrap();
        assert_eq!(plan.channels.len(), 96);
        assert!(plan.assumptions[0].contains("200 kHz"));
    }

    #[test]
    fn impossible_plans_name_the_cure() {
        for (plan, cure) in [
            (plan(0.0..10.0, 11.0, None), "lower --channel-width"),
            (plan(0.0..1e12, 1.0, None), "raise --channel-width"),
            (plan(0.0..10.0, f64::NAN, None), "at least"),
            (plan(0.0..10.0, 5.0, Some(4.0..6.0)), "exclude less"),
        ] {
            assert!(plan.unwrap_err().to_string().contains(cure), "{cure}");
        }
    }

    #[test]
    fn a_step_lets_channels_overlap_or_stand_apart() {
        let starts = |step_hz| {
            let options =
                Options { width_hz: Some(40.0), step_hz: Some(step_hz), ..Options::default() };
            Vec::from_iter(
                Plan::new(100.0..200.0, &options).unwrap().channels.iter().map(|it| it.low_hz),
            )
        };
        assert_eq!(starts(20.0), [100.0, 120.0, 140.0, 160.0]);
        assert_eq!(starts(50.0), [100.0, 150.0]);
    }

    #[test]
    fn a_preset_is_narrowed_to_the_input_and_that_is_said() {
        let options = Options { band: Some(Preset::find("tv-us").unwrap()), ..Options::default() };
        let plan = Plan::new(480e6..500e6, &options).unwrap();
        assert_eq!((plan.channels.len(), plan.span_hz()), (3, 482e6..500e6));
        assert!(plan.assumptions[0].starts_with("only 3 of the 23"), "{:?}", plan.assumptions);
        let refusal = Plan::new(-1e6..1e6, &options).unwrap_err().to_string();
        assert!(refusal.contains("check --center"), "{refusal}");
    }

    #[test]
    fn neither_a_range_nor_an_exclusion_changes_the_flank() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, "low,high\n470M,470.2M\n470.025M,470.225M\n").unwrap();
        for whole in [
            Options { width_hz: Some(200e3), step_hz: Some(25e3), ..Options::default() },
            Options { band: Some(Preset::find("mics-eu").unwrap()), ..Options::default() },
            Options { list: Some(file.path().into()), ..Options::default() },
        ] {
            let ranged = Options { range_hz: Some(470e6..470.2e6), ..whole.clone() };
            let excluded = Options { excluded_hz: vec![470.2e6..480e6; 1], ..whole.clone() };
            for (options, is_alone) in [(whole, false), (ranged, true), (excluded, true)] {
                let plan = Plan::new(470e6..471e6, &options).unwrap();
                assert_eq!((plan.flank_hz, plan.channels.len() == 1), (Some(25e3), is_alone));
            }
        }
    }

    #[test]
    fn a_list_is_sorted_and_narrowed() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, "name,low,high\nc,50,70\nb,20,40\na,10,20\nd,60,80\n").unwrap();
        let mut options = Options { list: Some(file.path().into()), ..Options::default() };
        assert_eq!(Plan::new(0.0..1.0, &options).unwrap().channels.len(), 4);
        options.range_hz = Some(0.0..75.0);
        let names =
            Plan::new(0.0..1.0, &options).unwrap().channels.into_iter().flat_map(|c| c.name);
        assert_eq!(names.collect::<String>(), "abc");
        options.range_hz = Some(15.0..75.0);
        assert_eq!(Plan::new(0.0..1.0, &options).unwrap().narrowest_hz, 10.0);
    }

    proptest! {
        #![proptest_config(crate::seeded(128))]

        #[test]
        fn a_whole_number_of_widths_is_filled_exactly(
            low_hz in -6e9..6e9, width_hz in 1.0..1e6, count in 1..300_usize
        ) {
            let high_hz = low_hz + width_hz * count as f64;
            let channels = plan(low_hz..high_hz, width_hz, None).unwrap().channels;
            prop_assert_eq!(channels.len(), count);
            prop_assert!(channels.windows(2).all(|pair| pair[0].high_hz == pair[1].low_hz));
        }
    }
}
