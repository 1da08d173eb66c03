//! What ties a running guest to its source: names, lines, calls, traces, profiles and coverage.

mod calls;
mod coverage;
mod info;
mod listing;
mod monitor;
mod profile;
mod system_calls;
mod trace;

pub use calls::{CallStack, Frame};
pub use coverage::Coverage;
pub use info::{DebugInfo, SourceLine};
pub use monitor::{Executed, Monitor};
pub use profile::Profile;
pub use trace::Trace;
