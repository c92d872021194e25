//! A recording, written to a live sensor over its link.

use crate::link::Op;
use crate::{Error, Result};
use holescan_rtl::registers::frontend::INJECT;
use holescan_rtl::{PRIMING_BLOCKS, Params};
use holescan_testbench::frontend::to_word;
use holescan_testbench::zoom::Setting;
use holescan_testbench::{Sample, Source};

/// Gives a sensor the samples of one frame at a time, and only while a run waits for them. The
/// sensor then counts the same frames as a paced one.
pub(super) struct Injector {
    source: Box<dyn Source>,
    params: Params,
    /// How the down-converter is set. If it is bypassed, that is the same as no decimation.
    setting: Setting,
    blocks: u64,
    /// The last block, which zeros filled up, has been given.
    ended: bool,
}

/// What to do for a run that has not finished.
pub(super) enum Feed {
    /// The last frame is still on its way.
    Wait,
    /// Send these.
    Samples(Vec<Op>),
    /// There will be no more frames.
    Ended,
}

impl Injector {
    pub(super) fn new(source: Box<dyn Source>, params: Params) -> Self {
        Self { source, params, setting: Setting::default(), blocks: 0, ended: false }
    }

    pub(super) fn restart(&mut self, setting: Option<Setting>) -> Result<()> {
        (self.setting, self.blocks, self.ended) = (setting.unwrap_or_default(), 0, false);
        self.source.restart().map_err(Error::unreadable)
    }

    /// The next step, given the sensor's `FRAME`.
    pub(super) fn feed(&mut self, frame: u32) -> Result<Feed> {
        let points = self.params.points() as u64;
        let outputs = (u64::from(frame) + PRIMING_BLOCKS as u64 + 1) * points;
        let blocks_for = |outputs| self.setting.inputs_for(outputs).div_ceil(points);
        // As in the model, the frame counts if the input reaches all but its last sample.
        let (least, needed) = (blocks_for(outputs - 1), blocks_for(outputs));
        let mut ops = Vec::new();
        while self.blocks < needed && (!self.ended || self.blocks >= least) {
            for burst in self.next_block()?.chunks(INJECT.words as usize) {
                let words = burst.iter().map(|&raw| to_word(raw, self.params.sample_bits()));
                ops.push(Op::Write { address: INJECT.address, words: words.collect() });
            }
        }
        Ok(match ops.is_empty() {
            // Part of a block could release a frame that the model does not count.
            _ if self.blocks < needed => Feed::Ended,
            false => Feed::Samples(ops),
            true => Feed::Wait,
        })
    }

    fn next_block(&mut self) -> Result<Vec<Sample>> {
        let (mut block, mut filled) = (vec![Sample::default(); self.params.points()], 0);
        while filled < block.len() && !self.ended {
            let count = self.source.read(&mut block[filled..]).map_err(Error::unreadable)?;
            (filled, self.ended) = (filled + count, count == 0);
        }
        block[filled..].fill(Sample::default());
        self.blocks += 1;
        Ok(block)
    }
}
