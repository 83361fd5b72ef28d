//! The syntax tree: what was written, with nothing resolved. Nodes live in the arenas of [`Tree`].

use cranelift_entity::PrimaryMap;

use crate::arena::{List, Lists, ids};
use crate::preprocess::Run;
use crate::source::{Span, Symbol};

ids!(ExprId, StmtId, DeclaratorId, TypeNameId, DeclarationId, RecordId, EnumId, AsmId, FunctionId, RunId);

#[derive(Default)]
pub struct Tree {
    pub items: Vec<Item>,
    pub exprs: PrimaryMap<ExprId, Expr>,
    pub stmts: PrimaryMap<StmtId, Stmt>,
    pub declarators: PrimaryMap<DeclaratorId, Declarator>,
    pub type_names: PrimaryMap<TypeNameId, TypeName>,
    pub declarations: PrimaryMap<DeclarationId, Declaration>,
    pub functions: PrimaryMap<FunctionId, Function>,
    pub records: PrimaryMap<RecordId, Record>,
    pub enums: PrimaryMap<EnumId, Enum>,
    pub asms: PrimaryMap<AsmId, Asm>,
    pub runs: PrimaryMap<RunId, Run>,
    pub expr_lists: Lists<ExprId>,
    pub stmt_lists: Lists<StmtId>,
    pub words: Lists<Word>,
    pub specifiers: Lists<Specifier>,
    pub attributes: Lists<Attribute>,
    pub init_declarators: Lists<InitDeclarator>,
    pub parameters: Lists<Parameter>,
    pub initializers: Lists<InitializerItem>,
    pub designators: Lists<Designator>,
    pub associations: Lists<Association>,
}

/// A name, or the spelling of one string literal with its prefix and quotes.
#[derive(Clone, Copy, Debug)]
pub struct Word {
    pub symbol: Symbol,
    pub span: Span,
}

/// Adjacent string literals.
pub type Strings = List<Word>;

#[derive(Clone, Copy, Debug)]
pub enum Item {
    Declaration(DeclarationId),
    Function(FunctionId),
    Asm(Strings),
    /// A stray `;`.
    Empty,
    /// `#pragma weak name` or `#pragma weak name = target`.
    PragmaWeak(Word, Option<Word>),
    /// `#pragma GCC visibility push(name)`, or `pop`.
    PragmaVisibility(Option<Word>),
    /// `#pragma redefine_extname old new`.
    PragmaRename(Word, Word),
    /// What `#pragma GCC target` and its like have led to.
    PragmaTarget(crate::target::Cpu),
}

#[derive(Clone, Debug)]
pub struct Function {
    /// Empty for implicit `int`.
    pub specifiers: List<Specifier>,
    pub declarator: DeclaratorId,
    /// The declarations between the parameter names and the body of an old-style definition.
    pub old_style: Vec<DeclarationId>,
    /// A [`StmtKind::Block`].
    pub body: StmtId,
}

#[derive(Clone, Copy, Debug)]
pub struct Declaration {
    pub kind: DeclarationKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum DeclarationKind {
    /// Also members of structures. There may be no type specifier, or no specifier at all.
    Ordinary(List<Specifier>, List<InitDeclarator>),
    StaticAssert(ExprId, Option<Strings>),
}

#[derive(Clone, Copy, Debug)]
pub struct InitDeclarator {
    /// [`DeclaratorKind::Abstract`] for an unnamed bit-field.
    pub declarator: DeclaratorId,
    pub asm_label: Option<Strings>,
    /// Those before and after this declarator.
    pub attributes: List<Attribute>,
    pub bit_width: Option<ExprId>,
    /// An expression, or an [`ExprKind::Braces`].
    pub initializer: Option<ExprId>,
}

#[derive(Clone, Copy, Debug)]
pub struct Specifier {
    pub kind: SpecifierKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum SpecifierKind {
    Storage(Storage),
    ThreadLocal,
    Constexpr,
    Inline,
    Noreturn,
    Qualifier(Qualifier),
    Basic(BasicType),
    TypedefName(Symbol),
    Record(RecordId),
    Enum(EnumId),
    Typeof(Operand),
    TypeofUnqual(Operand),
    /// `_Atomic(type)`.
    Atomic(TypeNameId),
    BitInt(ExprId),
    AutoType,
    Alignas(Operand),
    Attributes(List<Attribute>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    Typedef,
    Extern,
    Static,
    Auto,
    Register,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Qualifier {
    Const,
    Volatile,
    Restrict,
    Atomic,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BasicType {
    Void,
    Bool,
    Char,
    Short,
    Int,
    Long,
    Int128,
    Signed,
    Unsigned,
    Float,
    Double,
    Complex,
    Float16,
    Float32,
    Float64,
    Float128,
    Float32x,
    Float64x,
    /// `_Decimal32`, `_Decimal64` or `_Decimal128`.
    Decimal,
    /// `__builtin_va_list`.
    VaList,
    /// `__builtin_ms_va_list`.
    MsVaList,
}

#[derive(Clone, Copy, Debug)]
pub enum Operand {
    Expr(ExprId),
    Type(TypeNameId),
}

/// `__attribute__((name(arguments)))` or `[[namespace::name(arguments)]]`.
#[derive(Clone, Copy, Debug)]
pub struct Attribute {
    pub syntax: AttributeSyntax,
    /// As written, underscores included. It may be a keyword such as `const`.
    pub name: Word,
    /// A bare identifier, even a typedef name, is an [`ExprKind::Name`].
    pub arguments: List<ExprId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AttributeSyntax {
    Gnu,
    Bracketed { namespace: Option<Symbol> },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RecordKind {
    Struct,
    Union,
}

#[derive(Clone, Debug)]
pub struct Record {
    pub kind: RecordKind,
    pub tag: Option<Word>,
    /// Those after the keyword. Those after the closing brace are the next specifiers.
    pub attributes: List<Attribute>,
    /// `None` without braces.
    pub members: Option<Vec<DeclarationId>>,
    /// The `#pragma pack` limit in force at the closing brace.
    pub pack: Option<u8>,
}

#[derive(Clone, Debug)]
pub struct Enum {
    pub tag: Option<Word>,
    /// As for [`Record::attributes`].
    pub attributes: List<Attribute>,
    /// `enum e : type`.
    pub underlying: Option<List<Specifier>>,
    /// `None` without braces.
    pub enumerators: Option<Vec<Enumerator>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Enumerator {
    pub name: Word,
    pub attributes: List<Attribute>,
    pub value: Option<ExprId>,
}

#[derive(Clone, Copy, Debug)]
pub struct Declarator {
    pub kind: DeclaratorKind,
    pub span: Span,
}

/// Nested as written: `*a[3]` is a pointer declarator around an array declarator around `a`.
/// Parentheses leave no node.
#[derive(Clone, Copy, Debug)]
pub enum DeclaratorKind {
    Name(Symbol),
    Abstract,
    /// With the qualifiers and attributes after the `*`.
    Pointer(DeclaratorId, List<Specifier>),
    /// With the qualifiers and `static` inside the brackets.
    Array(DeclaratorId, ArraySize, List<Specifier>),
    /// A prototype; `(void)` is one parameter.
    Function {
        inner: DeclaratorId,
        parameters: List<Parameter>,
        variadic: bool,
    },
    /// `f()` or `f(a, b)`.
    OldStyleFunction(DeclaratorId, List<Word>),
    Attributed(DeclaratorId, List<Attribute>),
}

#[derive(Clone, Copy, Debug)]
pub enum ArraySize {
    Missing,
    Star,
    Expr(ExprId),
}

#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    pub specifiers: List<Specifier>,
    pub declarator: DeclaratorId,
    /// Those after the declarator.
    pub attributes: List<Attribute>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub struct TypeName {
    /// Storage classes appear only in compound literals.
    pub specifiers: List<Specifier>,
    pub declarator: DeclaratorId,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum ExprKind {
    /// Also `__func__` and the builtins that take only expressions.
    Name(Symbol),
    /// The spelling of a preprocessing number.
    Number(Symbol),
    /// The spelling of a character constant, with its prefix and quotes.
    Character(Symbol),
    String(Strings),
    /// Integers from `#embed`, between two others: items of an initialiser list, or operands of commas.
    Embedded(RunId),
    /// One of them, as an argument.
    Byte(u8),
    /// The C23 keywords.
    Bool(bool),
    Nullptr,
    Parenthesized(ExprId),
    Unary(UnaryOp, ExprId),
    Binary(BinaryOp, ExprId, ExprId),
    /// `=`, or a compound assignment with its operator.
    Assign(Option<BinaryOp>, ExprId, ExprId),
    /// The middle operand is missing in `a ?: b`.
    Conditional(ExprId, Option<ExprId>, ExprId),
    Comma(ExprId, ExprId),
    Call(ExprId, List<ExprId>),
    Index(ExprId, ExprId),
    Member(ExprId, Word),
    Arrow(ExprId, Word),
    Cast(TypeNameId, ExprId),
    /// The second is an [`ExprKind::Braces`].
    CompoundLiteral(TypeNameId, ExprId),
    /// An initialiser list. Only where an initialiser can stand.
    Braces(List<InitializerItem>),
    Sizeof(Operand),
    Alignof(Operand),
    Generic(Operand, List<Association>),
    /// `({ ... })`, holding a [`StmtKind::Block`].
    Statements(StmtId),
    /// `&&label`.
    LabelAddress(Word),
    VaArg(ExprId, TypeNameId),
    Offsetof(TypeNameId, List<Designator>),
    TypesCompatible(TypeNameId, TypeNameId),
    ConvertVector(ExprId, TypeNameId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Plus,
    Minus,
    Complement,
    Not,
    Deref,
    AddressOf,
    PreIncrement,
    PreDecrement,
    PostIncrement,
    PostDecrement,
    Real,
    Imaginary,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    LogicalAnd,
    LogicalOr,
}

/// One choice of a `_Generic`; `default` has no type.
#[derive(Clone, Copy, Debug)]
pub struct Association {
    pub ty: Option<TypeNameId>,
    pub value: ExprId,
}

#[derive(Clone, Copy, Debug)]
pub struct InitializerItem {
    pub designators: List<Designator>,
    pub value: ExprId,
}

#[derive(Clone, Copy, Debug)]
pub enum Designator {
    /// `.name`, or the obsolete `name:`.
    Member(Word),
    Index(ExprId),
    /// `[first ... last]`.
    Range(ExprId, ExprId),
}

#[derive(Clone, Copy, Debug)]
pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

/// A label that is followed by a declaration or by `}` holds an [`StmtKind::Empty`], and the
/// declaration is the next item of the block.
#[derive(Clone, Copy, Debug)]
pub enum StmtKind {
    /// `;`, with the attributes before it, such as `fallthrough`.
    Empty(List<Attribute>),
    Expr(ExprId),
    Declaration(DeclarationId),
    /// GNU C's nested function, parsed so that it can be refused by name.
    Function(FunctionId),
    /// `__label__ a, b;`
    LocalLabels(List<Word>),
    Block(List<StmtId>),
    If(ExprId, StmtId, Option<StmtId>),
    While(ExprId, StmtId),
    DoWhile(StmtId, ExprId),
    /// `start` is an empty, expression or declaration statement.
    For {
        start: StmtId,
        condition: Option<ExprId>,
        step: Option<ExprId>,
        body: StmtId,
    },
    Switch(ExprId, StmtId),
    /// With the upper bound of `case low ... high:`.
    Case(ExprId, Option<ExprId>, StmtId),
    Default(StmtId),
    Labeled(Word, StmtId),
    Goto(Word),
    ComputedGoto(ExprId),
    Break,
    Continue,
    Return(Option<ExprId>, List<Attribute>),
    Asm(AsmId),
    /// Left by recovery from a reported syntax error.
    Error,
}

#[derive(Clone, Debug)]
pub struct Asm {
    pub template: Strings,
    /// `None` for basic `asm`, which has no colon and in which `%` is not special.
    pub operands: Option<AsmOperands>,
    pub is_goto: bool,
}

#[derive(Clone, Debug, Default)]
pub struct AsmOperands {
    pub outputs: Vec<AsmOperand>,
    pub inputs: Vec<AsmOperand>,
    pub clobbers: Vec<Strings>,
    pub labels: List<Word>,
}

#[derive(Clone, Copy, Debug)]
pub struct AsmOperand {
    pub name: Option<Word>,
    pub constraint: Strings,
    pub value: ExprId,
}
