//! Setups that have a tuner.

use super::setup::{Setup, fits, known_rate_hz, plan};
use super::zoom::{self, Split};
use crate::channels::{self, Plan};
use crate::device::Sensor;
use crate::source::Origin;
use crate::tuner::{Tuner, split};

use crate::{Error, Result};

/// Where no width is given, channels are narrowed until the sample rate spans this many.
const FEWEST_DEFAULT_CHANNELS: f64 = 12.0;

/// Four bits more than a dongle has, so the sensor's rounding adds nothing to its noise.
pub(super) const SAMPLE_BITS: u32 = 12;

/// Where common tuners work, which settles the unit of a list that has none.
const TUNABLE_HZ: std::ops::Range<f64> = 1e6..6e9;

impl Setup {
    /// A sensor behind a tuner. The report calls it `name`.
    ///
    /// The plan is split into as many tunings as it needs. But if `center_hz` is given and the
    /// sensor sees all of the plan from there, it is tuned there, now, and stays.
    pub fn tuned(
        sensor: Sensor,
        name: &str,
        tuner: Box<dyn Tuner>,
        center_hz: Option<f64>,
        channels: &channels::Options,
    ) -> Result<Self> {
        let plan = tuned_plan(
            channels,
            center_hz,
            known_rate_hz(sensor.info(), name)?,
            sensor.info().real,
        )?;
        let origin = Origin { device: name.to_owned(), center_hz, ..Origin::default() };
        Self::with_tuner(sensor, tuner, plan, origin)
    }

    pub(super) fn with_tuner(
        sensor: Sensor,
        mut tuner: Box<dyn Tuner>,
        plan: Plan,
        mut origin: Origin,
    ) -> Result<Self> {
        let info = sensor.info();
        if let Some(center_hz) = origin.center_hz {
            if fits(&plan, info.sample_rate_hz, info.real) {
                let setup = Self::new(sensor, plan, origin)?;
                return tuner.tune(center_hz).map(|()| setup);
            }
            origin.assumptions.push("--center is unused: a sweep chooses its own centres".into());
        }
        if zoom::is_called_for(&plan, info) {
            let zoomed = zoom::zoom(sensor, Some(tuner), &plan, &mut origin)?;
            return Self::split(zoomed, plan, origin);
        }
        let (tunings, places) =
            split(&plan.channels, info.sample_rate_hz, info.params.points(), info.real)?;
        Self::split(Split { sensor, tuner: Some(tuner), tunings, places }, plan, origin)
    }
}

pub(super) fn tuned_plan(
    options: &channels::Options,
    center_hz: Option<f64>,
    rate_hz: f64,
    real: bool,
) -> Result<Plan> {
    if center_hz.is_none() && options.range_hz.is_none() && !options.is_listed() {
        return Err(Error::Setting(
            "say where to tune: give --band, --range, --channels or --center".into(),
        ));
    }
    if center_hz.is_none() && options.is_listed() {
        return Plan::new(TUNABLE_HZ, options);
    }
    let usual = plan(options, center_hz, rate_hz, real)?;
    let width_hz = (rate_hz / FEWEST_DEFAULT_CHANNELS).floor();
    if options.width_hz.is_some() || options.is_listed() || usual.channels[0].width_hz() <= width_hz
    {
        return Ok(usual);
    }
    let options = channels::Options { width_hz: Some(width_hz), ..options.clone() };
    Ok(Plan {
        assumptions: vec![channels::assumed_width(width_hz)],
        ..plan(&options, center_hz, rate_hz, real)?
    })
}
