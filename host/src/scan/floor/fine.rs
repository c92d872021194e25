//! Surveys in finer cells than the plan's. Wide channels would blur the gaps that show the floor.

use super::Floors;
use crate::device::{Block, Layout};
use std::ops::Range;

/// A plan's cells, each cut into parts.
pub(in crate::scan) struct Fine {
    pub(in crate::scan) layout: Layout,
    /// For each cell of the plan, its parts in `layout`.
    parts: Vec<Range<usize>>,
}

impl Fine {
    /// `layout` must have the bins of `plan`, and an edge wherever that has one.
    pub(in crate::scan) fn new(plan: &Layout, layout: Layout) -> Self {
        let from = |bin: usize| layout.cells.partition_point(|part| part.bins.start < bin);
        let parts =
            plan.cells.iter().map(|cell| from(cell.bins.start)..from(cell.bins.end)).collect();
        Self { layout, parts }
    }

    /// The energies of the plan's cells.
    pub(in crate::scan) fn whole_block(&self, block: &Block) -> Block {
        let energy = |parts: &Range<usize>| block.energies[parts.clone()].iter().copied().sum();
        Block { frames: block.frames, energies: self.parts.iter().map(energy).collect() }
    }

    /// The floors of the plan's cells. A cell has none if any part of it has none.
    pub(in crate::scan) fn whole_floors(&self, floors: Floors) -> Floors {
        let bins = |at: usize| self.layout.cells[at].bins.len() as f64;
        let floor = |parts: &Range<usize>| {
            let total: Result<f64, _> =
                parts.clone().map(|at| Ok(floors.cells[at]? * bins(at))).sum();
            Ok(total? / parts.clone().map(bins).sum::<f64>())
        };
        let is_quiet = |&cell: &usize| {
            self.parts[cell].clone().all(|at| floors.quiet.binary_search(&at).is_ok())
        };
        Floors {
            cells: self.parts.iter().map(floor).collect(),
            quiet: (0..self.parts.len()).filter(is_quiet).collect(),
            ..floors
        }
    }
}
