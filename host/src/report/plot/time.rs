//! Where the time of a sweep went.

use super::axis::Axis;
use super::look::Look;
use super::panel::{Key, Panel, ticks};
use crate::chart::{Area, Drawn, colour};
use crate::report::{Report, Tuning, counted};
use crate::sort::Sort;
use crate::units::format_seconds;

const MEASURING: Look = Look { label: "measuring", colour: colour::BLUE };
const SETTLING: Look = Look { label: "retuning", colour: colour::PURPLE };

pub(super) fn draw(area: &Area<'_>, axis: &Axis, report: &Report) -> Drawn {
    let total_s = |tuning: &Tuning| tuning.air_time_s + tuning.settling_time_s;
    let totals_s = report.tunings.iter().map(total_s);
    let times_s = 0.0..totals_s.filter(|time| time.is_finite()).fold(1e-6, f64::max);
    let panel = Panel::new(area, axis, times_s.clone());
    let heading = format!("Time on each tuning, in {}", counted(report.retunes, "retune"));
    panel.draw_frame(
        &heading,
        ticks(&times_s, 5).into_iter().map(|time| (time, format_seconds(time))),
    )?;
    // Tunings may overlap, so the shorter bars go in front.
    let mut visited: Vec<_> = report.tunings.iter().filter(|tuning| tuning.visits > 0).collect();
    visited.order_by_value(|it| -total_s(it));
    for tuning in visited {
        let sides = axis.bar(tuning.low_hz, tuning.high_hz);
        let settled = panel.y(tuning.settling_time_s);
        let top = panel.y(total_s(tuning)).min(settled - 1);
        panel.fill(sides, (settled, panel.bottom), SETTLING.colour)?;
        panel.fill(sides, (top, settled), MEASURING.colour)?;
    }
    panel.draw_legend([(Key::Bar, MEASURING), (Key::Bar, SETTLING)].into_iter())
}
