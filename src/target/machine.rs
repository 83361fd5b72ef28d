//! What the passes need to know of the processor.

use cranelift_codegen::ir::Opcode;

/// The part that an integer plays in an instruction. The numbers are places, counted from zero.
#[derive(Clone, Copy)]
pub enum RegisterUse {
    /// One that is passed in a register.
    Argument(usize),
    /// Of a function.
    Result(usize),
    Operand(Opcode, usize),
    Outcome(Opcode),
}

#[derive(Debug)]
pub struct Machine {
    /// Finishing decodes its code and lays it out again, and so can change frames and make calls into jumps.
    pub is_rewritten: bool,
    /// Those of [`super::intrinsics`].
    pub has_intrinsics: bool,
    /// The stack protector's canary is in the thread's control block, not in a global.
    pub has_thread_canary: bool,
    pub integer_arguments: usize,
    /// Integer registers that survive a call.
    pub callee_saved: usize,
    /// Integer and floating registers, less one of each for the temporaries of instruction selection.
    pub available: [u16; 2],
    /// Negation and absolute value are bitwise operations with a constant.
    pub masks_float_signs: bool,
    /// The odd factors by which one instruction multiplies, adding a value to itself shifted.
    pub cheap_factors: &'static [u64],
    /// An address can include an index shifted left by up to this many bits.
    pub max_index_shift: u64,
    /// Whether an operation pays on vectors whose lanes have this many bytes.
    pub has_vector_form: fn(Opcode, u32) -> bool,
    /// The one register that this use needs, if any.
    pub fixed_register: fn(RegisterUse) -> Option<usize>,
}
