//! Synthetic signals whose truth is known.
