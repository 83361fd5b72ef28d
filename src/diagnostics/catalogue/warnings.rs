//! Codes 08xx: valid code that is probably not what was meant.

catalogue! {
    FORMAT = W0801, Warning("format", Default), "an argument does not match its format";
    FORMAT_EXTRA_ARGUMENTS = W0802, Warning("format-extra-args", Default), "a format has more arguments than it uses";
    UNINITIALIZED = W0803, Warning("uninitialized", All), "a variable is read before it has a value";
    MISSING_RETURN = W0804, Warning("return-type", Default), "a function can end without returning a value";
    UNUSED_VARIABLE = W0805, Warning("unused-variable", All), "a variable is never used";
    UNUSED_BUT_SET = W0806, Warning("unused-but-set-variable", All), "a variable is assigned but never read";
    UNUSED_PARAMETER = W0807, Warning("unused-parameter", Extra), "a parameter is never used";
    UNUSED_FUNCTION = W0808, Warning("unused-function", All), "a static function is never used";
    UNUSED_LABEL = W0809, Warning("unused-label", All), "a label is never used";
    UNUSED_TYPEDEF = W0810, Warning("unused-local-typedefs", All), "a local typedef is never used";
    UNUSED_VALUE = W0811, Warning("unused-value", All), "a value is computed but not used";
    UNUSED_RESULT = W0812, Warning("unused-result", Default), "a result that must be used is ignored";
    PARENTHESES = W0813, Warning("parentheses", Default), "an operator does not do what it seems to";
    CONSTANT_OPERAND = W0814, Warning("logical-op", Default), "a bare constant is an operand of '&&' or '||'";
    SIGN_COMPARE = W0815, Warning("sign-compare", Extra), "a signed value is compared with an unsigned one";
    SHADOW = W0816, Warning("shadow", Off), "a declaration hides another";
    FALLTHROUGH = W0817, Warning("implicit-fallthrough", Extra), "a case runs on into the next";
    UNHANDLED_ENUMERATOR = W0818, Warning("switch", All), "a switch leaves out an enumerator";
    ARRAY_BOUNDS = W0819, Warning("array-bounds", Default), "a constant index is outside its array";
    RETURN_LOCAL_ADDRESS = W0820, Warning("return-local-addr", Default), "a function returns the address of a local";
    SIZEOF_ARRAY_PARAMETER = W0821, Warning("sizeof-array-argument", Default), "'sizeof' is applied to an array parameter";
    STRING_COMPARISON = W0822, Warning("address", Default), "a pointer is compared with a string literal";
    ADDRESS = W0823, Warning("address", All), "a function is tested instead of being called";
    MISLEADING_INDENTATION = W0824, Warning("misleading-indentation", All), "indentation suggests a block that is not there";
    CONVERSION = W0825, Warning("conversion", Off), "an implicit conversion may change an integer";
    SIGN_CONVERSION = W0826, Warning("sign-conversion", Off), "an implicit conversion may change a sign";
    FLOAT_CONVERSION = W0827, Warning("float-conversion", Off), "an implicit conversion may change a floating value";
    DEPRECATED = W0828, Warning("deprecated-declarations", Default), "something deprecated is used";
    MARKED_CALL = W0829, Warning("attribute-warning", Default), "a function that warns of its use is called";
    UNIMPLEMENTED_REQUEST = W0830, Notice("ignored-option"), "an attribute, a pragma or a flag is not carried out";
}
