//! Bytes in, preprocessing tokens out.

pub mod literal;
