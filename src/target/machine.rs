//! What the last passes of the optimiser need to know of the processor.

use cranelift_codegen::ir::Opcode;

/// The part that an integer plays in an instruction. The numbers are places, counted from zero.
#[derive(Clone, Copy)]
pub enum Role {
    /// One that is passed in a register.
    Argument(usize),
    /// Of a function.
    Result(usize),
    Operand(Opcode, usize),
    Outcome(Opcode),
}

#[derive(Debug)]
pub struct Machine {
    pub integer_arguments: usize,
    /// Integer registers that survive a call.
    pub callee_saved: usize,
    /// Integer and floating registers, less one of each for the temporaries of instruction selection.
    pub available: [u16; 2],
    /// Negation and absolute value are bitwise operations with a constant.
    pub masks_float_signs: bool,
    /// The one register that the role must be played in, if any.
    pub fixed_register: fn(Role) -> Option<usize>,
}
