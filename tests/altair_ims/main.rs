//! The Altair and IMS targets, and the Altair's monitor ROM.

#[path = "../support/mod.rs"]
mod support;

#[path = "../support/simh.rs"]
mod simh;

mod altair;
mod deblocking;
mod fuzz;
mod ims;
mod monitor;
mod monitor_boot;
mod rig;
