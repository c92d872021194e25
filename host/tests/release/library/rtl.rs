//! The documented items of `holescan_rtl`. Made by scripts/list_api.py.

use holescan_rtl as rtl;
use holescan_rtl::*;
use holescan_testbench as testbench;
use rust_hdl::prelude::Bit;
use rust_hdl::prelude::Bits;
use rust_hdl::prelude::Block;
use rust_hdl::prelude::Clock;
use rust_hdl::prelude::In;
use rust_hdl::prelude::Logic;
use rust_hdl::prelude::LogicJoin;
use rust_hdl::prelude::LogicLink;
use rust_hdl::prelude::Out;
use rust_hdl::prelude::Signal;
use std::fmt::Debug;
use std::fmt::Display;
use std::hash::Hash;
use std::ops::RangeInclusive;
use std::path::Path;
use std::path::PathBuf;
use std::time::Duration;
use super::*;

variants! { some Family; Generic, Ecp5, Ice40 }
traits! { Family; Auto, Clone, Copy, Debug, Default, Eq, Hash, PartialEq }

traits! { Params; Auto, Clone, Copy, Debug, Eq, Hash, PartialEq }
constants! { Params: usize; MIN_POINTS, MAX_POINTS }
functions! { Params;
    fn new(points: usize, sample_bits: u32) -> Result<It, ParamsError>;
    fn with_clocks_per_sample(it: It, clocks_per_sample: u32) -> Result<It, ParamsError>;
    fn with_family(it: It, family: Family) -> It;
    fn points(it: &It) -> usize;
    fn log2_points(it: &It) -> u32;
    fn sample_bits(it: &It) -> u32;
    fn clocks_per_sample(it: &It) -> u32;
    fn family(it: &It) -> Family;
    fn max_channels(it: &It) -> usize;
}

fields! { all ParamsError::Points; 0: usize }
fields! { all ParamsError::SampleBits; 0: u32 }
fields! { all ParamsError::ClocksPerSample; 0: u32 }
variants! { some ParamsError; Points(..), SampleBits(..), ClocksPerSample(..) }
traits! { ParamsError; Auto, Clone, Debug, Display, Eq, PartialEq, std::error::Error }

fields! { some Sensor; clock: Signal<In, Clock>, bus: bus::BusTarget, sample_valid: Signal<In, Bit>,
    sample_i: Signal<In, Bits<16>>, sample_q: Signal<In, Bits<16>>, over_range: Signal<In, Bit>,
    sample_rate_hz: Signal<In, Bits<32>>, real_input: Signal<In, Bit>, paced: Signal<In, Bit>,
    input_ended: Signal<In, Bit>, sample_ready: Signal<Out, Bit>, rewind: Signal<Out, Bit>,
    capture_edge: Signal<Out, Bit>, busy: Signal<Out, Bit>, found: Signal<Out, Bit>,
    overload: Signal<Out, Bit> }
traits! { Sensor; Auto, Block, Logic }
constants! { Sensor: usize; BUS_LATENCY }
functions! { Sensor;
    fn new(params: &Params, capture_samples: usize) -> It;
    fn with_wiring(it: It, wiring: registers::frontend::Wiring) -> It;
}

fields! { some board::Adc; clock: Signal<In, Clock>, enable: Signal<In, Bit>,
    falling_edge: Signal<In, Bit>, i_pins: Signal<In, Bits<16>>, q_pins: Signal<In, Bits<16>>,
    over_range_pins: Signal<In, Bits<16>>, clock_pins: Signal<Out, Bits<16>>,
    select_pins: Signal<Out, Bits<16>>, command_pins: Signal<Out, Bits<16>>,
    valid: Signal<Out, Bit>, i: Signal<Out, Bits<16>>, q: Signal<Out, Bits<16>>,
    over_range: Signal<Out, Bit> }
traits! { board::Adc; Auto, Block, Default, Logic }

fields! { all board::BuildError::Description; 0: String }
fields! { all board::BuildError::MissingTool; tool: &'static str, install: &'static str }
fields! { all board::BuildError::Tool; tool: &'static str, cause: String, log: PathBuf }
fields! { all board::BuildError::Pin; 0: String }
fields! { all board::BuildError::DoesNotFit; resource: String, used: u64, available: u64,
    part: &'static str }
fields! { all board::BuildError::Timing; fmax_mhz: f64, clock_mhz: f64, log: PathBuf }
fields! { all board::BuildError::Multipliers; expected: u64, found: u64 }
fields! { all board::BuildError::Io; action: String, source: std::io::Error }
variants! { some board::BuildError; Description(..), MissingTool { .. }, Tool { .. }, Pin(..),
    DoesNotFit { .. }, Timing { .. }, Multipliers { .. }, Io { .. } }
traits! { board::BuildError; Debug, Display, Send, Sync, Unpin, std::error::Error }

fields! { some board::Built; bitstream: PathBuf, fit: board::Fit }
traits! { board::Built; Auto, Clone, Debug }

traits! { board::Chip; Auto, Clone, Debug, Eq, PartialEq }
functions! { board::Chip;
    fn new(part: &str, package: &str, speed: Option<u8>) -> Result<It, board::BuildError>;
    fn part(it: &It) -> &'static str;
    fn family(it: &It) -> Family;
}

fields! { some board::Fit; seed: u32, fmax_mhz: f64, luts: board::Usage, brams: board::Usage,
    multipliers: board::Usage, log: PathBuf }
traits! { board::Fit; Auto, Clone, Debug, PartialEq }

traits! { board::Flasher; Auto, Clone, Debug }
functions! { board::Flasher;
    fn flash(it: &It, built: &board::Built) -> Result<(), board::BuildError>;
}

traits! { board::Flow; Auto, Debug }
functions! { board::Flow;
    fn place_and_route(it: &It, clock_mhz: f64, pins: Option<&str>, seed: u32) -> Result<board::Fit, board::BuildError>;
    fn synthesize(it: &It, verilog: &str, top: &'static str) -> Result<board::Netlist, board::BuildError>;
    fn netlist_verilog(it: &It) -> Result<String, board::BuildError>;
    fn yosys_file(it: &It, name: &'static str) -> Result<String, board::BuildError>;
    fn new(chip: board::Chip, folder: &Path) -> Result<It, board::BuildError>;
}

traits! { board::Netlist; Auto, Clone, Debug }
functions! { board::Netlist;
    fn cells(it: &It, cell_type: &str) -> u64;
    fn check_multipliers(it: &It) -> Result<(), board::BuildError>;
}

fields! { some board::Overrides; points: Option<usize>, capture_samples: Option<usize>,
    clock_hz: Option<u32>, baud: Option<u32> }
traits! { board::Overrides; Auto, Clone, Copy, Debug, Default }

fields! { all board::Step::PlaceAndRoute; seed: u32, best_mhz: Option<f64> }
variants! { some board::Step; Synthesize, PlaceAndRoute { .. }, Pack }
traits! { board::Step; Auto, Clone, Copy, Debug, PartialEq }

traits! { board::Target; Auto, Clone, Debug }
functions! { board::Target;
    fn verilog(it: &It) -> String;
    fn build(it: &It, folder: &Path, seeds: RangeInclusive<u32>, progress: impl FnMut(board::Step)) -> Result<board::Built, board::BuildError>;
    fn flasher(it: &It) -> Result<board::Flasher, board::BuildError>;
    fn built_in() -> Vec<(&'static str, String)>;
    fn new(board: &str, adc: Option<&str>, overrides: board::Overrides) -> Result<It, board::BuildError>;
    fn name(it: &It) -> &str;
    fn chip(it: &It) -> &board::Chip;
    fn params(it: &It) -> Params;
    fn capture_samples(it: &It) -> usize;
    fn timing(it: &It) -> link::UartTiming;
    fn sample_rate_hz(it: &It) -> u32;
    fn wiring(it: &It) -> registers::frontend::Wiring;
    fn ports(it: &It) -> &[String];
    fn adc(it: &It) -> board::Adc;
}

fields! { some board::Usage; used: u64, available: u64 }
traits! { board::Usage; Auto, Clone, Copy, Debug, Default, Eq, PartialEq, serde::Serialize,
    serde::de::DeserializeOwned }

fields! { all bus::BusInitiator; request: Signal<Out, Bit>, write: Signal<Out, Bit>,
    address: Signal<Out, Bits<_>>, write_data: Signal<Out, Bits<32>>, done: Signal<In, Bit>,
    read_data: Signal<In, Bits<32>> }
traits! { bus::BusInitiator; Auto, Block, Clone, Debug, Default, Logic, LogicJoin, LogicLink }
functions! { bus::BusInitiator;
    fn join(it: &mut It, other: &mut bus::BusTarget);
}

fields! { all bus::BusTarget; request: Signal<In, Bit>, write: Signal<In, Bit>,
    address: Signal<In, Bits<_>>, write_data: Signal<In, Bits<32>>, done: Signal<Out, Bit>,
    read_data: Signal<Out, Bits<32>> }
traits! { bus::BusTarget; Auto, Block, Clone, Debug, Default, Logic, LogicJoin, LogicLink }
functions! { bus::BusTarget;
    fn join(it: &mut It, other: &mut bus::BusInitiator);
}

traits! { export::NameError; Auto, Clone, Debug, Display, Eq, PartialEq, std::error::Error }

fields! { some export::Verilog; text: String, ports: Vec<String> }
traits! { export::Verilog; Auto, Clone, Debug }

fields! { some link::AxiLiteCore; clock: Signal<In, Clock>, sample: link::SamplePins,
    status: link::StatusPins, s_axi_aclk: Signal<In, Clock>, s_axi: link::AxiLitePins }
traits! { link::AxiLiteCore; Auto, Block, Logic }
functions! { link::AxiLiteCore;
    fn new(core: link::BusCore) -> It;
}

fields! { all link::AxiLitePins; aresetn: Signal<In, Bit>, awaddr: Signal<In, Bits<_>>,
    awvalid: Signal<In, Bit>, awready: Signal<Out, Bit>, wdata: Signal<In, Bits<32>>,
    wstrb: Signal<In, Bits<4>>, wvalid: Signal<In, Bit>, wready: Signal<Out, Bit>,
    bresp: Signal<Out, Bits<2>>, bvalid: Signal<Out, Bit>, bready: Signal<In, Bit>,
    araddr: Signal<In, Bits<_>>, arvalid: Signal<In, Bit>, arready: Signal<Out, Bit>,
    rdata: Signal<Out, Bits<32>>, rresp: Signal<Out, Bits<2>>, rvalid: Signal<Out, Bit>,
    rready: Signal<In, Bit> }
traits! { link::AxiLitePins; Auto, Block, Clone, Debug, Default, Logic, LogicJoin, LogicLink }

fields! { some link::AxiLiteSlave; clock: Signal<In, Clock>, axi: link::AxiLitePins,
    bus: bus::BusInitiator }
traits! { link::AxiLiteSlave; Auto, Block, Default, Logic }

fields! { some link::BusCore; clock: Signal<In, Clock>, sample: link::SamplePins,
    status: link::StatusPins, bus: bus::BusTarget }
traits! { link::BusCore; Auto, Block, Logic }
functions! { link::BusCore;
    fn new(params: &Params, capture_samples: usize) -> It;
}

fields! { some link::BusCrossing; link_clock: Signal<In, Clock>, link: bus::BusTarget,
    clock: Signal<In, Clock>, bus: bus::BusInitiator }
traits! { link::BusCrossing; Auto, Block, Default, Logic }

fields! { some link::PcieCompleter; clock: Signal<In, Clock>, reset: Signal<In, Bit>,
    completer_id: Signal<In, Bits<16>>, rx: link::RxStream, tx: link::TxStream,
    bus: bus::BusInitiator }
traits! { link::PcieCompleter; Auto, Block, Default, Logic }

fields! { some link::PcieCore; clock: Signal<In, Clock>, sample: link::SamplePins,
    status: link::StatusPins, user_clk: Signal<In, Clock>, user_reset: Signal<In, Bit>,
    cfg_bus_number: Signal<In, Bits<8>>, cfg_device_number: Signal<In, Bits<5>>,
    cfg_function_number: Signal<In, Bits<3>>, m_axis_rx: link::RxStream, s_axis_tx: link::TxStream }
traits! { link::PcieCore; Auto, Block, Logic }
functions! { link::PcieCore;
    fn new(core: link::BusCore) -> It;
}

fields! { all link::RxStream; tdata: Signal<In, Bits<64>>, tkeep: Signal<In, Bits<8>>,
    tlast: Signal<In, Bit>, tvalid: Signal<In, Bit>, tready: Signal<Out, Bit>,
    bar0_hit: Signal<In, Bit> }
traits! { link::RxStream; Auto, Block, Clone, Debug, Default, Logic, LogicJoin, LogicLink }

fields! { all link::SamplePins; valid: Signal<In, Bit>, i: Signal<In, Bits<16>>,
    q: Signal<In, Bits<16>>, over_range: Signal<In, Bit>, rate_hz: Signal<In, Bits<32>>,
    is_real: Signal<In, Bit>, paced: Signal<In, Bit>, ready: Signal<Out, Bit>,
    ended: Signal<In, Bit>, rewind: Signal<Out, Bit>, capture_edge: Signal<Out, Bit> }
traits! { link::SamplePins; Auto, Block, Clone, Debug, Default, Logic, LogicJoin, LogicLink }

fields! { all link::StatusPins; busy: Signal<Out, Bit>, found: Signal<Out, Bit>,
    overload: Signal<Out, Bit> }
traits! { link::StatusPins; Auto, Block, Clone, Debug, Default, Logic, LogicJoin, LogicLink }

traits! { link::TimingError; Auto, Clone, Debug, Display, Eq, PartialEq, std::error::Error }

fields! { all link::TxStream; tdata: Signal<Out, Bits<64>>, tkeep: Signal<Out, Bits<8>>,
    tlast: Signal<Out, Bit>, tvalid: Signal<Out, Bit>, tready: Signal<In, Bit> }
traits! { link::TxStream; Auto, Block, Clone, Debug, Default, Logic, LogicJoin, LogicLink }

fields! { some link::UartBridge; clock: Signal<In, Clock>, rx: Signal<In, Bit>,
    tx: Signal<Out, Bit>, active: Signal<Out, Bit>, bus: bus::BusInitiator }
traits! { link::UartBridge; Auto, Block, Logic }
functions! { link::UartBridge;
    fn new(timing: link::UartTiming) -> It;
}

fields! { some link::UartCore; clock: Signal<In, Clock>, sample: link::SamplePins,
    status: link::StatusPins, uart_rx: Signal<In, Bit>, uart_tx: Signal<Out, Bit>,
    uart_active: Signal<Out, Bit> }
traits! { link::UartCore; Auto, Block, Logic }
functions! { link::UartCore;
    fn new(core: link::BusCore, timing: link::UartTiming) -> It;
}

traits! { link::UartTiming; Auto, Clone, Copy, Debug, Eq, PartialEq }
functions! { link::UartTiming;
    fn new(clock_hz: u32, baud: u32) -> Result<It, link::TimingError>;
    fn clock_hz(it: &It) -> u32;
    fn baud(it: &It) -> u32;
}

traits! { link::packet::Decoder; Auto, Clone, Debug }
functions! { link::packet::Decoder;
    fn new(longest: usize) -> It;
    fn push(it: &mut It, byte: u8) -> Option<link::packet::Packet>;
}

fields! { some link::packet::Packet; header: u8, number: u8, body: Vec<u8> }
traits! { link::packet::Packet; Auto, Clone, Debug, Eq, PartialEq }
functions! { link::packet::Packet;
    fn new(header: u8, number: u8, body: Vec<u8>) -> It;
    fn encode(it: &It) -> Vec<u8>;
}

variants! { all registers::Access; Read, Write, ReadWrite }
traits! { registers::Access; Auto, Clone, Copy, Debug, Eq, PartialEq }

fields! { some registers::Field; name: &'static str, offset: u32, width: u32,
    description: &'static str }
traits! { registers::Field; Auto, Clone, Copy, Debug, Eq, PartialEq }
functions! { registers::Field;
    const fn max(it: &It) -> u32;
    const fn mask(it: &It) -> u32;
    const fn get(it: &It, word: u32) -> u32;
    const fn is_set(it: &It, word: u32) -> bool;
    const fn put(it: &It, value: u32) -> u32;
}

fields! { some registers::Register; name: &'static str, address: u32, words: u32,
    access: registers::Access, description: &'static str, fields: &'static [registers::Field] }
traits! { registers::Register; Auto, Clone, Copy, Debug, Eq, PartialEq }
functions! { registers::Register;
    const fn at(it: &It, index: usize) -> u32;
}
functions! { registers::Register;
    fn index_of(it: &It, address: u32) -> Option<usize>;
}

variants! { some registers::detector::Stop; Finished = 0, Found = 1, NoSurvivor = 2, Budget = 3,
    Lost = 4, InputEnded = 5, Aborted = 6 }
traits! { registers::detector::Stop; Auto, Clone, Copy, Debug, Eq, PartialEq }
functions! { registers::detector::Stop;
    fn from_status(word: u32) -> Option<It>;
}

variants! { all registers::detector::Verdict; Dropped = 0, Surviving = 1, Accepted = 2 }
traits! { registers::detector::Verdict; Auto, Clone, Copy, Debug, Default, Eq, PartialEq }
functions! { registers::detector::Verdict;
    fn from_word(word: u32) -> It;
}

fields! { some registers::frontend::Wiring; reversed: bool, offset_binary: bool, invert_i: bool,
    invert_q: bool, swap: bool, real: bool, falling_edge: bool }
traits! { registers::frontend::Wiring; Auto, Clone, Copy, Debug, Default, Eq, PartialEq }
functions! { registers::frontend::Wiring;
    fn from_word(word: u32) -> It;
    fn word(it: It) -> u32;
}

constants! { holescan_rtl: usize; POWER_BITS, PRIMING_BLOCKS, TAPS }

functions! { mod board;
    fn with_registered_ports(block: impl Block) -> String;
}

constants! { bus: usize; ADDRESS_BITS, READ_CLOCKS }

functions! { mod export;
    fn c_header() -> String;
    fn markdown() -> String;
    fn svd() -> String;
    fn verilog(circuit: &mut dyn Block, name: &str) -> Result<export::Verilog, export::NameError>;
}

functions! { mod link::packet;
    fn operation(kind: u32, address: u32, count: usize) -> [u8; 3];
}

constants! { link::protocol: crc::Algorithm<u32>; CRC }
constants! { link::protocol: usize; CRC_BYTES, HEADER_BYTES, MAX_REQUEST_BYTES }
constants! { link::protocol: u32; DEFAULT_BAUD }
constants! { link::protocol: u8; ESCAPE, ESCAPE_MASK, FILL, FLAG, VERSION }
constants! { link::protocol: Duration; PATIENCE_STEP }

constants! { link::protocol::header: u8; DONE, OPEN, REFUSED, REPLY, RUN, VERSION_MASK }

constants! { link::protocol::op: registers::Field; ADDRESS, KIND, MORE }
constants! { link::protocol::op: u32; AWAIT, READ, WRITE }
constants! { link::protocol::op: usize; BYTES }

functions! { mod registers;
    fn all() -> Vec<registers::Register>;
}

constants! { registers::detector: usize; BINS_PER_MAP_WORD, ENERGY_BITS, LEVEL_BITS, QUEUE_CYCLES,
    TURNAROUND_BINS }
constants! { registers::detector: registers::Register; BUDGET, CHANNELS, COMMAND, CYCLE_ACCEPT,
    CYCLE_ALLOWANCE, CYCLE_DROP, CYCLE_END, CYCLE_FRAMES, CYCLE_MODE, ENERGY_HIGH, ENERGY_LOW,
    EXCESS, FRAME, HOLES, MAP, SCALE, STATUS, TALLY, VERDICT, WANTED }
constants! { registers::detector: u32; PRESHIFT }

constants! { registers::detector::command: registers::Field; ABORT, CLEAR_ENERGY, CYCLES, FORGET,
    RESTART, REVIVE, START }

constants! { registers::detector::map: registers::Field; LAST, USED }

constants! { registers::detector::mode: registers::Field; ACCEPT, CLEAR, DROP, EACH_FRAME, FRAMES,
    HOLD, SELECT, STOP_FOUND, STOP_LOST }

constants! { registers::detector::scale: registers::Field; GAIN, SHIFT, WEIGHT }

constants! { registers::detector::status: registers::Field; BUSY, CYCLES, GAP, OVERLOAD, SATURATED,
    STOP }

constants! { registers::detector::tally: registers::Field; ACCEPTED, SURVIVING }

constants! { registers::detector::verdict: registers::Field; FRAME, STATE }

constants! { registers::frontend: registers::Register; BUILT_WIRING, CAPTURE, CAPTURED,
    CAPTURE_SIZE, EXTREMES, INJECT, INJECT_STATUS, SOURCE, WIRING }
constants! { registers::frontend: u32; EXTREMES_LIMIT }
constants! { registers::frontend: [u32; 2]; PATTERN_LAGS }

constants! { registers::frontend::extremes: registers::Field; CLIPPED, OVER_RANGE }

constants! { registers::frontend::inject_status: registers::Field; LOST, WAIT }

constants! { registers::frontend::source: registers::Field; INJECTION, PATTERN }

constants! { registers::frontend::wiring: registers::Field; FALLING_EDGE, INVERT_I, INVERT_Q,
    OFFSET_BINARY, REAL, REVERSED, SWAP }

constants! { registers::identity: registers::Register; GEOMETRY, ID, INPUT, SAMPLE_RATE_HZ, SCRATCH,
    VERSION }
constants! { registers::identity: u32; MAGIC, MAP_VERSION }

constants! { registers::identity::geometry: registers::Field; LOG2_POINTS, SAMPLE_BITS }

constants! { registers::identity::input: registers::Field; PACED, REAL }
