//! Typed expressions.
//!
//! An expression is a *place*, which designates storage and keeps its qualifiers, or a *value*,
//! whose type is unqualified. An operand is a value unless its description says place.

use crate::arena::ids;

use super::{ConstantId, GlobalId, Init, Intrinsic, LocalId, StmtId};
use crate::arena::List;
use crate::sema::types::Type;
use crate::source::Span;

ids!(ExprId);

#[derive(Clone, Copy, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum ExprKind {
    /// Place.
    Local(LocalId),
    /// Place: an object or a function.
    Global(GlobalId),
    /// Place: what a pointer points to.
    Deref(ExprId),
    /// Place: a field, by index, of a structure or union place. A bit-field has its declared type.
    Member(ExprId, u32),
    /// Place: half of a complex place.
    ComplexPart(ExprId, ComplexPart),
    /// Place: the local, once initialised. Compound literals, and values that need a place.
    Temporary(LocalId, Init),

    /// An integer, pointer or real floating constant of at most eight bytes. Integers are extended
    /// to 64 bits by their signedness; floating values are their bit patterns.
    Constant(u64),
    /// The bit pattern of an integer or real floating constant of sixteen bytes.
    WideConstant(ConstantId),
    /// Reads a place: atomically if its type is atomic, and exactly once if it is volatile.
    Load(ExprId),
    /// Of a place. Also how arrays and functions decay, so the type may point to the first element.
    AddressOf(ExprId),
    /// Converts by value to this expression's type: between any arithmetic types (complex ones
    /// included) and pointers, lane by lane between vectors, or from anything to `void`.
    Convert(ExprId),
    /// The same bytes as another type of equal size, one of the two being a vector.
    Reinterpret(ExprId),
    /// A vector with the operand, of the element type, in every lane.
    Splat(ExprId),
    /// A complex value from its real and imaginary parts.
    MakeComplex(ExprId, ExprId),
    /// The operand has this expression's type.
    Unary(UnaryOp, ExprId),
    /// Both operands have this expression's type: a promoted integer, a floating or complex type, or
    /// a vector. The exceptions: a scalar shift count is any promoted integer, and one operand
    /// beside a complex floating one may have the corresponding real type (C17 6.3.1.8).
    Binary(BinaryOp, ExprId, ExprId),
    /// Operands of one type, or two pointers. Gives `int` 0 or 1, or for vectors 0 or -1 in each lane.
    Compare(Comparison, ExprId, ExprId),
    /// Pointer plus a `ptrdiff_t` count of elements, whose size may be variable.
    PointerAdd(ExprId, ExprId),
    /// The `ptrdiff_t` count of elements from the second pointer to the first.
    PointerDifference(ExprId, ExprId),
    /// The size of a variable-length array type.
    VariableSize(Type),
    /// `!`, `&&` and `||` take conditions, as statements do, and give `int` 0 or 1.
    Not(ExprId),
    And(ExprId, ExprId),
    Or(ExprId, ExprId),
    /// Condition, then the two arms, which have this expression's type.
    Conditional(ExprId, ExprId, ExprId),
    /// Drops the first value and gives the second.
    Comma(ExprId, ExprId),
    /// Stores a value of the place's type, and gives what the place then holds, without reading it.
    Assign(ExprId, ExprId),
    /// Compound assignment, `++` and `--`: evaluates `operand`, reads `place`, and stores `compute`,
    /// which has no side effects of its own, so an atomic update can repeat it.
    Update {
        place: ExprId,
        operand: ExprId,
        compute: ExprId,
        yields: Yields,
    },
    /// Inside `compute`: the value read from the place.
    UpdateOld,
    /// Inside `compute`: the value of `operand`.
    UpdateOperand,
    /// A pointer to a function, and arguments that already have the types in which they are passed.
    /// Without a prototype they may differ from the parameters of the definition.
    Call(ExprId, List<ExprId>),
    Intrinsic(Intrinsic, List<ExprId>),
    /// `({ ... })`: runs a block. Its value, if any, is computed as the block's last action, before
    /// its guards run.
    Statements(List<StmtId>, Option<ExprId>),
    /// Left by a reported mistake. Never in a finished program.
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ComplexPart {
    Real,
    Imaginary,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Negate,
    /// `~`, which on a complex value is the conjugate.
    Complement,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Yields {
    Old,
    New,
}

impl ExprKind {
    pub fn is_place(self) -> bool {
        use ExprKind::*;
        matches!(self, Local(_) | Global(_) | Deref(_) | Member(..) | ComplexPart(..) | Temporary(..))
    }
}

impl UnaryOp {
    pub fn spelling(self) -> &'static str {
        match self {
            Self::Negate => "-",
            Self::Complement => "~",
        }
    }
}

impl BinaryOp {
    pub fn spelling(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Remainder => "%",
            Self::And => "&",
            Self::Or => "|",
            Self::Xor => "^",
            Self::ShiftLeft => "<<",
            Self::ShiftRight => ">>",
        }
    }
}

impl Comparison {
    pub fn spelling(self) -> &'static str {
        match self {
            Self::Equal => "==",
            Self::NotEqual => "!=",
            Self::Less => "<",
            Self::LessEqual => "<=",
            Self::Greater => ">",
            Self::GreaterEqual => ">=",
        }
    }
}
