//! Disk formats and the CP/M file system.
