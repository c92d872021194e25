//! The answer in one line.

use super::{Report, Verdict, counted, span_hz};
use crate::units::format_range;

impl Report {
    pub(super) fn headline(&self) -> String {
        let count = |verdict| self.planned().filter(|found| found.verdict == verdict).count();
        let (named, free) = (self.holes.len(), count(Verdict::Free));
        let all_free = counted(free as u64, "free channel");
        let has_rules = self.set().is_some();
        let found = match self.holes_wanted.filter(|&wanted| named < wanted) {
            _ if free == 0 => "No free channel".to_owned(),
            _ if named == 0 && has_rules => format!("No frequency fits, of {all_free}"),
            Some(wanted) if named < free && self.coordination.is_some() => {
                format!("Only {named} of {wanted} fit together, of {all_free}")
            }
            Some(wanted) => format!("Only {named} of {wanted} free channels"),
            None if has_rules && named > 1 => format!("{named} that work together, of {all_free}"),
            None if named < free => format!("Best {named} of {all_free}"),
            None => all_free,
        };
        let undecided = count(Verdict::Undecided);
        let wants_more = self.holes_wanted.is_none() || !self.is_complete();
        let unfinished = match self.was_stopped() && wants_more && undecided > 0 {
            true => format!("; stopped with {undecided} undecided"),
            false => String::new(),
        };
        let span = format_range(&span_hz(self.planned()));
        format!("{found} found among {} from {span}{unfinished}", self.planned().count())
    }
}
