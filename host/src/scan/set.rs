//! The rules for a set of holes, as they bear on one plan: their checks, and their part of the report.

use super::error::ScanError;
use super::options::Options;
use super::roster::Roster;
use crate::channels::span_hz;
use crate::report::Warning;
use crate::select::{Candidate, Coordination, ProductKind, Selection};

/// A spacing or a margin under this share of a channel's width is taken for a slip of the unit.
const TINY_SHARE: f64 = 0.01;

/// An empty selection among a roster's channels.
pub(super) fn selection(options: &Options, roster: &Roster) -> Result<Selection<usize>, ScanError> {
    let (rules, wanted) = (&options.rules, options.search.holes_wanted);
    rules.check()?;
    rules.check_size(wanted, roster.channels.len())?;
    // A transmitter that is lost to a slip would be left unprotected.
    let span_hz = span_hz(&roster.channels);
    let is_near = |hz: f64| (span_hz.start / 2.0..span_hz.end * 2.0).contains(&hz);
    let lacks_unit = |&&hz: &&f64| {
        span_hz.start > 0.0 && !is_near(hz) && [1e3, 1e6, 1e9].iter().any(|unit| is_near(hz * unit))
    };
    match rules.kept_hz.iter().find(lacks_unit) {
        Some(&hz) => Err(ScanError::KeptLacksUnit(hz)),
        None => Ok(Selection::new(wanted, rules.clone()).with_overlaps(roster.has_overlaps)),
    }
}

/// What there is to say of the set, if it had rules to obey or its overlaps left it short. `index`
/// gives a channel's place in the report.
pub(super) fn explained(
    selection: &Selection<usize>,
    candidates: &[Candidate<usize>],
    options: &Options,
    roster: &Roster,
    index: impl Fn(usize) -> usize,
) -> Option<Coordination> {
    let is_short = options.search.holes_wanted.is_some() && selection.wants_more();
    if !(options.rules.any() || is_short && roster.has_overlaps) {
        return None;
    }
    let mut set = selection.explain(candidates);
    let named = set.named.iter_mut().flat_map(|carrier| {
        carrier
            .candidate
            .iter_mut()
            .chain(carrier.replacement.iter_mut().map(|it| &mut it.candidate))
    });
    for place in named.chain(set.spares.iter_mut().map(|spare| &mut spare.candidate)) {
        *place = index(candidates[*place].id);
    }
    Some(set)
}

/// What is amiss with a set among channels that are typically so wide.
pub(super) fn warnings(set: Option<&Coordination>, width_hz: f64) -> impl Iterator<Item = Warning> {
    set.into_iter().flat_map(move |Coordination { rules, kept_conflict_count, .. }| {
        let margins_hz = ProductKind::ALL.map(|kind| kind.margin_hz(&rules.margins));
        let is_tiny = |hz: &f64| *hz > 0.0 && *hz < TINY_SHARE * width_hz;
        let has_tiny = is_tiny(&rules.spacing_hz) || margins_hz.iter().any(is_tiny);
        let warnings =
            [(Warning::KeptConflict, *kept_conflict_count > 0), (Warning::RuleIsTiny, has_tiny)];
        warnings.into_iter().filter_map(|(warning, applies)| applies.then_some(warning))
    })
}
