//! The x86-64 extensions, under gcc's names.

use super::processors;
use crate::target::cpu::{Cpu, Detection, Extension, Features, Record, Vectors};

pub const FEATURES: Features = Features {
    extensions: EXTENSIONS,
    baseline: "mmx sse sse2 fxsr",
    of_processor: processors::extensions_of,
    macro_of,
    vectors,
    examples: "native, or a level such as x86-64-v2",
    harmless: &[
        // These are the defaults.
        "64 fpmath=sse abi=sysv no-ms-bitfields",
        // These choose among ways to the same result.
        "no-mmx prefer-vector-width=* prefer-avx128 vzeroupper no-vzeroupper accumulate-outgoing-args inline-all-stringops",
        "avx256-split-unaligned-* no-avx256-split-unaligned-* no-sse2avx",
        // No code uses the red zone.
        "red-zone no-red-zone",
        // The driver reads these.
        "stackrealign no-stackrealign",
    ],
    below_baseline: &["general-regs-only", "no-sse", "no-sse2", "no-80387", "fpmath=387"],
    detection: Some(DETECTION),
    cache_clearer: None,
};

macro_rules! extensions {
    ($($name:literal $(implies $implies:literal)? $(=> $settings:literal)?,)*) => {
        &[$(Extension { name: $name, implies: concat!("" $(, $implies)?), settings: concat!("" $(, $settings)?) }),*]
    };
}

// AVX-512 is built from AVX2 and FMA, so Cranelift is not told of it. The SHA rounds need a carrier from SSE4.1, which
// every processor with SHA has.
#[rustfmt::skip]
const EXTENSIONS: &[Extension] = extensions! {
    "sse3" => "has_sse3",
    "ssse3" implies "sse3" => "has_ssse3",
    "sse4.1" implies "ssse3" => "has_sse41",
    "popcnt" => "has_popcnt",
    "crc32",
    "sse4.2" implies "sse4.1 popcnt crc32" => "has_sse42",
    "xsave",
    "avx" implies "sse4.2 xsave" => "has_avx",
    "avx2" implies "avx" => "has_avx2",
    "fma" implies "avx" => "has_fma",
    "f16c" implies "avx",
    "sse4a" implies "sse3",
    "fma4" implies "avx sse4a",
    "xop" implies "fma4",
    "avxvnni" implies "avx2",
    "avx512f" implies "avx2" => "has_fma",
    "avx512vl" implies "avx512f",
    "avx512bw" implies "avx512f",
    "avx512dq" implies "avx512f",
    "avx512cd" implies "avx512f",
    "avx512er" implies "avx512f",
    "avx512pf" implies "avx512f",
    "avx512vbmi" implies "avx512bw",
    "avx512vbmi2" implies "avx512f",
    "avx512ifma" implies "avx512f",
    "avx512vnni" implies "avx512f",
    "avx512bitalg" implies "avx512f",
    "avx512vpopcntdq" implies "avx512f",
    "avx512bf16" implies "avx512bw",
    "avx512fp16" implies "avx512bw",
    "avx512vp2intersect" implies "avx512dq",
    "avx5124vnniw" implies "avx512f",
    "avx5124fmaps" implies "avx512f",
    "sha" => "has_sse3 has_ssse3 has_sse41",
    "bmi" => "has_bmi1",
    "bmi2" => "has_bmi2",
    "lzcnt" => "has_lzcnt",
    "abm" implies "popcnt lzcnt",
    "cx16" => "has_cmpxchg16b",
    "xsaveopt" implies "xsave",
    "xsavec" implies "xsave",
    "xsaves" implies "xsave",
    "amx-tile" implies "xsave",
    "3dnow",
    "3dnowa" implies "3dnow",
    "kl",
    "widekl" implies "kl",
    "aes", "pclmul", "gfni", "vaes", "vpclmulqdq", "adx", "sahf", "movbe", "rdrnd", "rdseed", "rdpid", "fsgsbase",
    "prfchw", "prefetchwt1", "clflushopt", "clwb", "clzero", "cldemote", "tbm", "lwp", "rtm", "hle", "mwait",
    "mwaitx", "pku", "sgx", "shstk", "waitpkg", "movdiri", "movdir64b", "enqcmd", "serialize", "tsxldtrk", "uintr",
    "hreset", "pconfig", "ptwrite", "wbnoinvd", "amx-int8", "amx-bf16",
};

fn macro_of(name: &str) -> Option<String> {
    Some(match name {
        // Atomics of 16 bytes go through libatomic, so `cx16` promises nothing.
        "cx16" | "hle" | "mwait" => return None,
        "sahf" => "__LAHF_SAHF__".to_owned(),
        "3dnow" => "__3dNOW__".to_owned(),
        "3dnowa" => "__3dNOW_A__".to_owned(),
        _ => format!("__{}__", name.to_ascii_uppercase().replace(['.', '-'], "_")),
    })
}

fn vectors(cpu: Cpu) -> Vectors {
    const SSSE3: Cpu = Cpu::only(EXTENSIONS, "ssse3");
    const AVX: Cpu = Cpu::only(EXTENSIONS, "avx");
    const AVX2: Cpu = Cpu::only(EXTENSIONS, "avx2");
    const AVX512: Cpu = Cpu::only(EXTENSIONS, "avx512f");
    let doubling = |extension| u32::from(cpu.includes(extension));
    Vectors {
        register_bytes: 16 << doubling(AVX),
        integer_bytes: 16 << doubling(AVX2),
        passed_bytes: 16 << doubling(AVX) << doubling(AVX512),
        shuffles_bytes: cpu.includes(SSSE3),
    }
}

const MODEL: &str = "__cpu_model";

const DETECTION: Detection = Detection {
    function: "__cpu_indicator_init",
    supports: &[
        Record {
            symbol: MODEL,
            word: 3,
            names: "cmov mmx popcnt sse sse2 sse3 ssse3 sse4.1 sse4.2 avx avx2 sse4a fma4 xop fma avx512f bmi bmi2 aes \
                pclmul avx512vl avx512bw avx512dq avx512cd avx512er avx512pf avx512vbmi avx512ifma avx5124vnniw \
                avx5124fmaps avx512vpopcntdq avx512vbmi2",
        },
        Record {
            symbol: "__cpu_features2",
            word: 0,
            names: "gfni vpclmulqdq avx512vnni avx512bitalg avx512bf16 avx512vp2intersect 3dnow 3dnowp adx abm cldemote \
                clflushopt clwb clzero cmpxchg16b cmpxchg8b enqcmd f16c fsgsbase fxsave hle ibt lahf_lm lm lwp lzcnt \
                movbe movdir64b movdiri mwaitx osxsave pconfig pku prefetchwt1 prfchw ptwrite rdpid rdrnd rdseed rtm \
                serialize sgx sha shstk tbm tsxldtrk vaes waitpkg wbnoinvd xsave xsavec xsaveopt xsaves amx-tile \
                amx-int8 amx-bf16 uintr hreset kl aeskle widekl avxvnni avx512fp16 x86-64 x86-64-v2 x86-64-v3 x86-64-v4",
        },
    ],
    is: &[
        Record { symbol: MODEL, word: 0, names: "intel amd" },
        Record {
            symbol: MODEL,
            word: 1,
            names: "atom core2 corei7 amdfam10h amdfam15h silvermont knl btver1 btver2 amdfam17h knm goldmont \
                goldmont-plus tremont amdfam19h",
        },
        Record {
            symbol: MODEL,
            word: 2,
            names: "nehalem westmere sandybridge barcelona shanghai istanbul bdver1 bdver2 bdver3 bdver4 znver1 \
                ivybridge haswell broadwell skylake skylake-avx512 cannonlake icelake-client icelake-server znver2 \
                cascadelake tigerlake cooperlake sapphirerapids alderlake znver3 rocketlake",
        },
    ],
};
