//! Any Verilog design, compiled by Verilator and driven port by port.

#![allow(unsafe_code, reason = "the model is C++, loaded at run time")]

use super::compile::Toolchain;
use super::design::Design;
use libloading::Library;
use std::ffi::c_void;
use std::io;

/// A port of the [`Verilated`] model that gave it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Port(usize);

type New = unsafe extern "C" fn(*mut *mut c_void, *mut usize) -> *mut c_void;
type Method = unsafe extern "C" fn(*mut c_void);
type Dump = unsafe extern "C" fn(*mut c_void, u64, *mut usize) -> *const u8;

/// A running model. Registers without an initial value start at zero.
pub struct Verilated {
    instance: *mut c_void,
    names: Vec<String>,
    /// Each port's address and size in bytes. Ports are plain memory, so only `eval` is a call.
    ports: Vec<(*mut c_void, usize)>,
    eval: Method,
    dump: Dump,
    delete: Method,
    _library: Library,
}

impl Verilated {
    /// Whether Verilator 5 and a C++ compiler are installed.
    pub(super) fn is_available() -> bool {
        Toolchain::find().is_some()
    }

    /// Compiles `design`, or finds it in the user's cache folder, and powers it up.
    pub fn new(design: &Design) -> io::Result<Self> {
        let missing = match cfg!(unix) {
            true => "Verilator 5 or a C++ compiler is missing: apt install verilator g++",
            false => "Verilator is not used on Windows: run this in WSL",
        };
        let built = Toolchain::find().ok_or_else(|| io::Error::other(missing))?.build(design)?;
        let mut addresses = vec![std::ptr::null_mut(); design.ports.len()];
        let mut sizes = vec![0; design.ports.len()];
        // SAFETY: the library was built from shim.cpp, whose functions have these signatures and
        // whose `sim_new` fills one address and one size for each of the design's ports.
        let mut load = || unsafe {
            let library = Library::new(&built.path)?;
            let new = *library.get::<New>(b"sim_new")?;
            Ok(Self {
                eval: *library.get(b"sim_eval")?,
                dump: *library.get(b"sim_dump")?,
                delete: *library.get(b"sim_delete")?,
                instance: new(addresses.as_mut_ptr(), sizes.as_mut_ptr()),
                names: design.ports.clone(),
                ports: addresses.iter().copied().zip(sizes.iter().copied()).collect(),
                _library: library,
            })
        };
        let model = load().map_err(|error: libloading::Error| {
            io::Error::other(format!("{error}: delete {}", built.path.display()))
        })?;
        match model.ports.iter().position(|&(_, size)| size > size_of::<u64>()) {
            Some(wide) => Err(io::Error::other(format!("{} is over 64 bits", model.names[wide]))),
            None => Ok(model),
        }
    }

    /// The handle of a port.
    ///
    /// # Panics
    /// If the [`Design`] did not list `name`.
    pub fn port(&self, name: &str) -> Port {
        let index = self.names.iter().position(|known| known == name);
        Port(index.unwrap_or_else(|| panic!("the design does not list the port {name}")))
    }

    /// Drives an input, with effect from the next [`eval`](Self::eval). `value` must fit the port.
    #[inline]
    pub fn set(&mut self, port: Port, value: u64) {
        let (address, size) = self.ports[port.0];
        // SAFETY: the address is that of an unsigned integer of `size` bytes in the live model.
        unsafe {
            match size {
                1 => *address.cast() = value as u8,
                2 => *address.cast() = value as u16,
                4 => *address.cast() = value as u32,
                _ => *address.cast() = value,
            }
        }
    }

    /// The value of a port.
    #[inline]
    pub fn get(&self, port: Port) -> u64 {
        let (address, size) = self.ports[port.0];
        // SAFETY: as in `set`.
        unsafe {
            match size {
                1 => u64::from(*address.cast::<u8>()),
                2 => u64::from(*address.cast::<u16>()),
                4 => u64::from(*address.cast::<u32>()),
                _ => *address.cast(),
            }
        }
    }

    /// Lets the design respond to its inputs.
    #[inline]
    pub fn eval(&mut self) {
        // SAFETY: the instance lives until `drop`.
        unsafe { (self.eval)(self.instance) }
    }

    /// Applies the inputs with `clock` low, then gives it one rising edge.
    #[inline]
    pub fn tick(&mut self, clock: Port) {
        for level in [0, 1] {
            self.set(clock, level);
            self.eval();
        }
    }

    /// The next piece of a VCD file: every change since the last call, which must have been for
    /// an earlier time. Empty unless the design was built [`with_waveform`](Design::with_waveform).
    pub fn dump(&mut self, time_ps: u64) -> &[u8] {
        let mut length = 0;
        // SAFETY: the text has `length` bytes and lasts until the next call, which needs `&mut self`.
        unsafe {
            let text = (self.dump)(self.instance, time_ps, &mut length);
            std::slice::from_raw_parts(text, length)
        }
    }
}

impl Drop for Verilated {
    fn drop(&mut self) {
        // SAFETY: the instance is not used again, and the library is unloaded only after this.
        unsafe { (self.delete)(self.instance) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ADDER: &str = "module adder(input clock, input [11:0] bus$step, output reg [39:0] sum);
        always @(posedge clock) sum <= sum + {bus$step, 24'd0}; endmodule";

    #[test]
    #[ignore = "needs verilator"]
    fn instances_run_apart_and_record_a_waveform() {
        let design = Design::new(vec![ADDER.into()], "adder", &["clock", "bus$step", "sum"]);
        let design = design.with_waveform(true);
        let [mut first, mut second] = [(); 2].map(|()| Verilated::new(&design).unwrap());
        let [clock, step, sum] = ["clock", "bus$step", "sum"].map(|name| first.port(name));
        first.set(step, 0xfff);
        let mut vcd = Vec::new();
        for time_ps in 0..3 {
            first.tick(clock);
            second.tick(clock);
            vcd.extend_from_slice(first.dump(time_ps));
        }
        assert_eq!((first.get(sum), second.get(sum)), ((3 * 0xfff) << 24, 0));
        let vcd = String::from_utf8(vcd).unwrap();
        assert!(vcd.contains("$enddefinitions"), "{vcd}");
        assert!(vcd.contains(&format!("#2\nb{:040b}", first.get(sum))), "{vcd}");
    }

    #[test]
    #[ignore = "needs verilator"]
    fn bad_verilog_is_a_one_line_error() {
        let design = Design::new(vec!["module broken(".into()], "broken", &["clock"]);
        let error = Verilated::new(&design).err().unwrap().to_string();
        assert!(error.contains("syntax error") && !error.contains('\n'), "{error}");
    }
}
