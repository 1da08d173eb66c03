//! The released Rust API, item by item. These files compile only while all of it holds.
//!
//! `cargo-semver-checks` cannot do this job: it does not compare types, and loses sight of an item
//! that is re-exported from another crate.

// A method that has gone would leave its stand-in below calling itself.
#![deny(unconditional_recursion)]
#![allow(dead_code, clippy::wrong_self_convention)]

/// Requires a type to have these traits, and methods that can be called with these signatures.
macro_rules! released {
    ($type:ty: [$($traits:tt)*] $($methods:tt)*) => {
        const _: () = {
            fn has_traits<T: $($traits)*>() {}
            let _ = has_traits::<$type>;
            trait Released: Sized { $($methods)* }
            impl Released for $type { forward! { $($methods)* } }
        };
    };
}

/// Gives each method a body that calls the type's own method of that name.
macro_rules! forward {
    () => {};
    (fn $name:ident $(<$life:lifetime>)? ($($input:tt)*) $(-> $output:ty)?; $($rest:tt)*) => {
        fn $name $(<$life>)? ($($input)*) $(-> $output)? { call!($name $($input)*) }
        forward! { $($rest)* }
    };
}

macro_rules! call {
    ($name:ident $($each:ident: $type:ty),*) => { Self::$name($($each),*) };
    ($name:ident &mut $($rest:tt)*) => { call!($name $($rest)*) };
    ($name:ident & $($rest:tt)*) => { call!($name $($rest)*) };
    ($name:ident $this:ident $(, $each:ident: $type:ty)*) => { Self::$name($this, $($each),*) };
}

/// Requires the first module to re-export these types of the second.
macro_rules! same {
    ($ours:path = $theirs:path: $($name:ident),*) => {
        const _: () = {
            use {$ours as ours, $theirs as theirs};
            $(let _: fn(ours::$name) -> theirs::$name = |it| it;)*
        };
    };
}

mod asm80;
mod asm80_analysis;
mod asm86;
mod dis80;
mod disks;
mod editing;
mod emu80;
mod emulator;
mod link80;
mod mkcpm;
mod mkcpm_build;
mod mkcpm_transfer;

use std::panic::{RefUnwindSafe, UnwindSafe};

trait AutoTraits: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}
impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> AutoTraits for T {}

/// A user's error may convert from each of ours, so no two of them may become one type.
trait Distinct {}
impl Distinct for ::asm80::BuildError {}
impl Distinct for ::asm80::ControlsError {}
impl Distinct for ::asm80::DialectError {}
impl Distinct for ::asm80::analysis::Error {}
impl Distinct for ::asm86::BuildError {}
impl Distinct for ::asm86::ControlsError {}
impl Distinct for ::dis80::Error {}
impl Distinct for ::emu80::Error {}
impl Distinct for ::link80::Error {}
impl Distinct for ::mkcpm::Error {}
