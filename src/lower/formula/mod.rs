//! Expands an intrinsic from the target's table: a row that is one instruction becomes a stand-in, and any other is
//! worked out until only such rows and plain CLIF are left. Arithmetic on constants is done here, so that immediates
//! are constant without the optimiser.

mod masked;
mod primitive;
mod ternary;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, InstBuilder, Opcode, types};
use smallvec::SmallVec;

use super::value::{Class, Value, integer_type};
use super::vector::{self, Chunks};
use super::{Lowering, expr};
use crate::ir::StandIn;
use crate::sema::program::ExprId;
use crate::target::intrinsics::{Body, Formula, Operand, OperationId, Operator};

#[derive(Clone, Copy)]
enum Datum {
    Nothing,
    Number(i64),
    /// With whether it has a sign.
    Integer(ir::Value, bool),
    Float(ir::Value),
    Vector(Chunks),
}

type Data = SmallVec<[Datum; 4]>;

struct Expander<'c, 'a> {
    cx: &'c mut Lowering<'a>,
    /// What `--checked` blames for a bad access.
    blamed: Option<ExprId>,
}

pub fn lower(cx: &mut Lowering, id: OperationId, arguments: &[ExprId], result: Class) -> Value {
    cx.has_vectors = true;
    let datum = |(&argument, &parameter): (&ExprId, &Operand)| match (expr::value(cx, argument), parameter) {
        (value, Operand::Vector { bytes, .. }) => Datum::Vector(vector::chunks(cx, value, bytes.into())),
        (value, Operand::Float { .. }) => Datum::Float(value.scalar()),
        (value, _) => cx
            .code
            .known(value.scalar())
            .map_or(Datum::Integer(value.scalar(), false), |bits| Datum::Number(bits as i64)),
    };
    let operands: Data = arguments.iter().zip(&id.get().parameters).map(datum).collect();
    let blamed = arguments.iter().copied().find(|&argument| cx.types.is_pointer(cx.expr(argument).ty));
    let mut expander = Expander { cx, blamed };
    match (expander.call(id, operands), result) {
        (Datum::Vector(chunks), _) => Value::Vector(chunks),
        (datum, Class::Scalar(scalar)) => Value::Scalar(expander.scalar(datum, scalar.clif())),
        _ => Value::Void,
    }
}

impl Expander<'_, '_> {
    fn call(&mut self, id: OperationId, mut operands: Data) -> Datum {
        let operation = id.get();
        for (operand, &parameter) in operands.iter_mut().zip(&operation.parameters) {
            *operand = self.converted(*operand, parameter);
        }
        let result = match &operation.body {
            Body::Instruction(_) => self.instruction(id, &operands),
            Body::Steps(steps) => {
                for step in steps {
                    let value = self.evaluate(step, &operands, operation.parameters.len());
                    operands.push(value);
                }
                operands[operands.len() - 1]
            }
        };
        self.converted(result, operation.result)
    }

    fn instruction(&mut self, id: OperationId, operands: &[Datum]) -> Datum {
        let operation = id.get();
        let ty = |operand| match operand {
            Operand::Vector { bytes, .. } => Some(crate::ir::vector::plain(bytes.max(16))),
            Operand::Integer { bytes: 8, .. } | Operand::Pointer => Some(types::I64),
            Operand::Void => None,
            _ => Some(types::I32),
        };
        let value = |(&datum, &parameter): (&Datum, &Operand)| match datum {
            Datum::Vector(chunks) => chunks[0],
            _ => self.scalar(datum, ty(parameter).expect("a parameter has a type")),
        };
        let values: SmallVec<[_; 4]> = operands.iter().zip(&operation.parameters).map(value).collect();
        match self.cx.code.stand_in(StandIn::Operation(id), &values, ty(operation.result)) {
            Some(result) if self.cx.code.type_of(result).is_vector() => Datum::Vector(Chunks::from_iter([result])),
            Some(result) => Datum::Integer(result, false),
            None => Datum::Nothing,
        }
    }

    fn converted(&mut self, datum: Datum, to: Operand) -> Datum {
        match (datum, to) {
            (_, Operand::Vector { bytes, .. }) => Datum::Vector(self.vector(datum, bytes)),
            (Datum::Number(number), Operand::Immediate(_)) => Datum::Number(number & 0xff),
            (Datum::Integer(..), Operand::Immediate(_)) => {
                self.converted(datum, Operand::Integer { bytes: 1, signed: false })
            }
            (Datum::Number(number), Operand::Integer { bytes, signed }) => {
                let unused = 64 - 8 * bytes;
                Datum::Number(if signed {
                    number << unused >> unused
                } else {
                    ((number << unused) as u64 >> unused) as i64
                })
            }
            (_, Operand::Integer { bytes, signed }) => {
                Datum::Integer(self.scalar(datum, integer_type(bytes.into())), signed)
            }
            _ => datum,
        }
    }

    fn scalar(&mut self, datum: Datum, ty: ir::Type) -> ir::Value {
        match datum {
            Datum::Number(number) => self.cx.code.constant(ty, number as u128 & (u128::MAX >> (128 - ty.bits()))),
            Datum::Integer(value, signed) => self.cx.code.resize(value, ty, signed),
            Datum::Float(value) => value,
            Datum::Nothing | Datum::Vector(_) => unreachable!("the table uses a scalar here"),
        }
    }

    /// Cuts a vector down to this size, or extends it with anything.
    fn vector(&mut self, datum: Datum, bytes: u32) -> Chunks {
        let Datum::Vector(chunks) = datum else { unreachable!("the table uses a vector here") };
        let (ty, count) = vector::chunking(self.cx, bytes.into());
        chunks.iter().cycle().take(count as usize).map(|&chunk| self.cx.code.reinterpret(chunk, ty)).collect()
    }

    /// `variables` starts with this many parameters.
    fn evaluate(&mut self, formula: &Formula, variables: &[Datum], parameters: usize) -> Datum {
        let all = |this: &mut Self, operands: &[Formula]| -> Data {
            operands.iter().map(|operand| this.evaluate(operand, variables, parameters)).collect()
        };
        match formula {
            &Formula::Number(number) => Datum::Number(number),
            &Formula::Variable(index) => variables[index],
            Formula::Call(id, operands) => {
                let operands = all(self, operands);
                self.call(*id, operands)
            }
            Formula::Binary(operator, operands) => {
                let operands = all(self, &operands[..]);
                self.binary(*operator, operands[0], operands[1])
            }
            Formula::If(parts) => match self.evaluate(&parts[0], variables, parameters) {
                Datum::Number(holds) => self.evaluate(&parts[if holds != 0 { 1 } else { 2 }], variables, parameters),
                condition => {
                    let arms = all(self, &parts[1..]);
                    self.select(condition, arms[0], arms[1])
                }
            },
            &Formula::Primitive(primitive, width, ref operands) => {
                let operands =
                    if operands.is_empty() { Data::from_slice(&variables[..parameters]) } else { all(self, operands) };
                self.primitive(primitive, width, &operands)
            }
        }
    }

    /// For a condition that only the optimiser will know.
    fn select(&mut self, condition: Datum, then: Datum, otherwise: Datum) -> Datum {
        let condition = self.scalar(condition, types::I64);
        if let (Datum::Vector(then), Datum::Vector(otherwise)) = (then, otherwise) {
            let pairs = then.iter().zip(otherwise.iter());
            return Datum::Vector(pairs.map(|(&a, &b)| self.cx.code.ins().select(condition, a, b)).collect());
        }
        let [then, otherwise] = [then, otherwise].map(|arm| self.scalar(arm, types::I64));
        Datum::Integer(self.cx.code.ins().select(condition, then, otherwise), false)
    }

    fn binary(&mut self, operator: Operator, left: Datum, right: Datum) -> Datum {
        let (opcode, fold): (_, fn(u64, u64) -> u64) = match operator {
            Operator::Or => (Opcode::Bor, |a, b| a | b),
            Operator::Xor => (Opcode::Bxor, |a, b| a ^ b),
            Operator::And => (Opcode::Band, |a, b| a & b),
            Operator::Equal => (Opcode::Icmp, |a, b| (a == b).into()),
            Operator::Less => (Opcode::Icmp, |a, b| (a < b).into()),
            Operator::ShiftLeft => (Opcode::Ishl, |a, b| a.wrapping_shl(b as u32)),
            Operator::ShiftRight => (Opcode::Ushr, |a, b| a.wrapping_shr(b as u32)),
            Operator::Add => (Opcode::Iadd, u64::wrapping_add),
            Operator::Subtract => (Opcode::Isub, u64::wrapping_sub),
            Operator::Multiply => (Opcode::Imul, u64::wrapping_mul),
        };
        if let (Datum::Number(a), Datum::Number(b)) = (left, right) {
            return Datum::Number(fold(a as u64, b as u64) as i64);
        }
        let [a, b] = [left, right].map(|operand| self.scalar(operand, types::I64));
        let code = &mut self.cx.code;
        let result = match operator {
            Operator::Equal => code.ins().icmp(IntCC::Equal, a, b),
            Operator::Less => code.ins().icmp(IntCC::UnsignedLessThan, a, b),
            _ => {
                let (inst, dfg) = code.ins().Binary(opcode, types::I64, a, b);
                dfg.first_result(inst)
            }
        };
        Datum::Integer(result, false)
    }
}
