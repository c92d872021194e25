//! Receivers that can be retuned.
