//! The median and other quantiles, which most of the estimates of a floor rest on.

/// The middle value, or the lower of the two. NaN if there are none.
pub(crate) fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    quantile(values, 0.5)
}

/// The value that so great a share of the others are under, or the next lower. NaN if there are none.
pub(crate) fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    match values.len() {
        0 => f64::NAN,
        count => {
            *values.select_nth_unstable_by(((count - 1) as f64 * share) as usize, f64::total_cmp).1
        }
    }
}
