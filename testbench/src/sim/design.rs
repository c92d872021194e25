//! Verilog that is to be simulated.

/// What to compile.
#[derive(Clone, Debug, Hash)]
pub struct Design {
    pub(super) sources: Vec<String>,
    pub(super) top: String,
    pub(super) ports: Vec<String>,
    pub(super) waveform: bool,
}

impl Design {
    /// The module `top` of some Verilog texts, which are read in order. `ports` names those of
    /// its ports that will be used, each of at most 64 bits. Other inputs stay at zero.
    pub fn new(sources: Vec<String>, top: &str, ports: &[impl AsRef<str>]) -> Self {
        let ports = ports.iter().map(|port| port.as_ref().to_owned()).collect();
        Self { sources, top: top.to_owned(), ports, waveform: false }
    }

    /// Whether [`Verilated::dump`](super::Verilated::dump) is to work. It makes the build slower.
    pub fn with_waveform(self, waveform: bool) -> Self {
        Self { waveform, ..self }
    }
}
