//! Feeds libFuzzer's bytes to the parsers that `HOLESCAN_FUZZ` names. Any error is a right answer:
//! only a panic, a hang or runaway memory is a finding.

#![no_main]

mod files;
mod serial;

use std::sync::LazyLock;

static TARGET: LazyLock<fn(&[u8])> =
    LazyLock::new(|| match std::env::var("HOLESCAN_FUZZ").unwrap_or_default().as_str() {
        "sweeps" => files::sweeps,
        "sweep-scans" => files::sweep_scans,
        "containers" => files::containers,
        "sigmf" => files::sigmf,
        "words" => files::words,
        "channels" => files::channels,
        "bands" => files::bands,
        "calibration" => files::calibration,
        "serial" => serial::frames,
        other => panic!("no target is called {other:?}: run scripts/fuzz.sh"),
    });

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| TARGET(bytes));
