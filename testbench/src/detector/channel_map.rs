//! The model of the channel map.

use crate::channelizer::CEILING;
use crate::channelizer::batch::Run;
use holescan_rtl::Params;
use holescan_rtl::registers::detector::{BINS_PER_MAP_WORD, map};
use std::sync::Arc;

/// Which bins make up which channel.
#[derive(Clone, Debug)]
pub struct ChannelMap {
    words: Vec<u32>,
    /// The table as runs of used bins, each with its channel's number. `None` after a write.
    runs: Option<Arc<Runs>>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Runs {
    /// The last entries may belong to a channel that the frame ends before it closes.
    pub(super) used: Vec<Run>,
    pub(super) channels: usize,
}

impl ChannelMap {
    /// A map with no channel in it.
    pub fn new(params: &Params) -> Self {
        Self { words: vec![0; params.points() / BINS_PER_MAP_WORD], runs: None }
    }

    /// Writes a word of the `MAP` register.
    pub fn write(&mut self, index: usize, word: u32) {
        if let Some(slot) = self.words.get_mut(index) {
            *slot = word;
            self.runs = None;
        }
    }

    /// The map as it stands. It is a new value after every write.
    pub(super) fn runs(&mut self) -> &Arc<Runs> {
        self.runs.get_or_insert_with(|| Arc::new(Runs::of(&self.words)))
    }

    /// Replaces `sums` with each channel's sum in one frame. Returns whether any saturated.
    pub fn sums(&mut self, power: &[u64], sums: &mut Vec<u64>) -> bool {
        let runs = self.runs();
        sums.clear();
        sums.resize(runs.channels + 1, 0);
        for (channel, bins) in &runs.used {
            sums[*channel] += power[bins.clone()].iter().sum::<u64>();
        }
        let saturated = sums.iter().any(|&sum| sum > CEILING);
        sums.pop();
        if saturated {
            sums.iter_mut().for_each(|sum| *sum = CEILING.min(*sum));
        }
        saturated
    }
}

impl Runs {
    fn of(words: &[u32]) -> Self {
        let mut runs = Self::default();
        for bin in 0..words.len() * BINS_PER_MAP_WORD {
            let (word, lane) = (words[bin / BINS_PER_MAP_WORD], 1 << (bin % BINS_PER_MAP_WORD));
            if map::USED.get(word) & lane != 0 {
                match runs.used.last_mut() {
                    Some((channel, bins)) if *channel == runs.channels && bins.end == bin => {
                        bins.end += 1;
                    }
                    _ => runs.used.push((runs.channels, bin..bin + 1)),
                }
            }
            runs.channels += usize::from(map::LAST.get(word) & lane != 0);
        }
        runs
    }
}
