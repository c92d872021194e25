//! What to do about each fault.

use super::{Fault, Finding, Lane};
use std::ops::Range;

/// One sentence for each kind of fault in `findings`. `lanes` were examined, each on `lines`.
pub(super) fn advise(findings: &[Finding], lanes: &[Lane], lines: Range<u32>) -> Vec<String> {
    let (mut flags, mut advice) = (Vec::new(), Vec::new());
    for Finding { lane, fault } in findings {
        let has = |lane: Lane, fault: &Fault| {
            findings.iter().any(|f| f.lane == lane && f.fault == *fault)
        };
        let stuck =
            |line| [false, true].iter().any(|&high| has(*lane, &Fault::Stuck { line, high }));
        // A flag acts on both channels, and one that is broken says nothing either way.
        let judged = |lane: Lane| {
            let mut faults = findings.iter().filter(|f| f.lane == lane).map(|f| &f.fault);
            !faults.any(|f| matches!(f, Fault::Silent | Fault::Stuck { .. } | Fault::Unclear))
        };
        let shared = lanes.iter().all(|&lane| has(lane, fault) || !judged(lane));
        let sentence = match *fault {
            Fault::Order { .. } | Fault::Coding { .. } if !shared => {
                "The channels differ, which no flag cures: wire and strap them alike."
            }
            Fault::Order { reversed: true } => {
                add(&mut flags, "--adc-reversed");
                continue;
            }
            Fault::Order { reversed: false } => "Leave out --adc-reversed.",
            Fault::Coding { offset_binary } => {
                let flag = ["--adc-coding twos-complement", "--adc-coding offset-binary"];
                add(&mut flags, flag[usize::from(offset_binary)]);
                continue;
            }
            Fault::Silent if *lane == Lane::Q && judged(Lane::I) && lanes.len() == 2 => {
                "If the converter has one channel, add --adc-real. If not, check the second's clock."
            }
            Fault::Silent => "Check the converter's supply and clock, and that it has a signal.",
            Fault::Stuck { line, .. } if (line..lines.end).all(stuck) && stuck(lines.end - 2) => {
                "The top lines also rest if the signal never crosses mid-scale: check its bias, or raise it."
            }
            Fault::Stuck { line, .. }
                if (lines.start..=line).all(stuck) && stuck(lines.start + 1) =>
            {
                "The lowest lines also rest if the converter has fewer bits: say how many with --adc-bits."
            }
            Fault::Stuck { .. } => "Check each stuck line for a break or a short, and test again.",
            Fault::Crossed { .. } => "Uncross the wires, or their pins in the board's description.",
            Fault::Unclear => {
                "Lower the input, or try --adc-falling-edge: the lines may be read as they change."
            }
        };
        add(&mut advice, sentence);
    }
    let cure = (!flags.is_empty())
        .then(|| format!("Give {} to selftest, scan and calibrate.", flags.join(" ")));
    cure.into_iter().chain(advice.into_iter().map(str::to_owned)).collect()
}

fn add(list: &mut Vec<&'static str>, item: &'static str) {
    if !list.contains(&item) {
        list.push(item);
    }
}
