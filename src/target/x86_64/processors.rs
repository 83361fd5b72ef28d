//! The processors that `-march=` names.

/// Names, the processor that they build on if any, and what they add.
#[rustfmt::skip]
const PROCESSORS: &[(&str, &str, &str)] = &[
    ("x86-64", "", ""),
    ("x86-64-v2 nehalem corei7", "", "sse4.2 cx16 sahf"),
    ("x86-64-v3", "x86-64-v2", "avx2 fma f16c bmi bmi2 lzcnt movbe"),
    ("x86-64-v4", "x86-64-v3", "avx512vl avx512bw avx512dq avx512cd"),
    ("nocona", "", "sse3 cx16"),
    ("core2", "nocona", "ssse3 sahf"),
    ("westmere", "nehalem", "pclmul"),
    ("sandybridge corei7-avx", "westmere", "avx xsaveopt"),
    ("ivybridge core-avx-i", "sandybridge", "f16c rdrnd fsgsbase"),
    ("haswell core-avx2", "x86-64-v3", "pclmul rdrnd fsgsbase xsaveopt"),
    ("broadwell", "haswell", "adx rdseed prfchw"),
    ("skylake", "broadwell", "aes clflushopt xsavec xsaves sgx"),
    ("skylake-avx512", "skylake", "avx512vl avx512bw avx512dq avx512cd clwb pku"),
    ("cannonlake", "skylake", "sha avx512vl avx512dq avx512cd avx512vbmi avx512ifma pku"),
    ("icelake-client", "cannonlake", "gfni vaes vpclmulqdq avx512vbmi2 avx512vnni avx512bitalg avx512vpopcntdq \
        rdpid"),
    ("rocketlake", "broadwell", "aes sha gfni vaes vpclmulqdq avx512vl avx512dq avx512cd avx512vbmi \
        avx512vbmi2 avx512ifma avx512vnni avx512bitalg avx512vpopcntdq rdpid \
        clflushopt xsavec xsaves pku"),
    ("icelake-server", "icelake-client", "clwb pconfig wbnoinvd"),
    ("cascadelake", "skylake-avx512", "avx512vnni"),
    ("tigerlake", "icelake-client", "avx512vp2intersect clwb movdiri movdir64b widekl"),
    ("cooperlake", "cascadelake", "avx512bf16"),
    ("sapphirerapids", "icelake-server", "avxvnni avx512bf16 avx512fp16 avx512vp2intersect cldemote waitpkg movdiri \
        movdir64b enqcmd serialize tsxldtrk uintr ptwrite amx-tile amx-int8 \
        amx-bf16"),
    ("alderlake", "skylake", "sha gfni vaes vpclmulqdq avxvnni rdpid clwb cldemote pku waitpkg movdiri \
        movdir64b serialize hreset widekl pconfig ptwrite"),
    ("bonnell atom", "core2", "movbe"),
    ("silvermont slm", "westmere", "movbe rdrnd prfchw"),
    ("goldmont", "silvermont", "aes sha rdseed fsgsbase clflushopt xsaveopt xsavec xsaves"),
    ("goldmont-plus", "goldmont", "rdpid sgx ptwrite"),
    ("tremont", "goldmont-plus", "gfni clwb cldemote waitpkg movdiri movdir64b"),
    ("knl", "broadwell", "avx512cd avx512er avx512pf prefetchwt1"),
    ("knm", "knl", "avx512vpopcntdq avx5124vnniw avx5124fmaps"),
    ("k8 opteron athlon64 athlon-fx", "", "3dnowa"),
    ("k8-sse3 opteron-sse3 athlon64-sse3", "k8", "sse3"),
    ("amdfam10 barcelona", "k8", "sse4a abm cx16 sahf prfchw"),
    ("bdver1", "westmere", "xop aes abm lwp prfchw"),
    ("bdver2", "bdver1", "fma f16c bmi tbm"),
    ("bdver3", "bdver2", "fsgsbase xsaveopt"),
    ("bdver4", "bdver3", "avx2 bmi2 movbe rdrnd mwaitx"),
    ("znver1", "broadwell", "sse4a aes sha abm clflushopt clzero xsavec xsaves mwaitx"),
    ("znver2", "znver1", "rdpid clwb wbnoinvd"),
    ("znver3", "znver2", "vaes vpclmulqdq pku"),
    ("btver1", "core2", "xsave sse4a abm prfchw"),
    ("btver2", "sandybridge", "f16c sse4a aes bmi abm movbe prfchw"),
];

pub fn extensions_of(name: &str) -> Option<String> {
    if name == "native" {
        return of_host();
    }
    let &(_, base, added) = PROCESSORS.iter().find(|(names, ..)| names.split(' ').any(|known| known == name))?;
    Some(format!("{} {added}", extensions_of(base).unwrap_or_default()))
}

/// Extensions without intrinsics here are left out, so that a library takes a path that compiles.
#[cfg(target_arch = "x86_64")]
fn of_host() -> Option<String> {
    macro_rules! detected {
        ($($feature:tt $(= $name:literal)?,)*) => {
            [$(is_x86_feature_detected!($feature).then_some([$($name,)? $feature][0])),*]
        };
    }
    let detected = detected! {
        "sse3", "ssse3", "sse4.1", "sse4.2", "sse4a", "popcnt", "avx", "avx2", "fma", "f16c", "aes", "sha", "gfni", "vaes",
        "vpclmulqdq", "bmi2", "lzcnt", "adx", "movbe", "rdseed", "xsave", "xsaveopt", "xsavec", "xsaves", "avxvnni",
        "avx512f", "avx512vl", "avx512bw", "avx512dq", "avx512cd", "avx512vbmi", "avx512vbmi2", "avx512ifma",
        "avx512vnni", "avx512bitalg", "avx512vpopcntdq",
        "bmi1" = "bmi", "pclmulqdq" = "pclmul", "rdrand" = "rdrnd", "cmpxchg16b" = "cx16",
    };
    Some(Vec::from_iter(detected.into_iter().flatten()).join(" "))
}

#[cfg(not(target_arch = "x86_64"))]
fn of_host() -> Option<String> {
    None
}
