//! `generate`. The Python tests put what it writes through simulators and a C compiler.

use crate::desk::Desk;
use std::fs;
use std::path::Path;

#[test]
fn the_command_in_a_cores_header_makes_it_again() {
    let desk = Desk::new();
    let made = desk.run("generate --points 64 --clock 12M --capture 8 --zoom --moments --out a/b");
    assert_eq!(made.stdout.lines().count(), 4);
    let verilog = desk.text("a/b/holescan_uart.v");
    desk.run(verilog.lines().nth(1).unwrap().strip_prefix("// holescan ").unwrap());
    assert!(desk.text("core/holescan_uart.v") == verilog);
}

#[test]
fn the_manuals_register_map_is_up_to_date() {
    let manual = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/registers.md");
    let fresh = fs::read_to_string(manual).unwrap() == holescan_rtl::export::markdown();
    assert!(fresh, "run `cargo run -- generate`, and copy core/registers.md to docs/");
}

#[test]
fn a_bad_option_names_its_cure_and_writes_nothing() {
    let desk = Desk::new();
    for (arguments, cure) in [
        ("--points 1000", "power of two"),
        ("--sample-bits 8", "12 or 16"),
        ("--clocks-per-sample 0", "use 1 to"),
        ("--points 16384 --moments", "at most 8192"),
        ("--capture 1", "from 2 to 16384"),
        ("--capture 32768", "from 2 to 16384"),
        ("--clock 12M --baud 2500000", "a bit must last"),
        ("--link pcie --baud 9600", "only for --link uart"),
        ("--points 64 --module ../up", "only letters"),
        ("--points 64 --module design", "a keyword"),
    ] {
        desk.run(&format!("generate {arguments}")).assert_refused(cure);
    }
    assert_eq!(fs::read_dir(desk.path("")).unwrap().count(), 0);
}
