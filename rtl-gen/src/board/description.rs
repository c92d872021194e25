//! The files in `constraints/`, and a user's own like them.

use super::error::{BuildError, Result, require};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::path::Path;
use toml::{Table, Value};

const VERSION: i64 = 1;
const MAX_FILE_BYTES: u64 = 1 << 20;

type Library = [(&'static str, &'static str)];

macro_rules! embed {
    ($folder:literal: $($name:literal),+) => {
        &[$(($name, include_str!(concat!("../../constraints/", $folder, "/", $name, ".toml")))),+]
    };
}

pub(super) const BOARDS: &Library =
    embed!("boards": "icebreaker", "ulx3s-12f", "ulx3s-25f", "ulx3s-45f", "ulx3s-85f");
const CONVERTERS: &Library = embed!("adcs": "an9238", "max11125", "pmod-ad1");

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Board {
    pub(super) fpga: Fpga,
    pub(super) oscillator: Oscillator,
    pub(super) uart: Uart,
    #[serde(default)]
    pub(super) leds: Leds,
    #[serde(default)]
    pub(super) loader: Loader,
    /// Header names, and the package pins they stand for.
    #[serde(default)]
    pub(super) pins: BTreeMap<String, String>,
    pub(super) adc: BTreeMap<String, Hookup>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Fpga {
    pub(super) part: String,
    pub(super) package: String,
    pub(super) speed: Option<u8>,
    #[serde(default)]
    pub(super) io: IoStandard,
    /// Pins to hold high, unless the design has a use for them.
    #[serde(default)]
    pub(super) pull_up: Vec<String>,
}

/// Signal levels on an ECP5. Those of an iCE40 follow its supplies.
#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub(super) enum IoStandard {
    #[default]
    Lvcmos33,
    Lvcmos25,
    Lvcmos18,
    Lvds,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Oscillator {
    pub(super) pin: String,
    pub(super) hz: u32,
    pub(super) io: Option<IoStandard>,
    /// The pin is an iCE40 PLL's own pad.
    #[serde(default)]
    pub(super) pll_pad: bool,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Uart {
    pub(super) rx: String,
    pub(super) tx: String,
    pub(super) baud: Option<u32>,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(super) struct Leds {
    pub(super) active_low: bool,
    pub(super) io: Option<IoStandard>,
    pub(super) alive: Option<String>,
    pub(super) busy: Option<String>,
    pub(super) found: Option<String>,
    pub(super) overload: Option<String>,
}

/// How openFPGALoader reaches the board. The names are from its lists.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Loader {
    pub(super) board: Option<String>,
    pub(super) cable: Option<String>,
    /// It can write the FPGA's SRAM, and not only the flash.
    pub(super) sram: Option<bool>,
}

/// How one converter is wired to a board, and the sensor that goes with it.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Hookup {
    /// A built-in converter or a file beside the board's; by default the hookup's own name.
    pub(super) converter: Option<String>,
    pub(super) clock_hz: u32,
    pub(super) points: usize,
    #[serde(default)]
    pub(super) capture: usize,
    /// The sensor has a down-converter.
    #[serde(default)]
    pub(super) zoom: bool,
    /// It keeps each channel's peak and sum of squares.
    #[serde(default)]
    pub(super) moments: bool,
    #[serde(default)]
    pub(super) channel: u8,
    pub(super) i: Vec<String>,
    #[serde(default)]
    pub(super) q: Vec<String>,
    #[serde(default)]
    pub(super) over_range: Vec<String>,
    pub(super) clock: Vec<String>,
    #[serde(default)]
    pub(super) select: Vec<String>,
    #[serde(default)]
    pub(super) command: Vec<String>,
    #[serde(default)]
    pub(super) floating: Vec<String>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Converter {
    pub(super) interface: Interface,
    pub(super) offset_binary: bool,
    #[serde(default)]
    pub(super) inverted: bool,
    #[serde(default)]
    pub(super) min_clock_hz: u32,
    pub(super) max_clock_hz: u32,
    pub(super) periods_per_sample: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Interface {
    Parallel,
    Ad7476a,
    Max11125,
}

impl Board {
    /// A built-in board, or the one described in a file.
    pub(super) fn load(name: &str) -> Result<Self> {
        load("board", BOARDS, name, Path::new(""))
    }
}

impl Converter {
    /// A built-in converter, or the one described in a file that is named relative to `folder`.
    pub(super) fn load(name: &str, folder: &Path) -> Result<Self> {
        load("converter", CONVERTERS, name, folder)
    }
}

fn load<T: DeserializeOwned>(kind: &str, known: &Library, name: &str, folder: &Path) -> Result<T> {
    let path = folder.join(name);
    let text = match find(known, name) {
        Some(text) => text.to_owned(),
        None => {
            require!(
                path.exists(),
                "there is no {kind} or file {name:?}: use {}, or the path of a description file",
                list(known)
            );
            read(&path)?
        }
    };
    let table = parse(&text, known);
    let described = table.and_then(|table| table.try_into().map_err(|error| error.to_string()));
    described.map_err(|cause| {
        let cause = cause.split(|c: char| c.is_control()).collect::<Vec<_>>().join(" ");
        BuildError::Description(format!("{kind} {name:?}: {}", cause.trim()))
    })
}

fn find(known: &Library, name: &str) -> Option<&'static str> {
    known.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|&(_, text)| text)
}

fn list(known: &Library) -> String {
    known.iter().map(|&(name, _)| name).collect::<Vec<_>>().join(", ")
}

fn read(path: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes))
        .map_err(BuildError::io(format!("cannot read {path:?}")))?;
    require!(bytes.len() as u64 <= MAX_FILE_BYTES, "{path:?} is over 1 MiB: it is no description");
    String::from_utf8(bytes)
        .map_err(|_| BuildError::Description(format!("{path:?} is not text: save it as UTF-8")))
}

/// The keys of a file, laid over those of the built-in file that it extends.
fn parse(text: &str, known: &Library) -> std::result::Result<Table, String> {
    let text = text.trim_start_matches('\u{feff}');
    let mut table: Table = text.parse().map_err(|error: toml::de::Error| {
        let before = text.bytes().take(error.span().map_or(0, |span| span.start));
        format!("line {}: {}", before.filter(|&byte| byte == b'\n').count() + 1, error.message())
    })?;
    match table.remove("version") {
        Some(Value::Integer(VERSION)) => {}
        Some(other) => return Err(format!("this holescan reads version {VERSION}, not {other}")),
        None => return Err(format!("it must begin with `version = {VERSION}`")),
    }
    let Some(base) = table.remove("extends") else { return Ok(table) };
    let unknown = || format!("it extends {base}, which is not one of {}", list(known));
    let mut base =
        parse(base.as_str().and_then(|name| find(known, name)).ok_or_else(unknown)?, known)?;
    forget_pulls_of_other_package(&mut base, &table);
    overlay(&mut base, table);
    Ok(base)
}

/// Another package may not have the pins that the base pulls up.
fn forget_pulls_of_other_package(base: &mut Table, over: &Table) {
    let package =
        |table: &Table| Some(table.get("fpga")?.get("package")?.as_str()?.to_ascii_uppercase());
    if package(over).is_some_and(|new| Some(new) != package(base))
        && let Some(Value::Table(fpga)) = base.get_mut("fpga")
    {
        fpga.remove("pull_up");
    }
}

fn overlay(base: &mut Table, over: Table) {
    for (key, value) in over {
        match (base.get_mut(&key), value) {
            (Some(Value::Table(inner)), Value::Table(over)) => overlay(inner, over),
            (_, value) => drop(base.insert(key, value)),
        }
    }
}
