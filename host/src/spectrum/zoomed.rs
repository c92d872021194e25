//! The analyser's own copy of the sensor's down-converter.

use crate::source::Tape;
use holescan_rtl::Params;
use holescan_testbench::Sample;
use holescan_testbench::zoom::{DownConverter, Setting};
use std::io;

/// The most raw samples that are read at a time.
const CHUNK_SAMPLES: u64 = 1 << 16;

/// Gives the analyser the samples that the sensor's channelizer gets.
pub(super) struct Zoomed {
    params: Params,
    pub(super) setting: Setting,
    converter: DownConverter,
    raw: Vec<Sample>,
}

impl Zoomed {
    pub(super) fn new(params: &Params, setting: Setting) -> Self {
        let converter = DownConverter::new(params, setting);
        Self { params: *params, setting, converter, raw: Vec::new() }
    }

    /// As [`Tape::read_for_analyser`]. Where the tape stops, the down-converter starts afresh, as the
    /// sensor's will.
    pub(super) fn read(&mut self, tape: &Tape, samples: &mut [Sample]) -> io::Result<usize> {
        let mut outputs = Vec::new();
        while outputs.is_empty() {
            let wanted = self.converter.inputs_for(samples.len() as u64).min(CHUNK_SAMPLES);
            self.raw.resize(wanted as usize, Sample::default());
            let count = tape.read_for_analyser(&mut self.raw)?;
            if count == 0 {
                self.converter = DownConverter::new(&self.params, self.setting);
                break;
            }
            self.converter.convert(&self.raw[..count], &mut outputs);
        }
        samples[..outputs.len()].copy_from_slice(&outputs);
        Ok(outputs.len())
    }
}
