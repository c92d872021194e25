//! Recordings, read as streams of samples in constant memory.
//!
//! ```no_run
//! use holescan::input::{Options, Recording};
//!
//! let recording = Recording::open("g001_433.92M_250k.cu8", &Options::default())?;
//! assert_eq!(recording.metadata.sample_rate_hz, 250e3);
//! # Ok::<(), holescan::Error>(())
//! ```

mod any;
mod blank;
mod blocks;
mod container;
mod convert;
mod counts;
mod decode;
mod facts;
mod format;
mod gain;
mod misread;
mod name;
mod options;
mod payload;
mod rails;
mod reader;
mod refusal;
mod sdriq;
mod settle;
pub(crate) mod sigmf;
mod silence;
mod stereo;
mod stream;
mod sweep;
#[cfg(test)]
mod tests;
mod timeline;
mod wav;

use crate::{Error, Result};
pub use any::Input;
use blocks::Blocks;
pub(crate) use container::files_behind;
use container::{Container, Storage};
use convert::Converter;
pub use counts::{Counts, Monitor};
use facts::Facts;
pub use format::SampleFormat;
use holescan_rtl::Params;
use holescan_testbench::Source;
pub(crate) use misread::likelier as likelier_format;
pub use options::Options;
use reader::Reader;
use refusal::Refusal;
use std::io::{self, IsTerminal, Read};
use std::path::Path;
use std::time::SystemTime;
use stream::Stream;
pub use sweep::SweepFile;
pub(crate) use sweep::{Level, Sweep};
pub(crate) use timeline::Timeline;

/// The most gain, or loss, that may be asked for.
const MAX_GAIN_DB: f64 = 400.0;

/// What is known about a recording once it is open.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Metadata {
    /// Its path, or "standard input".
    pub name: String,
    /// How its samples are stored, and whether they are real.
    pub format: SampleFormat,
    /// The sample rate.
    pub sample_rate_hz: f64,
    /// The frequency at DC, if it is known.
    pub center_hz: Option<f64>,
    /// The index in the recording of the first sample that is read.
    pub first_sample: u64,
    /// How many samples will be read, at most, if that is known. Blank stretches are cut out, so
    /// the source may give fewer.
    pub samples: Option<u64>,
    /// When the first sample that is read was taken, if that is known.
    pub start_time: Option<SystemTime>,
    /// Whether a restart goes back to the first sample. On a pipe it carries on.
    pub rewinds: bool,
    /// The width of the samples that the source gives: 12 for 8-bit formats, otherwise 16.
    pub sample_bits: u32,
    /// The recording's full scale as a multiple of the sensor's, `2^(sample_bits - 1)`.
    pub gain: f64,
    /// What the options did not say, and where it was taken from.
    pub assumptions: Vec<String>,
    pub(crate) storage: Storage,
}

/// An open recording.
#[non_exhaustive]
pub struct Recording {
    /// What is known about it.
    pub metadata: Metadata,
    /// What reading it has turned up so far.
    pub monitor: Monitor,
    /// Its samples, scaled for the sensor and without their blank stretches.
    pub source: Box<dyn Source>,
}

impl Recording {
    /// Opens a raw, WAV, SDRangel or SigMF recording. The path `-` is standard input.
    ///
    /// # Errors
    /// If the recording cannot be read or holds no signal, if nothing gives its format or rate, or
    /// if its samples are plainly in another format.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        let path = path.as_ref();
        if path == Path::new("-") {
            if io::stdin().is_terminal() {
                let why = "standard input is a terminal: pipe samples into it, or name a file";
                return Err(Error::Input(why.to_owned()));
            }
            return Self::from_reader(io::stdin(), "standard input", options);
        }
        let container = Container::open(path, &settle::given(options), options.stop)?;
        let named = name::facts(&path.file_name().unwrap_or_default().to_string_lossy());
        let nameless = container.payload.stream.length().is_none()
            && named.format.is_none()
            && named.sample_rate_hz.is_none();
        Self::start(container, (!nameless).then_some(named), &path.to_string_lossy(), options)
    }

    /// Reads a recording from a stream that cannot be rewound. Messages call it `name`. Without a
    /// header or a format, it is taken to be cu8.
    pub fn from_reader(
        reader: impl Read + Send + 'static,
        name: &str,
        options: &Options,
    ) -> Result<Self> {
        let stream = Stream::pipe(move || Ok(reader), options.stop);
        let container = Container::recognise(stream, &settle::given(options), None);
        Self::start(container.map_err(|refusal| refusal.of(name))?, None, name, options)
    }

    fn start(
        container: Container,
        named: Option<Facts>,
        name: &str,
        options: &Options,
    ) -> Result<Self> {
        if let Some(bits) = options.sample_bits {
            Params::new(Params::MIN_POINTS, bits)?;
        }
        if options.gain_db.is_some_and(|db| !(-MAX_GAIN_DB..=MAX_GAIN_DB).contains(&db)) {
            return Err(Error::Setting(format!(
                "--input-gain must be within {MAX_GAIN_DB} dB of 0"
            )));
        }
        Self::look_ahead(container, named, name, options).map_err(|refusal| refusal.of(name))
    }

    fn look_ahead(
        Container { facts, mut payload, storage }: Container,
        named: Option<Facts>,
        name: &str,
        options: &Options,
    ) -> std::result::Result<Self, Refusal> {
        let mut settled = settle::settle(options, facts.clone(), named.clone())?;
        let (mut format, window) = (settled.format, settled.window.clone());
        let rewinds = payload.stream.length().is_some();
        let mut end = window.end;
        if rewinds {
            end = end.min(payload.skip(u64::MAX)? / format.bytes() as u64);
            payload.rewind()?;
        }
        let mut blocks = Blocks::open(payload, format, window.clone(), settled.sample_rate_hz)?;
        if facts.may_be_audio
            && options.format.is_none()
            && let Some((mono, why)) = stereo::as_mono(format, blocks.look_ahead())
        {
            settled = settle::settle(options, Facts { format: Some(mono), ..facts }, named)?;
            settled.assumptions.push(format!("real audio, as {why}; --format {format} reads I/Q"));
            blocks.reinterpret(mono);
            format = mono;
        }
        if !options.trust_format {
            misread::check(format, blocks.look_ahead())?;
        }
        blocks.warn(settled.conflicts);

        let converter = Converter::suited_to(format, blocks.look_ahead(), options);
        let Converter { sample_bits, gain, .. } = converter;
        if options.gain_db.is_none() && gain != 1.0 {
            let db = 20.0 * gain.log10();
            if db.abs() > MAX_GAIN_DB {
                return Err(format!(
                    "has values that no receiver gives, read as {format}: check --format"
                )
                .into());
            }
            settled.assumptions.push(format!("input gain {db:+.0} dB, to suit the sensor"));
        }

        let monitor = Monitor::default();
        let metadata = Metadata {
            name: name.to_owned(),
            format,
            sample_rate_hz: settled.sample_rate_hz,
            center_hz: settled.center_hz,
            first_sample: window.start,
            samples: (end != u64::MAX).then(|| end.saturating_sub(window.start)),
            start_time: settled.start_time.map(SystemTime::from),
            rewinds,
            sample_bits,
            gain,
            assumptions: settled.assumptions,
            storage,
        };
        let source = Box::new(Reader::new(blocks, converter, monitor.clone()));
        Ok(Self { metadata, monitor, source })
    }
}
