//! The model of the channel table.

use super::comparator::Rule;
use super::level::step;
use super::moments::Moments;
use holescan_rtl::Params;
use holescan_rtl::registers::detector::{ENERGY_BITS, Verdict, command, scale, verdict};

/// One channel's registers.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Row {
    pub(super) scale: u32,
    pub(super) excess: i32,
    pub(super) verdict: u32,
    pub(super) energy: u64,
}

impl Row {
    fn state(&self) -> Verdict {
        Verdict::from_word(self.verdict)
    }

    fn set_state(&mut self, state: Verdict, stamp: u32) {
        self.verdict = verdict::STATE.put(state as u32) | verdict::FRAME.put(stamp);
    }
}

/// Every channel's state, and what the last pass over them counted.
#[derive(Clone, Debug)]
pub(super) struct Table {
    pub(super) rows: Vec<Row>,
    /// Empty if the sensor keeps none.
    pub(super) moments: Vec<Moments>,
    pub(super) holes: Vec<u32>,
    /// Rows in use.
    pub(super) channels: usize,
    pub(super) surviving: usize,
    pub(super) accepted: usize,
    /// The last pass dropped an accepted channel.
    pub(super) lost: bool,
    /// The number of the frame after the last one counted.
    pub(super) stamp: u32,
}

impl Table {
    pub(super) fn new(params: &Params) -> Self {
        Self {
            rows: vec![Row::default(); params.max_channels()],
            moments: vec![
                Moments::default();
                params.max_channels() * usize::from(params.has_moments())
            ],
            holes: vec![0; params.max_channels()],
            channels: 0,
            surviving: 0,
            accepted: 0,
            lost: false,
            stamp: 0,
        }
    }

    /// Visits the first `count` channels, with their numbers, and counts them afresh.
    fn pass(&mut self, count: usize, mut visit: impl FnMut(usize, &mut Row)) {
        (self.surviving, self.accepted, self.lost) = (0, 0, false);
        for (channel, row) in self.rows[..count.min(self.channels)].iter_mut().enumerate() {
            visit(channel, row);
            match row.state() {
                Verdict::Surviving => self.surviving += 1,
                Verdict::Accepted => {
                    self.holes[self.accepted] = channel as u32;
                    self.accepted += 1;
                }
                Verdict::Dropped => {}
            }
        }
    }

    /// Prepares for a run as a `COMMAND` word says.
    pub(super) fn begin(&mut self, word: u32) {
        let stamp = self.stamp;
        self.pass(self.channels, |_, row| {
            if command::FORGET.is_set(word) {
                row.set_state(Verdict::Dropped, stamp);
            }
            if command::REVIVE.is_set(word) && row.state() == Verdict::Dropped {
                row.excess = 0;
                if scale::WEIGHT.is_set(row.scale) {
                    row.set_state(Verdict::Surviving, stamp);
                }
            }
            if command::CLEAR_ENERGY.is_set(word) {
                row.energy = 0;
            }
        });
        if command::CLEAR_ENERGY.is_set(word) {
            self.moments.iter_mut().take(self.channels).for_each(|it| *it = Moments::default());
        }
    }

    pub(super) fn clear(&mut self) {
        self.pass(self.channels, |_, row| {
            if row.state() == Verdict::Surviving {
                row.excess = 0;
            }
        });
    }

    /// Counts one frame. Returns whether an energy saturated.
    pub(super) fn measure(&mut self, sums: &[u64], allowance: u32, rule: &Rule) -> bool {
        const CEILING: u64 = (1 << ENERGY_BITS) - 1;
        let rows = &mut self.rows[..sums.len().min(self.channels)];
        let mut bits_used = 0;
        for (row, sum) in rows.iter_mut().zip(sums) {
            row.energy += sum;
            bits_used |= row.energy;
        }
        let saturated = bits_used > CEILING;
        if saturated {
            rows.iter_mut().for_each(|row| row.energy = row.energy.min(CEILING));
        }
        let moments = self.moments.iter_mut().zip(sums).take(self.channels);
        moments.for_each(|(moments, &sum)| moments.add(sum));
        let (stamp, mut lost) = (self.stamp, false);
        self.pass(sums.len(), |channel, row| {
            let before = row.state();
            if rule.measures(before) {
                let step = step(sums[channel], row.scale, allowance);
                let after;
                (after, row.excess) = rule.judge(before, row.excess, step);
                if after != before {
                    row.set_state(after, stamp);
                    lost |= before == Verdict::Accepted;
                }
            }
        });
        self.lost = lost;
        saturated
    }

    /// Keeps the `wanted` survivors of lowest excess, the lower number winning a tie.
    pub(super) fn select(&mut self, wanted: usize) {
        let surviving = |row: &Row| row.state() == Verdict::Surviving;
        let mut ranked: Vec<(i32, usize)> = (self.rows[..self.channels].iter().enumerate())
            .filter(|(_, row)| surviving(row))
            .map(|(channel, row)| (row.excess, channel))
            .collect();
        ranked.sort_unstable();
        let (stamp, first_dropped) = (self.stamp, ranked.get(wanted).copied());
        self.pass(self.channels, |channel, row| {
            if surviving(row) {
                let kept = first_dropped.is_none_or(|limit| (row.excess, channel) < limit);
                row.set_state(if kept { Verdict::Surviving } else { Verdict::Dropped }, stamp);
            }
        });
    }
}
