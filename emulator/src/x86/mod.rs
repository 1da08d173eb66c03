//! An 8086 and the CP/M-86 program loader.
