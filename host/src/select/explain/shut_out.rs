//! Which rule shuts out each channel that was not named.

use super::coordination::ShutOut;
use crate::select::distances::Distances;
use crate::select::on_air::OnAir;
use crate::select::slot::Slot;
use crate::sort::Sort;

/// Applies the rules to `others` one by one, and counts what each takes away.
pub(super) fn count(others: &[Slot], on_air: &OnAir, distances: Distances) -> ShutOut {
    let overlap = others.iter().filter(|slot| on_air.crowds(slot, 0)).count();
    let mut left = others.to_vec();
    left.retain(|slot| !on_air.crowds(slot, distances.spacing));
    left.order_by_key(|slot| slot.carrier);
    let spacing = others.len() - overlap - left.len();
    let mut apply = |margin: Distances| {
        let before = left.len();
        left = on_air.clear_of_products(&left, margin);
        before - left.len()
    };
    let off = Distances::default();
    ShutOut {
        overlap,
        spacing,
        third_order: apply(Distances { third_order: distances.third_order, ..off }),
        fifth_order: apply(Distances { fifth_order: distances.fifth_order, ..off }),
        three_tone: apply(Distances { three_tone: distances.three_tone, ..off }),
    }
}
