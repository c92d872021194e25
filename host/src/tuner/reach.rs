//! The frequencies that a radio can tune to. Beyond them it gives plain noise, which looks free.

use std::ops::Range;

/// Whether every frequency of a range is in one of some spans, which may meet, overlap or leave gaps.
pub(super) fn reaches(spans_hz: &[Range<f64>], range_hz: &Range<f64>) -> bool {
    let mut reached_hz = range_hz.start;
    while reached_hz < range_hz.end {
        match spans_hz.iter().find(|span_hz| span_hz.contains(&reached_hz)) {
            Some(span_hz) => reached_hz = span_hz.end,
            None => return false,
        }
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_range_may_cross_spans_that_meet_but_no_gap() {
        let spans_hz = [60.0..260.0, 20.0..31.0, 0.0..20.0];
        let ranges_hz = [0.0..31.0, 60.0..260.0, 20.0..100.0, 40.0..50.0, 250.0..261.0];
        assert_eq!(ranges_hz.map(|it| reaches(&spans_hz, &it)), [true, true, false, false, false]);
    }
}
