//! The stand-alone program that writes a disk image on the bare machine.
