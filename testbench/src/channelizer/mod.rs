//! The model of the channelizer.
