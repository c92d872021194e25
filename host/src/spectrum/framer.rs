//! Cuts the tape into runs of whole frames, none of which spans a gap.

use super::excerpt::Excerpt;
use super::zoomed::Zoomed;
use crate::source::Tape;
use holescan_rtl::{Params, TAPS};
use holescan_testbench::Sample;
use holescan_testbench::zoom::Setting;
use std::io;

pub(super) struct Framer {
    params: Params,
    tape: Tape,
    zoomed: Option<Zoomed>,
    /// The samples that have been read of the next frame.
    begun: Vec<Sample>,
    /// An excerpt must be unbroken. So after a gap or a retune another is begun, until it is the longer.
    since_gap: Option<Excerpt>,
}

impl Framer {
    pub(super) fn new(params: &Params, tape: Tape) -> Self {
        Self { params: *params, tape, zoomed: None, begun: Vec::new(), since_gap: None }
    }

    /// Forgets the samples in hand.
    pub(super) fn start_afresh(&mut self) {
        self.begun.clear();
        self.since_gap = Some(Excerpt::default());
    }

    /// Takes the samples through a down-converter from here on.
    pub(super) fn zoom(&mut self, setting: Setting) {
        self.zoomed = Some(Zoomed::new(&self.params, setting));
    }

    /// Fills `samples` as far as the next gap, and returns the frames that they make: none only at
    /// the end of the input. `now` is the air time before them, in frames.
    pub(super) fn read(
        &mut self,
        samples: &mut [Sample],
        now: u64,
        excerpt: &mut Excerpt,
    ) -> io::Result<usize> {
        let (points, mut filled) = (self.params.points(), self.begun.len());
        samples[..filled].copy_from_slice(&self.begun);
        while filled < samples.len() {
            let room = &mut samples[filled..];
            let count = match &mut self.zoomed {
                Some(zoomed) => zoomed.read(&self.tape, room)?,
                None => self.tape.read_for_analyser(room)?,
            };
            if count > 0 {
                self.keep(&room[..count], excerpt);
                filled += count;
            } else if filled < TAPS * points && self.cross_gap(now) {
                filled = 0;
            } else {
                // The frames before a gap are given first.
                break;
            }
        }
        let frames = (filled / points).saturating_sub(TAPS - 1);
        samples[frames * points..filled].clone_into(&mut self.begun);
        Ok(frames)
    }

    /// Goes on, if the tape has stopped only at a gap.
    fn cross_gap(&mut self, now: u64) -> bool {
        let decimation = self.zoomed.as_ref().map_or(0, |it| it.setting.log2_decimation);
        let next_end = ((now + TAPS as u64) * self.params.points() as u64) << decimation;
        let crosses = self.tape.take_analyser_across_gap(next_end);
        if crosses {
            self.start_afresh();
        }
        crosses
    }

    fn keep(&mut self, samples: &[Sample], excerpt: &mut Excerpt) {
        self.since_gap.as_mut().unwrap_or(excerpt).extend(&self.params, samples);
        let is_longer = |it: &mut Excerpt| it.samples().len() > excerpt.samples().len();
        if let Some(longer) = self.since_gap.take_if(is_longer) {
            *excerpt = longer;
        }
    }
}
