//! Chooses, conditions and captures the samples that enter the channelizer.
