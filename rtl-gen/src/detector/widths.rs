//! Sizes and masks that the detector's parts share.

use crate::Params;
use crate::registers::detector::QUEUE_CYCLES;
use rust_hdl::prelude::*;

/// Words in the queue's memory: a row of [`QUEUE_CYCLES`] for each register, in address order.
pub(super) const QUEUE_WORDS: usize = 8 * QUEUE_CYCLES;

/// Counts of channels are 16 bits wide at any size. Masking them lets synthesis drop the rest.
pub(super) fn count_mask(params: &Params) -> Constant<Bits<16>> {
    Constant::new((2 * params.max_channels() as u64 - 1).into())
}

/// The top bit of an excess.
pub(super) fn sign_bit() -> Constant<Bits<32>> {
    Constant::new((1_u32 << 31).to_bits())
}
