//! The limit for the software benchmark: 1024-point `f32` transforms of data that is already in
//! the cache, on one core, with no input, window or sum. Prints samples a second.

use num_complex::Complex32;
use rustfft::FftPlanner;
use std::hint::black_box;
use std::time::Instant;

const POINTS: usize = 1024;
const FRAMES: usize = 200_000;

fn main() {
    let fft = FftPlanner::new().plan_fft_forward(POINTS);
    let input: Vec<_> = (0..POINTS).map(|n| Complex32::cis((n * n) as f32)).collect();
    let mut output = input.clone();
    let mut scratch = vec![Complex32::ZERO; fft.get_immutable_scratch_len()];
    let start = Instant::now();
    for _ in 0..FRAMES {
        fft.process_immutable_with_scratch(black_box(&input), &mut output, &mut scratch);
        black_box(&output);
    }
    println!("{:.0}", (FRAMES * POINTS) as f64 / start.elapsed().as_secs_f64());
}
