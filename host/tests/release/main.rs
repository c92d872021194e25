//! What the last release promised: each test fails if something of it stops working, and none
//! fails for an addition. Nothing here may be changed to let a change pass.

mod commands;
#[path = "../cli/desk.rs"]
#[allow(dead_code, reason = "the other test binary uses the rest")]
mod desk;
mod json;
mod library;
mod noise;
mod sensor;
mod shape;
mod stored;
#[path = "../cli/workshop.rs"]
#[allow(dead_code, reason = "the other test binary uses the rest")]
mod workshop;
