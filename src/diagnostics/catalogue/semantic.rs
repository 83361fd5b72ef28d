//! Codes 03xx to 07xx: declarations, types, expressions and statements.

catalogue! {
    // Names and declarations.
    UNDECLARED_NAME = E0301, Error, "use of an undeclared name";
    UNDECLARED_FUNCTION = E0302, Permissive("implicit-function-declaration"), "call to an undeclared function";
    REDEFINITION = E0303, Error, "a name is defined twice";
    CONFLICTING_DECLARATION = E0304, Error, "two declarations of a name disagree";
    INVALID_STORAGE_CLASS = E0305, Error, "a storage class or function specifier is not allowed here";
    INVALID_PARAMETER = E0306, Error, "a parameter list is malformed";
    STATIC_ASSERTION = E0307, Error, "a static assertion failed";
    INVALID_ATTRIBUTE = E0308, Error, "an attribute has wrong arguments or is misplaced";
    IMPLICIT_INT = E0309, Permissive("implicit-int"), "a declaration has no type";
    UNDEFINED_ALIAS = E0310, Error, "an alias names something that this file does not define";
    TYPE_AS_VALUE = E0311, Error, "a type name is used as a value";
    CALL_BEFORE_DEFINITION = W0301, Extension("implicit-function-declaration", Default), "a function is called before its definition";
    MISSING_HEADER = W0302, Extension("missing-header", Pedantic), "a library function is called without its header";
    EMPTY_DECLARATION = W0303, Extension("missing-declarations", Default), "a declaration declares nothing";
    IGNORED_ATTRIBUTE = W0304, Warning("attributes", Default), "an attribute is unknown or has no effect here";
    UNDEFINED_STATIC = W0305, Extension("undefined-internal", Default), "a static function is used but never defined";
    NONSTANDARD = W0306, Extension("pedantic", Pedantic), "code relies on an extension to ISO C";
    DUBIOUS_DECLARATION = W0307, Extension("dubious-declaration", Default), "a declaration breaks a rule of ISO C";
    TAG_IN_PARAMETERS = W0308, Warning("visibility", Default), "a tag is first declared inside a parameter list";
    ASSUMED_LENGTH = W0309, Warning("tentative-definition-array", Default), "an array never gets a length";

    // Types.
    INVALID_SPECIFIERS = E0401, Error, "type specifiers do not name a type";
    INCOMPLETE_TYPE = E0402, Error, "a complete type is needed";
    INVALID_DERIVED_TYPE = E0403, Error, "a declarator describes an impossible type";
    INVALID_ARRAY_LENGTH = E0404, Error, "an array length is not valid";
    INVALID_BIT_FIELD = E0405, Error, "a bit-field is not valid";
    INVALID_MEMBER = E0406, Error, "a member is not allowed in this structure or union";
    WRONG_TAG = E0407, Error, "a tag is used with the wrong keyword";
    INVALID_ALIGNMENT = E0408, Error, "an alignment is not valid";
    INVALID_ENUMERATOR = E0409, Error, "an enumerator does not fit its type";
    VARIABLE_SIZE = E0410, Error, "a variably modified type is not allowed here";
    INVALID_QUALIFIER = E0411, Error, "a qualifier does not apply to this type";

    // Expressions.
    INVALID_OPERANDS = E0501, Error, "an operator does not apply to these types";
    INCOMPATIBLE_TYPES = E0502, Error, "a value cannot be converted to the type that is needed";
    INTEGER_POINTER_CONVERSION = E0503, Permissive("int-conversion"), "an integer and a pointer are mixed without a cast";
    INCOMPATIBLE_POINTERS = E0504, Permissive("incompatible-pointer-types"), "pointers to different types are mixed without a cast";
    ARGUMENT_COUNT = E0505, Error, "a call has the wrong number of arguments";
    NOT_CALLABLE = E0506, Error, "something other than a function is called";
    VOID_VALUE = E0507, Error, "a void value is used";
    UNKNOWN_MEMBER = E0508, Error, "a structure or union has no such member";
    NOT_A_RECORD = E0509, Error, "a member is taken of something that has none";
    NOT_AN_LVALUE = E0510, Error, "an lvalue is needed";
    READ_ONLY = E0511, Error, "a const object is modified";
    INVALID_CAST = E0512, Error, "a cast is not possible";
    NOT_CONSTANT = E0513, Error, "a constant expression is needed";
    INVALID_CONDITION = E0514, Error, "a condition is not a scalar";
    INVALID_GENERIC = E0515, Error, "a generic selection has no single answer";
    NO_ADDRESS = E0516, Error, "an object has no address";
    INVALID_BUILTIN_USE = E0517, Error, "a builtin is given unsuitable arguments";
    CONSTANT_TOO_LARGE = E0518, Error, "a constant does not fit any type";
    MIXED_STRINGS = E0519, Error, "adjacent string literals have different prefixes";
    DISCARDED_QUALIFIERS = W0501, Extension("discarded-qualifiers", Default), "a pointer conversion drops a qualifier";
    POINTER_SIGN = W0502, Extension("pointer-sign", Pedantic), "pointers differ in the signedness of what they point to";
    DISTINCT_POINTERS = W0503, Extension("compare-distinct-pointer-types", Default), "pointers to different types are compared";
    POINTER_INTEGER_COMPARISON = W0504, Extension("pointer-integer-compare", Default), "a pointer is compared with an integer";
    DIVISION_BY_ZERO = W0505, Warning("div-by-zero", Default), "a division by a constant zero";
    SHIFT_COUNT = W0506, Warning("shift-count-overflow", Default), "a constant shift count is out of range";
    CONSTANT_OVERFLOW = W0507, Warning("overflow", Default), "a constant overflows its type";
    MULTICHARACTER = W0508, Warning("multichar", Default), "a character constant holds several characters";
    POINTER_ARITHMETIC = W0509, Extension("pointer-arith", Pedantic), "the size of void or of a function is used";
    IMPLICITLY_UNSIGNED = W0510, Extension("implicitly-unsigned-literal", Default), "a decimal constant is too large to be signed";
    PROMOTED_ARGUMENT = W0511, Warning("varargs", Default), "va_arg asks for a type that is never passed";

    // Statements and initialisers.
    MISPLACED_JUMP = E0601, Error, "break or continue has nothing to leave";
    MISPLACED_CASE = E0602, Error, "a case label is outside any switch";
    DUPLICATE_CASE = E0603, Error, "a switch has the same label twice";
    UNDEFINED_LABEL = E0604, Error, "a label is used but never defined";
    JUMP_INTO_SCOPE = E0605, Error, "a jump enters a scope that cannot be entered";
    RETURN_MISMATCH = E0606, Permissive("return-mismatch"), "a return statement disagrees with the function's type";
    INVALID_INITIALIZER = E0607, Error, "an initialiser does not suit its object";
    INVALID_DESIGNATOR = E0608, Error, "a designator names no part of the object";
    INVALID_ASM = E0609, Error, "an asm statement is malformed";
    IMPOSSIBLE_TAIL_CALL = E0610, Error, "a 'musttail' call cannot become a jump";
    EXCESS_INITIALIZERS = W0601, Extension("excess-initializers", Default), "an initialiser has more values than fit";
    UNREACHABLE_CASE = W0602, Warning("switch-outside-range", Default), "a case range is empty";
    EMPTY_BODY = W0603, Warning("empty-body", Default), "an 'if' or a loop has only a ';' for its body";

    // What ccomp refuses.
    UNSUPPORTED = E0701, Error, "a feature is not supported";
    TOO_DEEP = E0702, Error, "code is nested too deeply";
    TOO_LARGE = E0703, Error, "a type or an object is too large";
}
