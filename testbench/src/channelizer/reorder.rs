//! From the FFT's order to ascending frequency.

/// Where the FFT leaves a bin. Bin 0 is at minus half the sample rate.
pub fn position(bin: usize, points: usize) -> usize {
    let frequency = bin ^ (points / 2);
    (!frequency).reverse_bits() >> (usize::BITS - points.ilog2())
}
