//! Checks around calls: the callee, what the C library is about to touch, and a value that was never returned.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, InstBuilder, types};

use super::{Words, call, fail_if};
use crate::ir::{Name, Note, Routine, Use};
use crate::lower::Lowering;
use crate::lower::value::{Class, Value};
use crate::sema::program::{ExprId, GlobalId, Inlining, LibraryFunction};

/// What to note of the call through `callee`. To be asked before any part of it is evaluated.
pub fn note(cx: &mut Lowering, callee: ExprId, result: Class) -> Option<Note> {
    let is_dropped = cx.checks.as_mut()?.dropped_call.take() == Some(callee);
    Some(Note::Call { uses_value: result != Class::Void && !is_dropped })
}

pub fn through_pointer(cx: &mut Lowering, callee: ExprId, pointer: ir::Value) {
    let is_null = cx.code.ins().icmp_imm_u(IntCC::Equal, pointer, 0);
    fail_if(cx, is_null, callee, Note::NullCall, |_| Words::new());
}

/// The library is not checked, so what its commonest functions will read and write is checked beforehand.
pub fn to_function(cx: &mut Lowering, callee: ExprId, function: GlobalId, arguments: &[(Value, Class)]) {
    use LibraryFunction::*;
    let Some(function) = cx.program.globals[function].attributes.library else { return };
    let word = |&(value, class): &(Value, Class)| (class == Class::WORD).then(|| value.scalar());
    let range = |cx: &mut Lowering, purpose, start, size| {
        call(cx, callee, Note::Access(purpose), Routine::CheckRange, &[start, size], &[]);
    };
    let string = |cx: &mut Lowering, start| {
        call(cx, callee, Note::Access(Use::Read), Routine::CheckString, &[start], &[types::I64])[0]
    };
    match (function, &arguments.iter().map(word).collect::<Vec<_>>()[..]) {
        (Memcpy | Memmove, &[Some(to), Some(from), Some(size)]) => {
            range(cx, Use::Read, from, size);
            range(cx, Use::Write, to, size);
        }
        (Memset, &[Some(to), _, Some(size)]) => range(cx, Use::Write, to, size),
        (Strlen, &[Some(text)]) => _ = string(cx, text),
        (Strcpy | Strcat, &[Some(mut to), Some(from)]) => {
            let size = string(cx, from);
            if function == Strcat {
                let kept = string(cx, to);
                let end = cx.code.ins().iadd(to, kept);
                to = cx.code.ins().iadd_imm_s(end, -1);
            }
            range(cx, Use::Write, to, size);
        }
        _ => {}
    }
}

/// The function is about to return no value.
pub fn without_value(cx: &mut Lowering) {
    if cx.checks.as_ref().is_some_and(|checks| checks.has_result) {
        // The runtime asks the place of the call whether it minds, so there must be a call.
        cx.inlining = Inlining::Never;
        cx.code.call_plain(Name::Routine(Routine::CheckUnused), &[], &[]);
    }
}
