//! Keeps each tuning's spectrum up to date: from the samples if the host has them, and from the
//! sensor's energies if it does not.

use super::live::Tap;
use crate::detect::{Aim, Target};
use crate::device::{Block, DeviceBand, Info, Layout, Section};
use crate::source::Tape;
use crate::spectrum::{Analyser, CloseUp, Spectrum, Sum};
use crate::{Error, Result};

/// A tuning that has been visited.
pub(super) struct Measured {
    pub(super) spectrum: Spectrum,
    /// Its sections, as the tests see them.
    pub(super) targets: Vec<Target>,
}

pub(super) struct Meter {
    pub(super) analyser: Option<Analyser>,
    /// For each tuning, once it has been visited.
    pub(super) tunings: Vec<Option<Measured>>,
    /// Where what is measured is shown as it comes, if anywhere.
    pub(super) tap: Option<Tap>,
    /// Whether a board has given any samples.
    pub(super) has_close_ups: bool,
    aim: Aim,
    info: Info,
}

impl Meter {
    pub(super) fn new(
        info: Info,
        tape: Option<Tape>,
        tunings: usize,
        signal_width_hz: f64,
        flank_hz: Option<f64>,
        avoids_dc: bool,
    ) -> Self {
        let points = info.params.points();
        let bins = |hz| hz * points as f64 / info.sample_rate_hz;
        let aim = Aim {
            seen: if info.real { points / 2..points } else { 0..points },
            dc: points / 2,
            signal_bins: bins(signal_width_hz),
            flank_bins: flank_hz.map(bins),
            has_every_bin: tape.is_some(),
            avoids_dc,
            leak_bins: 1.0,
        };
        let analyser = tape.map(|tape| Analyser::new(&info.params, tape));
        Self {
            analyser,
            tunings: (0..tunings).map(|_| None).collect(),
            tap: None,
            has_close_ups: false,
            aim,
            info,
        }
    }

    /// A tuning that has been visited.
    pub(super) fn measured(&self, tuning: usize) -> &Measured {
        self.tunings[tuning].as_ref().expect("the tuning has been visited")
    }

    /// A tuning's targets, and an empty spectrum with their probes.
    pub(super) fn aim_at(&self, layout: &Layout) -> Measured {
        let position = |hz| layout.position(&self.info, hz);
        let channels = layout.sections.iter().map(|Section { bins, channel, .. }| {
            (bins.clone(), position(channel.low_hz)..position(channel.high_hz))
        });
        let (targets, probes) = self.aim.targets(&Vec::from_iter(channels));
        let timed = Target::own_probes(&targets);
        let spectrum = Spectrum::new(self.info.params.points(), self.info.real, probes, timed);
        Measured { spectrum, targets }
    }

    /// Gets ready for the frames of a tuning that the receiver has just come to.
    pub(super) fn arrive(&mut self, tuning: usize, layout: &Layout) {
        self.tap.iter_mut().for_each(|tap| tap.arrive(tuning));
        if self.tunings[tuning].is_none() {
            self.tunings[tuning] = Some(self.aim_at(layout));
        }
        if let Some((analyser, measured)) =
            self.analyser.as_mut().zip(self.tunings[tuning].as_ref())
        {
            analyser.begin(&measured.spectrum);
        }
    }

    /// Analyses up to so many frames of the tuning that the receiver is on. Returns how many.
    pub(super) fn analyse(&mut self, tuning: usize, frames: u64) -> Result<u64> {
        let Some((analyser, measured)) = self.analyser.as_mut().zip(self.tunings[tuning].as_mut())
        else {
            return Ok(0);
        };
        let analysed = match &mut self.tap {
            Some(tap) => tap.analyse(analyser, &mut measured.spectrum, frames),
            None => analyser.analyse(&mut measured.spectrum, frames),
        };
        analysed.map_err(Error::unreadable)
    }

    /// Takes in the frames that the sensor has been through on the tuning that it is on.
    pub(super) fn follow(&mut self, band: &mut DeviceBand, tuning: usize) -> Result<()> {
        let block = band.collect(tuning)?;
        match &self.analyser {
            Some(analyser) => {
                self.analyse(tuning, band.elapsed().saturating_sub(analyser.now())).map(drop)?
            }
            None => self.add(band, tuning, &block),
        }
        Ok(())
    }

    /// Puts all that has been analysed of the tuning that the receiver is on in its spectrum.
    pub(super) fn flush(&mut self, tuning: usize) {
        self.tap.iter_mut().for_each(Tap::flush);
        if let Some((analyser, measured)) =
            self.analyser.as_mut().zip(self.tunings[tuning].as_mut())
        {
            analyser.flush(&mut measured.spectrum);
        }
    }

    /// Keeps a close-up of a tuning that has been visited.
    pub(super) fn add_close_up(&mut self, tuning: usize, close_up: CloseUp) {
        self.has_close_ups = true;
        self.tunings[tuning].iter_mut().for_each(|it| it.spectrum.close_ups.push(close_up.clone()));
    }

    /// Adds the sensor's energies.
    pub(super) fn add(&mut self, band: &DeviceBand, tuning: usize, block: &Block) {
        let cells = band.view(tuning).layout.cells.iter().zip(&block.energies).enumerate();
        let sums = cells.filter_map(|(row, (cell, &energy))| {
            let moments = block.moments.get(row).copied();
            Some(Sum { bins: cell.bins.clone(), energy: energy?, moments })
        });
        if let Some(measured) = self.tunings[tuning].as_mut().filter(|_| block.frames > 0) {
            measured.spectrum.add_sums(block.frames, band.elapsed(), &Vec::from_iter(sums));
            self.tap.iter_mut().for_each(|tap| tap.add_newest(&measured.spectrum));
        }
    }
}
