//! What each free channel costs, for the choice among them.

use super::roster::Roster;
use crate::channels::Channel;
use crate::report::{Centres, Order};
use crate::select::{Candidate, Rules};

/// A carrier on a busy channel's centre would cost as much as this much more noise. The cost halves
/// with each channel's width between them, as a transmitter's skirt and a receiver's filter fall.
const NEARNESS_DB: f64 = 3.0;

/// What is known of a channel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Outlook {
    Free {
        /// Its level over the noise.
        level_db: f64,
        /// It has been quiet for long enough to be newly named.
        is_ready: bool,
    },
    Busy,
    Undecided,
}

/// The free channels, by their numbers in the plan. The quietest ranks first. Where there is a
/// choice of frequency to make, under rules or among channels that overlap, distance from busy
/// channels counts too.
pub(super) fn candidates(
    roster: &Roster,
    outlooks: &[Outlook],
    rules: &Rules,
) -> Vec<Candidate<usize>> {
    let all = || roster.channels.iter().zip(outlooks);
    let busy = all().filter(|&(_, &outlook)| outlook == Outlook::Busy);
    let busy =
        counts_distance(roster, rules).then(|| Centres::of(busy.map(|(channel, _)| channel)));
    let candidate = |(id, (channel, outlook)): (usize, (&Channel, &Outlook))| {
        let &Outlook::Free { level_db, is_ready } = outlook else { return None };
        let rank = match &busy {
            // What lies under the floor is a notch or chance, and must not outweigh distance.
            Some(busy) => level_db.max(0.0) + nearness_db(channel, busy),
            None => level_db,
        };
        Some(Candidate { id, range_hz: channel.range_hz(), rank, is_ready })
    };
    all().enumerate().filter_map(candidate).collect()
}

/// What a channel pays for the nearest busy one.
fn nearness_db(channel: &Channel, busy: &Centres) -> f64 {
    let apart_hz = busy.distance_hz(channel).unwrap_or(f64::INFINITY);
    NEARNESS_DB * (-apart_hz / channel.width_hz()).exp2()
}

fn counts_distance(roster: &Roster, rules: &Rules) -> bool {
    rules.any() || roster.has_overlaps
}

/// What the report is to say of the order of the `named` ones among [`candidates`].
pub(super) fn order(
    named: &[usize],
    candidates: &[Candidate<usize>],
    roster: &Roster,
    rules: &Rules,
) -> Order {
    let place = |id| candidates.binary_search_by_key(id, |it| it.id).ok();
    let scores_db = named.iter().filter_map(place).map(|at| candidates[at].rank).collect();
    Order { scores_db, counts_distance: counts_distance(roster, rules) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn of_equally_quiet_channels_that_overlap_the_middle_of_the_gap_ranks_first() {
        let best = |step_hz: f64| {
            let channel =
                |at: u8| Channel::new(f64::from(at) * step_hz..f64::from(at) * step_hz + 4.0);
            let mut outlooks = [Outlook::Free { level_db: 0.0, is_ready: true }; 9];
            (outlooks[0], outlooks[8]) = (Outlook::Busy, Outlook::Busy);
            let roster = Roster::on_one_tuning((0..9).map(channel).collect());
            let all = candidates(&roster, &outlooks, &Rules::default());
            all.into_iter().min_by(|a, b| a.rank.total_cmp(&b.rank)).unwrap().id
        };
        assert_eq!((best(1.0), best(4.0)), (4, 1));
    }
}
