//! The user's own CCP and BDOS, and MOVCPM.
