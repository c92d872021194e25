//! `scan --web`: a read-only page that shows a scan's feed.

mod address;
mod exports;
mod guard;
mod reply;
mod routes;
mod server;

pub(crate) use address::parse as parse_address;

use crate::{status, stop, terminal};
use holescan::Result;
use holescan::report::Report;
use holescan::scan::Feed;
use routes::Site;
use std::net::SocketAddr;
use std::sync::atomic::Ordering;
use std::time::Duration;

/// How often a page that stays up looks for Ctrl-C.
const STOP_POLL: Duration = Duration::from_millis(50);

/// How long a scan that has failed stays, so that its viewers can learn why: several of their polls.
const LAST_WORD: Duration = Duration::from_millis(400);

/// A page that is being served, until the program ends.
pub(crate) struct Page {
    feed: Feed,
    url: String,
}

impl Page {
    /// Starts to serve a feed, and says where on standard error.
    pub(crate) fn open(address: SocketAddr, feed: Feed) -> Result<Self> {
        let (listener, address) = address::listen(address)?;
        server::start(listener, Site::new(feed.clone()))?;
        let url = address::url(address);
        terminal::note(format_args!("the page is at {url}"));
        if !address.ip().is_loopback() {
            terminal::note(
                "note: it has no password, so anyone who can reach this computer's IP address can see it",
            );
        }
        Ok(Self { feed, url })
    }

    /// Shows a scan, and then its report until Ctrl-C. Gives whether it found the holes wanted.
    pub(crate) fn show(self, scan: impl FnOnce(Feed) -> Result<Report>) -> Result<bool> {
        let report = scan(self.feed.clone()).inspect_err(|error| {
            self.feed.fail(error.to_string());
            std::thread::sleep(LAST_WORD);
        })?;
        let is_complete = report.is_complete();
        self.feed.finish(report);
        status::rest();
        let stop = stop::flag();
        if !stop.load(Ordering::Relaxed) {
            terminal::note(format_args!("the scan is over: {} stays up until Ctrl-C", self.url));
        }
        while !stop.load(Ordering::Relaxed) {
            std::thread::sleep(STOP_POLL);
        }
        Ok(is_complete)
    }
}
