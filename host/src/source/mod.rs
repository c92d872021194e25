//! Where samples come from: what is known of them, and a tape that two readers can share.

mod origin;
mod tape;

pub(crate) use origin::Origin;
pub(crate) use tape::Tape;
