//! A board with a converter: everything that a build needs, checked.

use super::adc::{Adc, Plan};
use super::description::{BOARDS, Board, Converter};
use super::error::{BuildError, Result, require};
use super::pll::{Clocking, SlowPll};
use super::{Chip, pins};
use crate::Params;
use crate::TAPS;
use crate::link::UartTiming;
use crate::link::protocol::DEFAULT_BAUD;
use crate::registers::frontend::{CAPTURE, Wiring};
use std::path::Path;

/// Settings that take the place of those in a board's description.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Overrides {
    /// The FFT size.
    pub points: Option<usize>,
    /// Samples in the capture RAM.
    pub capture_samples: Option<usize>,
    /// The sensor's clock.
    pub clock_hz: Option<u32>,
    /// The UART's rate.
    pub baud: Option<u32>,
}

/// A board with a converter.
#[derive(Clone, Debug)]
pub struct Target {
    name: String,
    pub(super) board: Board,
    pub(super) chip: Chip,
    pub(super) plan: Plan,
    pub(super) clocking: Clocking,
    pub(super) uart: UartTiming,
    pub(super) pinout: pins::Pinout,
    params: Params,
    capture_samples: usize,
    wiring: Wiring,
}

impl Target {
    /// Each built-in board's name, with the name of each converter that it can take.
    pub fn built_in() -> Vec<(&'static str, String)> {
        let boards = BOARDS.iter().filter_map(|&(name, _)| Some((name, Board::load(name).ok()?)));
        boards.flat_map(|(name, board)| board.adc.into_keys().map(move |adc| (name, adc))).collect()
    }

    /// `board` is a built-in board's name or the path of a description. `adc` names one of its
    /// `[adc.NAME]` tables, and may be left out if there is only one.
    pub fn new(board: &str, adc: Option<&str>, overrides: Overrides) -> Result<Self> {
        let path = Path::new(board);
        let board = Board::load(board)?;
        let chosen = board.adc.iter().find(|(name, _)| match adc {
            Some(adc) => name.eq_ignore_ascii_case(adc),
            None => board.adc.len() == 1,
        });
        let Some((adc, hookup)) = chosen else {
            let names: Vec<_> =
                board.adc.keys().map(|name| name.escape_debug().to_string()).collect();
            let cause = adc.map_or("no converter was chosen".into(), |adc| {
                format!("{path:?} has no converter {adc:?}")
            });
            return Err(invalid(format!("{cause}: use --adc {}", names.join(" or "))));
        };
        let mut hookup = hookup.clone();
        hookup.clock_hz = overrides.clock_hz.unwrap_or(hookup.clock_hz);

        let folder = path.parent().unwrap_or(Path::new(""));
        let converter = Converter::load(hookup.converter.as_ref().unwrap_or(adc), folder)?;
        let chip = Chip::new(&board.fpga.part, &board.fpga.package, board.fpga.speed)?;
        let (family, oscillator) = (chip.family(), &board.oscillator);
        let plan = Plan::new(&converter, &hookup, family)?;
        let params = Params::new(overrides.points.unwrap_or(hookup.points), plan.sample_bits())
            .and_then(|params| params.with_clocks_per_sample(plan.clocks_per_sample()))
            .map_err(invalid)?
            .with_family(family)
            .with_zoom(hookup.zoom)
            .with_moments(hookup.moments);
        chip.check_room(&params)?;
        let baud = overrides.baud.or(board.uart.baud).unwrap_or(DEFAULT_BAUD);
        let Converter { offset_binary, inverted, .. } = converter;
        let wiring =
            Wiring { offset_binary, invert_i: inverted, invert_q: inverted, ..Wiring::default() };
        // More points than the description's need more samples for a frame.
        let frame_samples = (TAPS * params.points()).min(CAPTURE.words as usize);
        let capture_samples = overrides.capture_samples.unwrap_or(match hookup.capture {
            0 => 0,
            samples => samples.max(frame_samples),
        });
        require!(
            capture_samples == 0
                || capture_samples.is_power_of_two()
                    && (256..=CAPTURE.words as usize).contains(&capture_samples),
            "a capture RAM of {capture_samples} samples is not possible: \
             use 0 or a power of two from 256 to {}",
            CAPTURE.words
        );
        Ok(Self {
            name: plain_name(&format!("{}-{adc}", path.file_stem().unwrap_or_default().display())),
            clocking: Clocking::new(family, oscillator.hz, hookup.clock_hz, oscillator.pll_pad)?,
            uart: UartTiming::new(hookup.clock_hz, baud).map_err(invalid)?,
            pinout: pins::pinout(&board, &hookup, family)?,
            board,
            chip,
            plan,
            params,
            capture_samples,
            wiring,
        })
    }

    /// The board's name and the converter's, fit to name a folder.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The FPGA.
    pub fn chip(&self) -> &Chip {
        &self.chip
    }

    /// The sensor's sizes.
    pub fn params(&self) -> Params {
        self.params
    }

    /// Samples in the capture RAM.
    pub fn capture_samples(&self) -> usize {
        self.capture_samples
    }

    /// The sensor's clock and the UART's rate.
    pub fn timing(&self) -> UartTiming {
        self.uart
    }

    /// A warning, if the PLL can make the clock only outside its data sheet.
    pub fn slow_pll(&self) -> Option<SlowPll> {
        self.clocking.slowness(self.board.oscillator.hz)
    }

    /// Samples a second, to the nearest whole number.
    pub fn sample_rate_hz(&self) -> u32 {
        let clocks = self.params.clocks_per_sample();
        (self.uart.clock_hz() + clocks / 2) / clocks
    }

    /// The wiring at power-up.
    pub fn wiring(&self) -> Wiring {
        self.wiring
    }

    /// The names of the design's ports, each one pin wide.
    pub fn ports(&self) -> &[String] {
        &self.pinout.ports
    }

    /// The interface to the converter, on its own.
    pub fn adc(&self) -> Adc {
        Adc::new(&self.plan)
    }
}

fn invalid(cause: impl ToString) -> BuildError {
    BuildError::Description(cause.to_string())
}

fn plain_name(text: &str) -> String {
    let plain = |c: char| if c.is_ascii_alphanumeric() { c.to_ascii_lowercase() } else { '-' };
    text.chars().take(100).map(plain).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The target that a file makes, which extends the small ULX3S with `text`.
    fn extended(text: &str, adc: &str) -> Result<Target> {
        from_file(format!("version = 1\nextends = 'ulx3s-25f'\n{text}"), adc)
    }

    fn from_file(contents: impl AsRef<[u8]>, adc: &str) -> Result<Target> {
        let folder = tempfile::tempdir().unwrap();
        let converter = "version = 1\nextends = 'an9238'\ninverted = true";
        std::fs::write(folder.path().join("ad9226.toml"), converter).unwrap();
        let path = folder.path().join("My Board.toml");
        std::fs::write(&path, contents).unwrap();
        Target::new(path.to_str().unwrap(), Some(adc), Overrides::default())
    }

    #[test]
    fn the_built_in_targets_have_their_sizes_and_rates() {
        let describe = |(board, adc): (&str, String)| {
            let target = Target::new(board, Some(&adc), Overrides::default()).unwrap();
            format!("{} {} {}", target.name(), target.params().points(), target.sample_rate_hz())
        };
        let expected = [
            "icebreaker-pmod-ad1 256 600000",
            "ulx3s-12f-an9238 1024 62500000",
            "ulx3s-12f-onboard 1024 919118",
            "ulx3s-25f-an9238 1024 62500000",
            "ulx3s-25f-onboard 1024 919118",
            "ulx3s-45f-an9238 2048 62500000",
            "ulx3s-45f-onboard 1024 919118",
            "ulx3s-85f-an9238 4096 62500000",
            "ulx3s-85f-onboard 1024 919118",
        ];
        assert_eq!(Target::built_in().into_iter().map(describe).collect::<Vec<_>>(), expected);
    }

    #[test]
    fn a_file_can_move_pins_and_name_its_own_converter() {
        let text = "uart.rx = 'a6'\r\n[adc.an9238]\r\nconverter = 'ad9226.toml'\r\nq = []";
        let target = extended(text, "AN9238").unwrap();
        assert_eq!(target.name(), "my-board-an9238");
        assert!(target.wiring().invert_i && target.wiring().offset_binary);
        assert!(target.pinout.constraints.contains("LOCATE COMP \"uart_rx\" SITE \"A6\";"));
        assert!(target.pinout.constraints.contains("LOCATE COMP \"adc_i$11\" SITE \"G18\";"));
        assert!(!target.pinout.constraints.contains("adc_q"));
        assert!(from_file("\u{feff}version = 1\nextends = 'icebreaker'", "pmod-ad1").is_ok());
    }

    #[test]
    fn the_esp32s_pins_are_pulled_up_unless_a_file_has_other_plans() {
        let pulled = |target: Result<Target>| {
            let text = target.unwrap().pinout.constraints;
            let lines = Vec::from_iter(text.lines().filter(|line| line.contains("pulled_up")));
            assert!(lines.chunks(2).all(|pair| pair[1].contains("PULLMODE=UP")), "{text}");
            Vec::from_iter(lines.iter().filter_map(|line| line.split('"').nth(3))).join(" ")
        };
        for (board, adc) in Target::built_in().iter().filter(|(name, _)| name.starts_with("ulx")) {
            assert_eq!(pulled(Target::new(board, Some(adc), Overrides::default())), "L2 F1");
        }
        assert_eq!(pulled(extended("leds.busy = 'l2'", "onboard")), "F1");
        assert_eq!(pulled(extended("fpga.package = 'cabga381'", "onboard")), "L2 F1");
        assert_eq!(pulled(extended("fpga.package = 'TQFP144'", "onboard")), "");
    }

    #[test]
    fn each_mistake_gets_one_line_that_names_it() {
        let cases = [
            ("[uart]\nrx = M1", "line 4"),
            ("uart.rxd = 'M1'", "rxd"),
            ("uart.rx = 6", "uart.rx"),
            ("uart.rx = 'L4'", "both uart_rx and uart_tx"),
            ("uart.rx = \"M1\\\";\\nBLOCK\"", "is not a pin"),
            ("fpga.pull_up = ['L2;']", "is not a pin"),
            ("uart.baud = 50_000_000", "baud"),
            ("fpga.part = 'XC7A35T'", "LFE5U-25F"),
            ("fpga.package = '--force'", "is not a package"),
            ("fpga.speed = 9", "6, 7 or 8"),
            ("oscillator.hz = 0", "PLL"),
            ("adc.an9238.clock_hz = 75_000_000", "takes 1000000 to 65000000 Hz"),
            ("adc.an9238.points = 1000", "power of two"),
            ("adc.an9238.points = 65536", "too little block RAM"),
            ("adc.an9238.capture = 5000", "capture RAM"),
            ("adc.an9238.i = ['GP14']", "8 to 16"),
            ("adc.an9238.q = ['GP21']", "as many pins"),
            ("adc.an9238.converter = 'ad1'", "pmod-ad1"),
        ];
        let errors = cases.map(|(text, cause)| (extended(text, "an9238"), cause));
        let others = [
            (extended("", "pmod-ad1"), "--adc an9238 or onboard"),
            (from_file("version = 2\nnew = 1", ""), "version 1, not 2"),
            (from_file("", ""), "version = 1"),
            (from_file("version = 1\nextends = 'x'", ""), "icebreaker"),
            (from_file([0xff, 0xfe, b'v', 0], ""), "UTF-8"),
            (from_file(vec![b'#'; 2 << 20], ""), "1 MiB"),
            (Target::new("ulx3s", None, Overrides::default()), "ulx3s-12f, ulx3s-25f"),
        ];
        for (result, cause) in errors.into_iter().chain(others) {
            let message = result.expect_err(cause).to_string();
            assert!(message.contains(cause) && !message.contains('\n'), "{cause}: {message}");
        }
    }
}
