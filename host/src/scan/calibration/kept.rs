//! The floor that a scan found, as a calibration.

use super::{Calibration, Entry, FORMAT, Flaw, VERSION};
use crate::detect::test_floor;
use crate::floor::Standing;
use crate::scan::floors::Floors;
use crate::scan::receiver::Receiver;
use crate::sort::Sort;

/// Each tested cell gets the floor that it was tested against, for a weakest signal of `gamma`. None
/// unless every tuning has a floor, and some of that is beyond doubt.
pub(in crate::scan) fn kept(
    receiver: &Receiver,
    floors: &Floors<'_>,
    gamma: f64,
) -> Option<Calibration> {
    let mut channels = Vec::new();
    for tuning in 0..receiver.tunings() {
        floors.settled_at(tuning)?;
        let (layout, spectrum) = (receiver.layout(tuning), &receiver.measured(tuning).spectrum);
        let floor = floors.of(tuning, receiver);
        let gain = floor.mean_gain(spectrum);
        channels.extend(layout.tested_cells().map(|cell| {
            let flaw = match floor.standing_in(&cell.bins) {
                Standing::Heard => None,
                Standing::Ambiguous | Standing::NotNoise => Some(Flaw::Unsure),
                Standing::RollOff | Standing::StopBand => Some(Flaw::StopBand),
                Standing::Dc => Some(Flaw::Dc),
                Standing::Silent => Some(Flaw::NoSignal),
            };
            let dbfs = |power| Entry::rounded(receiver.units.dbfs(power, cell.channel.width_hz()));
            let floor_dbfs = dbfs(gain * test_floor(&floor, &cell.bins, gamma));
            let level_dbfs = spectrum.mean_power(&cell.bins).map(dbfs);
            Entry { level_dbfs, ..Entry::new(&cell.channel, layout.center_hz, floor_dbfs, flaw) }
        }));
    }
    channels.order_by_value(|it| it.low_hz);
    channels.iter().any(|entry| entry.flaw.is_none()).then(|| Calibration {
        format: FORMAT.into(),
        version: VERSION,
        sample_rate_hz: receiver.info.sample_rate_hz,
        gain_db: receiver.origin.gain_db,
        channels,
    })
}
