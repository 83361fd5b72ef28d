//! Typed program in, one CLIF function out for each C function.
//!
//! Lowering walks a body once. Every expression becomes a value or a place, and a place alone knows
//! about bit-fields, `volatile` and atomics. Cranelift's time is in proportion to what it is given,
//! so scalars live in SSA variables, conditions become branches, and dead code is never written.
//!
//! What later stages may rely on, and must preserve:
//!
//! - Functions and data are named by `UserExternalName { namespace: 0, index }`, where `index` is
//!   the [`GlobalId`]. Helpers, thunks and library routines are in other namespaces.
//! - A call's signature is the call's own. Without a prototype it may differ from the callee's.
//! - Every load and store has an alias region, whose `user_id` means the same in all functions.
//!   Region 0 is all ordinary memory.
//! - Ordinary accesses are `notrap`. Volatile ones are not, and have a `sequence_point` on both
//!   sides. A `sequence_point` alone is a compiler barrier.
//! - Loads from read-only globals are `readonly`.
//! - Stack slots are reached through `stack_addr`. Locals of disjoint scopes may share one.
//! - A `long double` result stays in a machine register between a call and the helper call next to
//!   it, so calls keep their order.

use cranelift_codegen::ir;

use crate::sema::program::{GlobalId, Inlining};

pub struct LoweredFunction {
    pub id: GlobalId,
    pub clif: ir::Function,
    pub inlining: Inlining,
    /// Calls `setjmp` or grows its stack: never inlined, never inlined into, and left alone by passes.
    pub pinned: bool,
}
