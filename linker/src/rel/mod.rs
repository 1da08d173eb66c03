//! Microsoft's relocatable format, which RMAC and M80 write.

mod item;
mod write;

pub use item::{Address, Item, Name, Segment};
pub use write::RelWriter;
