//! Cranelift's settings, and the list of workarounds to check on an upgrade.
//!
//! # Why its optimiser is off
//!
//! It would be wrong here. It takes alias region 0 to be apart from the others, where lowering means "may be anything". It
//! does not count a call as reading a store that has no region, and it knows nothing of `setjmp`. It also lacks most of
//! what C needs, such as SROA, jump threading and if-conversion, so `opt` has to exist in any case.
//!
//! # Workarounds
//!
//! Each row says what Cranelift does, which is the thing to check in a new release. A test is a `.c` file in the folder
//! of tests/programs that is named, or else a path from the root.
//!
//! | Cranelift | workaround | test |
//! | --- | --- | --- |
//! | It has no volatile flag. | `lower/address.rs`: an access that may trap, between sequence points | codegen/volatile-and-signals |
//! | It merges equal atomic loads. | `lower/atomic.rs` | atomics/ |
//! | Values in registers do not survive `setjmp`. | `lower/frame.rs` gives them slots, and the function is not optimised | functions/setjmp-live-values |
//! | It lacks most SIMD instructions, and has no vectors of 32 bytes. | `carriers/`, with `finish/x86_64/substitute.rs` and `widen.rs`, which know what it emits for each carrier and for moves and spills | tests/suite/intrinsics, tests/suite/vectors.rs |
//! | It cannot multiply vectors of bytes, or shuffle two vectors without SSSE3. | `lower/vector/` | tests/suite/vectors.rs |
//! | It does not align a slot above 16 bytes. | `finish/` aligns the frame, or else `lower/frame.rs` or `legalize/aligned_slots.rs` asks for more and rounds up | codegen/over-aligned-arguments |
//! | `StructArgument` is never 16-aligned, calls `memcpy`, copies whole words, and panics on aarch64. An `i128` after five integers misplaces the next argument. | `lower/abi/` assigns every location itself | tests/suite/abi |
//! | It has no variadic calls or definitions. | `lower/abi/`: a thunk sets `%al`, and a definition declares and saves every argument register | codegen/variadic-calls |
//! | `fcvt_to_sint` traps out of range. | The saturating forms, whose slow path `finish/x86_64/peephole/idioms.rs` removes | codegen/float-out-of-range |
//! | It drops an unused floating operation, with its exceptions. | `lower/expr.rs`, under `FENV_ACCESS` | floating/environment-access |
//! | It has no x87 or `f128` arithmetic. It never touches the x87 stack, so that lasts from call to call. | `lower/wide_float.rs`: helpers, or libgcc | floating/long-double-abi |
//! | It cannot divide an `i128`, or convert one to or from a float. | Calls to libgcc | codegen/wide-conversions |
//! | It addresses spills from the stack pointer, so that cannot move. | On x86-64, `finish/` rebases them, with `legalize/dynamic_frame.rs`. On aarch64, helpers move the frame, with `moving_frame.rs` and `local_addresses.rs`. | codegen/moving-frame |
//! | It has no label addresses. | Labels are numbered, and `goto *` is a jump table | gnu/computed-goto |
//! | `Switch` makes tables only of cases without a gap. | `lower/switch.rs` | codegen/switch-shapes |
//! | It has no inline assembly. | `legalize/inline_asm.rs`: a call in the `tail` convention, whose registers `target/x86_64/asm/` must match | tests/x86_64/asm-in-place.c |
//! | Its unwind rules are wrong in probes and epilogues. | `finish/` writes them, from the shapes of its prologue and epilogue | tests/cli/machine_code.rs |
//! | Its tail calls need another convention, its jumps are long, and it has only the general model for thread-local storage. | `finish/`, which must know how it lays out jump tables and constants | tests/codegen/finishing.c |
//! | Its `try_call` ends a block, and it writes no exception tables. | `legalize/landing_pads.rs`, and `object/exception_table.rs` | gnu/cleanup-on-unwinding |
//! | Its Windows convention cannot pass a variadic float in two registers. | `lower/abi/microsoft.rs`, and `finish/` saves the registers | tests/cli/machine_code.rs |
//! | It compares floats quietly. | `finish/x86_64/patch.rs` | tests/x86_64/nan-comparisons.c |
//! | It makes an unaligned load the operand of `cmpps`. | `legalize/vector_loads.rs` | tests/codegen/vector-loads.c |
//! | Its allocator is quadratic in the edges into a block with parameters. | `legalize/wide_joins.rs` | codegen/wide-join |
//! | It has no prefetch. | `finish/` rewrites a marked load | optimizer/prefetch |
//! | Signed division by zero raises SIGILL. | `finish/` rewrites the trap | tests/x86_64/division-by-zero-signal.c |
//! | It loads every address from the global offset table. | `finish/` computes those of the module's own symbols | tests/suite/linking |
//! | Its object writer has no DWARF, aliases or named sections, and its unwind tables hold absolute pointers. | `object/` writes them | tests/cli/debugging.rs |
//! | Its listing holds pseudo-instructions. | `object/listing/` disassembles the object | tests/suite/assembly.rs |
//!
//! The passes in `tune/`, and the peepholes, depend on its instruction selection, block order and allocator only for speed.
//! After an upgrade, run the benchmark without each of them.

use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};

use super::Options;
use super::finish::Request;
use crate::opt::OptLevel;
use crate::target::Target;

pub fn isa(target: &Target, options: Options) -> OwnedTargetIsa {
    isa_for(target, options, Request::default())
}

/// Whether [`isa`] notes where each block starts, which finishing and listings need.
pub fn finds_blocks(options: Options) -> bool {
    options.records_blocks || options.level > OptLevel::O0
}

pub fn isa_for(target: &Target, options: Options, request: Request) -> OwnedTargetIsa {
    let spell = |on| if on { "true" } else { "false" };
    let mut flags = settings::builder();
    for (name, value) in [
        ("opt_level", "none"),
        // Even at -O0: the single-pass allocator saves little, and its code is slower than that of gcc -O0.
        ("regalloc_algorithm", "backtracking"),
        // It would run several times for each function.
        ("enable_verifier", "false"),
        ("machine_code_cfg_info", spell(finds_blocks(options) || request.rewrites)),
        ("enable_pinned_reg", spell(request.has_pinned_register)),
        ("is_pic", "true"),
        ("tls_model", "elf_gd"),
        ("preserve_frame_pointers", "true"),
        ("enable_probestack", "true"),
        ("probestack_strategy", "inline"),
        ("log2_min_function_alignment", if options.for_size { "0" } else { "4" }),
    ] {
        flags.set(name, value).expect("Cranelift has this setting");
    }
    options.cpu.isa(target, settings::Flags::new(flags))
}
