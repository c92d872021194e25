//! What the procedures will do, worked out without running them.

mod gamma;

pub(crate) use gamma::gamma_median;
