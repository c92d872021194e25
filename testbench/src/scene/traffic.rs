//! Who is on the air: from nobody to a band with no hole.

use super::dice::{Dice, power};
use super::emission::{Emission, OVERSAMPLING};
use super::keying::{Keying, regular};
use super::modulation::Modulation::{self, *};
use super::plan::Plan;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Band {
    Empty,
    Sparse,
    HalfFull,
    Crowded,
    /// Every channel but one or two has the same kind of signal, at about the same level.
    Multiplex,
    WideCentred,
    WideOffCentre,
    FilledByOfdm,
    FilledByFm,
    /// Filled until some time, or from it: to be told from a step in the gain.
    FilledForAWhile,
    /// Short bursts across the whole band.
    Packets,
}

/// The weakest ordinary signal: clear of the 6 dB at which a channel is busy.
const WEAKEST_DB: f64 = 7.5;

/// Signals keep this share of a channel away from a hole: a little more than the truth asks.
const CLEARANCE: f64 = 0.045;

const NARROW: [Modulation; 12] =
    [Gaussian, Carrier, Am, Ssb, Fm, Fm, Fsk, Gmsk, Psk, Qam, Ofdm, Chirp];
const WIDE: [Modulation; 6] = [Gaussian, Ofdm, Ofdm, Psk, Qam, Chirp];

impl Band {
    pub(super) fn draw(dice: &mut Dice) -> Self {
        use Band::*;
        let band = dice.weighted(&[
            (Empty, 2),
            (Sparse, 5),
            (HalfFull, 5),
            (Crowded, 6),
            (Multiplex, 2),
            (WideCentred, 2),
            (WideOffCentre, 2),
            (FilledByOfdm, 1),
            (FilledByFm, 1),
            (FilledForAWhile, 1),
            (Packets, 1),
        ]);
        dice.note("band", band)
    }

    /// Whether it has no hole. None of its signals is then Gaussian noise.
    pub(super) fn is_filled(self) -> bool {
        matches!(
            self,
            Self::FilledByOfdm | Self::FilledByFm | Self::FilledForAWhile | Self::Packets
        )
    }
}

/// The transmitters of a band. Unless it is filled, they leave some of the `heard` channels alone.
pub(super) fn draw(
    dice: &mut Dice,
    plan: &Plan,
    band: Band,
    heard: &[Range<f64>],
) -> Vec<Emission> {
    let loudest_db = dice.within(14.0..40.0);
    let mut traffic = Traffic { dice, plan, holes: Vec::new(), loudest_db, emissions: Vec::new() };
    match band {
        Band::Empty => {}
        Band::Sparse => traffic.mixture(heard, 0.15),
        Band::HalfFull => traffic.mixture(heard, 0.5),
        Band::Crowded => traffic.mixture(heard, 0.92),
        Band::Multiplex => traffic.multiplex(heard),
        Band::WideCentred => traffic.one_wide(0.0),
        Band::WideOffCentre => {
            let middle = traffic.dice.sign() * traffic.dice.within(0.1..0.9);
            traffic.one_wide(middle);
        }
        Band::FilledByOfdm => traffic.fill(Ofdm, Keying::Steady),
        Band::FilledByFm => traffic.fill_with_fm(),
        Band::FilledForAWhile => {
            let keying = traffic.dice.pick(&[Keying::StartsLate, Keying::StopsEarly]);
            traffic.fill(Ofdm, keying);
        }
        Band::Packets => traffic.packets(),
    }
    traffic.emissions
}

struct Traffic<'a> {
    dice: &'a mut Dice,
    plan: &'a Plan,
    holes: Vec<Range<f64>>,
    loudest_db: f64,
    emissions: Vec<Emission>,
}

impl Traffic<'_> {
    fn reserve_holes(&mut self, heard: &[Range<f64>]) {
        let clearance = CLEARANCE * self.plan.width();
        for _ in 0..self.dice.whole(1..4).min(heard.len()) {
            let hole = &heard[self.dice.whole(0..heard.len())];
            self.holes.push(hole.start - clearance..hole.end + clearance);
        }
    }

    fn is_clear(&self, bins: &Range<f64>) -> bool {
        self.holes.iter().all(|hole| hole.end <= bins.start || bins.end <= hole.start)
    }

    /// Adds a transmitter, unless it is on a hole. Its skirts are cut off if they would be.
    fn add(&mut self, mut emission: Emission) {
        if self.is_clear(&emission.bins) {
            emission.has_skirts &= self.is_clear(&scaled(&emission.bins, OVERSAMPLING));
            self.dice.note("signal", emission.modulation);
            self.emissions.push(emission);
        }
    }

    /// The indices of the raster's channels, out to both ends of the span.
    fn raster(&self) -> Range<isize> {
        let index = |bin: f64| (bin - self.plan.channel(0).start) / self.plan.width();
        index(self.plan.span().start).floor() as isize..index(self.plan.span().end).ceil() as isize
    }

    /// All kinds of signal, on about this share of the band.
    fn mixture(&mut self, heard: &[Range<f64>], occupancy: f64) {
        self.reserve_holes(heard);
        let (width, is_off_raster) =
            (self.plan.width(), self.dice.has("traffic", "off the raster", 0.3));
        let mut low = self.plan.channel(self.raster().start).start;
        while low < self.plan.span().end {
            let mut channels = self.dice.weighted(&[(1.0, 12), (2.0, 2), (3.0, 1), (5.0, 1)]);
            if is_off_raster {
                channels *= self.dice.within(0.5..1.4);
            }
            // One that would cover a hole gives way to a narrower one.
            let slot = |channels: f64| low + 0.05 * width..low + (channels - 0.05) * width;
            if !self.is_clear(&slot(channels)) {
                channels = f64::min(channels, 1.0);
            }
            if self.dice.chance(occupancy) {
                self.add_any(slot(channels));
            }
            low += channels * width;
        }
        if self.dice.has("traffic", "hopper", 0.15) {
            self.hopper();
        }
        if self.dice.has("traffic", "bursts on an edge", 0.25) {
            self.edge_bursts();
        }
    }

    fn add_any(&mut self, slot: Range<f64>) {
        let is_wide = slot.end - slot.start > 1.5 * self.plan.width();
        let modulation = self.dice.pick(if is_wide { &WIDE[..] } else { &NARROW });
        let is_weak = self.dice.chance(0.06);
        let snr = self.dice.decibels(if is_weak { -6.0..6.0 } else { WEAKEST_DB..self.loudest_db });
        let mut emission = Emission::steady(slot, snr, modulation);
        if !is_wide && self.dice.chance(0.25) {
            emission.bins = scaled(&emission.bins, self.dice.within(0.2..0.8));
        }
        emission.bursts = Keying::draw(self.dice).bursts(self.dice);
        (emission.has_skirts, emission.fades) = (self.dice.chance(0.5), self.dice.chance(0.15));
        self.add(emission);
    }

    fn hopper(&mut self) {
        let visited = self.dice.whole(3..12).min(self.plan.channels / 2);
        let mut bursts = vec![Vec::new(); visited];
        let dwell = self.dice.spread(0.01..0.08);
        for hop in regular(self.dice, dwell, 0.8 * dwell) {
            bursts[self.dice.whole(0..visited)].push(hop);
        }
        let (snr, modulation) = (self.dice.decibels(12.0..28.0), self.dice.pick(&[Fsk, Gmsk]));
        for bursts in bursts {
            let channel = self.plan.channel(self.dice.whole(0..self.plan.channels) as isize);
            self.add(Emission {
                bursts,
                ..Emission::steady(scaled(&channel, 0.9), snr, modulation)
            });
        }
    }

    /// Narrow bursts where two channels meet, which a guard between them would hide.
    fn edge_bursts(&mut self) {
        for _ in 0..self.dice.whole(1..4) {
            let edge = self.plan.channel(self.dice.whole(1..self.plan.channels) as isize).start;
            let half = self.plan.width() * self.dice.within(0.03..0.1);
            let middle = edge + half * self.dice.within(-1.0..1.0);
            let keying = self.dice.pick(&[Keying::OneBurst, Keying::Tdma, Keying::Sporadic]);
            let modulation = self.dice.pick(&[Carrier, Fm, Fsk]);
            let mut emission = Emission::steady(middle - half..middle + half, 1.0, modulation);
            emission.power = self.plan.width() * self.dice.decibels(12.0..24.0);
            emission.bursts = keying.bursts(self.dice);
            self.add(emission);
        }
    }

    fn multiplex(&mut self, heard: &[Range<f64>]) {
        self.reserve_holes(heard);
        let modulation = self.dice.pick(&[Ofdm, Qam, Gmsk, Gaussian]);
        let level_db = self.dice.within(WEAKEST_DB + 1.0..25.0);
        for index in self.raster() {
            let snr = power(level_db + self.dice.within(-1.0..1.0));
            self.add(Emission::steady(scaled(&self.plan.channel(index), 0.9), snr, modulation));
        }
    }

    /// One signal around a position in the span, perhaps with narrow ones on top of it.
    fn one_wide(&mut self, middle: f64) {
        let half = self.dice.within(0.2..0.7);
        let bins = self.plan.bin_at(middle - half)..self.plan.bin_at(middle + half);
        let snr_db = self.dice.within(WEAKEST_DB + 1.0..35.0);
        let mut wide = Emission::steady(bins, power(snr_db), self.dice.pick(&WIDE));
        (wide.has_skirts, wide.fades) = (self.dice.chance(0.3), self.dice.chance(0.15));
        self.add(wide);
        if self.dice.has("traffic", "carriers on a wide signal", 0.4) {
            for _ in 0..self.dice.whole(1..4) {
                let low = self.plan.bin_at(middle + half * self.dice.within(-0.9..0.6));
                let snr = self.dice.decibels(snr_db + 3.0..snr_db + 15.0);
                let modulation = self.dice.pick(&[Carrier, Fm]);
                self.add(Emission::steady(low..low + self.plan.width(), snr, modulation));
            }
        }
    }

    fn across(&mut self, modulation: Modulation, snr_db: Range<f64>) -> Emission {
        // Wide enough that the skirts of shaped pulses are out of sight.
        let bins = scaled(&self.plan.span(), if modulation == Ofdm { 1.05 } else { 1.4 });
        Emission::steady(bins, self.dice.decibels(snr_db), modulation)
    }

    fn fill(&mut self, modulation: Modulation, keying: Keying) {
        let emission =
            Emission { bursts: keying.bursts(self.dice), ..self.across(modulation, 10.0..28.0) };
        self.add(emission);
    }

    /// A station on every channel. Their skirts overlap, so no floor shows between them.
    fn fill_with_fm(&mut self) {
        let (level_db, spread_db) = (self.dice.within(10.0..22.0), self.dice.spread(0.5..12.0));
        let overlap = self.dice.within(1.5..2.5);
        for index in self.raster() {
            let snr = self.dice.decibels(level_db..level_db + spread_db) / overlap;
            let station = Emission::steady(scaled(&self.plan.channel(index), overlap), snr, Fm);
            self.add(Emission { has_skirts: true, ..station });
        }
    }

    /// From 300 samples, which is far longer than a click.
    fn packets(&mut self) {
        let length = self.dice.spread(300.0..4000.0) / self.plan.samples as f64;
        let period = self.dice.spread(3.0 * length..0.6);
        let modulation = self.dice.pick(&[Ofdm, Psk]);
        let emission = Emission {
            bursts: regular(self.dice, period, length),
            ..self.across(modulation, 15.0..28.0)
        };
        self.add(emission);
    }
}

/// So many times as wide, about the same middle.
fn scaled(bins: &Range<f64>, factor: f64) -> Range<f64> {
    let (middle, half) = (bins.start.midpoint(bins.end), (bins.end - bins.start) / 2.0 * factor);
    middle - half..middle + half
}
