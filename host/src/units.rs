//! Frequencies, times and decibels, as people type and read them.
