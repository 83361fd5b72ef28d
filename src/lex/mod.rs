//! Bytes in, preprocessing tokens out (translation phases 2 and 3).
//!
//! [`Lexer`] walks one file, skipping blanks and comments, and `scan` measures the token under it.
//! Line splices are left in the text: the rare token that one divides is copied out and scanned
//! again. Nothing is reported here, since a bad token is harmless in a skipped group or an unused
//! macro; it gets a [`Kind`] of its own and is described by [`describe_invalid`] if it is parsed.

mod invalid;
mod lexer;
pub mod literal;
mod scan;
mod token;

pub use invalid::{describe_invalid, lookalike, pasted_character};
pub use lexer::{Lexer, end_of_comment};
pub use scan::{Rules, punctuator, single_token, splice_length, would_join};
pub use token::{Flags, Kind, PackedToken, Token};
