//! The predefined macros that name this architecture.

use crate::target::macros::Definitions;

pub(in crate::target) fn define(out: &mut Definitions) {
    for name in ["__x86_64", "__x86_64__", "__amd64", "__amd64__", "__code_model_small__", "__GCC_ASM_FLAG_OUTPUTS__"] {
        out.add(name, 1);
    }
    for name in ["__MMX__", "__MMX_WITH_SSE__", "__FXSR__", "__SSE__", "__SSE2__", "__SSE_MATH__", "__SSE2_MATH__"] {
        out.add(name, 1);
    }
    out.add("__SIZEOF_FLOAT80__", 16);
    out.add("__SIZEOF_FLOAT128__", 16);
}
