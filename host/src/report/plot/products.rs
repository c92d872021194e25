//! The carriers of a set, and the products that they make.
//!
//! A set often fills a small part of the range, so this panel has an axis of its own.

use super::axis::Axis;
use super::look::{FREE, Look};
use super::panel::{Key, Panel};
use super::ranks::{POINTERS_HEIGHT, draw_pointers};
use crate::chart::{Area, Drawn, colour};
use crate::report::Report;
use crate::select::{Carrier, Conflict, Margins, ProductKind, products};
use std::collections::BTreeSet;

const NAMED: Look = Look { label: "named", ..FREE };
const KEPT: Look = Look { label: "kept", colour: colour::BLUE };
const HIT: Look = Look { label: "kept, in conflict", colour: colour::ORANGE };
const PRODUCT: Look = Look { label: "product", colour: colour::PURPLE };

/// How far the axis reaches beyond the carriers, as a share of their span.
const MARGIN: f64 = 0.15;

/// Only so many products of a kind are drawn. Long before, they have filled every pixel.
const MOST_PRODUCTS: usize = 2_000_000;

pub(super) fn draw(area: &Area<'_>, shared: &Axis, report: &Report) -> Drawn {
    let Some(set) = report.set() else { return Ok(()) };
    let carriers_hz = Vec::from_iter(set.named.iter().chain(&set.kept).map(|it| it.frequency_hz));
    let width_hz = report.planned().next().map_or(1.0, |found| found.channel.width_hz());
    let own = around(&carriers_hz, width_hz);
    let axis = own.as_ref().unwrap_or(shared);

    // A row for each kind of product, from the top, and the carriers across them all.
    let margins = set.rules.margins;
    let kinds =
        Vec::from_iter(ProductKind::ALL.into_iter().filter(|it| it.margin_hz(&margins) > 0.0));
    let panel = Panel::new(area, axis, 0.0..kinds.len().max(1) as f64).lowered(POINTERS_HEIGHT);
    let row = |at: usize| (kinds.len() - at) as f64 - 0.5;
    let marks = kinds.iter().enumerate().map(|(at, kind)| (row(at), kind.to_string()));
    panel.draw_frame(&format!("Carriers and products, {}", axis.unit()), marks)?;

    let is_hit = |carrier: &Carrier| {
        let hz = carrier.frequency_hz;
        let is_close =
            carrier.least_margin.as_ref().is_some_and(|it| it.distance_hz < it.required_hz);
        is_close || set.kept_conflicts.iter().any(|conflict| {
            matches!(*conflict, Conflict::Spacing { carrier_hz, other_hz, .. } if carrier_hz == hz || other_hz == hz)
        })
    };
    let kept = set.kept.iter().map(|carrier| (carrier, if is_hit(carrier) { HIT } else { KEPT }));
    let carriers = Vec::from_iter(set.named.iter().map(|carrier| (carrier, NAMED)).chain(kept));
    for (at, kind) in kinds.iter().enumerate() {
        let (ends, margin_hz) =
            ((panel.y(row(at) + 0.35), panel.y(row(at) - 0.35)), kind.margin_hz(&margins));
        for (Carrier { frequency_hz: hz, .. }, look) in &carriers {
            panel.fill(axis.bar(hz - margin_hz, hz + margin_hz), ends, look.tint())?;
        }
        let [third, fifth, three_tone] =
            ProductKind::ALL.map(|it| if it == *kind { margin_hz } else { 0.0 });
        let all = products(&carriers_hz, Margins::new(third, fifth, three_tone))
            .take(MOST_PRODUCTS)
            .map(|it| it.frequency_hz);
        for x in BTreeSet::from_iter(all.filter(|&hz| axis.shows(hz)).map(|hz| axis.x(hz))) {
            panel.line([(x, ends.0 + 6), (x, ends.1 - 6)], PRODUCT.colour)?;
        }
    }
    for (carrier, look) in &carriers {
        let x = axis.x(carrier.frequency_hz);
        panel.fill((x - 1, x + 1), (panel.top, panel.bottom), look.colour)?;
    }
    draw_pointers(&panel, report)?;
    let present =
        [NAMED, KEPT, HIT].into_iter().filter(|look| carriers.iter().any(|it| it.1 == *look));
    let keys = present.chain(kinds.first().map(|_| PRODUCT));
    panel.draw_legend(keys.map(|look| (Key::Line, look)))
}

/// An axis that shows some carriers, if there are any.
fn around(carriers_hz: &[f64], width_hz: f64) -> Option<Axis> {
    let low_hz = carriers_hz.iter().copied().reduce(f64::min)?;
    let high_hz = carriers_hz.iter().copied().fold(low_hz, f64::max);
    let beyond_hz = (MARGIN * (high_hz - low_hz)).max(2.0 * width_hz);
    Some(Axis::new(std::iter::once(low_hz - beyond_hz..high_hz + beyond_hz)))
}
