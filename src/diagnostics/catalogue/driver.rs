//! Codes 09xx: the command line, files and linking.

catalogue! {
    UNKNOWN_OPTION = E0901, Error, "unknown command-line option";
    UNSUPPORTED_OPTION = E0902, Error, "option asks for something that ccomp does not do";
    BAD_OPTION_VALUE = E0903, Error, "missing or invalid value of an option";
    CONFLICTING_OPTIONS = E0904, Error, "options that cannot be combined";
    NO_INPUT = E0905, Error, "no input files";
    UNREADABLE_INPUT = E0906, Error, "input file cannot be read";
    INPUT_IS_NOT_C = E0907, Error, "input file is not C";
    OUTPUT_IS_INPUT = E0908, Error, "output would overwrite an input";
    UNWRITABLE_OUTPUT = E0909, Error, "output cannot be written";
    OPTION_WITHOUT_EFFECT = W0910, Warning("ignored-option", Default), "option has no effect";
    UNUSED_INPUT = W0911, Warning("unused-command-line-argument", Default), "input file is not used";
    ASSEMBLER_FAILED = E0912, Error, "the assembler is missing or refused its input";
    CODE_GENERATION_LIMIT = E0913, Error, "function is beyond the limits of code generation";
    CANNOT_RUN_PROGRAM = E0914, Error, "the built program cannot be started";
    NO_MAIN = E0920, Error, "program has no 'main' function";
    UNDEFINED_SYMBOL = E0921, Error, "function or variable is used but defined nowhere";
    DUPLICATE_SYMBOL = E0922, Error, "function or variable is defined in two files";
    MISSING_LIBRARY = E0923, Error, "library or start file not found";
    LINK_FAILED = E0924, Error, "linking failed";
    LINKER_WARNING = W0925, Warning("linker", Default), "warning from the linker";
    CANNOT_FORMAT = E0930, Error, "file cannot be formatted";
    NOT_FORMATTED = E0931, Error, "file is not formatted";
    /// The binary's allocator writes this one by itself.
    OUT_OF_MEMORY = E0998, Error, "out of memory";
    INTERNAL_ERROR = E0999, Error, "internal compiler error";
}
