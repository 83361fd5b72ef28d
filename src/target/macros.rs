//! The predefined macros: those of gcc 12, less any that promise something absent.

use std::fmt::{Display, Write};

use super::{FloatFormat, Target};
use crate::dialect::{Dialect, Standard};
use crate::semantics::{Hardening, StackProtector};

/// The choices about generated code that a program can ask about.
#[derive(Clone, Copy, Debug, Default)]
pub struct CodeModel {
    /// `-O1` and above.
    pub optimize: bool,
    /// Optimising, without `-fno-inline`.
    pub inline: bool,
    /// `-Os`.
    pub optimize_size: bool,
    /// `-fPIC` or `-fPIE`.
    pub pic: bool,
    /// `-fPIE`.
    pub pie: bool,
    pub hardening: Hardening,
}

/// Those that are the same on every little-endian LP64 Linux.
const FIXED: &str = include_str!("fixed_macros.h");

/// The text of a header being written.
pub(super) struct Definitions(String);

impl Definitions {
    pub(super) fn add(&mut self, name: impl Display, body: impl Display) {
        _ = writeln!(self.0, "#define {name} {body}");
    }

    fn add_if(&mut self, holds: bool, name: &str, body: &str) {
        if holds {
            self.add(name, body);
        }
    }

    /// For the many macros made in a loop, where formatting would show in the start-up time.
    fn add_parts(&mut self, parts: &[&str]) {
        self.0.push_str("#define ");
        self.0.extend(parts.iter().copied());
        self.0.push('\n');
    }
}

/// One `#define` line for each predefined macro.
pub fn predefined(target: &Target, dialect: Dialect, code: CodeModel, is_assembly: bool) -> String {
    let mut out = Definitions(String::with_capacity(16 << 10));
    out.0.push_str(FIXED);
    out.add("__VERSION__", concat!("\"ccomp ", env!("CARGO_PKG_VERSION"), "\""));
    if is_assembly {
        out.add("__ASSEMBLER__", 1);
    } else {
        language(&mut out, dialect);
    }
    out.add("__STDC_HOSTED__", u8::from(dialect.hosted));
    out.add_if(dialect.gnu, "linux", "1");
    out.add_if(dialect.gnu, "unix", "1");
    out.add_if(code.optimize, "__OPTIMIZE__", "1");
    out.add_if(!code.inline, "__NO_INLINE__", "1");
    out.add_if(!dialect.semantics.math_errno, "__NO_MATH_ERRNO__", "1");
    out.add_if(!dialect.semantics.trapping_math, "__NO_TRAPPING_MATH__", "1");
    out.add_if(dialect.semantics.exceptions, "__EXCEPTIONS", "1");
    out.add_if(code.optimize_size, "__OPTIMIZE_SIZE__", "1");
    for (holds, name) in [(code.pic, "__PIC__"), (code.pic, "__pic__"), (code.pie, "__PIE__"), (code.pie, "__pie__")] {
        out.add_if(holds, name, "2");
    }
    match code.hardening.stack_protector {
        StackProtector::None => {}
        StackProtector::Buffers => out.add("__SSP__", 1),
        StackProtector::All => out.add("__SSP_ALL__", 2),
        StackProtector::Strong => out.add("__SSP_STRONG__", 3),
        StackProtector::Explicit => out.add("__SSP_EXPLICIT__", 4),
    }
    if let features @ 1.. = code.hardening.cet_features() {
        out.add("__CET__", features);
    }
    out.add_if(!target.char_is_signed, "__CHAR_UNSIGNED__", "1");
    out.add("__BIGGEST_ALIGNMENT__", target.largest_alignment());
    let (wchar, min, max) = match target.data_model().wchar_is_signed {
        true => ("int", "(-__WCHAR_MAX__ - 1)", "0x7fffffff"),
        false => ("unsigned int", "0U", "0xffffffffU"),
    };
    out.add("__WCHAR_TYPE__", wchar);
    out.add("__WCHAR_MIN__", min);
    out.add("__WCHAR_MAX__", max);
    integers(&mut out);
    floats(&mut out, target.data_model().long_double);
    (target.description.define_macros)(&mut out);
    target.cpu.macros(target).for_each(|name| out.add(name, 1));
    out.0
}

fn language(out: &mut Definitions, dialect: Dialect) {
    let version = match dialect.standard {
        Standard::C89 => "",
        Standard::C99 => "199901L",
        Standard::C11 => "201112L",
        Standard::C17 => "201710L",
        Standard::C23 => "202311L",
    };
    out.add_if(!version.is_empty(), "__STDC_VERSION__", version);
    out.add_if(!dialect.gnu, "__STRICT_ANSI__", "1");
    out.add(if dialect.gnu89_inline { "__GNUC_GNU_INLINE__" } else { "__GNUC_STDC_INLINE__" }, 1);
    out.add_if(dialect.standard >= Standard::C23, "__CHAR8_TYPE__", "unsigned char");
}

/// The spellings of the signed and unsigned types of one width.
struct Width {
    bits: &'static str,
    types: [&'static str; 2],
    maxima: [&'static str; 2],
    constants: [&'static str; 2],
}

const CHAR: Width =
    Width { bits: "8", types: ["signed char", "unsigned char"], maxima: ["0x7f", "0xff"], constants: ["c", "c"] };
const SHORT: Width = Width {
    bits: "16",
    types: ["short int", "short unsigned int"],
    maxima: ["0x7fff", "0xffff"],
    constants: ["c", "c"],
};
const INT: Width = Width {
    bits: "32",
    types: ["int", "unsigned int"],
    maxima: ["0x7fffffff", "0xffffffffU"],
    constants: ["c", "c ## U"],
};
const LONG: Width = Width {
    bits: "64",
    types: ["long int", "long unsigned int"],
    maxima: ["0x7fffffffffffffffL", "0xffffffffffffffffUL"],
    constants: ["c ## L", "c ## UL"],
};

fn integers(out: &mut Definitions) {
    let mut family = |kind: &str, size: &str, width: &Width| {
        for (sign, prefix) in ["__INT", "__UINT"].into_iter().enumerate() {
            out.add_parts(&[prefix, kind, size, "_TYPE__ ", width.types[sign]]);
            out.add_parts(&[prefix, kind, size, "_MAX__ ", width.maxima[sign]]);
            if matches!(kind, "" | "MAX") {
                out.add_parts(&[prefix, kind, size, "_C(c) ", width.constants[sign]]);
            }
        }
        if !kind.is_empty() {
            out.add_parts(&["__INT", kind, size, "_WIDTH__ ", width.bits]);
        }
    };
    for (exact, fast) in [(CHAR, CHAR), (SHORT, LONG), (INT, LONG), (LONG, LONG)] {
        family("", exact.bits, &exact);
        family("_LEAST", exact.bits, &exact);
        family("_FAST", exact.bits, &fast);
    }
    family("MAX", "", &LONG);
    family("PTR", "", &LONG);
}

const FLOAT_COUNTS: [&str; 7] = ["MANT_DIG", "DIG", "DECIMAL_DIG", "MIN_EXP", "MAX_EXP", "MIN_10_EXP", "MAX_10_EXP"];
const FLOAT_VALUES: [&str; 5] = ["MAX", "NORM_MAX", "MIN", "EPSILON", "DENORM_MIN"];

/// The values of [`FLOAT_COUNTS`] and [`FLOAT_VALUES`].
fn characteristics(format: FloatFormat) -> ([&'static str; 7], [&'static str; 5]) {
    let (counts, [max, min, epsilon, least]) = match format {
        FloatFormat::Single => (
            ["24", "6", "9", "(-125)", "128", "(-37)", "38"],
            [
                "3.40282346638528859811704183484516925e+38",
                "1.17549435082228750796873653722224568e-38",
                "1.19209289550781250000000000000000000e-7",
                "1.40129846432481707092372958328991613e-45",
            ],
        ),
        FloatFormat::Double => (
            ["53", "15", "17", "(-1021)", "1024", "(-307)", "308"],
            [
                "1.79769313486231570814527423731704357e+308",
                "2.22507385850720138309023271733240406e-308",
                "2.22044604925031308084726333618164062e-16",
                "4.94065645841246544176568792868221372e-324",
            ],
        ),
        FloatFormat::X87 => (
            ["64", "18", "21", "(-16381)", "16384", "(-4931)", "4932"],
            [
                "1.18973149535723176502126385303097021e+4932",
                "3.36210314311209350626267781732175260e-4932",
                "1.08420217248550443400745280086994171e-19",
                "3.64519953188247460252840593361941982e-4951",
            ],
        ),
        FloatFormat::Quad => (
            ["113", "33", "36", "(-16381)", "16384", "(-4931)", "4932"],
            [
                "1.18973149535723176508575932662800702e+4932",
                "3.36210314311209350626267781732175260e-4932",
                "1.92592994438723585305597794258492732e-34",
                "6.47517511943802511092443895822764655e-4966",
            ],
        ),
    };
    (counts, [max, max, min, epsilon, least])
}

fn floats(out: &mut Definitions, long_double: FloatFormat) {
    let types = [
        ("__FLT_", FloatFormat::Single, "F"),
        ("__DBL_", FloatFormat::Double, ""),
        ("__LDBL_", long_double, "L"),
        ("__FLT32_", FloatFormat::Single, "F32"),
        ("__FLT64_", FloatFormat::Double, "F64"),
        ("__FLT128_", FloatFormat::Quad, "F128"),
        ("__FLT32X_", FloatFormat::Double, "F32x"),
        ("__FLT64X_", long_double, "F64x"),
    ];
    for (prefix, format, suffix) in types {
        let (counts, values) = characteristics(format);
        for (name, count) in FLOAT_COUNTS.into_iter().zip(counts) {
            out.add_parts(&[prefix, name, "__ ", count]);
        }
        for (name, value) in FLOAT_VALUES.into_iter().zip(values) {
            out.add_parts(&[prefix, name, "__ ", value, suffix]);
        }
        for property in ["HAS_DENORM__ 1", "HAS_INFINITY__ 1", "HAS_QUIET_NAN__ 1", "IS_IEC_60559__ 2"] {
            out.add_parts(&[prefix, property]);
        }
    }
}
