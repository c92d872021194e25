//! Bridges from UART, AXI4-Lite and PCIe to the register bus.
