//! The model of the whole sensor.

use crate::channelizer::Channelizer;
use crate::channelizer::batch::{self, Batch};
use crate::detector::Detector;
use crate::detector::stream::Stream;
use crate::frontend::Frontend;
use crate::{Bus, Sample, Source, zoom};
use holescan_rtl::Params;
use holescan_rtl::registers::detector::{COMMAND, Stop, command};
use holescan_rtl::registers::frontend::CAPTURE;
use holescan_rtl::registers::identity::{self, MAGIC, MAP_VERSION, geometry, input};
use std::io;

/// Samples that one bus access may work through, so that a long run can be polled and aborted.
const SAMPLES_PER_ACCESS: usize = 1 << 20;

/// What a simulated sensor is told about its source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Straps {
    /// Samples a second; 0 if unknown.
    pub sample_rate_hz: u32,
    /// The source has no Q channel.
    pub real: bool,
}

/// The sensor in software. It has the RTL's registers and gives the same value in each
/// bit of them, for a source that advances only while a cycle runs.
pub struct Model {
    params: Params,
    straps: Straps,
    scratch: u32,
    source: Box<dyn Source>,
    frontend: Frontend,
    zoom: zoom::Control,
    stream: Stream,
    detector: Detector,
}

impl Model {
    /// A sensor as at power-up, with the largest capture RAM.
    pub fn new(params: Params, source: Box<dyn Source>, straps: Straps) -> Self {
        Self::using(batch::fastest(&params), params, source, straps)
    }

    /// The same sensor without vector instructions: many times slower, and a check on [`Self::new`].
    pub fn portable(params: Params, source: Box<dyn Source>, straps: Straps) -> Self {
        Self::using(Box::new(Channelizer::new(&params)), params, source, straps)
    }

    fn using(
        batch: Box<dyn Batch>,
        params: Params,
        source: Box<dyn Source>,
        straps: Straps,
    ) -> Self {
        Self {
            params,
            straps,
            scratch: 0,
            source,
            frontend: Frontend::new(&params, CAPTURE.words as usize, straps.real),
            zoom: zoom::Control::new(&params),
            stream: Stream::new(&params, batch),
            detector: Detector::new(&params),
        }
    }

    /// Lets a run in progress take some frames.
    fn advance(&mut self) -> io::Result<()> {
        let Self { source, frontend, zoom, stream, detector, .. } = self;
        let external = frontend.external();
        let mut read_raw = |frontend: &mut Frontend, samples: &mut [Sample]| {
            if !external {
                return Ok(frontend.generate(samples));
            }
            let count = source.read(samples)?;
            frontend.convert(&mut samples[..count]);
            Ok(count)
        };
        let decimation = zoom.active.as_ref().map_or(1, |active| active.decimation());
        let mut read = |samples: &mut [Sample]| match &mut zoom.active {
            Some(active) => active.read(samples, frontend, &mut read_raw),
            None => read_raw(frontend, samples),
        };
        for _ in 0..SAMPLES_PER_ACCESS.div_ceil(self.params.points() * decimation) {
            if !detector.busy() {
                break;
            }
            match stream.next(&mut detector.map, &mut read)? {
                Some((sums, overload)) => detector.frame(sums, overload),
                None if external => detector.stop(Stop::InputEnded),
                // More may yet be injected.
                None => break,
            }
        }
        Ok(())
    }

    fn read_identity(&self, address: u32) -> u32 {
        match address {
            _ if address == identity::ID.address => MAGIC,
            _ if address == identity::VERSION.address => MAP_VERSION,
            _ if address == identity::GEOMETRY.address => {
                geometry::LOG2_POINTS.put(self.params.log2_points())
                    | geometry::SAMPLE_BITS.put(self.params.sample_bits())
                    | geometry::ZOOM.put(self.params.has_zoom().into())
                    | geometry::MOMENTS.put(self.params.has_moments().into())
            }
            _ if address == identity::SAMPLE_RATE_HZ.address => self.straps.sample_rate_hz,
            _ if address == identity::INPUT.address => {
                input::REAL.put(self.frontend.real_input().into()) | input::PACED.mask()
            }
            _ if address == identity::SCRATCH.address => self.scratch,
            _ => 0,
        }
    }
}

impl Bus for Model {
    fn read(&mut self, address: u32) -> io::Result<u32> {
        self.advance()?;
        let ahead = self.frontend.read(address) | self.zoom.read(address);
        Ok(self.read_identity(address) | ahead | self.detector.read(address))
    }

    fn write(&mut self, address: u32, word: u32) -> io::Result<()> {
        if address == identity::SCRATCH.address {
            self.scratch = word;
        }
        if address == COMMAND.address && !self.detector.busy() {
            if command::RESTART.is_set(word) {
                self.source.restart()?;
                self.frontend.restart();
                self.zoom.restart(word);
                self.frontend.zoomed = self.zoom.active.is_some();
                self.stream.restart();
            }
            if command::START.is_set(word) {
                self.frontend.start_run();
            }
        }
        self.frontend.write(address, word);
        self.zoom.write(address, word);
        self.detector.write(address, word);
        self.advance()
    }
}
