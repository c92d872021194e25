//! Every circuit against its model. One test binary keeps the build quick.

mod bench;
mod channelizer;
mod detector;
mod detector_stages;
mod frontend;
mod primitive;
mod register_file;
mod sensor;
mod uart;
