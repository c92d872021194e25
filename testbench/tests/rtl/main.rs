//! Every circuit against its model. One test binary keeps the build quick.

mod bench;
mod frontend;
mod primitive;
