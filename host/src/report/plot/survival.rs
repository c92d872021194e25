//! How many cycles each channel survived, and how many channels survived each cycle.

use super::axis::{Axis, RIGHT, label};
use super::look::LOOKS;
use super::panel::Panel;
use crate::chart::{Area, Drawn};
use crate::report::{Finding, Report, Verdict};
use plotters::style::text_anchor::HPos;

/// The most cycles that are each given a row of the same height.
const LINEAR_CYCLES: usize = 8;

pub(super) fn draw(area: &Area<'_>, axis: &Axis, report: &Report) -> Drawn {
    let cycles = report.survivors.len();
    // Most channels go in the first few cycles, which a long search would squeeze out of sight.
    let height =
        |cycle: usize| if cycles <= LINEAR_CYCLES { cycle as f64 } else { (cycle as f64).ln_1p() };
    let panel = Panel::new(area, axis, 0.0..height(cycles));
    let round = (0..10).flat_map(|power| [1, 2, 5].map(|step| step * 10_usize.pow(power)));
    let candidates: Vec<_> = if cycles <= LINEAR_CYCLES {
        (1..cycles).collect()
    } else {
        round.filter(|&cycle| cycle < cycles).collect()
    };
    let mut marked = vec![cycles];
    for cycle in candidates.into_iter().rev() {
        if marked.last().is_some_and(|&above| panel.y(height(cycle)) - panel.y(height(above)) >= 15)
        {
            marked.push(cycle);
        }
    }
    panel.draw_frame(
        "Cycles survived",
        marked.iter().map(|&cycle| (height(cycle), cycle.to_string())),
    )?;
    let bar = |found: &Finding| {
        let survived = match (found.dropped_in_cycle, found.verdict) {
            (Some(cycle), _) => cycle.saturating_sub(1),
            (None, Verdict::Busy) => 0,
            // A scan may end before it has looked at a channel.
            (None, Verdict::Undecided) if found.level_dbfs.is_none() => return None,
            (None, _) => cycles,
        };
        found.is_candidate().then(|| height(survived))
    };
    LOOKS
        .into_iter()
        .try_for_each(|look| panel.draw_bars(look.among(&report.channels), look.colour, bar))?;
    area.draw_text("Channels left", &label(HPos::Right), (RIGHT + 44, panel.top / 2))?;
    marked.into_iter().try_for_each(|cycle| {
        let left = report.survivors[cycle - 1].to_string();
        area.draw_text(&left, &label(HPos::Left), (RIGHT + 8, panel.y(height(cycle))))
    })
}
