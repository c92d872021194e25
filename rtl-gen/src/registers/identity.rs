//! What the sensor is. A host reads these before it writes anything.

/// The value of [`ID`]: "HOLE" in ASCII.
pub const MAGIC: u32 = 0x484f_4c45;

/// The value of [`VERSION`].
pub const MAP_VERSION: u32 = 1;

super::declare! {
    /// Always 0x484F4C45, "HOLE".
    ID: Read @ 0x00;
    /// Version of this register map: 1.
    VERSION: Read @ 0x01;
    /// Sizes fixed when the sensor was built.
    GEOMETRY: Read @ 0x02 mod geometry {
        /// Base-2 logarithm of the FFT size N. The sensor holds N/4 channels.
        LOG2_POINTS: 0..8,
        /// Bits in each of I and Q.
        SAMPLE_BITS: 8..16,
        /// There is a down-converter. Without one its registers read zero.
        ZOOM: 16..17,
        /// The detector keeps SQUARES and PEAK.
        MOMENTS: 17..18,
    };
    /// Samples a second; 0 if the design does not know.
    SAMPLE_RATE_HZ: Read @ 0x03;
    /// What feeds the sensor.
    INPUT: Read @ 0x04 mod input {
        /// Q is always zero, so only positive frequencies mean anything.
        REAL: 0..1,
        /// Samples advance only while a cycle needs them, as from a recording.
        PACED: 1..2,
    };
    /// Holds any value and affects nothing; 0 after power-up.
    SCRATCH: ReadWrite @ 0x05;
}
