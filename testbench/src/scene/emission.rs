//! One transmitter, as it reaches the antenna.

use super::dice::Dice;
use super::fourier::{Fourier, Wave, phasor, place, quick_length};
use super::keying::{ALWAYS, envelope};
use super::modulation::{Modulation, Modulator};
use super::plan::Plan;
use std::ops::Range;

/// A signal is made at this many times its width, which leaves room for its skirts.
pub(super) const OVERSAMPLING: f64 = 1.5;

/// A burst's ramp, in the time of one reading of its width. GSM's takes about as long.
const RAMP_READINGS: f64 = 4.0;

#[derive(Clone, Debug)]
pub(super) struct Emission {
    pub(super) bins: Range<f64>,
    /// While it is on, as a multiple of the noise in one bin.
    pub(super) power: f64,
    pub(super) modulation: Modulation,
    pub(super) bursts: Vec<Range<f64>>,
    /// Its skirts spill past its bins. Otherwise the transmitter's filter cuts them off.
    pub(super) has_skirts: bool,
    /// It comes by several moving paths.
    pub(super) fades: bool,
}

impl Emission {
    /// A clean signal that is always on, with this SNR in its own width.
    pub(super) fn steady(bins: Range<f64>, snr: f64, modulation: Modulation) -> Self {
        let power = snr * (bins.end - bins.start);
        Self {
            bins,
            power,
            modulation,
            bursts: Vec::from([ALWAYS]),
            has_skirts: false,
            fades: false,
        }
    }

    /// Adds it to a spectrum.
    pub(super) fn radiate(
        &self,
        dice: &mut Dice,
        fourier: &mut Fourier,
        plan: &Plan,
        air: &mut Wave,
    ) {
        let width = self.bins.end - self.bins.start;
        let count = quick_length(OVERSAMPLING * width);
        let share = width / count as f64;
        let mut modulator = Modulator { dice, fourier, count, share };
        let mut wave = modulator.modulate(self.modulation);
        let keyed = envelope(&self.bursts, count, RAMP_READINGS / share);
        wave.iter_mut().zip(keyed).for_each(|(sample, amplitude)| *sample *= amplitude);
        // The strength of an echo, and the turns of its phase across the signal.
        let mut echo = (0.0, 0.0);
        if self.fades {
            // Rician, with half the power in the direct path and up to some tens of fades.
            let doppler = modulator.dice.spread(4.0..40.0) / count as f64;
            let scattered = modulator.noise(doppler, |_| 1.0);
            wave.iter_mut()
                .zip(scattered)
                .for_each(|(sample, s)| *sample *= (s + 1.0) * 0.5_f32.sqrt());
            echo = (dice.within(0.0..0.6) as f32, dice.within(0.5..5.0));
        }

        let spectrum = fourier.spectrum(wave);
        let scale = (self.power / count as f64).sqrt() as f32 / echo.0.hypot(1.0);
        let middle = self.bins.start.midpoint(self.bins.end).round();
        let reach = width / 2.0 * if self.has_skirts { OVERSAMPLING } else { 1.0 };
        for bin in plan.whole_bins(&(middle - reach..middle + reach)) {
            let offset = bin - middle as isize;
            // The skirts taper away, with no cliff of their own.
            let past = (offset.abs() as f64 / width - 0.5).max(0.0) * 2.0 / (OVERSAMPLING - 1.0);
            let paths = 1.0 + phasor(echo.1 * offset as f64 / width) * echo.0;
            air[place(bin, plan.samples)] +=
                spectrum[place(offset, count)] * paths * (scale * (1.0 - past * past) as f32);
        }
    }
}
