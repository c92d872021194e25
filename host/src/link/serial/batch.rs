//! Packs a transaction into as few serial requests as can safely be retried.

use crate::link::Op;
use crate::{Error, Result};
use holescan_rtl::link::packet::operation;
use holescan_rtl::link::protocol::{CRC_BYTES, HEADER_BYTES, MAX_REQUEST_BYTES, PATIENCE_STEP, op};
use std::time::Duration;

/// The bridge sets no limit, but a longer reply is too seldom whole on a poor line.
const MAX_REPLY_WORDS: usize = 128;

/// The longest reply on a line that has lost none. A USB adapter can add 16 ms to each, which would
/// be three quarters of the time that a capture takes to read in short ones.
pub(super) const MAX_JOINED_WORDS: usize = 1024;

const MAX_BODY_BYTES: usize = MAX_REQUEST_BYTES - HEADER_BYTES - CRC_BYTES;

/// The most words, or steps of patience, in one operation.
const MAX_COUNT: usize = op::MORE.max() as usize + 1;

/// The body of one request, and what to expect of its reply.
#[derive(Debug, Default)]
pub(super) struct Batch {
    pub(super) body: Vec<u8>,
    pub(super) reply_words: usize,
    pub(super) patience: Duration,
    writes: bool,
}

impl Batch {
    /// As many of the first batches as only read and fit one reply of `most_words`, as one, and how
    /// many they are. None if they are fewer than two.
    pub(super) fn joined(batches: &[Self], most_words: usize) -> Option<(Self, usize)> {
        let (mut joined, mut count) = (Self::default(), 0);
        for batch in batches.iter().take_while(|it| !it.writes && it.patience.is_zero()) {
            if joined.reply_words + batch.reply_words > most_words
                || joined.body.len() + batch.body.len() > MAX_BODY_BYTES
            {
                break;
            }
            joined.body.extend(&batch.body);
            (joined.reply_words, count) = (joined.reply_words + batch.reply_words, count + 1);
        }
        (count > 1).then_some((joined, count))
    }

    fn observes(&self) -> bool {
        self.reply_words > 0 || !self.patience.is_zero()
    }
}

/// The requests that carry out `ops`. An await is cut to the 512 ms that an operation can hold.
pub(super) fn batches(ops: &[Op]) -> Result<Vec<Batch>> {
    let mut batches = Vec::new();
    for op in ops {
        match *op {
            Op::Write { address, ref words } => {
                check_range(address, words.len())?;
                for (address, words) in (address..).step_by(MAX_COUNT).zip(words.chunks(MAX_COUNT))
                {
                    // A retry skips the writes and repeats the rest, so a read that came before a
                    // write in one request would see that write the second time.
                    let batch = room(&mut batches, words.len(), |batch| !batch.observes());
                    batch.writes = true;
                    batch.body.extend(operation(op::WRITE, address, words.len()));
                    batch.body.extend(words.iter().flat_map(|word| word.to_le_bytes()));
                }
            }
            Op::Read { address, count } => {
                check_range(address, count)?;
                for done in (0..count).step_by(MAX_COUNT) {
                    let words = MAX_COUNT.min(count - done);
                    let fits = |batch: &Batch| batch.reply_words + words <= MAX_REPLY_WORDS;
                    let batch = room(&mut batches, 0, fits);
                    batch.body.extend(operation(op::READ, address + done as u32, words));
                    batch.reply_words += words;
                }
            }
            Op::AwaitClear { address, mask, patience } => {
                check_range(address, 1)?;
                let steps = (patience.div_duration_f64(PATIENCE_STEP) as usize).clamp(1, MAX_COUNT);
                let batch = room(&mut batches, 1, |_| true);
                batch.body.extend(operation(op::AWAIT, address, steps));
                batch.body.extend(mask.to_le_bytes());
                batch.patience += PATIENCE_STEP * steps as u32;
            }
        }
    }
    Ok(batches)
}

/// The last batch, if it suits and has room for an operation with `words` after it; or a new one.
fn room(batches: &mut Vec<Batch>, words: usize, suits: impl Fn(&Batch) -> bool) -> &mut Batch {
    let fits = |batch: &Batch| batch.body.len() + op::BYTES + 4 * words <= MAX_BODY_BYTES;
    if !batches.last().is_some_and(|batch| fits(batch) && suits(batch)) {
        batches.push(Batch::default());
    }
    batches.last_mut().expect("there is one now")
}

fn check_range(address: u32, words: usize) -> Result<()> {
    let limit = op::ADDRESS.max() as usize + 1;
    if (address as usize).saturating_add(words) <= limit {
        return Ok(());
    }
    Err(Error::Setting(format!("{words} words from {address:#x} run past the last register")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_write_never_follows_a_read_or_an_await_in_one_request() {
        let write = || Op::Write { address: 1, words: vec![2] };
        let read = || Op::Read { address: 1, count: 1 };
        let wait = || Op::AwaitClear { address: 1, mask: 1, patience: Duration::ZERO };
        let count = |ops: &[Op]| batches(ops).unwrap().len();
        assert_eq!(count(&[write(), write(), wait(), read(), wait(), read()]), 1);
        assert_eq!(count(&[read(), write()]), 2);
        assert_eq!(count(&[wait(), write()]), 2);
        assert_eq!(count(&[]), 0);
    }

    #[test]
    fn addresses_never_wrap() {
        assert!(batches(&[Op::Read { address: 0x1_ffff, count: 1 }]).is_ok());
        assert!(batches(&[Op::Write { address: 0x1_ffff, words: vec![0; 2] }]).is_err());
        assert!(batches(&[Op::Read { address: 1, count: usize::MAX }]).is_err());
    }
}
