//! Moves labels apart.

use std::ops::Range;

/// Labels that stand side by side.
#[derive(Clone, Copy)]
struct Group {
    count: i32,
    /// The sum of the places that they want.
    sum: i32,
}

/// Places for labels that are as near as may be to those `wanted`, at least `pitch` apart, and whole
/// within `room`. `wanted` ascends, and is no more than fit.
pub(super) fn spread(wanted: &[i32], pitch: i32, room: &Range<i32>) -> Vec<i32> {
    let left = |Group { count, sum }| {
        (sum / count - count * pitch / 2).min(room.end - count * pitch).max(room.start)
    };
    let mut groups = Vec::<Group>::new();
    for &sum in wanted {
        let mut group = Group { count: 1, sum };
        while let Some(last) = groups.pop_if(|last| left(*last) + last.count * pitch > left(group))
        {
            group = Group { count: last.count + group.count, sum: last.sum + group.sum };
        }
        groups.push(group);
    }
    let places =
        |group: Group| (0..group.count).map(move |at| left(group) + at * pitch + pitch / 2);
    groups.into_iter().flat_map(places).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn only_crowded_labels_move() {
        assert_eq!(spread(&[2, 100, 200, 202, 204], 20, &(0..400)), [10, 100, 182, 202, 222]);
    }

    proptest! {
        #![proptest_config(crate::seeded(256))]

        #[test]
        fn labels_never_collide_or_leave_their_room(mut wanted in prop::collection::vec(0..400, 1..=20)) {
            wanted.sort_unstable();
            let places = spread(&wanted, 20, &(0..400));
            prop_assert_eq!(places.len(), wanted.len());
            prop_assert!(places.windows(2).all(|pair| pair[1] - pair[0] >= 20));
            prop_assert!(places.iter().all(|place| (10..=390).contains(place)));
        }
    }
}
