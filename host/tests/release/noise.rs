//! A recording with nothing in it.

use crate::desk::Desk;

/// Holds `noise.cs16`, at -40 dBFS, and `plan.csv` with one channel.
pub(crate) fn desk_with_noise() -> Desk {
    let noise = holescan_testbench::signal::noise(16, -40.0, 1).take(100_000);
    let bytes = Vec::from_iter(noise.flat_map(|x| [x.i, x.q]).flat_map(i16::to_le_bytes));
    Desk::with(&[("noise.cs16", &bytes), ("plan.csv", b"name,low_mhz,high_mhz\nA,98.1,98.2\n")])
}
