//! Stable sorts that share one copy of the algorithm.
//!
//! The standard library's are compiled again for each closure, and so many of them slow the build.
//! They run faster, so inner loops use those. So do plain numbers, whose callers share one copy.

use std::cmp::Ordering;

/// Sorts, keeping equal items in their order.
pub(crate) trait Sort<T> {
    /// As `sort_by`.
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    /// As `sort_by_key`.
    fn order_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        self.order_by(|a, b| key(a).cmp(&key(b)));
    }

    /// From the lowest value up, by [`f64::total_cmp`].
    fn order_by_value(&mut self, value: impl Fn(&T) -> f64) {
        self.order_by(|a, b| value(a).total_cmp(&value(b)));
    }
}

impl<T> Sort<T> for [T] {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        for (a, b) in swaps(self.len(), &|a, b| compare(&self[a], &self[b])) {
            self.swap(a, b);
        }
    }
}

/// The swaps that sort `count` items, given how those at two places compare.
#[inline(never)]
fn swaps(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<(usize, usize)> {
    let mut sources: Vec<usize> = (0..count).collect();
    sources.sort_by(|&a, &b| compare(a, b));
    let mut swaps = Vec::new();
    for start in 0..count {
        // Each swap fills one place of a cycle, and carries the first item on towards the last.
        let mut place = start;
        loop {
            let source = std::mem::replace(&mut sources[place], place);
            if source == start {
                break;
            }
            swaps.push((place, source));
            place = source;
        }
    }
    swaps
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::seeded(256))]

        #[test]
        fn the_order_is_the_standard_stable_one(keys in prop::collection::vec(-4i8..4, 0..60)) {
            let items: Vec<_> = keys.into_iter().zip(0..).collect();
            let (mut wanted, mut by_key, mut by_value) = (items.clone(), items.clone(), items);
            wanted.sort_by_key(|item| item.0);
            by_key.order_by_key(|item| item.0);
            by_value.order_by_value(|item| item.0.into());
            prop_assert_eq!(&by_key, &wanted);
            prop_assert_eq!(&by_value, &wanted);
        }
    }
}
