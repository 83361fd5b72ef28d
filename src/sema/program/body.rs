//! A function's body: its locals, labels and statements, in arenas of its own.

use cranelift_entity::PrimaryMap;

use super::{Expr, ExprId, GlobalId};
use crate::arena::{List, Lists, ids};
use crate::sema::types::{BitRange, Type};
use crate::source::{Span, Symbol};

ids!(LocalId, ScopeId, LabelId, GuardId, StmtId, SwitchId, InitializerId, ConstantId);

#[derive(Clone, Default)]
pub struct Body {
    /// Each has the type in which it is passed. Where an old-style definition declares a narrower
    /// one, the first statements convert it into another local.
    pub parameters: Vec<LocalId>,
    /// Falling off the end returns no value; for `main`, the last statement is `return 0`.
    pub statements: List<StmtId>,
    /// From the opening to the closing brace.
    pub span: Span,
    pub locals: PrimaryMap<LocalId, Local>,
    pub scopes: PrimaryMap<ScopeId, Scope>,
    pub labels: PrimaryMap<LabelId, Label>,
    pub guards: PrimaryMap<GuardId, Guard>,
    pub exprs: PrimaryMap<ExprId, Expr>,
    pub stmts: PrimaryMap<StmtId, Stmt>,
    pub switches: PrimaryMap<SwitchId, Switch>,
    pub initializers: PrimaryMap<InitializerId, Initializer>,
    /// Bit patterns too wide for an [`Expr`].
    pub constants: PrimaryMap<ConstantId, u128>,
    pub expr_lists: Lists<ExprId>,
    pub stmt_lists: Lists<StmtId>,
    /// Cranelift has no label addresses, so `&&label` is a constant: one more than its index here.
    pub addressed_labels: Vec<LabelId>,
    /// Every global that an expression names, possibly more than once.
    pub references: Vec<GlobalId>,
    /// The static objects declared inside, with their blocks.
    pub statics: Vec<(GlobalId, ScopeId)>,
    pub calls_returns_twice: bool,
    /// Asks for its return address or its frame address.
    pub inspects_frame: bool,
    /// Has a variable-length array or calls `alloca`.
    pub grows_stack: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Local {
    /// `None` for temporaries and compound literals.
    pub name: Option<Symbol>,
    /// A variable-length array gets its storage from a [`GuardAction::VariableArray`].
    pub ty: Type,
    /// At least the alignment of `ty`.
    pub align: u64,
    pub span: Span,
    /// Storage lasts throughout this block, even when a jump skips the declaration.
    pub scope: ScopeId,
    /// [`super::ExprKind::AddressOf`] is applied to it or to a part of it.
    pub address_taken: bool,
}

/// A block. Locals of blocks that do not enclose one another may share storage.
#[derive(Clone, Copy, Debug)]
pub struct Scope {
    /// `None` for the outermost. A parent's id is below its children's.
    pub parent: Option<ScopeId>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub struct Label {
    /// `None` for `case` and `default`.
    pub name: Option<Symbol>,
    /// The innermost guard in force at the label. A jump runs the exit action of each guard in
    /// force where it starts that is not this one or one of its ancestors.
    pub guard: Option<GuardId>,
}

/// Something to undo on every way out of the rest of a block, innermost first.
#[derive(Clone, Copy, Debug)]
pub struct Guard {
    /// The guard in force before this one; its id is lower.
    pub parent: Option<GuardId>,
    pub action: GuardAction,
}

#[derive(Clone, Copy, Debug)]
pub enum GuardAction {
    /// Allocates the array on entry and releases it on exit.
    VariableArray(LocalId),
    /// Evaluates this call on exit: `__attribute__((cleanup))`.
    Cleanup(ExprId),
}

#[derive(Clone, Copy, Debug)]
pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

/// Conditions are integers, pointers or real floating values, and hold when not zero.
#[derive(Clone, Copy, Debug)]
pub enum StmtKind {
    /// Evaluates a value and drops it.
    Expr(ExprId),
    /// Control reaches the declaration of a local. Without an initialiser, its value is unspecified.
    Declare(LocalId, Option<Init>),
    /// Puts the guard in force until the end of the innermost enclosing block.
    Guard(GuardId),
    Block(List<StmtId>),
    If {
        condition: ExprId,
        then: StmtId,
        otherwise: Option<StmtId>,
    },
    /// `while` and `for`. `continue` goes to `step`. A `break` or `continue` inside `condition` or
    /// `step` belongs to an enclosing statement.
    Loop {
        condition: Option<ExprId>,
        body: StmtId,
        step: Option<ExprId>,
    },
    DoWhile {
        body: StmtId,
        condition: ExprId,
    },
    Switch(SwitchId),
    /// Marks a position; what it labels is the next statement of the block.
    Label(LabelId),
    Goto(LabelId),
    /// To one of [`Body::addressed_labels`]. Runs no guards.
    ComputedGoto(ExprId),
    Break,
    Continue,
    /// The value has the function's result type. It may be missing even when that is not `void`.
    Return(Option<ExprId>),
    /// Returns what this call does, and leaves the frame before it. No guard is in force.
    TailCall(ExprId),
}

#[derive(Clone, Debug)]
pub struct Switch {
    /// A promoted integer.
    pub value: ExprId,
    pub body: StmtId,
    /// Disjoint, and sorted in the order of the value's type.
    pub cases: Vec<Case>,
    pub default: Option<LabelId>,
}

/// Inclusive bounds, extended to 128 bits by the signedness of the switch's type.
#[derive(Clone, Copy, Debug)]
pub struct Case {
    pub low: i128,
    pub high: i128,
    pub label: LabelId,
}

#[derive(Clone, Copy, Debug)]
pub enum Init {
    /// One value of the object's own type.
    Value(ExprId),
    Parts(InitializerId),
}

/// Stores to make in order. Bytes and bits that none of them covers become zero.
#[derive(Clone, Debug, Default)]
pub struct Initializer {
    pub parts: Vec<InitPart>,
}

#[derive(Clone, Copy, Debug)]
pub struct InitPart {
    pub offset: u64,
    pub bits: Option<BitRange>,
    /// Its type says how many bytes are stored. For a string it is the load of a whole array.
    pub value: ExprId,
}
