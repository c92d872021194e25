//! Tidies a list: sorts it, merges repeats, and trims overlaps that come from rounding.

use super::channel::Channel;
use crate::sort::Sort;
use crate::units::format_frequency;

/// An overlap of up to this share of a channel comes from rounding: 12.5 kHz channels written to a
/// kilohertz overlap by 4%. What is trimmed lies in the guard bins, an eighth of a channel.
const SLIVER: f64 = 0.05;

/// The most names that a repeated channel gets.
const MOST_NAMES: usize = 3;

/// Sorts `channels`, merges repeats and trims slivers. Two channels that overlap are never both
/// named, and a rounding must not cost a hole. Real overlaps stay as they were listed.
pub(super) fn tidy(mut channels: Vec<Channel>, assumptions: &mut Vec<String>) -> Vec<Channel> {
    channels.order_by(Channel::order);
    let (mut kept, mut repeats, mut widest_sliver_hz) = (Vec::<Channel>::new(), 0, 0.0_f64);
    for same in channels.chunk_by(|a, b| a.order(b).is_eq()) {
        repeats += same.len() - 1;
        let mut channel = Channel { name: joined_names(same), ..same[0].clone() };
        if let Some(last) = kept.last_mut().filter(|last| last.high_hz > channel.low_hz) {
            let overlap_hz = last.high_hz - channel.low_hz;
            if overlap_hz <= SLIVER * last.width_hz().min(channel.width_hz()) {
                widest_sliver_hz = widest_sliver_hz.max(overlap_hz);
                last.high_hz = Channel::new(0.0..last.high_hz - overlap_hz / 2.0).high_hz;
                channel.low_hz = last.high_hz;
            }
        }
        kept.push(channel);
    }
    kept.order_by(Channel::order);
    if repeats > 0 {
        assumptions.push(format!("repeats in the list ({repeats}) were merged"));
    }
    if widest_sliver_hz > 0.0 {
        let sliver = format_frequency(widest_sliver_hz);
        assumptions.push(format!("overlaps of up to {sliver} come from rounding, and were split"));
    }
    kept
}

fn joined_names(same: &[Channel]) -> Option<String> {
    let mut names = Vec::new();
    for name in same.iter().filter_map(|channel| channel.name.as_deref()) {
        if names.len() < MOST_NAMES && !names.contains(&name) {
            names.push(name);
        }
    }
    (!names.is_empty()).then(|| names.join(" / "))
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn named(name: &str, low_hz: f64, high_hz: f64) -> Channel {
        Channel { name: Some(name.to_owned()), low_hz, high_hz }
    }

    #[test]
    fn repeats_are_merged_slivers_split_and_real_overlaps_kept() {
        let listed = vec![
            named("b", 98.0, 200.0),
            named("wide", 150.0, 500.0),
            named("a", 0.0, 100.0),
            named("c", 300.0, 400.0),
            named("c again", 300.0, 400.0),
        ];
        let mut said = Vec::new();
        let [a, b] = [named("a", 0.0, 99.0), named("b", 99.0, 200.0)];
        assert_eq!(
            tidy(listed, &mut said),
            [a, b, named("wide", 150.0, 500.0), named("c / c again", 300.0, 400.0)]
        );
        assert_eq!(said.len(), 2, "{said:?}");
    }

    proptest! {
        #![proptest_config(crate::seeded(256))]

        #[test]
        fn what_is_kept_was_listed_but_for_a_sliver(
            rows in prop::collection::vec((0..300_u32, 1..90_u32), 1..20)
        ) {
            let channel = |&(low, width): &(u32, u32)| Channel::new(low.into()..(low + width).into());
            let listed: Vec<_> = rows.iter().map(channel).collect();
            let kept = tidy(listed.clone(), &mut Vec::new());
            prop_assert!(kept.is_sorted_by(|a, b| a.order(b).is_le()));
            for channel in &kept {
                let is_it = |listed: &Channel| {
                    channel.lies_within(&(listed.low_hz..listed.high_hz))
                        && channel.width_hz() >= (1.0 - SLIVER) * listed.width_hz() - 1e-3
                };
                prop_assert!(listed.iter().any(is_it));
            }
        }
    }
}
