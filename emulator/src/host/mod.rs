//! CP/M calls served by the host, with a folder as drive A.
