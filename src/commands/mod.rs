//! One module for each command.

pub mod asm80;
pub mod asm86;
pub mod dis80;
pub mod emu80;
pub mod gencmd;
pub mod gendef;
pub mod lib80;
pub mod link80;
pub mod lmcmd;
pub mod mkcpm;

mod arguments;
mod assembling;
mod cpu;
mod manual;
mod messages;
mod wildcards;
