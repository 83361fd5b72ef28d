//! Codes 01xx: directives and macros.

catalogue! {
    UNKNOWN_DIRECTIVE = E0101, Error, "an unknown preprocessing directive";
    MALFORMED_DIRECTIVE = E0102, Error, "a malformed preprocessing directive";
    HEADER_NOT_FOUND = E0103, Error, "an included file cannot be found or read";
    UNBALANCED_CONDITIONAL = E0104, Error, "#if, #else and #endif do not match";
    BAD_PREPROCESSOR_EXPRESSION = E0105, Error, "an invalid expression in #if";
    BAD_MACRO_DEFINITION = E0106, Error, "an invalid macro definition";
    BAD_MACRO_ARGUMENTS = E0107, Error, "a macro's arguments do not fit its parameters";
    BAD_TOKEN_PASTE = E0108, Error, "## does not give one token";
    ERROR_DIRECTIVE = E0109, Error, "#error was reached";
    POISONED_NAME = E0110, Error, "use of a poisoned name";
    PREPROCESSOR_LIMIT = E0111, Error, "includes or macro expansions exceed a limit";
    UNSUPPORTED_PRAGMA = E0112, Error, "a pragma that changes meaning is not supported";
    WARNING_DIRECTIVE = W0101, Warning("cpp", Default), "#warning was reached";
    MACRO_REDEFINED = W0102, Extension("macro-redefined", Default), "a macro is redefined differently";
    EXTRA_DIRECTIVE_TOKENS = W0103, Extension("endif-labels", Default), "extra tokens after a directive";
    UNDEFINED_IN_CONDITION = W0104, Warning("undef", Off), "an undefined name in #if";
    UNKNOWN_PRAGMA = W0105, Warning("unknown-pragmas", All), "an unknown pragma";
    MALFORMED_PRAGMA = W0106, Warning("pragmas", Default), "a malformed pragma";
    PRAGMA_MESSAGE = W0107, Warning("pragma-messages", Default), "#pragma message was reached";
    PREPROCESSOR_EXTENSION = W0108, Extension("pedantic", Pedantic), "a preprocessor feature outside ISO C";
}
