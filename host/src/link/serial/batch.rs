//! Packs a transaction into serial requests that can safely be retried, and joins them.

use crate::link::Op;
use crate::{Error, Result};
use holescan_rtl::link::packet::operation;
use holescan_rtl::link::protocol::{CRC_BYTES, HEADER_BYTES, MAX_REQUEST_BYTES, PATIENCE_STEP, op};
use std::time::Duration;

const MAX_BODY_BYTES: usize = MAX_REQUEST_BYTES - HEADER_BYTES - CRC_BYTES;

/// The most words, or steps of patience, in one operation, and the most words that one batch reads.
const MAX_COUNT: usize = op::MORE.max() as usize + 1;

/// The body of one request, and what to expect of its reply.
#[derive(Clone, Debug, Default)]
pub(super) struct Batch {
    pub(super) body: Vec<u8>,
    pub(super) reply_words: usize,
    pub(super) patience: Duration,
    writes: bool,
}

impl Batch {
    /// As one request, as many of the first batches as fit a reply of `most_words` and put no write
    /// after the first's, and how many they are. None if they are fewer than two.
    pub(super) fn joined(batches: &[Self], most_words: usize) -> Option<(Self, usize)> {
        let (first, rest) = batches.split_first()?;
        let (mut joined, mut count) = (first.clone(), 1);
        for batch in rest.iter().take_while(|it| !it.writes) {
            if joined.reply_words + batch.reply_words > most_words
                || joined.body.len() + batch.body.len() > MAX_BODY_BYTES
            {
                break;
            }
            joined.body.extend(&batch.body);
            joined.reply_words += batch.reply_words;
            joined.patience += batch.patience;
            count += 1;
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
                    let fits = |batch: &Batch| batch.reply_words + words <= MAX_COUNT;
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
