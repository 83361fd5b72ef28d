//! The trap codes that ccomp gives a meaning of its own.

use cranelift_codegen::ir::TrapCode;

/// Marks a point that a correct program never reaches.
pub const UNREACHABLE: TrapCode = TrapCode::unwrap_user(1);

/// `__builtin_trap`.
pub const REQUESTED_TRAP: TrapCode = TrapCode::unwrap_user(2);

/// Cranelift has no prefetch. A byte load with one of these codes stands in, and is patched in the machine code. They go
/// from data that is used once to data that should be in every cache.
pub const PREFETCHES: [TrapCode; 4] =
    [TrapCode::unwrap_user(3), TrapCode::unwrap_user(4), TrapCode::unwrap_user(5), TrapCode::unwrap_user(6)];
