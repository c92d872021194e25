//! Follows a noise floor along the frequency axis.
//!
//! In a congested band most tunings hold no hole, so the quietest channel of a tuning says nothing
//! of its floor. The gain is fixed, though, and the floor changes slowly with frequency. So the
//! floor starts at the quietest channel of the whole survey and is carried outwards from hole to
//! hole. Where it is lost it stays low, which costs holes and invents none.

/// The floor is never taken to rise faster than this, so it cannot climb the skirt of a signal.
const SLOPE_DB_PER_HZ: f64 = 0.1e-6;

/// A power density at a frequency.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Level {
    pub(super) hz: f64,
    pub(super) db: f64,
}

/// The floor as a function of frequency.
#[derive(Clone, Debug)]
pub(super) struct TrackedFloor {
    /// The floor at each channel that was taken for a hole, in ascending frequency. Never empty.
    anchors: Vec<Level>,
}

impl TrackedFloor {
    /// Tracks the floor through the levels of channels, which must ascend in frequency. One at most
    /// `step_db` over the floor so far is taken for a hole. None if there is no level.
    pub(super) fn new(levels: &[Level], step_db: f64) -> Option<Self> {
        let (lowest, &start) =
            levels.iter().enumerate().min_by(|a, b| a.1.db.total_cmp(&b.1.db))?;
        let mut anchors = follow(start, levels[..lowest].iter().rev(), step_db);
        anchors.reverse();
        anchors.push(start);
        anchors.extend(follow(start, levels[lowest + 1..].iter(), step_db));
        Some(Self { anchors })
    }

    /// The floor at `hz`: that of the hole on either side, whichever is lower.
    pub(super) fn db_at(&self, hz: f64) -> f64 {
        let above = self.anchors.partition_point(|anchor| anchor.hz < hz);
        let below = self.anchors.partition_point(|anchor| anchor.hz <= hz).saturating_sub(1);
        self.anchors[below].db.min(self.anchors[above.min(self.anchors.len() - 1)].db)
    }
}

/// The anchors met on walking away from `start`.
fn follow<'a>(start: Level, levels: impl Iterator<Item = &'a Level>, step_db: f64) -> Vec<Level> {
    let limited = |from: Level, to: Level| Level {
        db: to.db.min(from.db + SLOPE_DB_PER_HZ * (to.hz - from.hz).abs()),
        ..to
    };
    let mut anchors: Vec<Level> = Vec::new();
    for &level in levels {
        let last = anchors.last().copied().unwrap_or(start);
        if level.db <= last.db + step_db {
            anchors.push(limited(last, level));
        }
    }
    // The slope binds looking back as well: a low anchor shows that those before it were too high.
    for index in (1..anchors.len()).rev() {
        anchors[index - 1] = limited(anchors[index], anchors[index - 1]);
    }
    anchors
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The most by which the tracked floor is under and over the true one, on 1000 channels of
    /// 200 kHz. `true_db` and `rise_db` take a channel's number.
    fn errors_db(true_db: impl Fn(f64) -> f64, rise_db: impl Fn(usize) -> f64) -> (f64, f64) {
        let level = |k: usize| Level { hz: k as f64 * 200e3, db: true_db(k as f64) + rise_db(k) };
        let levels: Vec<_> = (0..1000).map(level).collect();
        let floor = TrackedFloor::new(&levels, 3.0).unwrap();
        let errors = levels.iter().map(|level| floor.db_at(level.hz) - true_db(level.hz / 200e3));
        errors.fold((0.0, 0.0), |(under, over), error| (f64::max(under, -error), error.max(over)))
    }

    fn weakest_signal_unless(free: bool) -> f64 {
        if free { 0.0 } else { 7.0 }
    }

    #[test]
    fn a_floor_that_rises_and_falls_by_more_than_a_signal_is_followed() {
        let hills = |k: f64| 5.0 * (k / 300.0).cos();
        let (under, over) = errors_db(hills, |k| weakest_signal_unless(k % 37 == 0));
        assert!(under < 0.7 && over < 0.1, "{under} {over}");
    }

    #[test]
    fn a_long_occupied_stretch_is_not_a_higher_floor() {
        for stretch in [0..600, 200..800, 400..1000] {
            let rise_db = |k| weakest_signal_unless(k % 20 == 0 && !stretch.contains(&k));
            let (_, over) = errors_db(|k| k / 500.0, rise_db);
            assert!(over < 1.3, "{stretch:?}: {over}");
        }
    }

    #[test]
    fn the_skirt_of_a_signal_is_not_climbed() {
        let (_, over) = errors_db(|_| 0.0, |k| (k.saturating_sub(100) as f64 / 2.0).min(7.0));
        assert!(over < 0.2, "{over}");
    }

    #[test]
    fn past_a_step_up_the_floor_stays_low() {
        let step = |k| if k < 500.0 { 0.0 } else { 4.0 };
        assert_eq!(errors_db(step, |k| weakest_signal_unless(k % 20 == 0)), (4.0, 0.0));
    }
}
