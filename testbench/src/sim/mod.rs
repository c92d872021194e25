//! Simulators for the RTL.
