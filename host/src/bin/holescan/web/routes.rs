//! What is at each path.

use super::exports::{self, Downloads};
use super::reply::{self, Reply};
use holescan::scan::Feed;
use hyper::body::Bytes;
use hyper::{StatusCode, Uri};
use std::str::FromStr;

/// A file of `page/`: its name, its media type and its text.
macro_rules! embed {
    ($name:literal, $kind:literal) => {
        ($name, concat!($kind, "; charset=utf-8"), include_str!(concat!("page/", $name)))
    };
}

const FILES: &[(&str, &str, &str)] = &[
    embed!("index.html", "text/html"),
    embed!("icon.svg", "image/svg+xml"),
    embed!("page.css", "text/css"),
    embed!("canvas.js", "text/javascript"),
    embed!("controls.js", "text/javascript"),
    embed!("cursor.js", "text/javascript"),
    embed!("dom.js", "text/javascript"),
    embed!("downloads.js", "text/javascript"),
    embed!("feed.js", "text/javascript"),
    embed!("format.js", "text/javascript"),
    embed!("main.js", "text/javascript"),
    embed!("panels.js", "text/javascript"),
    embed!("spectrum.js", "text/javascript"),
    embed!("spread.js", "text/javascript"),
    embed!("standing.js", "text/javascript"),
    embed!("view.js", "text/javascript"),
    embed!("waterfall.js", "text/javascript"),
];

pub(super) struct Site {
    feed: Feed,
    downloads: Downloads,
}

impl Site {
    pub(super) fn new(feed: Feed) -> Self {
        Self { feed, downloads: Downloads::new() }
    }

    pub(super) async fn reply(&self, uri: &Uri) -> Reply {
        let name = match uri.path() {
            "/" => "index.html",
            path => path.strip_prefix('/').unwrap_or_default(),
        };
        if let Some((_, kind, text)) = FILES.iter().find(|file| file.0 == name) {
            return reply::content(kind, [Bytes::from_static(text.as_bytes())]);
        }
        if let Some(export) = exports::named(name) {
            return match self.feed.report() {
                Some(report) => self.downloads.reply(export, report).await,
                None => reply::refusal(StatusCode::CONFLICT, "Nothing has been judged yet."),
            };
        }
        let found = match name {
            "live" => number(uri, "since=").map(|revision| {
                let parts = self.feed.since(revision).into_iter().map(Bytes::from_owner);
                reply::content("application/octet-stream", parts)
            }),
            "channel" => number(uri, "hz=")
                .map(|hz| reply::content("application/json", [self.feed.channel_at(hz).into()])),
            _ => None,
        };
        found.unwrap_or_else(|| reply::refusal(StatusCode::NOT_FOUND, "There is no such page."))
    }
}

/// The value of a query that is `key` and a number.
fn number<T: FromStr>(uri: &Uri, key: &str) -> Option<T> {
    uri.query()?.strip_prefix(key)?.parse().ok()
}
