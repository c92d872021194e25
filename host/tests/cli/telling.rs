//! What a new user is told: why holes are in their order, and what keeps them waiting.

use crate::desk::Desk;
use std::io::{BufRead, BufReader};

/// The numbers in a column of the table of holes.
fn column(table: &str, heading: &str) -> Option<Vec<f64>> {
    let mut lines = table.lines().skip_while(|line| !line.contains("Rank"));
    let end = lines.next()?.find(heading)? + heading.len();
    let number = |line: &str| line[..end].trim_end_matches(" dB").rsplit(' ').next()?.parse().ok();
    lines.take_while(|line| !line.is_empty()).map(number).collect()
}

#[test]
fn some_column_ascends_in_every_kind_of_scan() {
    let desk = Desk::new();
    desk.run("scan --range 470M:500M --channel-width 50k --workbench venue.csv");
    for (options, heading) in [
        ("--holes 5", "Over floor"),
        ("--holes 5 --watch --duration 20ms", "Over floor"),
        ("--holes 5 --channel-width 100k --step 25k", "Score"),
        ("--holes 5 --spacing 300k", "Score"),
        ("venue.csv --band mics-eu --holes 5 --intermod digital", "Score"),
    ] {
        let table = desk.run(&format!("scan {options}")).stdout;
        let numbers = column(&table, heading).unwrap_or_else(|| panic!("{options}: {table}"));
        assert!(numbers.len() >= 4 && numbers.is_sorted(), "{options}: {table}");
        assert!(table.contains("\nOrder "), "{options}: {table}");
    }
}

#[test]
fn a_long_wait_is_told_of_before_it_ends() {
    let desk = Desk::new();
    let mut child = desk.command("simulate --trials 4000000000").spawn().unwrap();
    let mut line = String::new();
    BufReader::new(child.stderr.take().unwrap()).read_line(&mut line).unwrap();
    let is_running = child.try_wait().unwrap().is_none();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_eq!((line.trim_end(), is_running), ("running the trials ...", true));
}

#[test]
fn the_helps_example_finds_holes_in_the_demos_recording() {
    let desk = Desk::new();
    desk.run("demo");
    let help = desk.run("scan --help").stdout;
    let example = help.lines().find(|line| line.contains("band.cs8")).unwrap();
    let ran = desk.run(example.trim().strip_prefix("holescan").unwrap());
    assert!(ran.stdout.starts_with("Best 3 of 5 free channels"), "{example}: {ran:?}");
}

#[test]
fn demo_replaces_no_recording_unasked() {
    let desk = Desk::with(&[("band.cs8", b"mine")]);
    desk.run("demo").assert_refused("band.cs8 holds something else");
    assert_eq!(desk.text("band.cs8"), "mine");
    assert_eq!(["demo --out band.cs8", "demo"].map(|line| desk.run(line).status), [0, 0]);
}
