//! The grammar's actions: reductions in, nodes of the [`Tree`] out.
//!
//! Lists nest, so the items of each kind wait on one stack, and a finished list is the top of its
//! stack from a [`Mark`] on. `l` and `r` are the first and last positions of what is reduced.

pub mod attribute;
pub mod declaration;
pub mod declarator;
pub mod expression;
pub mod specifier;
pub mod statement;

use super::Shared;
use super::scopes::NameKind;
use super::terminal::Tick;
use super::tree::*;
use crate::arena::List;
use crate::diagnostics::{Diagnostic, codes};
use crate::dialect::Standard;
use crate::lex::Token;
use crate::preprocess::LinkagePragma;
use crate::source::{Span, Symbol};

/// Where a list starts on its stack.
#[derive(Clone, Copy, Debug)]
pub struct Mark(u32);

pub struct Stack<T>(Vec<T>);

impl<T> Default for Stack<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Stack<T> {
    /// Starts an empty list.
    #[inline]
    pub fn mark(&self) -> Mark {
        Mark(self.0.len() as u32)
    }

    /// Starts a list, or adds to the one in progress if the mark is dropped.
    #[inline]
    pub fn push(&mut self, item: T) -> Mark {
        self.extend(self.mark(), item)
    }

    #[inline]
    pub fn extend(&mut self, first: Mark, item: T) -> Mark {
        self.0.push(item);
        first
    }

    #[inline]
    fn take(&mut self, first: Mark) -> std::vec::Drain<'_, T> {
        self.0.drain(first.0 as usize..)
    }

    #[inline]
    fn items(&mut self, first: Mark) -> &mut [T] {
        &mut self.0[first.0 as usize..]
    }
}

#[derive(Default)]
pub struct Stacks {
    pub exprs: Stack<ExprId>,
    pub stmts: Stack<StmtId>,
    pub words: Stack<Word>,
    pub specifiers: Stack<Specifier>,
    pub attributes: Stack<Attribute>,
    pub declarations: Stack<DeclarationId>,
    pub init_declarators: Stack<InitDeclarator>,
    pub parameters: Stack<Parameter>,
    pub enumerators: Stack<Enumerator>,
    pub initializers: Stack<InitializerItem>,
    pub designators: Stack<Designator>,
    pub associations: Stack<Association>,
    pub asm_operands: Stack<AsmOperand>,
    pub clobbers: Stack<Strings>,
    operators: Stack<expression::Pending>,
}

/// The first edition of ISO C that has a piece of syntax.
#[derive(Clone, Copy)]
pub enum Since {
    C99,
    C23,
    Never,
}

pub struct Builder<'c> {
    pub lists: Stacks,
    tree: Tree,
    shared: &'c Shared,
    standard: Standard,
    /// Reported at the end, when it is known what `__extension__` covers.
    findings: Vec<Diagnostic>,
    /// How many of them belong to finished items.
    settled_findings: usize,
    /// Whether it only serves to see how far the parser gets.
    is_trial: bool,
}

impl<'c> Builder<'c> {
    pub(super) fn new(shared: &'c Shared, standard: Standard, source_bytes: usize) -> Self {
        let (lists, mut tree) = (Stacks::default(), Tree::default());
        // Room that is never used costs nothing, whereas growing copies every node.
        tree.exprs.reserve(source_bytes / 8);
        tree.stmts.reserve(source_bytes / 32);
        Self { lists, tree, shared, standard, findings: Vec::new(), settled_findings: 0, is_trial: false }
    }

    pub(super) fn for_trial(shared: &'c Shared, standard: Standard) -> Self {
        Self { is_trial: true, ..Self::new(shared, standard, 0) }
    }

    /// `end` is the end of the input.
    pub fn finish(mut self, end: Span) -> (Tree, Vec<Diagnostic>) {
        if self.tree.items.is_empty() {
            self.extension(Since::Never, end, "a file with no declaration");
        }
        self.add_pragmas();
        self.tree.runs = self.shared.runs.take();
        (self.tree, self.findings)
    }

    /// After a syntax error, forgets the current top-level item, which will be parsed again.
    pub fn abandon_item(&mut self) {
        self.lists = Stacks::default();
        self.findings.truncate(self.settled_findings);
    }

    /// Notes syntax that the chosen edition of ISO C may lack.
    #[inline]
    pub fn extension(&mut self, since: Since, span: Span, what: &str) {
        let edition = match since {
            Since::C99 if self.standard < Standard::C99 => "ISO C before C99",
            Since::C23 if self.standard < Standard::C23 => "ISO C before C23",
            Since::Never => "ISO C",
            _ => return,
        };
        self.findings.push(Diagnostic::new(codes::SYNTAX_EXTENSION, span, format!("{edition} does not allow {what}")));
    }

    /// The parser has by now read the first token of the next item.
    pub fn item(&mut self, item: Item) {
        if self.is_trial {
            return;
        }
        self.shared.item_start.set(self.shared.clock.get());
        self.settled_findings = self.findings.len();
        self.add_pragmas();
        self.tree.items.push(item);
        self.shared.scopes.borrow_mut().settle();
    }

    fn add_pragmas(&mut self) {
        let word = |name: Token| Word { symbol: name.symbol, span: name.span };
        self.tree.items.extend(self.shared.pragmas.borrow_mut().drain(..).map(|pragma| match pragma {
            LinkagePragma::Weak(name, target) => Item::PragmaWeak(word(name), target.map(word)),
            LinkagePragma::Visibility(name) => Item::PragmaVisibility(name.map(word)),
            LinkagePragma::Target(cpu) => Item::PragmaTarget(cpu),
            LinkagePragma::Rename(old, new) => Item::PragmaRename(word(old), word(new)),
        }));
    }

    #[inline]
    pub fn expr(&mut self, kind: ExprKind, l: u32, r: u32) -> ExprId {
        self.tree.exprs.push(Expr { kind, span: Span { start: l, end: r } })
    }

    #[inline]
    pub fn stmt(&mut self, kind: StmtKind, l: u32, r: u32) -> StmtId {
        self.tree.stmts.push(Stmt { kind, span: Span { start: l, end: r } })
    }

    /// A statement that is a scope of its own (C17 6.8.4p3, 6.8.5p5).
    #[inline]
    pub fn scoped(&mut self, scope: Tick, kind: StmtKind, l: u32, r: u32) -> StmtId {
        self.shared.scopes.borrow_mut().close(scope);
        self.stmt(kind, l, r)
    }

    #[inline]
    pub fn declarator(&mut self, kind: DeclaratorKind, l: u32, r: u32) -> DeclaratorId {
        self.tree.declarators.push(Declarator { kind, span: Span { start: l, end: r } })
    }

    #[inline]
    pub fn specifier(&mut self, kind: SpecifierKind, l: u32, r: u32) -> Mark {
        self.lists.specifiers.push(Specifier { kind, span: Span { start: l, end: r } })
    }

    pub fn words(&mut self, first: Mark) -> List<Word> {
        self.tree.words.add(self.lists.words.take(first))
    }

    /// The arguments of a call or an attribute.
    #[inline]
    fn arguments(&mut self, first: Mark) -> List<ExprId> {
        if !self.shared.runs.borrow().is_empty() {
            self.spread_runs(first);
        }
        self.tree.expr_lists.add(self.lists.exprs.take(first))
    }

    /// Makes each byte of an `#embed` an item of its own in the list that starts at `first`.
    #[cold]
    fn spread_runs(&mut self, first: Mark) {
        let runs = self.shared.runs.borrow();
        for item in Vec::from_iter(self.lists.exprs.take(first)) {
            let Expr { kind: ExprKind::Embedded(run), span } = self.tree.exprs[item] else {
                self.lists.exprs.push(item);
                continue;
            };
            for &byte in runs[run].bytes() {
                self.lists.exprs.push(self.tree.exprs.push(Expr { kind: ExprKind::Byte(byte), span }));
            }
        }
    }

    #[inline]
    fn specifiers(&mut self, first: Option<Mark>) -> List<Specifier> {
        first.map_or_else(List::default, |first| self.tree.specifiers.add(self.lists.specifiers.take(first)))
    }

    #[inline]
    fn attributes(&mut self, first: Option<Mark>) -> List<Attribute> {
        first.map_or_else(List::default, |first| self.tree.attributes.add(self.lists.attributes.take(first)))
    }

    fn declare(&mut self, name: Symbol, role: NameKind) {
        self.shared.scopes.borrow_mut().declare(name, role, self.shared.clock.get());
    }
}
