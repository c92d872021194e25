//! `holescan generate`.

use crate::{status, terminal};
use clap::ValueEnum;
use holescan::link::DEFAULT_BAUD;
use holescan::output::write_whole;
use holescan::units::parse_positive_frequency;
use holescan::{Error, Result};
use holescan_rtl::export::{self, Verilog};
use holescan_rtl::link::{AxiLiteCore, BusCore, PcieCore, UartCore, UartTiming};
use holescan_rtl::registers::frontend::CAPTURE;
use holescan_rtl::{Family, Params};
use std::path::PathBuf;
use std::process::ExitCode;

/// The sample clock of the ULX3S designs.
const DEFAULT_CLOCK_HZ: f64 = 62.5e6;

/// Write the sensor as a Verilog core, with its register map as C, SVD and Markdown
#[derive(clap::Args)]
pub(crate) struct Args {
    /// The folder to write to
    #[arg(long, value_name = "DIR", default_value = "core", value_hint = clap::ValueHint::DirPath)]
    out: PathBuf,
    /// How the host reaches the registers
    #[arg(long, value_enum, default_value_t = Link::Uart)]
    link: Link,
    /// The FFT size, a power of two from 64 to 65536
    #[arg(long, default_value_t = 1024)]
    points: usize,
    /// Bits in each of I and Q: 12 or 16
    #[arg(long, value_name = "BITS", default_value_t = 12)]
    sample_bits: u32,
    /// The fewest clocks from one sample to the next; more lets multipliers be shared
    #[arg(long, value_name = "CLOCKS", default_value_t = 1)]
    clocks_per_sample: u32,
    /// Samples to keep, for --verify, selftest and the test of a blind floor: 0, or a power of two up to 16384
    #[arg(long, value_name = "SAMPLES", default_value_t = 0)]
    capture: usize,
    /// Add a down-converter, for channels that are too narrow for the FFT
    #[arg(long)]
    zoom: bool,
    /// Keep each channel's peak and sum of squares, for the tests of bursts and kurtosis
    #[arg(long)]
    moments: bool,
    /// The FPGA family whose cells may be used
    #[arg(long, value_enum, default_value_t = Cells::Generic)]
    family: Cells,
    /// The sample clock, for the UART [default: 62.5M]
    #[arg(long, value_name = "HZ", value_parser = parse_positive_frequency)]
    clock: Option<f64>,
    /// The UART's baud rate [default: 1000000]
    #[arg(long)]
    baud: Option<u32>,
    /// The name of the top module and its file [default: holescan_ and the link]
    #[arg(long, value_name = "NAME")]
    module: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Link {
    /// Two pins and the serial protocol
    Uart,
    /// An AXI4-Lite slave
    AxiLite,
    /// A BAR0 completer for a PCIe hard block
    Pcie,
}

#[derive(Clone, Copy, ValueEnum)]
enum Cells {
    /// Plain Verilog, for any tool
    Generic,
    Ecp5,
    Ice40,
}

pub(crate) fn run(args: Args) -> Result<ExitCode> {
    let link = name_of(args.link);
    let module = args.module.clone().unwrap_or(format!("holescan_{}", link.replace('-', "_")));
    status::working("generating the Verilog");
    let (verilog, link_options) = args.verilog(&module)?;
    let Args { points, sample_bits, clocks_per_sample, capture, ref out, .. } = args;
    let header = format!(
        "// The holescan sensor, version {}. Licence: {}. Do not edit. Made by:\n\
         // holescan generate --link {link}{link_options} --module {module} --points {points} \
         --sample-bits {sample_bits} --clocks-per-sample {clocks_per_sample} --capture {capture} \
         --family {}{}{}\n\n",
        env!("CARGO_PKG_VERSION"),
        env!("CARGO_PKG_LICENSE"),
        name_of(args.family),
        if args.zoom { " --zoom" } else { "" },
        if args.moments { " --moments" } else { "" },
    );
    std::fs::create_dir_all(out).map_err(Error::io(format!("cannot create {}", out.display())))?;
    for (name, text) in [
        (format!("{module}.v"), header + &verilog.text),
        ("holescan.h".into(), export::c_header()),
        ("holescan.svd".into(), export::svd()),
        ("registers.md".into(), export::markdown()),
    ] {
        write_whole(&out.join(&name), text.as_bytes())?;
        terminal::print(out.join(name).display())?;
    }
    Ok(ExitCode::SUCCESS)
}

fn name_of(choice: impl ValueEnum) -> String {
    choice.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

impl Args {
    fn core(&self) -> Result<BusCore> {
        let family = match self.family {
            Cells::Generic => Family::Generic,
            Cells::Ecp5 => Family::Ecp5,
            Cells::Ice40 => Family::Ice40,
        };
        let params = Params::new(self.points, self.sample_bits)?.with_zoom(self.zoom);
        let params = params.with_clocks_per_sample(self.clocks_per_sample)?.with_family(family);
        let params = params.with_moments(self.moments);
        if self.moments && !params.has_moments() {
            let most = Params::MAX_POINTS_WITH_MOMENTS;
            return Err(Error::Setting(format!("--moments needs --points of at most {most}")));
        }
        let (capture, most) = (self.capture, CAPTURE.words as usize);
        if capture != 0 && !(capture.is_power_of_two() && (2..=most).contains(&capture)) {
            let cure = format!("use 0, or a power of two from 2 to {most}");
            return Err(Error::Setting(format!("--capture {capture} is not possible: {cure}")));
        }
        Ok(BusCore::new(&params, capture))
    }

    /// The core, and the options of its link as they would be typed.
    fn verilog(&self, module: &str) -> Result<(Verilog, String)> {
        if self.link != Link::Uart && (self.clock.is_some() || self.baud.is_some()) {
            return Err(Error::Setting("--clock and --baud are only for --link uart".into()));
        }
        let mut options = String::new();
        let verilog = match self.link {
            Link::Uart => {
                let clock_hz = self.clock.unwrap_or(DEFAULT_CLOCK_HZ).round() as u32;
                let baud = self.baud.unwrap_or(DEFAULT_BAUD);
                let timing = UartTiming::new(clock_hz, baud)
                    .map_err(|error| Error::Setting(error.to_string()))?;
                options = format!(" --clock {clock_hz} --baud {baud}");
                export::verilog(&mut UartCore::new(self.core()?, timing), module)
            }
            Link::AxiLite => export::verilog(&mut AxiLiteCore::new(self.core()?), module),
            Link::Pcie => export::verilog(&mut PcieCore::new(self.core()?), module),
        };
        Ok((verilog.map_err(|error| Error::Setting(error.to_string()))?, options))
    }
}
