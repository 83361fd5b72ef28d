//! The predefined macros that name this architecture. None claims NEON, since there are no intrinsics.

use crate::target::macros::Definitions;

pub(in crate::target) fn define(out: &mut Definitions) {
    let flags = ["__aarch64__", "__AARCH64EL__", "__AARCH64_CMODEL_SMALL__", "__ARM_64BIT_STATE", "__ARM_PCS_AAPCS64"];
    let features =
        ["__ARM_ARCH_8A", "__ARM_ARCH_ISA_A64", "__ARM_FEATURE_CLZ", "__ARM_FEATURE_IDIV", "__ARM_FEATURE_UNALIGNED"];
    flags.into_iter().chain(features).for_each(|name| out.add(name, 1));
    out.add("__ARM_ARCH", 8);
    out.add("__ARM_ARCH_PROFILE", b'A');
    // Single and double precision, but not half.
    out.add("__ARM_FP", 12);
    out.add("__ARM_SIZEOF_MINIMAL_ENUM", 4);
    out.add("__ARM_SIZEOF_WCHAR_T", 4);
}
