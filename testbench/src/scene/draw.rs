//! One scene, from its seed.

use super::dice::Dice;
use super::encoding::encode;
use super::fourier::Fourier;
use super::plan::Plan;
use super::receiver::Receiver;
use super::traffic::{self, Band};
use super::truth::{Judge, Truth};
use num_complex::Complex32;
use std::collections::BTreeSet;
use std::ops::Range;

/// Where every I/Q receiver is tuned. Real input starts at 0 Hz.
const CENTER_HZ: f64 = 400e6;

/// A recording, the channels to scan it for, and the truth about them.
#[derive(Clone, Debug, PartialEq)]
pub struct Scene {
    /// What it was drawn from.
    pub seed: u64,
    /// What kind of band and receiver it has, such as "filter: Dome".
    pub traits: BTreeSet<String>,
    /// The raw samples.
    pub data: Vec<u8>,
    /// Their format, such as `cu8`.
    pub format: String,
    /// Their rate.
    pub rate_hz: f64,
    /// The frequency at DC.
    pub center_hz: f64,
    /// The channels fill this.
    pub range_hz: Range<f64>,
    /// The width of each.
    pub width_hz: f64,
    /// For each channel, in ascending order.
    pub truth: Vec<Truth>,
}

impl Scene {
    /// The scene of a seed. It has a free channel, or else is filled by signals that are not
    /// Gaussian noise.
    pub fn new(seed: u64) -> Self {
        let (mut dice, mut fourier) = (Dice::new(seed), Fourier::new());
        let band = Band::draw(&mut dice);
        let first_traits = dice.traits.clone();
        // A spur, an image or a wide signal may take the last hole. Then all else is drawn again.
        loop {
            let scene = Self::draw(seed, &mut dice, &mut fourier, band);
            let has = |truth| scene.truth.contains(&truth);
            let is_full = has(Truth::Busy) && !has(Truth::Free);
            let is_decidable = if band.is_filled() { is_full } else { has(Truth::Free) };
            if is_decidable {
                return scene;
            }
            dice.traits.clone_from(&first_traits);
        }
    }

    fn draw(seed: u64, dice: &mut Dice, fourier: &mut Fourier, band: Band) -> Self {
        let plan = &Plan::draw(dice);
        let mut receiver = Receiver::draw(dice, plan);
        let channels = (0..plan.channels as isize).map(|index| plan.channel(index));
        let heard = Vec::from_iter(channels.clone().filter(|channel| receiver.hears_well(channel)));

        let mut air = vec![Complex32::ZERO; plan.samples];
        for emission in traffic::draw(dice, plan, band, &heard) {
            emission.radiate(dice, fourier, plan, &mut air);
        }
        let reception = receiver.receive(dice, fourier, &air);
        let encoded = encode(dice, plan, &reception.samples, receiver.response(&plan.span()));
        receiver.rounding_noise = encoded.rounding_noise;

        let mut judge =
            Judge { fourier, plan, receiver: &receiver, air: &air, unwanted: &reception.unwanted };
        let center_hz = if plan.is_real() { 0.0 } else { CENTER_HZ };
        let low_hz = center_hz + plan.low_hz;
        Self {
            seed,
            traits: dice.traits.clone(),
            data: encoded.data,
            format: encoded.format,
            rate_hz: plan.rate_hz,
            center_hz,
            range_hz: low_hz..low_hz + plan.channels as f64 * plan.width_hz,
            width_hz: plan.width_hz,
            truth: channels.map(|channel| judge.truth(&channel)).collect(),
        }
    }

    /// The number of the channel that a frequency is in.
    pub fn channel_at(&self, hz: f64) -> usize {
        ((hz - self.range_hz.start) / self.width_hz) as usize
    }

    /// The numbers of the channels of which this is the truth.
    pub fn channels(&self, truth: Truth) -> Vec<usize> {
        (0..self.truth.len()).filter(|&channel| self.truth[channel] == truth).collect()
    }
}
