//! The host's copy of one tuning's rows.

use super::Layout;
use super::scale::Scale;
use super::sensor::Sensor;
use crate::Result;
use crate::link::Op;
use crate::procedure::{ChannelState, Verdict};
use holescan_rtl::registers::detector::{
    ENERGY_HIGH, ENERGY_LOW, EXCESS, PEAK, SCALE, SQUARES, VERDICT, command, scale, verdict,
};
use holescan_testbench::detector;
use std::time::Duration;

/// The energy of each cell over some frames. `None` where it was not read.
#[derive(Clone, Debug, Default)]
pub(crate) struct Block {
    pub(crate) frames: u64,
    pub(crate) energies: Vec<Option<f64>>,
    /// Empty if they were not read.
    pub(crate) moments: Vec<Moments>,
}

/// A cell's highest sum in one frame, and the sum of the squares of all its sums.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Moments {
    pub(crate) peak: f64,
    pub(crate) squares: f64,
}

impl Moments {
    /// Takes in a row's words, which go with this energy. Powers are multiplied by `scale`.
    fn add(&mut self, words: [u32; 2], energy: f64, scale: f64) {
        let kept = detector::Moments::from_words(words);
        let unit = 4.0_f64.powi(kept.exponent.cast_signed());
        // The sensor rounds each sum down, by this much on average.
        let lost = (unit - 1.0) / 2.0;
        self.peak = self.peak.max((f64::from(kept.peak) * unit + lost) * scale);
        self.squares += (kept.squares as f64 * unit * unit + 2.0 * lost * energy) * scale * scale;
    }
}

/// When a channel's verdict changed, in frames of air time.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct History {
    pub(crate) accepted_at: Option<u64>,
    pub(crate) dropped_at: Option<u64>,
}

/// Who has the newest excesses and verdicts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Newest {
    /// Nobody has any: the sensor can start the search by itself.
    Neither,
    Host,
    Sensor,
    Both,
}

/// What the sensor's `SCALE` holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Loaded {
    Unknown,
    Lent,
    Floors,
}

/// A tuning: its layout, the state of its rows, and what has been spent on it.
pub(crate) struct View {
    pub(crate) layout: Layout,
    /// For each channel. Up to date after [`DeviceBand::states`](crate::procedure::Band::states).
    pub(crate) history: Vec<History>,
    pub(crate) visits: u64,
    pub(crate) looks: u64,
    pub(crate) settling: Duration,
    /// The accepted channels, counted from this tuning's first.
    pub(super) accepted: Vec<usize>,
    pub(super) states: Vec<ChannelState>,
    /// What the sensor's powers are multiplied by, where the down-converter has its gain lowered.
    pub(super) power_scale: f64,
    scales: Vec<u32>,
    loaded: Loaded,
    excesses: Vec<u32>,
    verdicts: Vec<u32>,
    newest: Newest,
    /// Energies that were read on leaving the tuning, and have not been collected.
    put_by: Block,
    /// Frames in the sensor's energies.
    unread_frames: u64,
}

impl View {
    pub(super) fn new(layout: Layout) -> Self {
        let (rows, channels) = (layout.cells.len(), layout.channel_cells.len());
        Self {
            layout,
            history: vec![History::default(); channels],
            visits: 0,
            looks: 0,
            settling: Duration::ZERO,
            accepted: Vec::new(),
            states: vec![ChannelState::default(); channels],
            power_scale: 1.0,
            scales: vec![0; rows],
            loaded: Loaded::Unknown,
            excesses: vec![0; rows],
            verdicts: vec![0; rows],
            newest: Newest::Neither,
            put_by: Block::default(),
            unread_frames: 0,
        }
    }

    /// Forgets the rows, and keeps the account of time.
    pub(super) fn set_layout(&mut self, layout: Layout) {
        *self = Self {
            visits: self.visits,
            looks: self.looks,
            settling: self.settling,
            power_scale: self.power_scale,
            ..Self::new(layout)
        };
    }

    /// Starts the search again, with each channel's floor.
    pub(super) fn begin(&mut self, scale: &Scale, floors: &[Option<f64>]) {
        self.rescale(scale, floors);
        for (channel, (&row, floor)) in self.layout.channel_cells.iter().zip(floors).enumerate() {
            let state = if floor.is_some() { Verdict::Surviving } else { Verdict::Dropped };
            (self.excesses[row], self.verdicts[row]) = (0, verdict::STATE.put(state as u32));
            self.states[channel] = ChannelState { verdict: state, excess: 0.0 };
        }
        self.accepted.clear();
        (self.loaded, self.newest) = (Loaded::Unknown, Newest::Neither);
    }

    /// Takes each channel's floor. One that has none cannot be revived.
    pub(super) fn rescale(&mut self, scale: &Scale, floors: &[Option<f64>]) {
        for (&row, floor) in self.layout.channel_cells.iter().zip(floors) {
            let bins = self.layout.cells[row].bins.len();
            let word = floor.map_or(0, |floor| scale.channel_word(bins, floor / self.power_scale));
            if std::mem::replace(&mut self.scales[row], word) != word {
                self.loaded = Loaded::Unknown;
            }
        }
    }

    /// Drops a channel. The host must have the newest states.
    pub(super) fn drop_channel(&mut self, channel: usize, now: u64) {
        let row = self.layout.channel_cells[channel];
        if self.states[channel].verdict != Verdict::Dropped {
            self.verdicts[row] = verdict::STATE.put(Verdict::Dropped as u32);
            self.states[channel].verdict = Verdict::Dropped;
            self.history[channel].dropped_at = Some(now);
            self.accepted.retain(|&accepted| accepted != channel);
            self.newest = Newest::Host;
        }
    }

    /// Lets dropped channels that have a floor survive again. The host must have the newest states.
    pub(super) fn revive(&mut self) {
        for (channel, &row) in self.layout.channel_cells.iter().enumerate() {
            if self.states[channel].verdict == Verdict::Dropped && self.scales[row] != 0 {
                (self.excesses[row], self.verdicts[row]) =
                    (0, verdict::STATE.put(Verdict::Surviving as u32));
                self.states[channel] = ChannelState { verdict: Verdict::Surviving, excess: 0.0 };
                (self.history[channel], self.newest) = (History::default(), Newest::Host);
            }
        }
    }

    /// Gives the sensor what it lacks for a run, and returns the options to start the run with.
    pub(super) fn send(&mut self, sensor: &mut Sensor) -> u32 {
        if std::mem::replace(&mut self.loaded, Loaded::Floors) != Loaded::Floors {
            sensor.write(SCALE.address, self.scales.clone());
        }
        let options = self.energy_option();
        match std::mem::replace(&mut self.newest, Newest::Sensor) {
            Newest::Neither => return options | command::FORGET.mask() | command::REVIVE.mask(),
            Newest::Host => {
                sensor.write(EXCESS.address, self.excesses.clone());
                sensor.write(VERDICT.address, self.verdicts.clone());
            }
            Newest::Sensor | Newest::Both => {}
        }
        options
    }

    /// A run needs a survivor. Lets the first row be one, whatever its floor, once the states are
    /// saved. The other rows get no weight, so that no earlier use of the sensor shows through.
    pub(super) fn lend_first_row(&mut self, sensor: &mut Sensor) {
        if self.loaded != Loaded::Lent {
            let mut words = vec![0; self.scales.len()];
            words[0] = scale::WEIGHT.put(1);
            sensor.write(SCALE.address, words);
            self.loaded = Loaded::Lent;
        }
    }

    pub(super) fn energy_option(&self) -> u32 {
        command::CLEAR_ENERGY.put((self.unread_frames == 0).into())
    }

    pub(super) fn count_frames(&mut self, frames: u64) {
        self.looks += frames;
        self.unread_frames += frames;
    }

    /// Reads the states, if the sensor has newer ones.
    pub(super) fn fetch(&mut self, sensor: &mut Sensor, scale: &Scale) -> Result<()> {
        if self.newest == Newest::Sensor {
            let [excesses, verdicts] = sensor.read_arrays([EXCESS, VERDICT], self.scales.len())?;
            for channel in 0..self.states.len() {
                let row = self.layout.channel_cells[channel];
                self.states[channel].excess = scale.excess(excesses[row]);
                self.note_verdict(sensor, channel, verdicts[row]);
            }
            (self.excesses, self.newest) = (excesses, Newest::Both);
        }
        Ok(())
    }

    fn note_verdict(&mut self, sensor: &Sensor, channel: usize, word: u32) {
        let row = self.layout.channel_cells[channel];
        let (state, history) = (Verdict::from_word(word), &mut self.history[channel]);
        if std::mem::replace(&mut self.verdicts[row], word) != word && self.scales[row] != 0 {
            let time = Some(sensor.time_of(word));
            match state {
                Verdict::Accepted => *history = History { accepted_at: time, dropped_at: None },
                Verdict::Dropped => history.dropped_at = time,
                Verdict::Surviving => history.dropped_at = None,
            }
        }
        self.states[channel].verdict = state;
    }

    /// Saves the states, so that the sensor's rows may be overwritten.
    pub(super) fn save(&mut self, sensor: &mut Sensor, scale: &Scale) -> Result<()> {
        self.fetch(sensor, scale)?;
        if self.newest == Newest::Both {
            self.newest = Newest::Host;
        }
        Ok(())
    }

    /// Saves everything, so that the sensor may be given to another tuning.
    pub(super) fn leave(&mut self, sensor: &mut Sensor, scale: &Scale) -> Result<()> {
        self.save(sensor, scale)?;
        self.loaded = Loaded::Unknown;
        self.put_by = self.collect(sensor)?;
        Ok(())
    }

    /// The energies gathered since the last collection.
    pub(super) fn collect(&mut self, sensor: &mut Sensor) -> Result<Block> {
        let mut block = std::mem::take(&mut self.put_by);
        block.energies.resize(self.scales.len(), Some(0.0));
        if self.unread_frames > 0 {
            let registers = [ENERGY_LOW, ENERGY_HIGH, SQUARES, PEAK];
            let registers = &registers[..if sensor.reads_moments { 4 } else { 2 }];
            let words = sensor.read_each(registers, self.scales.len())?;
            block.moments.resize(words.get(2).map_or(0, Vec::len), Moments::default());
            for (row, total) in block.energies.iter_mut().flatten().enumerate() {
                let energy = energy(words[0][row], words[1][row]);
                *total += energy * self.power_scale;
                if let Some(moments) = block.moments.get_mut(row) {
                    moments.add([words[2][row], words[3][row]], energy, self.power_scale);
                }
            }
            block.frames += std::mem::take(&mut self.unread_frames);
        }
        Ok(block)
    }

    /// As [`Self::collect`], but reads only some channels, their verdicts included.
    pub(super) fn collect_only(
        &mut self,
        sensor: &mut Sensor,
        channels: &[usize],
    ) -> Result<Block> {
        let rows: Vec<usize> = channels.iter().map(|&at| self.layout.channel_cells[at]).collect();
        let reads = rows.iter().flat_map(|&row| {
            [ENERGY_LOW, ENERGY_HIGH, VERDICT].map(|r| Op::Read { address: r.at(row), count: 1 })
        });
        let words = sensor.transact(&reads.collect::<Vec<_>>())?;
        let mut energies = vec![None; self.scales.len()];
        for ((&channel, row), words) in channels.iter().zip(rows).zip(words.chunks(3)) {
            energies[row] = Some(energy(words[0], words[1]) * self.power_scale);
            self.note_verdict(sensor, channel, words[2]);
        }
        Ok(Block { frames: std::mem::take(&mut self.unread_frames), energies, moments: Vec::new() })
    }

    /// Where a section stands, as last read, and since when. It is accepted once all its cells are,
    /// and dropped with the first of them.
    pub(crate) fn standing(&self, section: usize) -> (Verdict, History) {
        let cells = self.layout.sections[section].cells.clone();
        let any = |verdict| cells.clone().any(|cell| self.verdict(cell) == verdict);
        let verdict = [Verdict::Dropped, Verdict::Surviving].into_iter().find(|&it| any(it));
        let histories = self.history[cells.clone()].iter();
        let history = History {
            accepted_at: histories.clone().try_fold(0, |last, it| Some(it.accepted_at?.max(last))),
            dropped_at: histories.filter_map(|it| it.dropped_at).min(),
        };
        (verdict.unwrap_or(Verdict::Accepted), history)
    }

    /// Whether any channel is undecided, as last read.
    pub(crate) fn has_survivors(&self) -> bool {
        (0..self.states.len()).any(|channel| self.verdict(channel) == Verdict::Surviving)
    }

    /// Each channel's verdict, as last read.
    pub(crate) fn verdict(&self, channel: usize) -> Verdict {
        // The list comes with every run, and the states only when they are asked for.
        match self.accepted.binary_search(&channel) {
            Ok(_) => Verdict::Accepted,
            Err(_) => self.states[channel].verdict,
        }
    }

    /// The accepted channels, counted from this tuning's first.
    pub(crate) fn accepted(&self) -> &[usize] {
        &self.accepted
    }
}

pub(super) fn energy(low: u32, high: u32) -> f64 {
    (u64::from(high) << 32 | u64::from(low)) as f64
}
