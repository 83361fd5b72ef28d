//! Typed program in, one CLIF function out for each C function.
//!
//! Lowering walks a body once. Every expression becomes a value or a place, and a place alone knows
//! about bit-fields, `volatile` and atomics. Cranelift's time is in proportion to what it is given,
//! so scalars live in SSA variables, conditions become branches, and dead code is never written.
//! [`crate::ir`] says what later stages may rely on.

mod abi;
mod address;
mod aliasing;
mod arithmetic;
mod atomic;
mod bit_field;
mod builder;
mod checked;
mod complex;
mod computed_goto;
mod condition;
mod convert;
mod demote;
mod exceptions;
mod expr;
mod formula;
mod frame;
mod initializer;
mod intrinsic;
mod jumps;
mod library;
mod memory;
mod overflow;
mod place;
mod protection;
mod statement;
mod subscript;
mod switch;
mod value;
mod vector;
mod wide_float;

pub use checked::check_message;

use cranelift_codegen::ir;
use cranelift_codegen::isa::TargetIsa;
use cranelift_frontend::FunctionBuilderContext;

use crate::ir::{LoweredFunction, Name, Note, Origin, Origins};
use crate::sema::program::{Body, Definition, Expr, ExprId, ExprKind, GlobalId, Inlining, Intrinsic, LocalId, Program};
use crate::sema::types::{Type, Types};
use crate::semantics::StackProtector;
use crate::target::abi::Abi;
use crate::target::{Cpu, Target, Vectors};
use builder::Builder;
use value::{Class, Scalar};

#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// Passes will follow, so a little more CLIF is worth writing if it ends as better code.
    pub optimizing: bool,
    /// Whether the test of a loop is repeated at its bottom.
    pub rotates_loops: bool,
    /// Accesses of different types get different alias regions.
    pub strict_aliasing: bool,
    /// Off under `-fno-jump-tables`.
    pub jump_tables: bool,
    /// Another module may replace an exported definition at load time.
    pub interposable: bool,
    /// Record for each instruction the statement or the call that it belongs to.
    pub source_locations: bool,
    /// Add the checks of `--checked`, which record their own places.
    pub checked: bool,
    pub stack_protector: StackProtector,
    /// Every thread-local variable is in the block that a thread gets when it starts.
    pub static_tls: bool,
}

impl Options {
    /// Whether a debugger must be able to read and set every local.
    fn is_inspectable(self) -> bool {
        self.source_locations && !self.optimizing
    }
}

/// Lowers functions one after another. One for each thread.
pub struct Lowerer<'a> {
    program: &'a Program,
    target: &'a Target,
    isa: &'a dyn TargetIsa,
    options: Options,
    scratch: FunctionBuilderContext,
}

impl<'a> Lowerer<'a> {
    pub fn new(program: &'a Program, target: &'a Target, isa: &'a dyn TargetIsa, options: Options) -> Self {
        Self { program, target, isa, options, scratch: FunctionBuilderContext::new() }
    }

    /// `clif` is an empty function whose memory is put to use.
    pub fn lower(&mut self, id: GlobalId, mut clif: ir::Function) -> LoweredFunction {
        let global = &self.program.globals[id];
        let Definition::Function(body) = &global.definition else { unreachable!("only definitions are lowered") };
        let types = &self.program.types;
        clif.name = ir::UserFuncName::User(Name::Global(id).encode());
        // Locations count from the first that is set, and Cranelift would lose them all if that were the default.
        clif.params.ensure_base_srcloc(ir::SourceLoc::new(0));
        let mut code = Builder::new(&mut clif, &mut self.scratch, self.isa.default_call_conv());
        let tracked = if self.options.checked { checked::unset::choose(body, types) } else { Vec::new() };
        let marks =
            tracked.iter().filter_map(|&id| Some((id, checked::unset::fixed_marks(types, body.locals[id].ty)?)));
        let is_float = |expr: &Expr| types.is_float(types.real_type(expr.ty));
        let watches_floats = self.program.semantics.fenv_access && body.exprs.values().any(is_float);
        let is_literal = body.calls_returns_twice || watches_floats;
        let has_buffers = protection::has_buffers(global, body, types, self.options.stack_protector);
        let needs = frame::Needs {
            is_protected: has_buffers,
            all_in_memory: is_literal || self.options.is_inspectable(),
            will_promote: self.options.optimizing && !is_literal,
            reuse: self.program.semantics.stack_reuse,
            padding: marks.collect(),
        };
        let frame = frame::Frame::new(&mut code, body, types, self.target, needs);
        let cpu = global.attributes.cpu.unwrap_or(self.target.cpu);
        let mut cx = Lowering {
            program: self.program,
            types,
            body,
            isa: self.isa,
            abi: Abi::of(self.target),
            target: self.target,
            cpu,
            vectors: self.target.vectors(cpu),
            has_vectors: false,
            prepares_variadic_calls: self.target.stubs().variadic_entry.is_some(),
            options: self.options,
            code,
            frame,
            jumps: jumps::Jumps::new(body),
            dispatchers: computed_goto::Dispatchers::default(),
            boundary: abi::Boundary::default(),
            resumption: None,
            update: None,
            counter: None,
            inlining: global.attributes.inlining,
            origins: Origins::default(),
            position: global.span.start,
            checks: None,
        };
        if !global.attributes.naked {
            abi::enter(&mut cx, global);
            if self.options.checked {
                checked::start(&mut cx, global.ty, &tracked);
            }
        }
        statement::function_body(&mut cx);
        let has_computed_goto = computed_goto::fill_dispatchers(&mut cx);

        // No pass may copy a template that defines a name.
        let defines_names = |expr: &Expr| matches!(expr.kind, ExprKind::Intrinsic(Intrinsic::Asm(id), _) if self.program.asms[id].statement.defines_names());
        let pinned = is_literal
            || !self.program.asms.is_empty() && body.exprs.values().any(defines_names)
            || cx.frame.has_no_slots();
        let grows_stack = cx.frame.grows_stack;
        let inlining = if pinned || grows_stack { Inlining::Never } else { cx.inlining };
        let locals =
            if self.options.is_inspectable() { cx.frame.variable_locations(&mut cx.code, body) } else { Vec::new() };
        cx.frame.finish(&mut cx.code);
        let (origins, computes_on_vectors) = (cx.origins, cx.has_vectors);
        if cx.code.finish(self.isa) {
            builder::remove_unreachable_blocks(&mut clif);
        }
        if body.calls_returns_twice {
            demote::across_second_returns(&mut clif, self.program);
        } else if has_computed_goto && body.exprs.values().any(|expr| matches!(expr.kind, ExprKind::Statements(..))) {
            demote::where_not_dominated(&mut clif);
        }
        LoweredFunction {
            id,
            clif,
            inlining,
            pinned,
            grows_stack,
            has_buffers,
            computes_on_vectors,
            cpu,
            locals,
            origins,
        }
    }
}

/// All that is known while one function is lowered. Each part keeps its own state.
struct Lowering<'a> {
    program: &'a Program,
    types: &'a Types,
    body: &'a Body,
    isa: &'a dyn TargetIsa,
    abi: &'static Abi,
    target: &'a Target,
    cpu: Cpu,
    vectors: Vectors,
    /// For [`LoweredFunction::computes_on_vectors`].
    has_vectors: bool,
    /// Whether a variadic call must go through a thunk.
    prepares_variadic_calls: bool,
    options: Options,
    code: Builder<'a>,
    frame: frame::Frame,
    jumps: jumps::Jumps,
    dispatchers: computed_goto::Dispatchers,
    boundary: abi::Boundary,
    resumption: Option<exceptions::Resumption>,
    update: Option<expr::UpdateInputs>,
    /// The variable that the innermost `for` loop steps, if loops are to be optimised.
    counter: Option<LocalId>,
    inlining: Inlining,
    origins: Origins,
    /// In the source, of what is being lowered.
    position: u32,
    checks: Option<checked::Checks>,
}

impl<'a> Lowering<'a> {
    fn locate(&mut self, position: u32) {
        self.locate_with(position, None);
    }

    fn locate_with(&mut self, position: u32, note: Option<Note>) {
        self.position = position;
        if self.options.source_locations || self.options.checked {
            self.code.set_source_location(self.origins.add(Origin { position, within: None, note }));
        }
    }

    fn expr(&self, id: ExprId) -> &'a Expr {
        &self.body.exprs[id]
    }

    fn class(&self, ty: Type) -> Class {
        Class::of(self.types, ty)
    }

    fn class_of(&self, id: ExprId) -> Class {
        self.class(self.expr(id).ty)
    }

    fn scalar_of(&self, id: ExprId) -> Scalar {
        self.class_of(id).scalar()
    }

    fn temporary(&mut self, class: Class) -> address::Address {
        self.frame.temporary(&mut self.code, class.size(self.types), class.align(self.types))
    }
}
