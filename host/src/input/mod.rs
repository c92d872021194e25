//! Recordings, read as streams of samples.
