//! An 8080 macro assembler that reproduces ASM, MAC and RMAC.
