//! Options that make a channel plan.

use holescan::channels::Options;
use holescan::units::{parse_positive_frequency, parse_range};
use std::ops::Range;
use std::path::PathBuf;

#[derive(clap::Args)]
#[group(id = "channel-options")]
#[command(next_help_heading = "Channels")]
pub(crate) struct Args {
    /// The width of each channel, such as 200k [default: about a hundredth of the range]
    #[arg(long, value_name = "HZ", value_parser = parse_positive_frequency, allow_hyphen_values = true)]
    channel_width: Option<f64>,
    /// Where to search, such as 88M:108M; channels start at its low end [default: the usable span]
    #[arg(long, value_name = "LOW:HIGH", value_parser = parse_range, allow_hyphen_values = true)]
    range: Option<Range<f64>>,
    /// Leave out channels that overlap this range; may be repeated
    #[arg(long, value_name = "LOW:HIGH", value_parser = parse_range, value_delimiter = ',', allow_hyphen_values = true)]
    exclude: Vec<Range<f64>>,
    /// A CSV list of channels, with columns such as name,low_mhz,high_mhz or name,center_mhz,width_khz
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    pub(crate) channels: Option<PathBuf>,
}

impl Args {
    pub(crate) fn options(&self) -> Options {
        let mut options = Options::default();
        options.width_hz = self.channel_width;
        options.range_hz = self.range.clone();
        options.excluded_hz = self.exclude.clone();
        options.list = self.channels.clone();
        options
    }
}
