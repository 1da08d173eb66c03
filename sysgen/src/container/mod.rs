//! Image files: raw and IMD.
