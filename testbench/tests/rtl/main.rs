//! Every circuit against its model. One test binary keeps the build quick.

mod bench;
mod channelizer;
mod frontend;
mod primitive;
mod register_file;
mod uart;
