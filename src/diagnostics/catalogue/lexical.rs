//! Codes 00xx: characters, comments and literals.

catalogue! {
    UNTERMINATED_COMMENT = E0001, Error, "a comment is never closed";
    UNTERMINATED_LITERAL = E0002, Error, "a string or character constant is never closed";
    STRAY_CHARACTER = E0003, Error, "a character that is not part of C";
    BAD_ESCAPE = E0004, Error, "a malformed escape sequence";
    MALFORMED_NUMBER = E0005, Error, "a malformed number";
    NUMBER_TOO_LARGE = E0006, Error, "an integer constant too large for any type";
    EMPTY_CHARACTER_CONSTANT = E0007, Error, "a character constant with no character";
    NOT_TEXT = E0008, Error, "a source file that is not text";
    UNKNOWN_ESCAPE = W0001, Extension("unknown-escape-sequence", Default), "an unknown escape sequence";
    ESCAPE_OUT_OF_RANGE = W0002, Extension("escape-range", Default), "an escape sequence too large for its character";
}
