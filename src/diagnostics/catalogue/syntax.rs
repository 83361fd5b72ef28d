//! Codes 02xx: the grammar.

catalogue! {
    UNEXPECTED_TOKEN = E0201, Error, "a token that cannot stand here";
    MISSING_TOKEN = E0202, Error, "missing punctuation";
    UNBALANCED_BRACKET = E0203, Error, "a bracket without its partner";
    UNKNOWN_TYPE_NAME = E0204, Error, "an unknown type name";
    NESTING_LIMIT = E0205, Error, "nesting exceeds the limit";
    CPLUSPLUS_SOURCE = E0206, Error, "C++ given to a C compiler";
    SYNTAX_EXTENSION = W0201, Extension("pedantic", Pedantic), "syntax outside the chosen edition of ISO C";
    MISSING_MEMBER_SEMICOLON = W0202, Extension("member-semicolon", Default), "no ';' after the last member";
}
