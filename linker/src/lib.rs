//! Object and image formats for CP/M, and a linker.
