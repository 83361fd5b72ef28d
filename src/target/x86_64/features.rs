//! The x86-64 extensions that Cranelift can use, under gcc's names.

use crate::target::cpu::{Detection, Features};

pub const FEATURES: Features = Features {
    of_processor,
    of_extension,
    examples: "native, or a level such as x86-64-v2",
    harmless: &[
        // These are the defaults.
        "64 fpmath=sse abi=sysv no-ms-bitfields",
        // ccomp never chooses these instructions, nor vectors wider than 16 bytes.
        "no-avx512* no-fma no-mmx prefer-vector-width=* vzeroupper no-vzeroupper",
        // These choose among ways to the same result.
        "accumulate-outgoing-args inline-all-stringops",
        // No code uses the red zone.
        "red-zone no-red-zone",
        // The driver reads these.
        "stackrealign no-stackrealign",
    ],
    below_baseline: &["general-regs-only", "no-sse", "no-sse2", "no-80387", "fpmath=387"],
    detection: Some(Detection {
        function: "__cpu_indicator_init",
        record: "__cpu_model",
        word: 3,
        bits: "cmov mmx popcnt sse sse2 sse3 ssse3 sse4.1 sse4.2 avx avx2 sse4a fma4 xop fma avx512f bmi bmi2 aes pclmul \
            avx512vl avx512bw avx512dq avx512cd avx512er avx512pf avx512vbmi avx512ifma avx5124vnniw avx5124fmaps \
            avx512vpopcntdq avx512vbmi2",
    }),
    cache_clearer: None,
};

/// Each of these implies those before it.
const VECTOR_LADDER: [(&str, &str); 6] = [
    ("sse3", "has_sse3"),
    ("ssse3", "has_ssse3"),
    ("sse4.1", "has_sse41"),
    ("sse4.2", "has_sse42"),
    ("avx", "has_avx"),
    ("avx2", "has_avx2"),
];

const INDEPENDENT: [(&str, &str); 5] = [
    ("popcnt", "has_popcnt"),
    ("cx16", "has_cmpxchg16b"),
    ("bmi", "has_bmi1"),
    ("bmi2", "has_bmi2"),
    ("lzcnt", "has_lzcnt"),
];

const LEVEL_2: &[&str] = &["sse4.2", "popcnt", "cx16"];
const LEVEL_3: &[&str] = &["avx2", "popcnt", "cx16", "bmi", "bmi2", "lzcnt"];

fn of_extension(name: &str) -> Option<Vec<&'static str>> {
    if matches!(name, "mmx" | "sse" | "sse2") {
        return Some(Vec::new());
    }
    if let Some(top) = VECTOR_LADDER.iter().position(|rung| rung.0 == name) {
        return Some(VECTOR_LADDER[..=top].iter().map(|rung| rung.1).collect());
    }
    INDEPENDENT.iter().find(|entry| entry.0 == name).map(|entry| vec![entry.1])
}

fn of_processor(name: &str) -> Option<Vec<&'static str>> {
    let extensions = match name {
        "x86-64" | "k8" | "opteron" => Vec::new(),
        "nocona" => vec!["sse3"],
        "core2" => vec!["ssse3", "cx16"],
        "x86-64-v2" | "nehalem" | "corei7" | "westmere" => LEVEL_2.to_vec(),
        "sandybridge" | "ivybridge" => vec!["avx", "popcnt", "cx16"],
        // Level 4 adds only AVX-512, which scalar code has no use for.
        "x86-64-v3" | "x86-64-v4" | "haswell" | "broadwell" | "skylake" | "znver1" | "znver2" | "znver3" => {
            LEVEL_3.to_vec()
        }
        "native" => of_host()?,
        _ => return None,
    };
    Some(extensions.into_iter().filter_map(of_extension).flatten().collect())
}

#[cfg(target_arch = "x86_64")]
fn of_host() -> Option<Vec<&'static str>> {
    let detected = [
        ("sse3", is_x86_feature_detected!("sse3")),
        ("ssse3", is_x86_feature_detected!("ssse3")),
        ("sse4.1", is_x86_feature_detected!("sse4.1")),
        ("sse4.2", is_x86_feature_detected!("sse4.2")),
        ("avx", is_x86_feature_detected!("avx")),
        ("avx2", is_x86_feature_detected!("avx2")),
        ("popcnt", is_x86_feature_detected!("popcnt")),
        ("cx16", is_x86_feature_detected!("cmpxchg16b")),
        ("bmi", is_x86_feature_detected!("bmi1")),
        ("bmi2", is_x86_feature_detected!("bmi2")),
        ("lzcnt", is_x86_feature_detected!("lzcnt")),
    ];
    Some(detected.into_iter().filter_map(|(name, present)| present.then_some(name)).collect())
}

#[cfg(not(target_arch = "x86_64"))]
fn of_host() -> Option<Vec<&'static str>> {
    None
}
