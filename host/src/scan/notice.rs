//! What a scan or a calibration tells while it runs.

use crate::Result;
use crate::report::Event;

/// News from a scan or a calibration that is under way.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Notice {
    /// The share of the sweep or the watching that is done, from 0 to 1, where its length is known.
    Progress(f64),
    /// With [`Options::watch`](super::Options::watch): a hole was found or lost.
    Event(Event),
}

/// Hears each [`Notice`]. An error ends the scan.
pub type Listener<'a> = &'a mut dyn FnMut(Notice) -> Result<()>;
