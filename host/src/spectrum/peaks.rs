//! The most energy that each probe has gathered in windows of every length.
//!
//! That needs no floor, so a burst of any length can be judged once the whole input has shown
//! where the floor is.

/// Lengths of window: 2, 4, ... 2048 frames. The filter spreads the shortest burst over two, and
/// a burst at -10 dB needs about a thousand to show.
pub(super) const SCALES: usize = 11;

/// The frames in a window of a scale.
pub(super) fn window_frames(scale: usize) -> u64 {
    2 << scale
}

/// Windows of each length overlap by half, so three quarters of any burst lie in one of them.
#[derive(Clone, Debug)]
pub(super) struct Peaks {
    probes: usize,
    frames: u64,
    /// For each scale and probe, the energy in the last half window.
    halves: Vec<f32>,
    /// For each scale and probe, the most in a window since [`Self::take`].
    peaks: Vec<f32>,
}

impl Peaks {
    pub(super) fn new(probes: usize) -> Self {
        let zeros = vec![0.0; SCALES * probes];
        Self { probes, frames: 0, halves: zeros.clone(), peaks: zeros }
    }

    /// Takes each probe's energy in the next frame. `each_window` gets the length and the energies
    /// of each window that this frame ends, of those that do not overlap.
    #[inline(always)]
    pub(super) fn add(&mut self, energies: &mut [f32], mut each_window: impl FnMut(u64, &[f32])) {
        self.frames += 1;
        let scales = self.halves.chunks_exact_mut(self.probes.max(1));
        for (scale, (halves, peaks)) in
            scales.zip(self.peaks.chunks_exact_mut(self.probes.max(1))).enumerate()
        {
            for ((energy, half), peak) in energies.iter_mut().zip(halves).zip(peaks) {
                *energy += std::mem::replace(half, *energy);
                // With `if`, this becomes a masked store, which is slow on some processors.
                *peak = peak.max(*energy);
            }
            // Every other window is the next half of one that is twice as long.
            if !self.frames.is_multiple_of(window_frames(scale)) {
                break;
            }
            each_window(window_frames(scale), energies);
        }
    }

    /// The peaks since the last call, scale by scale.
    pub(super) fn take(&mut self) -> Vec<f32> {
        std::mem::replace(&mut self.peaks, vec![0.0; SCALES * self.probes])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_burst_lies_wholly_in_a_window_of_twice_its_length_wherever_it_falls() {
        for start in 0..40 {
            let mut peaks = Peaks::new(2);
            for frame in 0..100 {
                let burst = f32::from(u8::from((start..start + 8).contains(&frame)));
                peaks.add(&mut [burst, 1.0], |_, _| {});
            }
            let found = peaks.take();
            assert_eq!([found[0], found[2 * 3], found[2 * 3 + 1]], [2.0, 8.0, 16.0]);
            assert!(found[2 * 2] >= 6.0 && peaks.take().iter().all(|&peak| peak == 0.0));
        }
    }
}
