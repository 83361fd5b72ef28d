//! What the checks share as they walk a unit, and how they report.

use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::FxHashSet;

use super::declare::{Definitions, Globals};
use super::outline::Recording;
use super::program::{Body, Expr, ExprId, GuardId, LocalId, Scope, ScopeId, StmtId};
use super::scope::Scopes;
use super::specialize::Templates;
use super::statement::Jumps;
use super::types::{CallingConvention, Type, Types};
use super::warn::Notes;
use crate::arena::List;
use crate::compilation::Compilation;
use crate::diagnostics::{Category, Code, Diagnostic, codes};
use crate::dialect::Standard;
use crate::source::{Span, Symbol};
use crate::syntax::tree::Attribute;
use crate::syntax::tree::Tree;
use crate::target::Cpu;

/// How deeply expressions, statements and parameter lists may nest. Later stages size their stacks for it.
const MAX_DEPTH: u32 = 60_000;

pub struct Context<'a> {
    pub tree: &'a Tree,
    pub unit: &'a mut Compilation,
    pub types: Types,
    pub scopes: Scopes,
    pub globals: Globals,
    pub definitions: Definitions,
    pub templates: Templates,
    /// The text of the `asm` declarations so far.
    pub file_scope_asm: Vec<u8>,
    pub asms: cranelift_entity::PrimaryMap<super::program::AsmId, super::program::Asm>,
    pub refusals: cranelift_entity::PrimaryMap<super::program::RefusalId, super::program::Refusal>,
    /// The function being checked. Between functions, it holds expressions that are then dropped.
    pub body: Body,
    pub frame: BodyState,
    pub evaluation: Evaluation,
    /// Set while reading ahead to a later definition's signature.
    pub lookahead: Option<Lookahead>,
    pub va_list: Type,
    pub ms_va_list: Type,
    /// `None` unless the scopes are to be shown.
    pub recording: Option<Recording>,
    /// Each function's expressions grow in this, and are then copied to just the room that they need.
    pub spare_exprs: PrimaryMap<ExprId, Expr>,
    /// There has been an error, other than a warning made into one.
    pub has_mistakes: bool,
    depth: u32,
}

/// When the expression being checked will be evaluated.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Evaluation {
    AtRunTime,
    /// Where an integer constant is wanted. Floating arithmetic is folded whatever exceptions it would raise.
    ForInteger,
    /// In a static initialiser, where everything that can be folded must be.
    Now,
    /// Under `sizeof`, or in an arm that a constant condition skips.
    Never,
}

/// Reading ahead reports nothing and declares nothing; it only notes that it could not go on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lookahead {
    Clean,
    Failed,
}

/// What is needed while a [`Body`] is built, and not afterwards.
pub struct BodyState {
    pub function: Option<CurrentFunction>,
    pub scope: ScopeId,
    pub guard: Option<GuardId>,
    /// The statements so far of all open blocks.
    pub statements: Vec<StmtId>,
    /// Assignments to hidden locals, such as array lengths, that must run before what is being built.
    pub pending: Vec<ExprId>,
    pub registers: SecondaryMap<LocalId, Option<Register>>,
    /// Temporaries that hold a value only so that a part of it can be taken. They are not lvalues.
    pub values_in_place: FxHashSet<LocalId>,
    pub jumps: Jumps,
    /// How many parameter lists enclose this point.
    pub prototype_depth: u32,
    /// How many object sizes have been left for the end of the function.
    pub deferred_sizes: u32,
    /// Within a `__builtin_constant_p` whose own answer can wait for the same.
    pub may_defer: bool,
    pub notes: Notes,
}

#[derive(Clone, Copy)]
pub struct CurrentFunction {
    pub name: Symbol,
    pub span: Span,
    pub result: Type,
    /// Old code leaves out the type of a function that returns nothing.
    pub has_implicit_result: bool,
    pub is_naked: bool,
    pub variadic: bool,
    pub convention: CallingConvention,
    pub cpu: Cpu,
    /// An intrinsic has an immediate that only inlining can make constant.
    pub awaits_constants: bool,
    /// Where the body uses `__builtin_va_arg_pack`, which has a meaning only once inlined.
    pub forwards_arguments: Option<Span>,
}

/// A local declared `register`.
#[derive(Clone, Copy)]
pub enum Register {
    Any,
    Named(Symbol),
}

impl BodyState {
    pub fn new(body: &mut Body) -> Self {
        Self {
            function: None,
            scope: body.scopes.push(Scope { parent: None, span: Span::NONE }),
            guard: None,
            statements: Vec::new(),
            pending: Vec::new(),
            registers: SecondaryMap::new(),
            values_in_place: FxHashSet::default(),
            jumps: Jumps::default(),
            prototype_depth: 0,
            deferred_sizes: 0,
            may_defer: false,
            notes: Notes::default(),
        }
    }
}

impl<'a> Context<'a> {
    pub fn new(tree: &'a Tree, unit: &'a mut Compilation) -> Self {
        let mut body = Body::default();
        Self {
            tree,
            types: Types::new(&unit.target),
            has_mistakes: unit.diagnostics.has_errors(),
            unit,
            scopes: Scopes::default(),
            globals: Globals::default(),
            definitions: Definitions::default(),
            templates: Templates::default(),
            file_scope_asm: Vec::new(),
            asms: Default::default(),
            refusals: Default::default(),
            frame: BodyState::new(&mut body),
            body,
            evaluation: Evaluation::AtRunTime,
            lookahead: None,
            va_list: Type::ERROR,
            ms_va_list: Type::ERROR,
            recording: None,
            spare_exprs: PrimaryMap::new(),
            depth: 0,
        }
    }

    /// Starts an empty body and gives back the one so far, with its frame.
    pub fn swap_body(&mut self) -> (Body, BodyState) {
        let mut body = Body::default();
        let frame = std::mem::replace(&mut self.frame, BodyState::new(&mut body));
        (std::mem::replace(&mut self.body, body), frame)
    }

    pub fn expr(&self, id: ExprId) -> Expr {
        self.body.exprs[id]
    }

    pub fn ty(&self, id: ExprId) -> Type {
        self.body.exprs[id].ty
    }

    pub fn span(&self, id: ExprId) -> Span {
        self.body.exprs[id].span
    }

    pub fn is_error(&self, id: ExprId) -> bool {
        self.types.is_error(self.ty(id))
    }

    /// What the current function may use.
    pub fn cpu(&self) -> Cpu {
        self.frame.function.map_or(self.unit.target.cpu, |function| function.cpu)
    }

    pub fn standard(&self) -> Standard {
        self.unit.dialect.standard
    }

    pub fn name(&self, symbol: Symbol) -> String {
        self.unit.names.text(symbol).into_owned()
    }

    /// A type in quotes, for a message.
    pub fn show(&self, ty: Type) -> String {
        format!("'{}'", self.types.spell(ty, &self.unit.names))
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        match &mut self.lookahead {
            Some(lookahead) => *lookahead = Lookahead::Failed,
            None => {
                let is_error = diagnostic.code.class() == Category::Error;
                self.has_mistakes |= is_error;
                self.frame.notes.has_mistakes |= is_error;
                self.unit.report(diagnostic);
            }
        }
    }

    pub fn diagnose(&mut self, code: Code, span: Span, message: impl Into<String>) {
        self.report(Diagnostic::new(code, span, message));
    }

    /// Under `-pedantic`, says that ISO C forbids `what`.
    pub fn nonstandard(&mut self, span: Span, what: &str) {
        if self.lookahead.is_none() && self.unit.diagnostics.is_enabled(codes::NONSTANDARD) {
            self.diagnose(codes::NONSTANDARD, span, format!("ISO C does not allow {what}"));
        }
    }

    /// Like [`Self::nonstandard`], for what a later standard allows.
    pub fn nonstandard_before(&mut self, standard: Standard, span: Span, what: &str) {
        if self.standard() < standard && self.unit.diagnostics.is_enabled(codes::NONSTANDARD) {
            self.nonstandard(span, &format!("{what} before {standard:?}"));
        }
    }

    pub fn unsupported(&mut self, span: Span, what: &str) {
        self.diagnose(codes::UNSUPPORTED, span, format!("ccomp does not support {what}"));
    }

    /// For the attributes of a statement, in any of their spellings.
    pub fn has_attribute(&self, attributes: List<Attribute>, name: &str) -> bool {
        let is_named = |attribute: &Attribute| self.unit.names.text(attribute.name.symbol).trim_matches('_') == name;
        self.tree.attributes[attributes].iter().any(is_named)
    }

    /// Says that a request is accepted, as it has always been, but not carried out.
    pub fn unimplemented(&mut self, span: Span, what: &str) {
        if self.lookahead.is_none() {
            self.diagnose(codes::UNIMPLEMENTED_REQUEST, span, format!("{what} has no effect in ccomp"));
        }
    }

    pub fn evaluating<T>(&mut self, evaluation: Evaluation, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.evaluation, evaluation);
        let result = check(self);
        self.evaluation = outer;
        result
    }

    /// Runs `check` one level deeper, or reports that the limit is reached.
    pub fn nested<T>(&mut self, span: Span, check: impl FnOnce(&mut Self) -> T) -> Option<T> {
        if self.depth == MAX_DEPTH {
            self.report_depth(span);
            return None;
        }
        self.depth += 1;
        self.unit.reached = span;
        let result = check(self);
        self.depth -= 1;
        Some(result)
    }

    #[cold]
    fn report_depth(&mut self, span: Span) {
        if !self.unit.diagnostics.has_errors() {
            let place = Span { start: span.start, end: span.start + 1 };
            self.diagnose(codes::TOO_DEEP, place, format!("this is nested more than {MAX_DEPTH} levels deep"));
        }
    }
}
