//! The one AArch64 extension that Cranelift uses for C, the atomics of Armv8.1, under gcc's names.

use crate::target::cpu::{Extension, Features, Vectors};

const ATOMICS: &str = "+lse";

pub const FEATURES: Features = Features {
    extensions: &[Extension { name: ATOMICS, implies: "", settings: "has_lse" }],
    baseline: "+simd",
    of_processor,
    macro_of: |_| None,
    vectors: |_| Vectors { register_bytes: 16, integer_bytes: 16, passed_bytes: 16, shuffles_bytes: true },
    examples: "native, or a level such as armv8.2-a",
    harmless: &[
        // These describe what ccomp does anyway.
        "abi=lp64 little-endian no-strict-align branch-protection=none no-fix-cortex-a53-*",
        // The baseline's instructions, its atomic ones included, are right on every processor.
        "cpu=* outline-atomics no-outline-atomics",
    ],
    below_baseline: &["general-regs-only", "+nofp", "+nosimd"],
    detection: None,
    cache_clearer: Some("__clear_cache"),
};

/// As in `armv8-a+crc+lse`.
fn of_processor(name: &str) -> Option<String> {
    let mut parts = name.split('+');
    let is_implied = match parts.next()? {
        "armv8-a" => false,
        "native" => host_has_atomics()?,
        level => level
            .strip_prefix("armv")?
            .strip_suffix("-a")?
            .parse::<f32>()
            .ok()
            .filter(|&level| level > 8.0)
            .map(|_| true)?,
    };
    let has_atomics = parts.fold(is_implied, |has, extension| extension == "lse" || has && extension != "nolse");
    Some(String::from_iter(has_atomics.then_some(ATOMICS)))
}

fn host_has_atomics() -> Option<bool> {
    #[cfg(target_arch = "aarch64")]
    return Some(std::arch::is_aarch64_feature_detected!("lse"));
    #[cfg(not(target_arch = "aarch64"))]
    None
}
