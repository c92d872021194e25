//! Commands, options and exit statuses.

use crate::desk::Desk;

/// With `--help` last, the program reads every option and value before it, and then does nothing.
#[test]
fn every_option_is_taken() {
    let desk = Desk::new();
    let lines = include_str!("options.txt").lines();
    for line in lines.filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let (commands, options) = line.split_once(": ").unwrap();
        let options: Vec<_> = options.split(' ').map(spellings).collect();
        for command in commands.split(' ') {
            // The program has no such command where there are no pseudo-terminals.
            if command == "emulate" && !cfg!(unix) {
                continue;
            }
            for turn in 0..options.iter().map(Vec::len).max().unwrap() {
                let chosen = options.iter().map(|option| option[turn % option.len()].as_str());
                let line = format!("{command} {} --help", Vec::from_iter(chosen).join(" "));
                let ran = desk.run(&line);
                assert_eq!(ran.status, 0, "{line}: {}", ran.stderr);
            }
        }
    }
    desk.run("scan --procedure=none --help").assert_refused("--procedure");
}

/// `--a=b` and `--a=c`, for `--a=b|c`.
fn spellings(option: &str) -> Vec<String> {
    let (name, values) = option.split_at(option.find('=').map_or(0, |at| at + 1));
    values.split('|').map(|value| format!("{name}{value}")).collect()
}

/// json.rs has those of the commands that it runs.
#[test]
fn exit_statuses_keep_their_meanings() {
    for (line, status) in [
        ("-h", 0),
        ("-V", 0),
        ("--version", 0),
        ("help scan", 0),
        ("completions bash", 0),
        ("scan --holes all", 0),
        ("scan --holes 90", 1),
        ("plan --procedure uniform --budget 5 --error 1e-9", 1),
        ("scan absent.cs8 --rate 1M", 2),
        ("scan --no-such-option", 2),
        ("selftest --device ./absent", 2),
        ("build --board absent", 2),
    ] {
        let ran = Desk::new().run(line);
        assert_eq!(ran.status, status, "{line}: {}", ran.stderr);
    }
}

#[test]
fn build_lists_every_board_and_converter() {
    let listed = Desk::new().run("build --list").stdout;
    for target in [
        "--board icebreaker --adc pmod-ad1",
        "--board ulx3s-25f --adc an9238",
        "--board ulx3s-25f --adc onboard",
        "--board ulx3s-85f --adc an9238",
        "--board ulx3s-85f --adc onboard",
    ] {
        assert!(listed.lines().any(|line| line == target), "no {target} in {listed}");
    }
}

#[test]
fn generate_writes_its_four_files() {
    let desk = Desk::new();
    assert_eq!(desk.run("generate --points 64").status, 0);
    for name in ["holescan_uart.v", "holescan.h", "holescan.svd", "registers.md"] {
        assert!(desk.path("core").join(name).is_file(), "{name}");
    }
}
