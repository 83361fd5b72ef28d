//! Codes 03xx to 07xx: declarations, types, expressions and statements.

catalogue! {}
