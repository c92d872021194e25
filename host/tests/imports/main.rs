//! Imports point one way, between files and between top-level modules.
//!
//! A name counts as imported from the file that defines it, whatever re-exports it. So does a
//! method that is called on `self` and defined in another file. A parent's `mod` lines, its
//! re-exports of its children, and test code do not count.

mod graph;
mod module;
mod resolve;

use resolve::Imports;
use std::fs;
use std::path::Path;

/// The way that data flows. None of these may import a later one.
const ROOMS: [&str; 8] =
    ["source", "device", "spectrum", "floor", "detect", "select", "report", "scan"];

const LIBRARY: &str = "src/lib.rs";
const CRATES: [&str; 4] =
    [LIBRARY, "src/bin/holescan/main.rs", "../rtl-gen/src/lib.rs", "../testbench/src/lib.rs"];

fn imports(root: &str) -> Imports {
    Imports::of(&Path::new(env!("CARGO_MANIFEST_DIR")).join(root))
}

#[track_caller]
fn assert_none(imports: &[String]) {
    assert!(imports.is_empty(), "these imports must not all stay:\n{}", imports.join("\n"));
}

#[test]
fn no_files_import_each_other() {
    assert_none(&CRATES.map(|root| imports(root).files.cycles()).concat());
}

#[test]
fn no_top_level_modules_import_each_other() {
    assert_none(&CRATES.map(|root| imports(root).modules.cycles()).concat());
}

#[test]
fn no_room_imports_a_later_one() {
    let modules = imports(LIBRARY).modules;
    assert_none(&modules.against(&ROOMS));
    assert!(!modules.against(&["device", "link"]).is_empty(), "the sources were not understood");
}

/// The imports of a crate of two modules, `a` and `b`, of which `a` has the files `x` and `y`.
fn imports_of(x: &str, y: &str, b: &str) -> Imports {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("a")).unwrap();
    let files = [
        ("lib.rs", "mod a; mod b;"),
        ("a/mod.rs", "mod x; mod y; pub use x::X; pub use y::Y as Renamed; pub struct A;"),
        ("a/x.rs", &format!("pub struct X; {x}")),
        ("a/y.rs", &format!("pub struct Y; {y}")),
        ("b.rs", &format!("pub struct B; {b}")),
    ];
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    Imports::of(&folder.path().join("lib.rs"))
}

#[test]
fn a_cycle_is_found_however_the_import_is_written() {
    for x in [
        "use super::Renamed;",
        "use crate::a::{y::{self, Y}};",
        "use super::y; fn f(_: y::Y) {}",
        "use super::*; fn f(_: Vec<Renamed>) {}",
        "fn f() { println!(\"{}\", super::y::Y); }",
        "mod inner { use super::super::Renamed; }",
        "pub use super::Renamed;",
        "impl X { fn f(&self) { self.elsewhere() } }",
    ] {
        let y = "use super::X; impl X { fn elsewhere(&self) {} }";
        let cycles = imports_of(x, y, "").files.cycles();
        assert_eq!(cycles.len(), 2, "{x}: {cycles:?}");
        assert_eq!(cycles[1], "a/y.rs -> a/x.rs (X)");
    }
}

#[test]
fn re_exports_visibility_comments_and_tests_are_no_imports() {
    let x = "use super::A;
        /// [`Y`](super::Renamed)
        pub(in crate::a) fn f() {}
        #[cfg(test)] mod tests { use crate::a::Renamed; }";
    assert_none(&imports_of(x, "use super::X; impl X { fn g(&self) {} }", "").files.cycles());
}

#[test]
fn modules_can_import_each_other_though_no_files_do() {
    let imports = imports_of("use crate::b::B;", "", "use crate::a::Renamed;");
    assert_none(&imports.files.cycles());
    assert_eq!(imports.modules.cycles(), ["a -> b (B, in a/x.rs)", "b -> a (Y, in b.rs)"]);
}

#[test]
fn only_an_import_of_a_later_room_is_out_of_order() {
    let modules = imports_of("", "", "use crate::a::X;").modules;
    assert_none(&modules.against(&["a", "absent", "b"]));
    assert_eq!(modules.against(&["b", "absent", "a"]), ["b -> a (X, in b.rs)"]);
}
