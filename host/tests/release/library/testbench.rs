//! The documented items of `holescan_testbench`. Made by scripts/list_api.py.

use holescan_rtl as rtl;
use holescan_testbench as testbench;
use holescan_testbench::*;
use std::fmt::Debug;
use std::hash::Hash;
use std::ops::Range;
use std::panic::RefUnwindSafe;
use std::panic::UnwindSafe;
use std::sync::atomic::AtomicBool;
use std::time::Duration;
use super::*;

implement! { Bus;
    fn read(&mut self, address: u32) -> std::io::Result<u32>;
    fn write(&mut self, address: u32, word: u32) -> std::io::Result<()>;
}

traits! { MemorySource; Auto, Clone, Debug, Source }
functions! { MemorySource;
    fn new(samples: Vec<Sample>) -> It;
}

traits! { Model; Bus, Send, Unpin }
functions! { Model;
    fn new(params: rtl::Params, source: Box<dyn Source>, straps: Straps) -> It;
    fn portable(params: rtl::Params, source: Box<dyn Source>, straps: Straps) -> It;
}

fields! { all Sample; i: i16, q: i16 }
traits! { Sample; Auto, Clone, Copy, Debug, Default, Eq, PartialEq }

implement! { Source: Send;
    fn read(&mut self, samples: &mut [Sample]) -> std::io::Result<usize>;
    fn restart(&mut self) -> std::io::Result<()>;
}
traits! { Box<Outside>; Source }

fields! { all Straps; sample_rate_hz: u32, real: bool }
traits! { Straps; Auto, Clone, Copy, Debug, Default, Eq, PartialEq }

traits! { channelizer::Channelizer; Auto, Clone, Debug }
functions! { channelizer::Channelizer;
    fn new(params: &rtl::Params) -> It;
    fn frame(it: &mut It, window: &[Sample], power: &mut [u64]) -> bool;
    fn noise_gain(it: &It) -> f64;
}

traits! { channelizer::Fft; Auto, Clone, Debug }
functions! { channelizer::Fft;
    fn new(params: &rtl::Params) -> It;
    fn gain(it: &It) -> f64;
    fn transform(it: &It, values: &mut [num_complex::Complex<i32>]);
}

traits! { channelizer::Filter; Auto, Clone, Debug }
functions! { channelizer::Filter;
    fn new(params: &rtl::Params) -> It;
    fn apply(it: &It, window: &[Sample], values: &mut [num_complex::Complex<i32>]);
}

traits! { link::Bridge<Outside>; Auto }
functions! { link::Bridge<Outside>;
    fn new(bus: Outside) -> It;
    fn bus(it: &It) -> &Outside;
    fn receive(it: &mut It, bytes: &[u8]) -> std::io::Result<Vec<u8>>;
}

traits! { link::Uart; Auto, Clone, Debug }
functions! { link::Uart;
    fn new(timing: rtl::link::UartTiming) -> It;
    fn send(it: &mut It, bytes: &[u8]);
    fn take_received(it: &mut It) -> Vec<u8>;
    fn is_idle(it: &It) -> bool;
    fn clock(it: &mut It, tx: bool) -> bool;
}

implement! { link::Wire;
    fn send(&mut self, bytes: &[u8]) -> std::io::Result<()>;
    fn receive(&mut self, patience: Duration) -> std::io::Result<Vec<u8>>;
    fn now(&self) -> Duration;
}

traits! { signal::CongestedBand; Auto, Clone, Copy, Debug, Eq, PartialEq }
constants! { signal::CongestedBand: f64; CHANNEL_WIDTH_HZ, CENTER_HZ, RATE_HZ }
constants! { signal::CongestedBand: Range<f64>; RANGE_HZ, SNR_DB }
functions! { signal::CongestedBand;
    fn new(seed: u64) -> It;
    fn signals(it: It, range_hz: Range<f64>) -> impl Iterator<Item = signal::Signal>;
    fn is_free(it: It, range_hz: &Range<f64>) -> bool;
    fn source(it: It, params: &rtl::Params, center_hz: f64, rate_hz: f64) -> signal::Synthesizer;
}

traits! { signal::Receiver; Send, Source, Unpin }
functions! { signal::Receiver;
    fn new(params: &rtl::Params, center_hz: f64, rate_hz: f64, antenna: impl Fn(Range<f64>) -> Vec<signal::Signal> + Send + 'static, seed: u64) -> It;
    fn tune(it: &mut It, center_hz: f64, delay: Duration);
    fn disconnect_antenna(it: &mut It);
    fn noise_dbfs(it: &It, center_hz: f64, range_hz: Range<f64>) -> f64;
}

fields! { some signal::Signal; range_hz: Range<f64>, snr_db: f64 }
traits! { signal::Signal; Auto, Clone, Debug, PartialEq }
functions! { signal::Signal;
    fn new(range_hz: Range<f64>, snr_db: f64) -> It;
    fn overlaps(it: &It, range_hz: &Range<f64>) -> bool;
}

traits! { signal::Synthesizer; Clone, Send, Source, Sync, Unpin }
functions! { signal::Synthesizer;
    fn new(params: &rtl::Params, center_hz: f64, rate_hz: f64, signals: impl IntoIterator<Item = signal::Signal>, seed: u64) -> It;
    fn with_noise_dbfs(it: It, noise_dbfs: f64) -> It;
    fn with_response(it: It, power_gain: impl Fn(f64) -> f64) -> It;
    fn with_dc_dbfs(it: It, dc_dbfs: f64) -> It;
    fn noise_power_lsb2(it: &It) -> f64;
    fn is_free(it: &It, range_hz: &Range<f64>) -> bool;
}

variants! { some sim::Activity; Idle, Sensing, Answering }
traits! { sim::Activity; Auto, Clone, Copy, Debug, Eq, PartialEq }

implement! { sim::Board;
    fn timing(&self) -> rtl::link::UartTiming;
    fn clock(&mut self, rx: bool) -> std::io::Result<bool>;
    fn activity(&self) -> sim::Activity;
}

traits! { sim::Cable<Outside>; Auto, link::Wire }
functions! { sim::Cable<Outside>;
    fn new(board: Outside) -> It;
}

traits! { sim::Design; Auto, Clone, Debug, Hash }
functions! { sim::Design;
    fn new(sources: Vec<String>, top: &str, ports: &[impl AsRef<str>]) -> It;
    fn with_waveform(it: It, waveform: bool) -> It;
}

variants! { some sim::Engine; Verilator, RustHdl }
traits! { sim::Engine; Auto, Clone, Copy, Debug, Eq, PartialEq }

traits! { sim::Excerpt<Outside>; Auto, Clone, Debug, Source }
functions! { sim::Excerpt<Outside>;
    fn new(source: Outside, length: usize) -> It;
}

traits! { sim::Port; Auto, Clone, Copy, Debug, Eq, PartialEq }

traits! { sim::Pty; Auto }
functions! { sim::Pty;
    fn new() -> std::io::Result<It>;
    fn path(it: &It) -> String;
    fn serve(it: &mut It, board: impl sim::Board, stop: &AtomicBool) -> std::io::Result<()>;
}

traits! { sim::RtlSensor; Bus, Unpin }
functions! { sim::RtlSensor;
    fn new(params: rtl::Params, source: Box<dyn Source>, straps: Straps, simulator: sim::Simulator) -> std::io::Result<It>;
}

fields! { some sim::Simulator; engine: sim::Engine, waveform: Option<sim::Waveform> }
traits! { sim::Simulator; Auto, Clone, Debug, Default }
functions! { sim::Simulator;
    fn new(engine: sim::Engine) -> It;
}

traits! { sim::Verilated; RefUnwindSafe, Unpin, UnwindSafe }
functions! { sim::Verilated;
    fn new(design: &sim::Design) -> std::io::Result<It>;
    fn port(it: &It, name: &str) -> sim::Port;
    fn set(it: &mut It, port: sim::Port, value: u64);
    fn get(it: &It, port: sim::Port) -> u64;
    fn eval(it: &mut It);
    fn tick(it: &mut It, clock: sim::Port);
    fn dump(it: &mut It, time_ps: u64) -> &[u8];
}

traits! { sim::VirtualBoard; Unpin, sim::Board }
functions! { sim::VirtualBoard;
    fn new(params: rtl::Params, source: Box<dyn Source>, straps: Straps, simulator: sim::Simulator) -> std::io::Result<It>;
    fn live(it: It) -> It;
}

traits! { sim::Waveform; Auto, Clone, Debug, Default }
constants! { sim::Waveform: usize; LIMIT_BYTES }
functions! { sim::Waveform;
    fn is_full(it: &It) -> bool;
    fn into_bytes(it: It) -> Vec<u8>;
}

functions! { mod channelizer;
    fn position(bin: usize, points: usize) -> usize;
    fn power(bin: num_complex::Complex<i32>, shift: u32) -> u64;
}

functions! { mod signal;
    fn noise(sample_bits: u32, level_dbfs: f64, seed: u64) -> impl Iterator<Item = Sample>;
    fn tone(sample_bits: u32, frequency: f64, level_dbfs: f64) -> impl Iterator<Item = Sample>;
}
