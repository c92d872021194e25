//! Files that users keep. Between them, those in `stored/` have every key of their versions.

use crate::noise::desk_with_noise;
use crate::shape::assert_fits;
use holescan_rtl::board::{Overrides, Target};
use serde_json::json;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/release/stored");

#[test]
fn a_calibration_of_version_1_gives_each_channel_its_floor_or_its_flaw() {
    let desk = desk_with_noise();
    std::fs::copy(format!("{FOLDER}/calibration-1.json"), desk.path("rx.json")).unwrap();
    let plan = "--rate 1M --center 98M --range 98.05M:98.35M --channel-width 50k --holes all";
    let report = desk.json(&format!("scan noise.cs16 {plan} --calibration rx.json"), 0);
    let channels = report["channels"].as_array().unwrap().iter();
    let planned = Vec::from_iter(channels.filter(|channel| channel["verdict"] != "reference"));
    let unusable = |reason| json!({"verdict": "unusable", "reason": reason});
    let verdicts = json!([
        {"verdict": "free"}, {}, unusable("stop_band"), unusable("dc"), unusable("no_signal"),
        {"verdict": "busy"},
    ]);
    assert_fits(&json!(planned), &verdicts);
    let floor_dbfs = planned[0]["floor_dbfs"].as_f64().unwrap();
    approx::assert_abs_diff_eq!(floor_dbfs, -53.02, epsilon = 0.5);
}

#[test]
fn descriptions_of_version_1_give_the_same_sensors() {
    for (board, adc, sizes, offset_binary, inverted) in [
        ("board-1", "fast", (64, 512, 50_000_000, 2_000_000), false, true),
        ("board-1", "slow", (128, 0, 500_000, 2_000_000), true, false),
        ("extended-1", "pmod-ad1", (64, 16384, 600_000, 1_000_000), true, false),
    ] {
        let path = format!("{FOLDER}/{board}.toml");
        let target = Target::new(&path, Some(adc), Overrides::default()).unwrap();
        let (points, capture) = (target.params().points(), target.capture_samples());
        assert_eq!((points, capture, target.sample_rate_hz(), target.timing().baud()), sizes);
        let wiring = target.wiring();
        assert_eq!((wiring.offset_binary, wiring.invert_i), (offset_binary, inverted), "{adc}");
    }
}

#[test]
#[cfg(unix)]
fn a_board_of_version_1_reaches_the_tools_whole() {
    use crate::workshop::{NEXTPNR, Workshop};

    let workshop = Workshop::with_tools();
    workshop.install("nextpnr-ecp5", &format!("echo \"$@\" >arguments\n{NEXTPNR}"));
    workshop.install("ecppack", r#"echo bits >"$3""#);
    workshop.install("openFPGALoader", r#"echo "$@""#);
    // With this seed the stand-in meets timing.
    let mut build = workshop.0.command("build --adc fast --seed 50 --flash --board");
    build.arg(format!("{FOLDER}/board-1.toml")).env("PATH", workshop.0.path(""));
    let ran = crate::desk::Ran::from(build.output().unwrap());
    assert_eq!(ran.status, 0, "{ran:?}");

    let made = |name| workshop.0.text(&format!("build/board-1-fast/{name}"));
    let told = ["arguments", "pins.lpf", "flash.log"].map(made).concat();
    let pins = ["P3", "C11", "A11", "B1", "B2", "B3", "B4", "D1", "D8", "E1", "E8", "F1", "F2"];
    let sites = pins.map(|pin| format!("SITE \"{pin}\""));
    let settings = ["45k", "CABGA381", "--speed=7", "LVCMOS25", "LVDS", "LVCMOS18", "25 MHZ"];
    for words in sites.iter().map(String::as_str).chain(settings).chain(["-b mine", "-c ft232"]) {
        assert!(told.contains(words), "no {words} in {told}");
    }
}
