//! From samples to the power of each bin.
