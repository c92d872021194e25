//! What a scan took the receiver to have done, and allowed for.

use super::search::Search;

/// A gain that moved by less than this is not worth a word.
const STEADY_GAIN_DB: f64 = 1.5;

/// Each as a sentence.
pub(super) fn notes(search: &Search<'_>) -> impl Iterator<Item = String> {
    let spectra =
        || search.cases.keys().map(|&tuning| (tuning, &search.receiver.measured(tuning).spectrum));
    let clicks: u64 = spectra().map(|(_, spectrum)| spectrum.clicks).sum();
    let moved_db = spectra().map(|(tuning, spectrum)| {
        search.floors.of(tuning, &search.receiver).gains(spectrum).range_db()
    });
    let notes = [
        (clicks > 0).then(|| {
            format!("impulses of a few samples are noise, and {clicks} of them were left out")
        }),
        gain_note(moved_db.fold(0.0, f64::max)),
    ];
    notes.into_iter().flatten()
}

/// What is said of a gain that moved by so much.
pub(super) fn gain_note(moved_db: f64) -> Option<String> {
    (moved_db >= STEADY_GAIN_DB)
        .then(|| format!("the noise moved by {moved_db:.0} dB, and that was the receiver's own gain or distortion"))
}
