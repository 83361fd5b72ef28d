//! Moves the lanes that a mask selects, one at a time, so that no other is touched.

use cranelift_codegen::ir::{InstBuilder, types};

use super::primitive::clif;
use super::{Datum, Expander};
use crate::ir::Use;
use crate::target::intrinsics::{Lane, Motion};

impl Expander<'_, '_> {
    /// `ends` are the destination and the source.
    pub(super) fn move_lanes(
        &mut self,
        ends: [Datum; 2],
        mask: Datum,
        lane: Lane,
        motion: Motion,
        width: u32,
    ) -> Datum {
        let ([to, from], mask) = (ends.map(|end| self.scalar(end, types::I64)), self.scalar(mask, types::I64));
        let (code, each) = (&mut self.cx.code, i64::from(lane.bytes));
        let (head, body, done) = (code.block(), code.block(), code.block());
        let [left, moved] = [(); 2].map(|()| code.variable(types::I64));
        let (selected, zero) =
            (code.ins().band_imm_s(mask, (u64::MAX >> (64 - width / u32::from(lane.bytes))) as i64), code.word(0));
        code.write(left, selected);
        code.write(moved, zero);
        code.enter_unsealed(head);
        let bits = code.read(left);
        code.branch(bits, body, done);

        code.enter(body);
        let (index, next) = (code.ins().ctz(bits), code.read(moved));
        let own = code.ins().imul_imm_u(index, each);
        let to = code.ins().iadd(to, if motion == Motion::Pack { next } else { own });
        let from = code.ins().iadd(from, if motion == Motion::Unpack { next } else { own });
        let value =
            self.checked(Datum::Integer(from, false), each as u64, Use::Read).load(&mut self.cx.code, clif(lane));
        self.checked(Datum::Integer(to, false), each as u64, Use::Write).store(&mut self.cx.code, value);
        let code = &mut self.cx.code;
        let (below, next) = (code.ins().iadd_imm_s(bits, -1), code.ins().iadd_imm_u(next, each));
        let rest = code.ins().band(bits, below);
        code.write(left, rest);
        code.write(moved, next);
        code.jump(head);
        code.seal(head);
        code.enter(done);
        Datum::Nothing
    }
}
