//! The front end: where samples come from. It has addresses 0x20 to 0x3F and the last window.

super::declare! {
    /// Raw samples, oldest first.
    CAPTURE: Read @ 0x1c000 [0x4000];
}
