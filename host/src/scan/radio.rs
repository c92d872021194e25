//! Setups whose samples come from a radio.

use super::setup::{Backend, Setup};
use super::tuned::tuned_plan;
use crate::Result;
use crate::channels::{self, Plan};
use crate::source::Origin;
use crate::text::printable;
use crate::tuner::{
    CorrectedTuner, Facts, RtlTcp, RtlTcpSettings, SharedRadio, Soapy, SoapyError, SoapySettings,
};
use std::ops::Range;

impl Setup {
    /// A dongle behind the rtl_tcp server at `address`, sensed on this computer. It is tuned as
    /// by [`Self::tuned`].
    pub fn rtl_tcp(
        address: &str,
        settings: &RtlTcpSettings,
        center_hz: Option<f64>,
        channels: &channels::Options,
        backend: &Backend,
    ) -> Result<Self> {
        let plan = tuned_plan(channels, center_hz, settings.rate_hz, false)?;
        let dongle = RtlTcp::connect(address, settings.clone())?;
        let warning = dongle.range_warning(shifted_hz(&plan, settings.offset_hz));
        let origin = Origin {
            device: format!("rtl_tcp://{address}"),
            center_hz,
            warnings: warning.into_iter().collect(),
            ..Origin::default()
        };
        let radio = SharedRadio::new(Box::new(dongle), settings.swap_iq);
        // The dongle corrects for its own crystal.
        let tuner = CorrectedTuner::new(Box::new(radio.clone()), settings.offset_hz, 0.0);
        Self::radio(radio, tuner, plan, origin, backend)
    }

    /// The SoapySDR radio that `arguments` names, such as `driver=hackrf`, sensed on this computer.
    /// It is tuned as by [`Self::tuned`].
    ///
    /// The first call loads SoapySDR, and takes over its log.
    pub fn soapy(
        arguments: &str,
        settings: &SoapySettings,
        center_hz: Option<f64>,
        channels: &channels::Options,
        backend: &Backend,
    ) -> std::result::Result<Self, SoapyError> {
        let soapy = Soapy::open(arguments, settings)?;
        let plan = tuned_plan(channels, center_hz, soapy.rate_hz(), false)?;
        soapy.check_reach(shifted_hz(&plan, settings.offset_hz))?;
        let device = format!("soapy:{}", printable(arguments));
        let radio = SharedRadio::new(Box::new(soapy), settings.swap_iq);
        // Many modules have no correction of their own, and SoapySDR resets a dongle's at each retune.
        let tuner = CorrectedTuner::new(Box::new(radio.clone()), settings.offset_hz, settings.ppm);
        let origin = Origin { device, center_hz, ..Origin::default() };
        Ok(Self::radio(radio, tuner, plan, origin, backend)?)
    }

    fn radio(
        radio: SharedRadio,
        tuner: CorrectedTuner,
        plan: Plan,
        origin: Origin,
        backend: &Backend,
    ) -> Result<Self> {
        let Facts { rate_hz, sample_bits, gain_db, notes } = radio.facts();
        let params = backend.params(&plan, rate_hz, sample_bits)?;
        let (sensor, tape) = backend.sensor(params, Box::new(radio), rate_hz, false)?;
        let sensor = sensor.with_gaps_in(tape.clone());
        let (gain_db, radio_rate_hz) = (Some(gain_db), rate_hz);
        let origin = Origin { tape, gain_db, radio_rate_hz, assumptions: notes, ..origin };
        Self::with_tuner(sensor, Box::new(tuner), plan, origin)
    }
}

/// A plan's channels as the radio hears them, after a converter.
fn shifted_hz(plan: &Plan, offset_hz: f64) -> impl Iterator<Item = Range<f64>> {
    plan.channels.iter().map(move |it| it.low_hz + offset_hz..it.high_hz + offset_hz)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::device::DeviceBand;
    use crate::procedure::{Procedure, Stop};
    use crate::report::{Report, Warning};
    use crate::scan::{Options, scan};
    use crate::source::Gap;
    use crate::tuner::Radio;
    use holescan_rtl::TAPS;
    use holescan_testbench::Sample;
    use rand::{Rng, SeedableRng};
    use rand_distr::StandardNormal;
    use rand_xoshiro::Xoshiro256PlusPlus;
    use std::io;
    use std::time::Duration;

    /// Noise and a carrier, whose phase jumps wherever samples are missing.
    struct Broken {
        tells: bool,
        /// How many samples may lie between two gaps.
        lengths: Range<usize>,
        rng: Xoshiro256PlusPlus,
        phase: f64,
        left: usize,
    }

    impl Radio for Broken {
        fn facts(&self) -> Facts {
            Facts { rate_hz: 1e6, sample_bits: 12, gain_db: 0.0, notes: Vec::new() }
        }

        fn begin_tune(&mut self, _: f64) -> Result<()> {
            Ok(())
        }

        fn finish_tune(&mut self) -> Result<()> {
            Ok(())
        }

        fn retune_time(&self) -> Duration {
            Duration::ZERO
        }

        fn read(&mut self, samples: &mut [Sample]) -> io::Result<usize> {
            if self.left == 0 {
                (self.left, self.phase) =
                    (self.rng.random_range(self.lengths.clone()), self.phase + 3.0);
                if self.tells {
                    return Err(Gap(Duration::from_millis(1)).into());
                }
            }
            let count = samples.len().min(self.left);
            for sample in &mut samples[..count] {
                self.phase += 1.9;
                let [i, q] = [self.phase.cos(), self.phase.sin()].map(|part| {
                    (1000.0 * part + 8.0 * self.rng.sample::<f64, _>(StandardNormal)).round() as i16
                });
                *sample = Sample { i, q };
            }
            self.left -= count;
            Ok(count)
        }

        fn discard(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    const POINTS: usize = 256;

    fn setup(tells: bool, lengths: Range<usize>) -> Setup {
        let rng = Xoshiro256PlusPlus::seed_from_u64(1);
        let broken = Broken { tells, lengths, rng, phase: 0.0, left: 0 };
        let radio = SharedRadio::new(Box::new(broken), false);
        let tuner = CorrectedTuner::new(Box::new(radio.clone()), 0.0, 0.0);
        let channels = channels::Options { width_hz: Some(100e3), ..Default::default() };
        let plan = tuned_plan(&channels, Some(100e6), 1e6, false).unwrap();
        let origin = Origin { center_hz: Some(100e6), ..Origin::default() };
        let backend = Backend { verify: true, points: Some(POINTS), ..Backend::default() };
        Setup::radio(radio, tuner, plan, origin, &backend).unwrap()
    }

    fn scanned(tells: bool, procedure: Procedure) -> Report {
        let mut options = Options { dwell: Some(Duration::from_millis(100)), ..Options::default() };
        (options.search.holes_wanted, options.search.procedure) = (Some(7), procedure);
        // Some stretches are too short for one frame.
        scan(setup(tells, 1..3000), &options, &mut |_| Ok(())).unwrap()
    }

    #[test]
    fn the_sensor_fills_its_filter_afresh_after_each_gap() {
        // Each stretch has room for seven frames.
        let length = (7 + TAPS - 1) * POINTS;
        let Setup { sensor, layouts, origin, .. } = setup(true, length..length + 1);
        let mut band = DeviceBand::new(sensor, layouts, None, 4.0);
        assert_eq!(band.measure(0, 69).unwrap(), Stop::Finished);
        assert_eq!(band.elapsed(), 69);
        // One comes before each of ten stretches, and the sensor may have read on to the next.
        assert!((10..=11).contains(&origin.losses().gaps), "{:?}", origin.losses());
    }

    /// A frame across a jump would spread the carrier over every channel.
    #[test]
    fn no_frame_straddles_a_gap_and_the_report_counts_them() {
        for procedure in [Procedure::Sequential, Procedure::Uniform, Procedure::Adaptive] {
            let report = scanned(true, procedure);
            assert_eq!(report.named_holes().count(), 7, "{report}");
            let Some(&Warning::Overruns { gaps, lost }) = report.typed_warnings.first() else {
                panic!("{:?}", report.warnings);
            };
            assert!(gaps > 50 && lost == Duration::from_millis(gaps), "{gaps} {lost:?}");
        }
        assert!(scanned(false, Procedure::Sequential).named_holes().count() < 7);
    }
}
